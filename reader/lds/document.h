/* A document as its raw files, whether they came from a chip or from a folder. */
#pragma once

#include "reader/base/bytes.h"

#define EG_MAX_FILE_SIZE ((size_t)1 << 20)
#define EG_MAX_RECORD_SIZE ((size_t)4096)
#define EG_MAX_RECORDS 254U   /* in one file: Doc 9303 Part 10, 5.1.3 */
#define EG_MAX_BIOMETRICS 64U /* Part 10, 5.3.3 */

typedef enum {
    EG_APPLICATION_MASTER, /* the master file, outside any application */
    EG_APPLICATION_EMRTD,
    EG_APPLICATION_TRAVEL,
    EG_APPLICATION_VISA,
    EG_APPLICATION_BIOMETRICS,
    EG_APPLICATION_COUNT,
} EgApplication;

/* The transparent files. A data group's value is its number. */
typedef enum {
    EG_FILE_COM,
    EG_FILE_DG1,
    EG_FILE_DG2,
    EG_FILE_DG3,
    EG_FILE_DG4,
    EG_FILE_DG5,
    EG_FILE_DG6,
    EG_FILE_DG7,
    EG_FILE_DG8,
    EG_FILE_DG9,
    EG_FILE_DG10,
    EG_FILE_DG11,
    EG_FILE_DG12,
    EG_FILE_DG13,
    EG_FILE_DG14,
    EG_FILE_DG15,
    EG_FILE_DG16,
    EG_FILE_SOD,
    EG_FILE_CVCA,
    EG_FILE_CARD_ACCESS,
    EG_FILE_CARD_SECURITY,
    EG_FILE_DIR,
    EG_FILE_ATR,
    EG_FILE_COUNT,
} EgFile;

typedef uint32_t EgFileSet;
#define EG_FILE_BIT(file) ((EgFileSet)1 << (file))

/* The record files of LDS2. */
typedef enum {
    EG_RECORDS_ENTRIES,
    EG_RECORDS_EXITS,
    EG_RECORDS_TRAVEL_CERTIFICATES,
    EG_RECORDS_VISAS,
    EG_RECORDS_VISA_CERTIFICATES,
    EG_RECORDS_BIOMETRICS_CERTIFICATES,
    EG_RECORDS_COUNT,
} EgRecordFile;

typedef struct {
    const char *name; /* "DG1", "EF.SOD" */
    const char *path; /* in a document folder: "EF_DG1.bin", "travel/EF_EntryRecords" */
    EgApplication application;
    uint16_t id;
    uint8_t short_id;
    uint8_t tag; /* of the one object that fills the file; 0 if it holds a row of objects */
} EgFileInfo;

const EgFileInfo *eg_file_info(EgFile file);
const EgFileInfo *eg_record_file_info(EgRecordFile file);
/* The file with the signers' certificates of an LDS2 application. */
EgRecordFile eg_certificates_of(EgApplication application);
/* Of EF.Biometrics1 to EF.Biometrics64. */
#define EG_BIOMETRICS_ID(number) ((uint16_t)(0x0200 + (number)))

EgSpan eg_application_id(EgApplication application);
const char *eg_application_name(EgApplication application);

typedef struct {
    GBytes *files[EG_FILE_COUNT];          /* NULL where there is none */
    GPtrArray *records[EG_RECORDS_COUNT];  /* of GBytes; record n is at n - 1 */
    GBytes *biometrics[EG_MAX_BIOMETRICS]; /* EF.Biometrics n is at n - 1 */
} EgDocument;

EgDocument *eg_document_new(void);
void eg_document_free(EgDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgDocument, eg_document_free)

/* Empty where there is none. Records count from 1. */
EgSpan eg_document_file(const EgDocument *document, EgFile file);
EgSpan eg_document_record(const EgDocument *document, EgRecordFile file, unsigned number);
/* Takes over the reference; NULL removes the file. */
void eg_document_set_file(EgDocument *document, EgFile file, GBytes *content);
