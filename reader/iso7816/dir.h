/* EF.DIR: a row of application templates with no wrapper (Doc 9303 Part 10, 3.11.2; Q14). */
#pragma once

#include "reader/base/bytes.h"

#define EG_MAX_DIR_APPLICATIONS 32U

typedef struct {
    size_t count;
    EgSpan ids[EG_MAX_DIR_APPLICATIONS]; /* borrowed from the file */
} EgDir;

/* On failure, `dir` holds the applications before the fault. */
bool eg_dir_parse(EgSpan file, EgDir *dir, GError **error);
bool eg_dir_has(const EgDir *dir, EgSpan id);
GBytes *eg_dir_build(const EgDir *dir);
