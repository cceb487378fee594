/* A chip for testing what carries APDUs. It answers with P1-P2 bytes made from the whole command,
 * so that any byte lost, doubled or moved on either way shows. */
#pragma once

#include "reader/base/error.h"
#include "reader/link/link.h"

#define EG_TEST_LINK_PATIENCE_MS 60000

typedef struct {
    EgLink link;
    _Atomic bool absent;
    _Atomic bool leaves_at_next_command;
    _Atomic unsigned commands;
    _Atomic unsigned activations;
} EgTestEcho;

void eg_test_echo_init(EgTestEcho *echo); /* holds nothing that must be freed */

/* A command of `size` bytes, at least 5, which a slow chip takes for cryptography. Beyond 261 bytes
 * it has the extended form. */
GBytes *eg_test_echo_command(size_t size, uint16_t answer_size);
GBytes *eg_test_echo_answer(EgSpan command);
/* Asserts that a command passes the link, that the chip gets it once, and that its answer returns.
 */
void eg_test_echo_through(EgLink *link, EgTestEcho *echo, size_t size, uint16_t answer_size);
/* Waits until the link has this chip. */
void eg_test_echo_find(EgLink *link, EgTestEcho *echo);

/* Each asserts the error; the first looks once, and returns the message. */
const char *eg_test_wait_fails(EgLink *link, EgError code);
void eg_test_command_fails(EgLink *link, size_t size, GCancellable *cancel, EgError code);
