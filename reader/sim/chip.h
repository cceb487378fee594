/* The simulated chip: one more link. It refuses what a real chip would, and what is written to it
 * lands in its folder. docs/simulator.md describes the folder and chip.conf. */
#pragma once

#include "reader/crypto/random.h"
#include "reader/link/link.h"

/* `random` may be NULL. */
EgLink *eg_sim_open(const char *folder, EgRandom *random, GError **error);

/* Takes the chip out of the field, which ends its session, or puts it back. From any thread. */
void eg_sim_set_present(EgLink *link, bool present);

/* Takes the chip away at the nth command from now, counting from 1: before the chip gets it, or
 * once the chip has carried it out but not yet answered. */
typedef enum {
    EG_REMOVE_BEFORE,
    EG_REMOVE_AFTER,
} EgRemoval;
void eg_sim_remove_at(EgLink *link, unsigned command, EgRemoval when);
