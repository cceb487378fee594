/* All that is known of one document: its files, the checks, the policy's answer, its pictures and
 * what was written. One thread fills a report in; others may read it while that thread does not. */
#pragma once

#include "app/policy/assessment.h"
#include "reader/image/image.h"
#include "reader/iso7816/card.h"
#include "reader/lds/value.h"

#define EG_REPORT_SCHEMA 1
#define EG_MAX_PICTURES 32U

typedef enum {
    EG_EXIT_VALID,
    EG_EXIT_INVALID,
    EG_EXIT_USAGE, /* a wrong call or configuration */
    EG_EXIT_UNDETERMINED,
    EG_EXIT_UNREAD,
    EG_EXIT_NOT_WRITTEN, /* valid, but the record was withheld or could not be written */
} EgExitStatus;

typedef enum {
    EG_STAMP_NOT_ASKED,
    EG_STAMP_FAILED,
    EG_STAMP_WITHHELD, /* the verdict or the policy forbade it */
    EG_STAMP_NO_LDS2,
    EG_STAMP_ALREADY_PRESENT,
    EG_STAMP_WRITTEN,
} EgStampStatus;

typedef enum {
    EG_STAMP_ENTRY,
    EG_STAMP_EXIT,
    EG_STAMP_VISA,
    EG_STAMP_BIOMETRIC,
} EgStampKind;

typedef struct {
    EgStampStatus status;
    EgStampKind kind;
    unsigned number;             /* of the record or file that was written or found; else 0 */
    char detail[EG_DETAIL_SIZE]; /* a sentence without personal data */
    GError *cause;               /* of a failure, or NULL; freed with the report */
} EgStamp;

const char *eg_stamp_status_name(EgStampStatus status); /* "already_present" */
const char *eg_stamp_kind_name(EgStampKind kind);       /* "entry" */

typedef struct {
    EgFile source;
    char name[16]; /* "DG2", "DG2-2" */
    EgImageFormat format;
    GBytes *encoded;
    EgImage image; /* without pixels if it was not decoded */
    GError *error; /* why not, or NULL for a format that is only exported, such as WSQ */
} EgPicture;

typedef struct {
    /* Filled in by whoever reads the document. */
    EgDocument *document; /* never NULL */
    EgNotes *notes;       /* of the read; the findings have their own */
    bool from_chip;       /* rather than from saved files; the next two count only then */
    EgEvidence evidence;
    EgTraffic traffic;
    GError *error; /* why the read did not finish, or NULL; freed with the report */

    /* Filled in by eg_report_judge. Only groups that the SOD lists are decoded. */
    EgTime at;
    EgFindings *findings;
    EgAssessment assessment;
    EgValue *groups[EG_FILE_COUNT]; /* see data_group.h; NULL where there is none */
    GPtrArray *pictures;            /* of EgPicture, by group */

    EgStamp stamp; /* filled in by app/write */
} EgReport;

/* For a chip: an empty document, and evidence of nothing. */
EgReport *eg_report_new(void);
/* For saved files. Takes the document over. */
EgReport *eg_report_new_for_files(EgDocument *document);
EgReport *eg_report_ref(EgReport *report);
void eg_report_unref(EgReport *report); /* the last one wipes; takes NULL */
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgReport, eg_report_unref)

/* Starts decoding the first picture of a file that is now in the document, so that reading can go
 * on meanwhile. Optional, and harmless for any file. */
void eg_report_start_pictures(EgReport *report, EgFile file);

typedef struct {
    const EgMrz *printed;        /* NULL if the page was not scanned; copied */
    const char *mrz_information; /* the key, if only that was given, or NULL; copied */
    EgTrust *trust;              /* these two are borrowed, for eg_report_rejudge too */
    const EgPolicy *policy;
    EgTime at;
} EgJudging;

/* Verifies, decodes the groups and pictures, and asks the policy. Call it once, also after a read
 * that did not finish. With no face to show, `files_complete` and the verdict are at best
 * undetermined (Q38). */
void eg_report_judge(EgReport *report, const EgJudging *judging);
/* Verifies and asks the policy again, after a record was added to the document. Earlier findings
 * stay allocated for the report's life. */
void eg_report_rejudge(EgReport *report);

/* All below is for a report that has been judged. */

EgExitStatus eg_report_exit_status(const EgReport *report);
/* One sentence on why the verdict is what it is, without personal data. */
const char *eg_report_reason(const EgReport *report);
/* DG1, if it parsed and the SOD lists it; else NULL. */
const EgMrz *eg_report_mrz(const EgReport *report);
/* The first picture of a group that decoded, or NULL: DG2 is the face, DG7 the signature. */
const EgImage *eg_report_image(const EgReport *report, EgFile source);

/* Writes NAME.png for each picture, or its bytes as they are (NAME.wsq) if it was not decoded. */
bool eg_report_save_images(const EgReport *report, const char *folder, GError **error);
