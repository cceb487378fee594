#include "app/doctor/compatibility.h"

#include "app/crossing/trace.h"
#include "app/report/render.h"
#include "build-config.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/names.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/security_info.h"
#include "reader/lds/sod.h"

#include <string.h>

/* Exchanges in a row with the same command on the same file, and the same status. */
typedef struct {
    char command[96];
    bool protected;
    bool extended;
    bool answered;
    EgStatus status;
    unsigned count;
    size_t longest_command;
    size_t longest_answer;
    int64_t microseconds;
} Run;

struct EgCompatibility {
    EgTrace trace;
    GArray *runs; /* of Run; the last one may be waiting for its answer */
    int64_t sent_at;
};

EgCompatibility *eg_compatibility_new(void)
{
    EgCompatibility *self = g_new0(EgCompatibility, 1);
    self->runs = g_array_new(FALSE, TRUE, sizeof(Run));
    return self;
}

void eg_compatibility_free(EgCompatibility *self)
{
    g_array_unref(self->runs);
    g_free(self);
}

static void start_run(EgCompatibility *self, const EgExchange *exchange)
{
    g_auto(EgTraceLine) line = {0};
    eg_trace_describe(&self->trace, exchange, &line);
    Run run = {.protected = exchange->protected,
               .extended = exchange->wire.size >= 7 && exchange->wire.data[4] == 0,
               .count = 1,
               .longest_command = exchange->wire.size};
    g_strlcpy(run.command, line.meaning, sizeof run.command);
    char *offset = strstr(run.command, " from ");
    if (offset)
        *offset = '\0';
    g_array_append_val(self->runs, run);
    self->sent_at = g_get_monotonic_time();
}

static void finish_run(EgCompatibility *self, const EgExchange *exchange)
{
    Run *run = &g_array_index(self->runs, Run, self->runs->len - 1);
    run->answered = true;
    run->status = exchange->response->status;
    run->longest_answer = exchange->wire.size;
    run->microseconds = g_get_monotonic_time() - self->sent_at;

    Run *before = self->runs->len > 1 ? run - 1 : NULL;
    if (!before || !before->answered || before->status != run->status ||
        before->protected != run->protected || !g_str_equal(before->command, run->command))
        return;
    before->count++;
    before->extended = before->extended || run->extended;
    before->longest_command = MAX(before->longest_command, run->longest_command);
    before->longest_answer = MAX(before->longest_answer, run->longest_answer);
    before->microseconds += run->microseconds;
    g_array_set_size(self->runs, self->runs->len - 1);
}

static void observe(const EgExchange *exchange, void *data)
{
    if (exchange->is_command)
        start_run(data, exchange);
    else
        finish_run(data, exchange);
}

EgCrossingObserver eg_compatibility_observer(EgCompatibility *self)
{
    return (EgCrossingObserver){.exchange = observe, .data = self};
}

/* The exact sizes of a face, a name and a signature would together tell one passport from the
 * others. Up to a multiple of 32, and to three significant bits. */
static void add_size(EgValue *record, const char *key, size_t size)
{
    size_t step = 32;
    while (step * 8 < size)
        step *= 2;
    eg_value_add_number(record, key, (int64_t)((size + step - 1) / step * step));
}

/* 61xx and 6Cxx count bytes, which may be the last of a file. */
static void add_status(EgValue *record, const Run *run)
{
    unsigned family = run->status & 0xFF00U;
    g_autofree char *text = family == EG_SW_MORE_DATA || family == EG_SW_WRONG_LE
                                ? g_strdup_printf("%02Xxx", family >> 8)
                                : g_strdup_printf("%04X", run->status);
    eg_value_add_text(record, "status", run->answered ? text : "none");
}

static void add_exchanges(EgValue *root, const GArray *runs)
{
    EgValue *list = eg_value_list(root, "exchanges");
    for (unsigned i = 0; i < runs->len; i++) {
        const Run *run = &g_array_index(runs, Run, i);
        EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(item, "command", run->command);
        add_status(item, run);
        eg_value_add_number(item, "count", run->count);
        eg_value_add_flag(item, "protected", run->protected);
        eg_value_add_flag(item, "extended", run->extended);
        add_size(item, "longest_command", run->longest_command);
        add_size(item, "longest_answer", run->longest_answer);
        eg_value_add_number(item, "ms", run->microseconds / 1000);
    }
}

/* PC/SC puts a reader's serial number in brackets. */
static void add_reader(EgValue *root, EgLink *link)
{
    EgValue *reader = eg_value_add(root, "reader", EG_VALUE_RECORD);
    g_autofree char *model = g_strndup(link->name, strcspn(link->name, "(:"));
    eg_value_add_text(reader, "model", link->simulated ? "simulator" : g_strchomp(model));
    eg_value_add_flag(reader, "extended_length",
                      eg_link_limits(link).max_command > EG_LINK_SHORT.max_command);
}

static void add_habits(EgValue *root, const EgHabits *habits)
{
    EgValue *chip = eg_value_add(root, "chip", EG_VALUE_RECORD);
    eg_value_add_number(chip, "max_command", (int64_t)habits->announced.max_command);
    eg_value_add_number(chip, "max_response", (int64_t)habits->announced.max_response);
    eg_value_add_flag(chip, "chaining", habits->announced.chaining);
    eg_value_add_flag(chip, "refuses_extended", habits->refuses_extended);
    eg_value_add_flag(chip, "needs_careful_reads", habits->careful);
    add_size(chip, "read_limit", habits->read_limit);
}

