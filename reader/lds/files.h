/* The small files of LDS1: EF.COM, DG15 and EF.CVCA. Parsers fail with EG_ERROR_MALFORMED. */
#pragma once

#include "reader/lds/document.h"

/* The value of the one object that fills a file, such as the SET in DG14 or the whole
 * SubjectPublicKeyInfo in DG15. Spare bytes after it are ignored (Q26). */
bool eg_file_unwrap(EgFile file, EgSpan content, EgSpan *value, GError **error);
GBytes *eg_file_wrap(EgFile file, EgSpan value);

/* Doc 9303 Part 10, 4.6.1. */
typedef struct {
    char lds_version[8];      /* "1.7"; empty if there is none */
    char unicode_version[12]; /* "4.0.0" */
    EgFileSet groups;
} EgCom;

bool eg_com_parse(EgSpan file, EgCom *com, GError **error);
/* Of LDS 1.8 and Unicode 4.0.0. */
GBytes *eg_com_build(EgFileSet groups);

/* The references of the chip's trust points, newest first (Part 11, appendix K.2). */
typedef struct {
    size_t count;
    char references[2][17];
} EgCvca;

bool eg_cvca_parse(EgSpan file, EgCvca *cvca, GError **error);
GBytes *eg_cvca_build(const EgCvca *cvca);
