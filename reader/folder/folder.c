#include "reader/folder/folder.h"

#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/base/text.h"

#include <string.h>

#define FORMAT_FILE "FORMAT"
#define FORMAT_PREFIX "egate document folder "
#define MAX_FORMAT_SIZE ((size_t)256)

static char *record_path(const char *folder, EgRecordFile file, unsigned number)
{
    return g_strdup_printf("%s/%s/%03u.bin", folder, eg_record_file_info(file)->path, number);
}

static char *biometric_path(const char *folder, unsigned number)
{
    return g_strdup_printf("%s/biometrics/EF_Biometrics%u.bin", folder, number);
}

/* A file that is not there leaves `content` NULL. A pipe in its place could block for ever. */
static bool load_optional(const char *path, size_t limit, GBytes **content, GError **error)
{
    g_autoptr(GError) cause = NULL;
    if (g_file_test(path, G_FILE_TEST_EXISTS) && !g_file_test(path, G_FILE_TEST_IS_REGULAR))
        return eg_fail(error, EG_ERROR_STORAGE, "%s is not a regular file. Remove it.", path);
    *content = eg_file_load(path, limit, &cause);
    return *content || eg_error_is(cause, EG_ERROR_NOT_FOUND) || eg_error_pass(error, &cause);
}

static bool check_format(const char *folder, GError **error)
{
    g_autofree char *path = g_build_filename(folder, FORMAT_FILE, NULL);
    g_autoptr(GBytes) content = NULL;
    if (!load_optional(path, MAX_FORMAT_SIZE, &content, error))
        return false;
    if (!content)
        return true;

    g_autofree char *text = eg_text_decode(eg_span(content));
    guint64 format;
    if (!text || !g_str_has_prefix(g_strstrip(text), FORMAT_PREFIX) ||
        !g_ascii_string_to_unsigned(text + strlen(FORMAT_PREFIX), 10, 1, G_MAXUINT, &format, NULL))
        return eg_fail(error, EG_ERROR_MALFORMED,
                       "%s does not name a format. It should read \"" FORMAT_PREFIX "%u\".", path,
                       EG_FOLDER_FORMAT);
    if (format > EG_FOLDER_FORMAT)
        return eg_fail(error, EG_ERROR_UNSUPPORTED,
                       "%s is in format %u, and this egate reads format %u. Upgrade egate.", folder,
                       (unsigned)format, EG_FOLDER_FORMAT);
    return true;
}

/* Records are numbered without gaps, so one that is left over shows that another was lost. */
static bool check_no_stray_record(const char *folder, EgRecordFile file, unsigned count,
                                  GError **error)
{
    g_autofree char *path = g_build_filename(folder, eg_record_file_info(file)->path, NULL);
    g_autoptr(GDir) listing = g_dir_open(path, 0, NULL);
    unsigned found = 0;
    for (const char *name; listing && (name = g_dir_read_name(listing));)
        if (g_ascii_isdigit(name[0]) && strcmp(name + strspn(name, "0123456789"), ".bin") == 0)
            found++;
    if (found <= count)
        return true;
    if (count == EG_MAX_RECORDS)
        return eg_fail(error, EG_ERROR_LIMIT, "%s holds more than the limit of %u records.", path,
                       EG_MAX_RECORDS);
    return eg_fail(error, EG_ERROR_MALFORMED,
                   "%s has no %03u.bin, but has other records. They must be numbered from 001.bin "
                   "without a gap: restore the file, or save the document again.",
                   path, count + 1);
}

static bool load_records(const char *folder, EgRecordFile file, GPtrArray *records, GError **error)
{
    while (records->len < EG_MAX_RECORDS) {
        g_autofree char *path = record_path(folder, file, records->len + 1);
        GBytes *record = NULL;
        if (!load_optional(path, EG_MAX_RECORD_SIZE, &record, error))
            return false;
        if (!record)
            break;
        g_ptr_array_add(records, record);
    }
    return check_no_stray_record(folder, file, records->len, error);
}

static bool load_biometrics(const char *folder, EgDocument *document, GError **error)
{
    for (unsigned number = 1; number <= EG_MAX_BIOMETRICS; number++) {
        g_autofree char *path = biometric_path(folder, number);
        if (!load_optional(path, EG_MAX_FILE_SIZE, &document->biometrics[number - 1], error))
            return false;
    }
    return true;
}

