/* A specimen at a lane that has a journal, presented as often as a test likes. */
#pragma once

#include "app/write/write.h"
#include "tests/rigs/inspection.h"

typedef struct {
    EgTestSpecimen specimen;
    EgTestInspection *lane; /* change its setup and policy between presentations */
    const char *journal;
    GString *commands; /* since the last read ended: "A2 5F E2 B2" */
} EgTestDesk;

/* A passport with the three applications, all empty, that is quick to read. */
EgRecipe eg_test_blank_lds2(void);

EgTestDesk *eg_test_desk_new(EgTestSpecimen specimen);
void eg_test_desk_free(EgTestDesk *desk);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgTestDesk, eg_test_desk_free)
/* Goes on with a new, empty journal, as another lane would. */
void eg_test_desk_change_journal(EgTestDesk *desk);

/* Loads the chip from its folder again. */
void eg_test_desk_reload(EgTestDesk *desk);
/* Lays the chip on the reader and inspects it. */
EgCrossing *eg_test_desk_present(EgTestDesk *desk);
/* Presents and stamps. */
const EgStamp *eg_test_desk_stamp(EgTestDesk *desk, EgRecordFile file);

/* How many records the chip's folder holds. */
unsigned eg_test_records(const EgTestSpecimen *specimen, EgRecordFile file);
/* Verifies a journal, and tells it: "crossing valid; intent entry 1; outcome entry 1 written". */
const char *eg_test_journal_story(const char *journal);
/* Asserts that every intent is settled, and that those which ended as written are exactly the
 * records of this file, hash for hash. */
void eg_test_journal_agrees(const char *journal, const EgTestSpecimen *specimen, EgRecordFile file);

#define eg_assert_stamp(stamp, status, number, words)                                              \
    eg_test_stamp(stamp, status, number, words, __FILE__, __LINE__)
void eg_test_stamp(const EgStamp *stamp, EgStampStatus status, unsigned number, const char *words,
                   const char *file, int line);
