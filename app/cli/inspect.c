/* egate inspect: one crossing. */
#include "app/cli/inspection.h"
#include "app/crossing/trace.h"
#include "app/write/write.h"
#include "reader/folder/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static struct {
    char *stamp;
    char *save;
    char *images;
    char *trace;
    gboolean trace_data;
} options;

typedef struct {
    FILE *file;
    EgTrace state;
} Trace;

static void trace_clear(Trace *trace)
{
    if (trace->file && trace->file != stderr)
        (void)fclose(trace->file);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trace, trace_clear)

static void trace_exchange(const EgExchange *exchange, void *data)
{
    Trace *trace = data;
    g_autoptr(EgSecretText) line = eg_trace_format(&trace->state, exchange);
    (void)fprintf(trace->file, "%s\n", line);
    (void)fflush(trace->file); /* a trace matters most when the reader hangs */
}

static bool trace_open(Trace *trace, GError **error)
{
    trace->state.personal = options.trace_data;
    if (!options.trace)
        return !options.trace_data ||
               eg_fail(error, EG_ERROR_USAGE, "--trace-data needs --trace FILE. Give both.");
    if (g_str_equal(options.trace, "-")) {
        trace->file = stderr;
        return true;
    }
    int fd = open(options.trace, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    trace->file = fd < 0 ? NULL : fdopen(fd, "w");
    return trace->file ||
           eg_fail(error, EG_ERROR_USAGE,
                   "--trace: Cannot write %s: %s. Name a file in a folder that you can write to.",
                   options.trace, g_strerror(errno));
}

static bool parse_stamp(EgRecordFile *file, GError **error)
{
    *file = g_strcmp0(options.stamp, "exit") == 0 ? EG_RECORDS_EXITS : EG_RECORDS_ENTRIES;
    return !options.stamp || *file == EG_RECORDS_EXITS || g_str_equal(options.stamp, "entry") ||
           eg_fail(error, EG_ERROR_USAGE, "--stamp: \"%s\" is no stamp. Give entry or exit.",
                   options.stamp);
}

/* Found out before the read, a mistyped folder costs no crossing and comes after no stamp. */
static bool check_folder(const char *option, const char *folder, GError **error)
{
    if (!folder)
        return true;
    g_autofree char *nearest = g_canonicalize_filename(folder, NULL);
    while (!g_file_test(nearest, G_FILE_TEST_EXISTS)) {
        g_autofree char *missing = nearest;
        nearest = g_path_get_dirname(missing);
    }
    return (g_file_test(nearest, G_FILE_TEST_IS_DIR) && access(nearest, W_OK | X_OK) == 0) ||
           eg_fail(error, EG_ERROR_USAGE,
                   "%s: %s is no folder that you can write to. Name another place.", option,
                   nearest);
}

static bool warn_unless(bool done, const char *option, GError **error)
{
    if (!done)
        eg_cli_warn("%s: %s", option, (*error)->message);
    g_clear_error(error);
    return done;
}

/* One output that fails costs neither the others nor the report. */
static bool keep_outputs(const EgReport *report, const Trace *trace)
{
    g_autoptr(GError) error = NULL;
    bool kept = !(trace->file && ferror(trace->file));
    if (!kept)
        eg_cli_warn("--trace: Could not write all of %s. Check the disk.", options.trace);
    if (report->error && report->evidence.access == EG_ACCESS_UNOPENED)
        return kept;
    if (options.save)
        kept &=
            warn_unless(eg_folder_save(options.save, report->document, &error), "--save", &error);
    if (options.images)
        kept &=
            warn_unless(eg_report_save_images(report, options.images, &error), "--images", &error);
    return kept;
}

static EgExit inspect(const EgCall *call, GError **error)
{
    EgRecordFile direction = EG_RECORDS_ENTRIES;
    g_auto(Trace) trace = {0};
    g_auto(EgInspection) inspection = {.writes = options.stamp, .journals = call->journal_given};
    if (!parse_stamp(&direction, error) || !check_folder("--save", options.save, error) ||
        !check_folder("--images", options.images, error) || !trace_open(&trace, error))
        return EG_EXIT_USAGE;
    if (trace.file)
        inspection.observer = (EgCrossingObserver){.exchange = trace_exchange, .data = &trace};
    if (!eg_inspection_run(&inspection, call, error))
        return eg_cli_failure(*error);

    bool kept = true;
    g_autoptr(GError) cause = NULL;
    if (options.stamp)
        eg_write_stamp(inspection.crossing, NULL, direction);
    else
        kept = warn_unless(eg_write_journal_crossing(inspection.crossing, NULL, &cause),
                           "--journal", &cause);
    EgExit status = eg_inspection_print(&inspection, call);
    kept &= keep_outputs(inspection.report, &trace);
    return status == EG_EXIT_VALID && !kept ? EG_EXIT_USAGE : status;
}

const EgCliCommand eg_inspect_commands[] = {
    {
        .name = "inspect",
        .summary = "Read and check the document on a reader, and stamp it if asked",
        .details = "--stamp is your own word that the bearer is the holder. A stamp cannot be\n"
                   "undone, and only a valid document gets one.",
        .shared = EG_OPTIONS_OF_INSPECTION,
        .options =
            (const GOptionEntry[]){
                {"stamp", 0, 0, G_OPTION_ARG_FILENAME, &options.stamp,
                 "Append a signed travel record", "entry|exit"},
                {"save", 0, 0, G_OPTION_ARG_FILENAME, &options.save, "Save the chip's files there",
                 "FOLDER"},
                {"images", 0, 0, G_OPTION_ARG_FILENAME, &options.images,
                 "Save the pictures there, as PNG", "DIR"},
                {"trace", 0, 0, G_OPTION_ARG_FILENAME, &options.trace,
                 "Write each APDU there; - is standard error", "FILE"},
                {"trace-data", 0, 0, G_OPTION_ARG_NONE, &options.trace_data,
                 "Add the decrypted, personal data to the trace", NULL},
                {0},
            },
        .run = inspect,
    },
    {0},
};