/* The document may be empty. */
static EgDocument *load(const char *folder, GError **error)
{
    if (g_file_test(folder, G_FILE_TEST_EXISTS) && !g_file_test(folder, G_FILE_TEST_IS_DIR))
        return eg_fail_null(error, EG_ERROR_STORAGE,
                            "%s is a file. Name the folder that holds a document's files.", folder);
    if (!check_format(folder, error))
        return NULL;
    g_autoptr(EgDocument) document = eg_document_new();
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        g_autofree char *path = g_build_filename(folder, eg_file_info(file)->path, NULL);
        if (!load_optional(path, EG_MAX_FILE_SIZE, &document->files[file], error))
            return NULL;
    }
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        if (!load_records(folder, file, document->records[file], error))
            return NULL;
    return load_biometrics(folder, document, error) ? g_steal_pointer(&document) : NULL;
}

static bool has_files(const EgDocument *document)
{
    for (EgFile file = 0; file < EG_FILE_COUNT; file++)
        if (document->files[file])
            return true;
    return false;
}

EgDocument *eg_folder_load(const char *folder, GError **error)
{
    if (!g_file_test(folder, G_FILE_TEST_EXISTS))
        return eg_fail_null(error, EG_ERROR_NOT_FOUND, "There is no folder %s. Check the path.",
                            folder);
    g_autoptr(EgDocument) document = load(folder, error);
    if (document && !has_files(document)) {
        g_autofree char *chip = g_build_filename(folder, "chip", NULL);
        bool specimen = g_file_test(chip, G_FILE_TEST_IS_DIR);
        return eg_fail_null(error, EG_ERROR_NOT_FOUND,
                            "%s holds no document: no EF_SOD.bin, EF_DG1.bin or the like. %s%s.",
                            folder, specimen ? "Try " : "Name the folder that holds those files",
                            specimen ? chip : "");
    }
    return g_steal_pointer(&document);
}

/* Whether all that was saved is in the new reading too. */
static bool is_kept(GBytes *saved, GBytes *read)
{
    return !saved || (read && g_bytes_equal(saved, read));
}

static bool is_earlier_reading(const EgDocument *saved, const EgDocument *document)
{
    /* Under one SOD, a group that was not read this time still belongs to the document. */
    GBytes *sod = saved->files[EG_FILE_SOD];
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        bool unread = sod && file != EG_FILE_SOD && !document->files[file];
        if (!unread && !is_kept(saved->files[file], document->files[file]))
            return false;
    }
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++) {
        const GPtrArray *read = document->records[file];
        if (!sod && saved->records[file]->len > read->len)
            return false;
        for (unsigned i = 0; i < MIN(saved->records[file]->len, read->len); i++)
            if (!is_kept(saved->records[file]->pdata[i], read->pdata[i]))
                return false;
    }
    for (size_t i = 0; i < EG_MAX_BIOMETRICS; i++)
        if ((!sod || document->biometrics[i]) &&
            !is_kept(saved->biometrics[i], document->biometrics[i]))
            return false;
    return true;
}

bool eg_folder_save_record(const char *folder, EgRecordFile file, unsigned number, EgSpan record,
                           GError **error)
{
    g_autofree char *path = record_path(folder, file, number);
    return eg_file_save(path, record, error);
}

bool eg_folder_save_biometric(const char *folder, unsigned number, EgSpan content, GError **error)
{
    g_autofree char *path = biometric_path(folder, number);
    return eg_file_save(path, content, error);
}

static bool save_additions(const char *folder, const EgDocument *saved, const EgDocument *document,
                           GError **error)
{
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        g_autofree char *path = g_build_filename(folder, eg_file_info(file)->path, NULL);
        if (document->files[file] && !saved->files[file] &&
            !eg_file_save(path, eg_document_file(document, file), error))
            return false;
    }
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        for (unsigned n = saved->records[file]->len + 1; n <= document->records[file]->len; n++)
            if (!eg_folder_save_record(folder, file, n, eg_document_record(document, file, n),
                                       error))
                return false;
    for (unsigned i = 0; i < EG_MAX_BIOMETRICS; i++)
        if (document->biometrics[i] && !saved->biometrics[i] &&
            !eg_folder_save_biometric(folder, i + 1, eg_span(document->biometrics[i]), error))
            return false;
    return true;
}

bool eg_folder_save(const char *folder, const EgDocument *document, GError **error)
{
    g_autoptr(EgDocument) saved = load(folder, error);
    if (!saved)
        return false;
    if (!is_earlier_reading(saved, document))
        return eg_fail(error, EG_ERROR_STORAGE,
                       "%s holds another document's files, which were left as they are. Name a new "
                       "or empty folder.",
                       folder);
    g_autofree char *path = g_build_filename(folder, FORMAT_FILE, NULL);
    g_autofree char *format = g_strdup_printf(FORMAT_PREFIX "%u\n", EG_FOLDER_FORMAT);
    return eg_file_save(path, eg_span_text(format), error) &&
           save_additions(folder, saved, document, error);
}
