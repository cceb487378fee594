/* Targets for what passes over the air: objects, APDUs, secure messaging and blocks. */
#include "tests/fuzz/fuzz.h"

#include "reader/access/messaging.h"
#include "reader/iso7816/oid.h"
#include "reader/link/isodep.h"

static void seed_tlv(GPtrArray *seeds)
{
    const EgDocument *document = eg_fuzz_specimen(EG_FUZZ_LDS2);
    eg_fuzz_seed(seeds, eg_document_file(document, EG_FILE_CARD_ACCESS));
    eg_fuzz_seed(seeds, eg_document_file(document, EG_FILE_DG14));
    eg_fuzz_seed(seeds, eg_document_file(document, EG_FILE_DIR));
    eg_fuzz_seed(seeds, EG_BYTES(0x30, 0x80, 0x30, 0x80, 0x5F, 0x81, 0x01, 0x00, 0, 0, 0, 0));
}

static bool walk(EgSpan objects, unsigned depth)
{
    EgCursor cursor = {objects};
    for (EgTlv object, again; eg_tlv_next(&cursor, &object);) {
        eg_fuzz_require_within(object.whole, objects);
        eg_fuzz_require_within(object.value, object.whole);
        size_t size;
        g_assert_true(!eg_tlv_size(object.whole, &size) || size == object.whole.size);
        g_autoptr(GBytes) written = eg_tlv_new(object.tag, object.value);
        g_assert_true(eg_tlv_read(&(EgCursor){eg_span(written)}, &again));
        g_assert_true(again.tag == object.tag && eg_span_equal(again.value, object.value));
        eg_fuzz_require_printable(eg_oid_text(object.value).text);
        if (object.constructed && depth < EG_TLV_MAX_DEPTH)
            walk(object.value, depth + 1);
    }
    return eg_cursor_done(&cursor);
}

static bool run_tlv(EgSpan input)
{
    EgCommand command;
    if (eg_command_parse(input, &command)) {
        g_autoptr(GBytes) written = eg_command_encode(&command);
        EgCommand again;
        g_assert_true(eg_command_parse(eg_span(written), &again));
        g_assert_true(again.expected == command.expected &&
                      eg_span_equal(again.data, command.data));
    }
    return walk(input, 0);
}

const EgFuzzTarget eg_fuzz_tlv = {"tlv", 1024, seed_tlv, run_tlv};

#define SECRET EG_BYTES('s', 'p', 'e', 'c', 'i', 'm', 'e', 'n')

enum {
    CIPHERS = 4,
    TAG_MAC = 0x8E,
};

/* What the input of the target `messaging` is. */
typedef enum {
    PLAIN_DATA,
    WHOLE_ANSWER,
    OBJECTS_TO_SIGN, /* as from a chip that has the keys, but follows no rule */
    MODE_COUNT,
} Mode;

static GBytes *seal(EgCipher cipher, uint8_t instruction, EgSpan data)
{
    EgProtection *chip = eg_messaging_from_secret(cipher, SECRET, EG_NO_BYTES);
    GBytes *answer = eg_messaging_seal_response(chip, instruction, data, EG_SW_OK);
    chip->free(chip);
    return answer;
}

static GBytes *sign(EgCipher cipher, EgSpan objects)
{
    g_auto(EgBuffer) message = {0};
    eg_buffer_grow(&message, eg_cipher_block_size(cipher) - 1);
    eg_buffer_put_byte(&message, 1); /* the counter */
    eg_buffer_put(&message, objects);
    if (cipher != EG_CIPHER_3DES)
        eg_pad(cipher, &message);
    g_autoptr(GBytes) key = eg_kdf(cipher, SECRET, EG_KDF_MAC);
    g_autoptr(GBytes) mac = eg_mac(cipher, eg_span(key), eg_buffer_span(&message));
    g_auto(EgBuffer) answer = {0};
    eg_buffer_put(&answer, objects);
    eg_tlv_put(&answer, TAG_MAC, eg_span(mac));
    return eg_response_encode(eg_buffer_span(&answer), EG_SW_OK);
}

static void seed_messaging(GPtrArray *seeds)
{
    for (unsigned i = 0; i < CIPHERS; i++) {
        g_autoptr(GBytes) sealed =
            seal(EG_CIPHER_3DES + i, (uint8_t)(EG_INS_READ_BINARY + i % 2), SECRET);
        EgSpan answer = eg_span(sealed);
        eg_fuzz_seed_as(seeds, PLAIN_DATA * CIPHERS + i, SECRET);
        eg_fuzz_seed_as(seeds, WHOLE_ANSWER * CIPHERS + i, answer);
        eg_fuzz_seed_as(seeds, OBJECTS_TO_SIGN * CIPHERS + i,
                        eg_span_slice(answer, 0, answer.size - EG_MAC_SIZE - 4));
    }
}