static void add_session(EgValue *root, const EgReport *report)
{
    static const char *const kept[] = {"access", "suite", "proofs", "terminal_authenticated",
                                       "apdus",  NULL};
    g_autoptr(EgValue) whole = eg_report_value(report);
    EgValue *session = eg_value_add(root, "session", EG_VALUE_RECORD);
    eg_value_add_all(session, eg_value_find(whole, "session"));
    for (unsigned i = session->items->len; i-- > 0;) {
        const EgValue *item = session->items->pdata[i];
        if (!g_strv_contains(kept, item->key))
            g_ptr_array_remove_index(session->items, i);
    }
    if (report->error) {
        g_autoptr(EgValue) failure = eg_value_new();
        eg_value_add_error(failure, report->error);
        eg_value_add_text(session, "error",
                          eg_value_find(eg_value_find(failure, "error"), "code")->text);
    }
}

static void add_key(EgValue *record, EgSpan key_info)
{
    g_autoptr(EVP_PKEY) key = eg_key_from_spki(key_info, NULL);
    g_autofree char *kind = key ? eg_key_describe(key) : NULL;
    eg_value_add_optional(record, "key", kind);
}

/* An identifier that egate does not know stays out: an issuer could put anything in one. */
static void add_protocols(EgValue *record, EgFile file, EgSpan content)
{
    EgSecurityInfos infos;
    if (!eg_security_infos_parse_file(file, content, &infos, NULL, NULL))
        return;
    for (size_t i = 0; i < infos.count; i++) {
        const EgSecurityInfo *info = &infos.items[i];
        const char *name = eg_oid_name(info->oid);
        EgValue *item = eg_value_add(eg_value_list(record, "protocols"), NULL, EG_VALUE_RECORD);
        eg_value_add_text(item, "name", name ? name : "unknown");
        if (info->kind == EG_INFO_MALFORMED)
            eg_value_add_flag(item, "malformed", true);
        else if (info->kind == EG_INFO_PACE && info->has_id && info->id <= UINT8_MAX)
            eg_value_add_number(item, "parameter_id", info->id);
        else if (info->kind == EG_INFO_CA_KEY)
            add_key(item, info->data);
    }
}

static const char *hash_name(EgHash hash)
{
    return hash == EG_HASH_NONE ? "unknown" : eg_hash_name(hash);
}

static void add_signature(EgValue *record, EgSpan content, const EgChain *chain)
{
    static const char *const schemes[] = {
        [EG_SCHEME_RSA_PKCS1] = "RSA PKCS#1",
        [EG_SCHEME_RSA_PSS] = "RSA-PSS",
        [EG_SCHEME_ECDSA_DER] = "ECDSA",
        [EG_SCHEME_ECDSA_PLAIN] = "plain ECDSA",
        [EG_SCHEME_DSA] = "DSA",
    };
    g_auto(EgSod) sod = {0};
    if (!eg_sod_parse(content, &sod, NULL, NULL))
        return;
    EgSignatureAlgorithm algorithm = sod.signed_data.signers[0].algorithm;
    eg_value_add_number(record, "version", MIN(sod.version, UINT8_MAX));
    eg_value_add_text(record, "group_hash", hash_name(sod.hash));
    eg_value_add_text(record, "signature",
                      algorithm.hash == EG_HASH_NONE ? "unknown" : schemes[algorithm.scheme]);
    eg_value_add_text(record, "signature_hash", hash_name(algorithm.hash));
    eg_value_add_optional(record, "key", chain->signer.key);
}

static void add_first_picture(EgValue *record, const EgReport *report, EgFile file)
{
    for (unsigned i = 0; i < report->pictures->len; i++) {
        const EgPicture *picture = report->pictures->pdata[i];
        if (picture->source != file)
            continue;
        eg_value_add_optional(record, "picture", eg_image_format_name(picture->format));
        eg_value_add_flag(record, "decoded", picture->image.pixels != NULL);
        return;
    }
}

static void add_files(EgValue *root, const EgReport *report)
{
    EgValue *list = eg_value_list(root, "files");
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        EgSpan content = eg_document_file(report->document, file);
        if (content.size == 0)
            continue;
        EgValue *item = eg_value_add(list, NULL, EG_VALUE_RECORD);
        eg_value_add_text(item, "name", eg_file_info(file)->name);
        add_size(item, "size", content.size);
        add_first_picture(item, report, file);
        EgSpan key_info;
        if (file == EG_FILE_CARD_ACCESS || file == EG_FILE_CARD_SECURITY || file == EG_FILE_DG14)
            add_protocols(item, file, content);
        else if (file == EG_FILE_SOD)
            add_signature(item, content, &report->findings->chain);
        else if (file == EG_FILE_DG15 && eg_tlv_find(content, eg_file_info(file)->tag, &key_info))
            add_key(item, key_info);
    }
}

EgValue *eg_compatibility_value(const EgCompatibility *self, EgCrossing *crossing)
{
    const EgReport *report = eg_crossing_report(crossing);
    EgValue *root = eg_value_new();
    eg_value_add_number(root, "schema", EG_COMPATIBILITY_SCHEMA);
    eg_value_add_text(root, "egate", EG_VERSION);
    eg_value_add_text(root, "verdict", eg_verdict_name(report->findings->verdict));
    EgValue *checks = eg_value_add(root, "checks", EG_VALUE_RECORD);
    for (EgCheckId id = 0; id < EG_CHECK_COUNT; id++)
        eg_value_add_text(checks, eg_check_name(id),
                          eg_result_name(report->findings->checks[id].result));
    add_reader(root, eg_crossing_setup(crossing)->link);
    add_habits(root, eg_card_habits(eg_crossing_card(crossing)));
    add_session(root, report);
    add_files(root, report);
    add_exchanges(root, self->runs);
    return root;
}
