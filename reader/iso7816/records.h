/* The record commands of LDS2 (Doc 9303 Part 10, 3.7 and 3.8.3), in the selected application.
 * A short identifier of 0 means the current file. */
#pragma once

#include "reader/iso7816/card.h"

typedef enum {
    EG_READ_ONE_RECORD = 4,
    EG_READ_RECORDS_ONWARD = 5, /* as many as fit; the last may be cut */
} EgRecordRange;

/* EG_ERROR_NOT_FOUND if there is no such record. */
GBytes *eg_record_read(EgCard *card, uint8_t short_id, unsigned number, EgRecordRange range,
                       GError **error);

/* Sends the record once, whatever happens. EG_ERROR_FULL if there is no room. */
bool eg_record_append(EgCard *card, uint8_t short_id, EgSpan record, GError **error);

typedef struct {
    uint16_t file; /* a file identifier; a value below 31 is sent as a short identifier */
    size_t offset; /* from the record's first tag byte */
    EgSpan wanted;
    bool first_only;
} EgRecordSearch;

/* The numbers of the matching records, one byte each; empty if there is none. */
GBytes *eg_record_search(EgCard *card, const EgRecordSearch *search, GError **error);

typedef enum {
    EG_MEMORY_BYTES = 1, /* "total number of bytes", which the standard calls available */
    EG_MEMORY_REMAINING_RECORDS = 2,
    EG_MEMORY_EXISTING_RECORDS = 4,
} EgMemoryQuestion;

typedef struct {
    uint32_t bytes;
    uint32_t remaining_records;
    uint32_t existing_records;
} EgMemory;

/* FILE AND MEMORY MANAGEMENT, with EgMemoryQuestion bits. The file becomes the current one. */
bool eg_memory_ask(EgCard *card, uint16_t file_id, unsigned questions, EgMemory *memory,
                   GError **error);