static bool run_messaging(EgSpan input)
{
    unsigned choice = eg_fuzz_choose(&input, MODE_COUNT * CIPHERS);
    EgCipher cipher = EG_CIPHER_3DES + choice % CIPHERS;
    Mode mode = choice / CIPHERS;
    g_autoptr(GBytes) answer = mode == PLAIN_DATA     ? seal(cipher, (uint8_t)input.size, input)
                               : mode == WHOLE_ANSWER ? eg_bytes_new(input)
                                                      : sign(cipher, input);
    if (eg_span(answer).size < 2) /* no link lets it through */
        return false;
    g_autoptr(GError) error = NULL;
    g_auto(EgResponse) response = {0};
    EgProtection *terminal = eg_messaging_from_secret(cipher, SECRET, EG_NO_BYTES);
    bool authentic = terminal->unprotect(terminal, eg_span(answer), &response, &error);
    terminal->free(terminal);
    g_assert_true(authentic ? !error : error && !response.data);
    if (mode == PLAIN_DATA)
        g_assert_true(authentic && eg_span_equal(eg_span(response.data), input));
    if (mode == WHOLE_ANSWER && authentic) /* only the seeds have a right MAC */
        g_assert_true(response.status == EG_SW_OK && eg_span_equal(eg_span(response.data), SECRET));
    return authentic;
}

const EgFuzzTarget eg_fuzz_messaging = {"messaging", 1024, seed_messaging, run_messaging};

enum {
    TYPE_B = 1,
    SPEEDS_UP = 2,
    REPEATS = 4, /* its last two frames, for ever */
    IMPATIENT_READER = 8,
    MAX_FRAMES = 1000000,
};

/* Answers with the input's frames, each of which starts with its length. */
typedef struct {
    EgRadio radio;
    EgCursor frames;
    bool repeats;
    EgSpan last[2];
    size_t count;
} Radio;

static bool exchange(EgRadio *radio, EgSpan frame, unsigned wait_ms, EgBuffer *answer,
                     G_GNUC_UNUSED GError **error)
{
    Radio *self = (Radio *)radio;
    g_assert_cmpuint(frame.size, <=, eg_isodep_frame_size(radio->frame_code));
    g_assert_cmpuint(wait_ms, <=, radio->max_wait_ms);
    g_assert_cmpuint(++self->count, <, MAX_FRAMES);
    EgSpan *reply = &self->last[self->count % 2];
    uint8_t size;
    bool scripted =
        eg_cursor_byte(&self->frames, &size) && eg_cursor_take(&self->frames, size, reply);
    if (scripted || self->repeats)
        eg_buffer_put(answer, *reply);
    return true;
}

static void seed_isodep(GPtrArray *seeds)
{
    static const struct {
        unsigned choice;
        const char *frames;
    } scripts[] = {
        {0, "05 0578807002  02 F201  02 1201  03 039000  01 A3  03 029000"},
        {SPEEDS_UP, "05 0578777002  01 D0  00  01 A3  03 029000  01 A2  03 039000"},
        {IMPATIENT_READER, "05 057580E002  00  01 A2  03 039000  01 A3  01 A2  03 039000"},
        {TYPE_B, "778171 01  04 0A019000  02 AA01  04 0B019000"},
        {TYPE_B | SPEEDS_UP, "778171 00  01 C2  05 5001020304  01 00  03 029000  01 A2  03 039000"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(scripts); i++) {
        g_autoptr(GBytes) frames = eg_bytes_from_hex(scripts[i].frames);
        eg_fuzz_seed_as(seeds, scripts[i].choice, eg_span(frames));
    }
}

static bool start(EgIsoDep *dep, Radio *radio, unsigned choice)
{
    EgSpan info;
    if (!(choice & TYPE_B))
        return eg_isodep_start_a(dep, &radio->radio, NULL) &&
               (!(choice & SPEEDS_UP) || eg_isodep_speed_up_a(dep, NULL));
    if (!eg_cursor_take(&radio->frames, 4, &info))
        return false;
    eg_isodep_start_b(dep, &radio->radio, info.data, info.data[3]);
    return !(choice & SPEEDS_UP) || eg_isodep_speed_up_b(dep, NULL);
}

static bool run_isodep(EgSpan input)
{
    static const uint8_t command[100] = {0, EG_INS_SELECT};
    unsigned choice = eg_fuzz_choose(&input, 2 * IMPATIENT_READER);
    Radio radio = {.radio = {exchange, 8, choice & IMPATIENT_READER ? 1000 : 5000},
                   .frames = {input},
                   .repeats = choice & REPEATS};
    EgIsoDep dep;
    if (!start(&dep, &radio, choice))
        return false;
    g_autoptr(GError) error = NULL;
    g_autoptr(GBytes) first = eg_isodep_transceive(&dep, EG_SPAN_OF(command), &error);
    g_autoptr(GBytes) second = first && eg_isodep_ping(&dep, &error)
                                   ? eg_isodep_transceive(&dep, EG_SPAN_OF(command), &error)
                                   : NULL;
    g_assert_true(!second != !error);
    g_assert_cmpuint(eg_span(first).size, <=, EG_LE_EXTENDED + 2);
    return second != NULL;
}

const EgFuzzTarget eg_fuzz_isodep = {"isodep", 1024, seed_isodep, run_isodep};
