/* The target in which the fuzzer plays the chip for a whole crossing. */
#include "tests/fuzz/fuzz.h"

#include "app/crossing/crossing.h"
#include "app/crossing/trace.h"
#include "app/write/write.h"
#include "reader/access/messaging.h"
#include "reader/base/file.h"
#include "reader/folder/folder.h"
#include "reader/sim/chip.h"

/* The input of `crossing` is a chip's number, then edits of what the simulated chip answers. They
 * apply underneath secure messaging, so the fuzzer plays a chip that holds the session's keys. */
typedef enum {
    OVERWRITE,
    INSERT,
    CUT,     /* at the offset; the bytes follow */
    STATUS,  /* the offset is the status word, and the data stays */
    REFUSE,  /* the same, with the bytes as data */
    PERSIST, /* as REFUSE, for every later command with this instruction too */
    CORRUPT, /* as OVERWRITE, after the answer was protected */
    LEAVE,
    DEED_COUNT,
} Deed;

enum {
    MAX_GAP = 64,
    MAX_EDIT_SIZE = 64,
};

typedef struct {
    unsigned gap; /* answers to leave alone first */
    Deed deed;
    uint32_t offset;
    EgSpan bytes;
} Edit;

typedef struct {
    EgLink link;
    EgLink *chip;
    EgCursor script;
    Edit next;
    bool has_next;
    Edit lasting;
    uint8_t lasting_instruction;
    const Edit *due; /* for the answer that is being made */
    unsigned stamps; /* that the chip has taken */
} Editor;

static Editor *editor;

static void read_edit(Editor *self)
{
    EgSpan head;
    self->has_next = eg_cursor_take(&self->script, 5, &head);
    if (!self->has_next)
        return;
    self->next = (Edit){head.data[0] % MAX_GAP, head.data[1] % DEED_COUNT,
                        (uint32_t)(head.data[2] << 8 | head.data[3]),
                        eg_span_slice(self->script.rest, 0, head.data[4] % MAX_EDIT_SIZE)};
    eg_cursor_skip(&self->script, self->next.bytes.size);
}

static GBytes *apply(const Edit *edit, EgSpan data, EgStatus *status)
{
    bool refuses = edit->deed == REFUSE || edit->deed == PERSIST;
    if (refuses || edit->deed == STATUS) {
        *status = (EgStatus)edit->offset;
        return eg_bytes_new(refuses ? edit->bytes : data);
    }
    size_t offset = edit->offset % (data.size + 1);
    g_auto(EgBuffer) out = {0};
    eg_buffer_put(&out, eg_span_slice(data, 0, offset));
    eg_buffer_put(&out, edit->bytes);
    if (edit->deed != CUT)
        eg_buffer_put(&out,
                      eg_span_from(data, offset + (edit->deed == INSERT ? 0 : edit->bytes.size)));
    return eg_buffer_finish(&out);
}

/* The linker puts this between the simulator and its secure messaging (--wrap). */
__typeof__(eg_messaging_seal_response) __real_eg_messaging_seal_response,
    __wrap_eg_messaging_seal_response;

GBytes *__wrap_eg_messaging_seal_response(EgProtection *protection, uint8_t instruction,
                                          EgSpan data, EgStatus status)
{
    g_autoptr(GBytes) edited = NULL;
    if (editor && editor->due && editor->due->deed != CORRUPT)
        edited = apply(g_steal_pointer(&editor->due), data, &status);
    return __real_eg_messaging_seal_response(protection, instruction,
                                             edited ? eg_span(edited) : data, status);
}

/* And this between the simulator and its folder, so that each input meets the same chip. */
__typeof__(eg_folder_save_record) __real_eg_folder_save_record, __wrap_eg_folder_save_record;

bool __wrap_eg_folder_save_record(const char *folder, EgRecordFile file, unsigned number,
                                  EgSpan record, GError **error)
{
    if (!editor)
        return __real_eg_folder_save_record(folder, file, number, record, error);
    editor->stamps += file != EG_RECORDS_TRAVEL_CERTIFICATES;
    return true;
}

static GBytes *edit_transceive(EgLink *link, EgSpan command, GCancellable *cancel, GError **error)
{
    Editor *self = (Editor *)link;
    Edit edit = self->next;
    self->due = self->lasting_instruction == command.data[1] ? &self->lasting : NULL;
    if (self->has_next && self->next.gap-- == 0) {
        self->due = &edit;
        read_edit(self);
    }
    if (self->due == &edit && edit.deed == PERSIST) {
        self->lasting = edit;
        self->lasting_instruction = command.data[1];
    }
    if (self->due && self->due->deed == LEAVE)
        eg_sim_set_present(self->chip, false);

    g_autoptr(GBytes) answer = eg_link_transceive(self->chip, command, cancel, error);
    const Edit *unused = g_steal_pointer(&self->due);
    if (!answer || !unused)
        return g_steal_pointer(&answer);
    g_auto(EgResponse) response = {0};
    eg_response_parse(eg_span(answer), &response);
    g_autoptr(GBytes) edited = apply(unused, eg_span(response.data), &response.status);
    return eg_response_encode(eg_span(edited), response.status);
}

