/* The key to a document, in each way that people and scanners give it. */
#pragma once

#include "reader/access/password.h"
#include "reader/lds/mrz.h"

typedef struct {
    EgPassword password;
    bool scanned; /* the whole MRZ was given, so it can be compared with the chip's */
    EgMrz printed;
} EgDocumentKey;

/* These fail with EG_ERROR_USAGE, naming the field. */
bool eg_document_key_scan(EgDocumentKey *key, EgSpan text, EgTime at, GError **error);
bool eg_document_key_from_fields(EgDocumentKey *key, const char *number, const char *birth,
                                 const char *expiry, GError **error);
bool eg_document_key_from_can(EgDocumentKey *key, const char *can, GError **error);

void eg_document_key_clear(EgDocumentKey *key); /* wipes */
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgDocumentKey, eg_document_key_clear)
