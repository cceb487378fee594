/* Data objects and decoded values, written briefly. Results live until the tests end. */
#pragma once

#include "reader/base/notes.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/value.h"
#include "tests/support/support.h"

#define EG_TEST_SPANS(...)                                                                         \
    (const EgSpan[]){__VA_ARGS__}, sizeof((const EgSpan[]){__VA_ARGS__}) / sizeof(EgSpan)
/* The spans one after the other, bare or as the value of one object. */
#define eg_test_join(...) eg_test_join_spans(EG_TEST_SPANS(__VA_ARGS__))
#define eg_test_object(tag, ...) eg_test_keep(eg_tlv_new(tag, eg_test_join(__VA_ARGS__)))
EgSpan eg_test_join_spans(const EgSpan *spans, size_t count);

/* A copy in which the first `from` has become `to`. */
EgSpan eg_test_replace(EgSpan bytes, EgSpan from, EgSpan to);

/* JSON on one line, with ' for ". */
const char *eg_test_brief(const EgValue *value);
/* All the notes, a line each. */
const char *eg_test_note_lines(const EgNotes *notes);