static bool edit_present(EgLink *link)
{
    return eg_link_present(((Editor *)link)->chip);
}

static bool edit_reset(EgLink *link, GCancellable *cancel, GError **error)
{
    return eg_link_reset(((Editor *)link)->chip, cancel, error);
}

static EgLinkLimits edit_limits(EgLink *link)
{
    return eg_link_limits(((Editor *)link)->chip);
}

typedef struct {
    EgRandom random;
    uint32_t state;
} Repeatable;

static void fill(EgRandom *random, uint8_t *out, size_t size)
{
    uint32_t *state = &((Repeatable *)random)->state;
    for (size_t i = 0; i < size; i++) {
        *state = *state * 1664525 + 1013904223;
        out[i] = (uint8_t)(*state >> 24);
    }
}

static void trace(const EgExchange *exchange, void *state)
{
    g_autoptr(EgSecretText) line = eg_trace_format(state, exchange);
    g_assert_true(line[0] == (exchange->is_command ? '>' : '<'));
}

static void seed_crossing(GPtrArray *seeds)
{
    /* Edits that change nothing, spread over the read. */
    for (EgFuzzChip chip = 0; chip < EG_FUZZ_CHIP_COUNT; chip++)
        eg_fuzz_seed_as(seeds, chip,
                        EG_BYTES(2, OVERWRITE, 0, 0, 0, 4, INSERT, 0, 2, 0, 4, OVERWRITE, 0, 4, 0,
                                 8, INSERT, 0, 1, 0));
}

/* An empty one, for the chips that can be stamped. */
static EgJournal *new_journal(EgFuzzChip chip)
{
    if (eg_fuzz_specimen(chip)->records[EG_RECORDS_ENTRIES]->len == 0)
        return NULL;
    g_autofree char *folder = eg_fuzz_path("journal");
    g_autofree char *path = g_build_filename(folder, "journal.sqlite", NULL);
    eg_file_remove_tree(folder);
    return eg_journal_open(path, "fuzzer", NULL);
}

/* Twice, since asking again must never write again. */
static void stamp(EgCrossing *crossing)
{
    bool valid = eg_crossing_report(crossing)->findings->verdict == EG_VERDICT_VALID;
    eg_write_stamp(crossing, NULL, EG_RECORDS_EXITS);
    if (eg_crossing_report(crossing)->stamp.status == EG_STAMP_WRITTEN)
        eg_write_stamp(crossing, NULL, EG_RECORDS_EXITS);
    g_assert_cmpuint(editor->stamps, <=, valid ? 1 : 0);
}

EgReport *eg_fuzz_cross(EgSpan input)
{
    static const EgLinkOps ops = {.transceive = edit_transceive,
                                  .present = edit_present,
                                  .reset = edit_reset,
                                  .limits = edit_limits};
    static char name[] = "fuzzer";
    EgFuzzChip chip = eg_fuzz_choose(&input, EG_FUZZ_CHIP_COUNT);
    Repeatable random = {{fill}, 9303};
    g_autofree char *folder = eg_fuzz_chip_folder(chip);
    g_autoptr(EgLink) sim = eg_sim_open(folder, &random.random, NULL);
    g_assert_true(sim && eg_link_wait(sim, 0, NULL, NULL));
    Editor link = {.link = {&ops, name, .simulated = true}, .chip = sim, .script = {input}};
    read_edit(&link);

    g_autofree char *credentials = eg_fuzz_path("terminal");
    g_autoptr(EgTerminal) terminal = eg_terminal_open(credentials, NULL);
    g_autoptr(EgJournal) journal = new_journal(chip);
    EgPolicy policy = eg_policy_default();
    policy.optional_groups |= EG_FILE_BIT(EG_FILE_DG3) | EG_FILE_BIT(EG_FILE_DG4);
    EgMrz printed;
    eg_dg1_parse(eg_document_file(eg_fuzz_specimen(chip), EG_FILE_DG1), EG_FUZZ_TIME, &printed,
                 NULL, NULL);
    EgTrace state = {0};
    EgCrossingSetup setup = {
        .link = &link.link,
        .password.kind = EG_PASSWORD_MRZ,
        .printed = &printed,
        .trust = eg_fuzz_trust(),
        .policy = &policy,
        .terminal = terminal,
        .journal = journal,
        .at = EG_FUZZ_TIME,
        .random = &random.random,
        .observer = {.exchange = trace, .data = &state},
    };
    eg_mrz_information(&printed, setup.password.text);

    editor = &link;
    g_autoptr(EgCrossing) crossing = eg_crossing_new(&setup);
    EgReport *report = eg_crossing_inspect(crossing);
    if (journal)
        stamp(crossing);
    editor = NULL;
    eg_fuzz_check_report(report, chip);
    return eg_report_ref(report);
}

static bool run_crossing(EgSpan input)
{
    g_autoptr(EgReport) report = eg_fuzz_cross(input);
    return report->findings->verdict == (eg_fuzz_choose(&input, EG_FUZZ_CHIP_COUNT) == EG_FUZZ_CLONE
                                             ? EG_VERDICT_INVALID
                                             : EG_VERDICT_VALID);
}

const EgFuzzTarget eg_fuzz_crossing = {"crossing", 256, seed_crossing, run_crossing};
