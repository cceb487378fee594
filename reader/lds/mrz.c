#include "reader/lds/mrz_layout.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/country.h"
#include "reader/lds/files.h"

#include <string.h>

enum {
    TAG_MRZ = 0x5F1F,
    EXPIRY_YEARS_AHEAD = 49,
};

/* Doc 9303 Parts 4 to 7. */
static const EgMrzPlan plans[] = {
    [EG_MRZ_TD1] = {"TD1", 3, 30, "ACI", {60, 30}, 5, 45, 30, 37, 38, {15, 15}, {48, 11}, 0, 59},
    [EG_MRZ_TD2] = {"TD2", 2, 36, "ACI", {5, 31}, 36, 46, 49, 56, 57, {64, 7}, {0, 0}, 0, 71},
    [EG_MRZ_TD3] = {"TD3", 2, 44, "P", {5, 39}, 44, 54, 57, 64, 65, {72, 14}, {0, 0}, 86, 87},
    [EG_MRZ_MRV_A] = {"MRV-A", 2, 44, "V", {5, 39}, 44, 54, 57, 64, 65, {72, 16}, {0, 0}, 0, 0},
    [EG_MRZ_MRV_B] = {"MRV-B", 2, 36, "V", {5, 31}, 36, 46, 49, 56, 57, {64, 8}, {0, 0}, 0, 0},
};

const EgMrzPlan *eg_mrz_plan(EgMrzLayout layout)
{
    return &plans[layout];
}

const char *eg_mrz_layout_name(EgMrzLayout layout)
{
    return plans[layout].name;
}

const char *eg_mrz_digit_name(EgMrzDigit digit)
{
    static const char *const names[] = {"document number", "date of birth", "date of expiry",
                                        "optional data", "composite"};
    return names[g_bit_nth_lsf(digit, -1)];
}

void eg_mrz_clear(EgMrz *mrz)
{
    eg_wipe(mrz, sizeof *mrz);
}

bool eg_mrz_is_character(gunichar c)
{
    return (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == EG_MRZ_FILLER;
}

/* Part 3, 4.9. */
char eg_mrz_check_digit(EgSpan characters)
{
    static const int weights[] = {7, 3, 1};
    int sum = 0;
    for (size_t i = 0; i < characters.size; i++) {
        int c = characters.data[i];
        int value = g_ascii_isdigit(c) ? c - '0' : g_ascii_isupper(c) ? c - 'A' + 10 : 0;
        sum = (sum + value * weights[i % 3]) % 10;
    }
    return (char)('0' + sum);
}

static EgSpan field(const EgMrz *mrz, size_t at, size_t size)
{
    return eg_span_slice(eg_span_text(mrz->raw), at, size);
}

size_t eg_mrz_overflow(const EgMrz *mrz)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    if (mrz->raw[plan->number + EG_MRZ_NUMBER_SIZE] != EG_MRZ_FILLER)
        return 0;
    return MIN(strcspn(mrz->raw + plan->optional.at, "<"), plan->optional.size);
}

/* Appends the whole number and its check digit. */
static void put_number(const EgMrz *mrz, EgBuffer *out)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    size_t overflow = eg_mrz_overflow(mrz);
    eg_buffer_put(out, field(mrz, plan->number, EG_MRZ_NUMBER_SIZE + (overflow ? 0U : 1U)));
    eg_buffer_put(out, field(mrz, plan->optional.at, overflow));
}

/* It covers all from the number on but the nationality and the sex. */
static char composite_digit(const EgMrz *mrz)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    g_auto(EgBuffer) covered = {0};
    for (size_t i = plan->number; i < plan->composite_digit; i++)
        if (i != plan->sex && (i < plan->nationality || i >= plan->nationality + EG_MRZ_STATE_SIZE))
            eg_buffer_put_byte(&covered, (uint8_t)mrz->raw[i]);
    return eg_mrz_check_digit(eg_buffer_span(&covered));
}

/* Of a field that ends with its check digit, which after fillers alone may be a filler (Q03). */
static bool digit_holds(EgSpan checked)
{
    size_t fillers = 0;
    while (fillers < checked.size && checked.data[fillers] == EG_MRZ_FILLER)
        fillers++;
    size_t last = checked.size - 1;
    return fillers == checked.size ||
           (char)checked.data[last] == eg_mrz_check_digit(eg_span_slice(checked, 0, last));
}

static unsigned find_wrong_digits(const EgMrz *mrz, EgSpan number)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    unsigned wrong = 0;
    if (!digit_holds(number))
        wrong |= EG_MRZ_DIGIT_NUMBER;
    if (!digit_holds(field(mrz, plan->birth, EG_MRZ_DATE_SIZE + 1)))
        wrong |= EG_MRZ_DIGIT_BIRTH;
    if (!digit_holds(field(mrz, plan->expiry, EG_MRZ_DATE_SIZE + 1)))
        wrong |= EG_MRZ_DIGIT_EXPIRY;
    if (plan->optional_digit &&
        !digit_holds(field(mrz, plan->optional.at, plan->optional.size + 1)))
        wrong |= EG_MRZ_DIGIT_OPTIONAL;
    if (plan->composite_digit && mrz->raw[plan->composite_digit] != composite_digit(mrz))
        wrong |= EG_MRZ_DIGIT_COMPOSITE;
    return wrong;
}

/* `text` has room for all the characters and a terminator. */
static void decode_text(EgSpan characters, char *text)
{
    for (size_t i = 0; i < characters.size; i++)
        text[i] = (char)(characters.data[i] == EG_MRZ_FILLER ? ' ' : characters.data[i]);
    text[characters.size] = '\0';
    g_strstrip(text);
}

static void decode_holder(EgSpan holder, EgMrz *mrz)
{
    const uint8_t *divide = memmem(holder.data, holder.size, "<<", 2);
    size_t surname_size = divide ? (size_t)(divide - holder.data) : holder.size;
    decode_text(eg_span_slice(holder, 0, surname_size), mrz->surname);
    decode_text(eg_span_from(holder, surname_size), mrz->given_names);
}

static int two_digits(const char *text)
{
    bool digits = g_ascii_isdigit(text[0]) && g_ascii_isdigit(text[1]);
    return digits ? (text[0] - '0') * 10 + (text[1] - '0') : -1;
}

/* YYMMDD in the hundred years that end with `latest`, as far as it is a date (Q05). */
static EgDate decode_date(const char *text, EgDate latest)
{
    if (two_digits(text) < 0)
        return (EgDate){0};
    EgDate date = {latest.year / 100 * 100 + two_digits(text), two_digits(text + 2),
                   two_digits(text + 4)};
    if (eg_date_compare(date, latest) > 0)
        date.year -= 100;
    if (date.month < 1 || date.month > 12)
        date.month = 0;
    if (!eg_date_is_valid(date))
        date.day = 0;
    return date;
}

static void decode(EgMrz *mrz, EgTime at)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    g_auto(EgBuffer) number = {0};
    put_number(mrz, &number);
    mrz->wrong_digits = find_wrong_digits(mrz, eg_buffer_span(&number));

    decode_text(field(mrz, 0, EG_MRZ_ISSUER_AT), mrz->code);
    decode_text(field(mrz, EG_MRZ_ISSUER_AT, EG_MRZ_STATE_SIZE), mrz->issuer);
    decode_text(eg_span_slice(eg_buffer_span(&number), 0, MIN(number.size, sizeof mrz->number) - 1),
                mrz->number);
    decode_holder(field(mrz, plan->holder.at, plan->holder.size), mrz);
    decode_text(field(mrz, plan->nationality, EG_MRZ_STATE_SIZE), mrz->nationality);
    decode_text(
        eg_span_from(field(mrz, plan->optional.at, plan->optional.size), eg_mrz_overflow(mrz)),
        mrz->optional_data);
    decode_text(field(mrz, plan->optional_2.at, plan->optional_2.size), mrz->optional_data_2);
    mrz->sex = (char)(strchr("FM", mrz->raw[plan->sex]) ? mrz->raw[plan->sex] : 'X');

    EgDate tomorrow = eg_time_date(at + EG_DAY); /* it is today somewhere */
    mrz->birth_date = decode_date(mrz->raw + plan->birth, tomorrow);
    EgDate expiry =
        decode_date(mrz->raw + plan->expiry, (EgDate){tomorrow.year + EXPIRY_YEARS_AHEAD, 12, 31});
    mrz->expiry_date = eg_date_is_valid(expiry) ? expiry : (EgDate){0};
}

static void note_deviations(const EgMrz *mrz, EgNotes *notes)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    if (!strchr(plan->usual_codes, mrz->raw[0]))
        eg_note(notes, "The document code %s is not one that Doc 9303 allows in a %s layout.",
                mrz->code, plan->name);
    if (!eg_state_name(mrz->issuer))
        eg_note(notes, "The issuer's code is unknown, and is shown as written.");
    if (!eg_state_name(mrz->nationality))
        eg_note(notes, "The nationality's code is unknown, and is shown as written.");
    if (!eg_date_is_valid(mrz->birth_date))
        eg_note(notes, "The MRZ gives the date of birth only in part, or not at all.");
    if (!eg_date_is_valid(mrz->expiry_date))
        eg_note(notes, "The MRZ's date of expiry is not a date.");
}

/* The length decides the layout, never the document code (Q06). */
static bool load(EgSpan characters, EgMrz *mrz, GError **error)
{
    *mrz = (EgMrz){.layout = EG_MRZ_TD1};
    while (characters.size != plans[mrz->layout].lines * plans[mrz->layout].width) {
        if (mrz->layout == EG_MRZ_TD3)
            return eg_fail(error, EG_ERROR_MALFORMED,
                           "The MRZ has %zu characters, where a passport's has 88 (two lines of "
                           "44) and a card's 90 (three of 30) or 72 (two of 36).",
                           characters.size);
        mrz->layout++;
    }
    for (size_t i = 0; i < characters.size; i++)
        if (!eg_mrz_is_character(characters.data[i]))
            return eg_fail(error, EG_ERROR_MALFORMED,
                           "Character %zu of the MRZ is none of A to Z, 0 to 9 and <.", i + 1);
    memcpy(mrz->raw, characters.data, characters.size);
    return true;
}

bool eg_mrz_parse(EgSpan characters, EgTime at, EgMrz *mrz, EgNotes *notes, GError **error)
{
    if (!load(characters, mrz, error))
        return false;
    /* A visa is as long as a TD2 or TD3, but has no composite digit. */
    if (mrz->raw[0] == 'V' && mrz->layout != EG_MRZ_TD1 &&
        mrz->raw[plans[mrz->layout].composite_digit] != composite_digit(mrz))
        mrz->layout = mrz->layout == EG_MRZ_TD3 ? EG_MRZ_MRV_A : EG_MRZ_MRV_B;
    decode(mrz, at);
    note_deviations(mrz, notes);
    return true;
}

bool eg_dg1_parse(EgSpan file, EgTime at, EgMrz *mrz, EgNotes *notes, GError **error)
{
    *mrz = (EgMrz){0};
    EgSpan content;
    EgSpan stored;
    if (!eg_file_unwrap(EG_FILE_DG1, file, &content, error))
        return false;
    if (!eg_tlv_find(content, TAG_MRZ, &stored))
        return eg_fail(error, EG_ERROR_MALFORMED, "DG1 holds no MRZ.");

    g_auto(EgBuffer) characters = {0};
    for (size_t i = 0; i < stored.size; i++)
        if (!g_ascii_iscntrl(stored.data[i]))
            eg_buffer_put_byte(&characters, stored.data[i]);
    if (characters.size != stored.size)
        eg_note(notes, "DG1 has line breaks or padding in its MRZ.");
    if (!load(eg_buffer_span(&characters), mrz, error)) {
        g_prefix_error(error, "DG1 is malformed. ");
        return false;
    }
    decode(mrz, at);
    note_deviations(mrz, notes);
    return true;
}

GBytes *eg_dg1_build(const EgMrz *mrz)
{
    g_autoptr(GBytes) object = eg_tlv_new(TAG_MRZ, eg_span_text(mrz->raw));
    return eg_file_wrap(EG_FILE_DG1, eg_span(object));
}

void eg_mrz_information(const EgMrz *mrz, char information[EG_MRZ_INFORMATION_SIZE])
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    g_auto(EgBuffer) text = {0};
    put_number(mrz, &text);
    eg_buffer_put(&text, field(mrz, plan->birth, EG_MRZ_DATE_SIZE + 1));
    eg_buffer_put(&text, field(mrz, plan->expiry, EG_MRZ_DATE_SIZE + 1));
    eg_buffer_put_byte(&text, '\0');
    g_strlcpy(information, (const char *)text.data, EG_MRZ_INFORMATION_SIZE);
}

EgSecretText *eg_mrz_lines(const EgMrz *mrz)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    char *text = g_malloc0(plan->lines * (plan->width + 1) + 1);
    for (size_t line = 0; line < plan->lines; line++) {
        char *start = text + line * (plan->width + 1);
        memcpy(start, mrz->raw + line * plan->width, plan->width);
        start[plan->width] = '\n';
    }
    return text;
}

static void encode_text(EgMrz *mrz, size_t at, size_t size, const char *text)
{
    for (size_t i = 0; i < size && text[i]; i++) {
        char c = g_ascii_toupper(text[i]);
        mrz->raw[at + i] = (char)(eg_mrz_is_character((uint8_t)c) ? c : EG_MRZ_FILLER);
    }
}

static void encode_digit(EgMrz *mrz, size_t at, size_t size)
{
    mrz->raw[at + size] = eg_mrz_check_digit(field(mrz, at, size));
}

static void encode_date(EgMrz *mrz, size_t at, EgDate date)
{
    char text[EG_MRZ_DATE_SIZE + 1];
    g_snprintf(text, sizeof text, "%02d%02d%02d", date.year % 100, date.month, date.day);
    text[!date.year ? 0 : !date.month ? 2 : !date.day ? 4 : 6] = '\0';
    encode_text(mrz, at, EG_MRZ_DATE_SIZE, text);
    encode_digit(mrz, at, EG_MRZ_DATE_SIZE);
}

/* A long number goes on in the optional data (Q02). */
static void encode_number_and_optional_data(EgMrz *mrz)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    encode_text(mrz, plan->number, EG_MRZ_NUMBER_SIZE, mrz->number);
    if (strlen(mrz->number) <= EG_MRZ_NUMBER_SIZE) {
        encode_digit(mrz, plan->number, EG_MRZ_NUMBER_SIZE);
        encode_text(mrz, plan->optional.at, plan->optional.size, mrz->optional_data);
        return;
    }
    g_autoptr(EgSecretText) optional =
        g_strdup_printf("%s%c<%s", mrz->number + EG_MRZ_NUMBER_SIZE,
                        eg_mrz_check_digit(eg_span_text(mrz->number)), mrz->optional_data);
    encode_text(mrz, plan->optional.at, plan->optional.size, optional);
}

void eg_mrz_compose(EgMrz *mrz)
{
    const EgMrzPlan *plan = &plans[mrz->layout];
    memset(mrz->raw, 0, sizeof mrz->raw);
    memset(mrz->raw, EG_MRZ_FILLER, plan->lines * plan->width);
    g_autoptr(EgSecretText) holder = g_strconcat(mrz->surname, "<<", mrz->given_names, NULL);

    encode_text(mrz, 0, EG_MRZ_ISSUER_AT, mrz->code);
    encode_text(mrz, EG_MRZ_ISSUER_AT, EG_MRZ_STATE_SIZE, mrz->issuer);
    encode_text(mrz, plan->holder.at, plan->holder.size, holder);
    encode_number_and_optional_data(mrz);
    encode_text(mrz, plan->nationality, EG_MRZ_STATE_SIZE, mrz->nationality);
    encode_date(mrz, plan->birth, mrz->birth_date);
    if (mrz->sex == 'F' || mrz->sex == 'M')
        mrz->raw[plan->sex] = mrz->sex;
    encode_date(mrz, plan->expiry, mrz->expiry_date);
    encode_text(mrz, plan->optional_2.at, plan->optional_2.size, mrz->optional_data_2);
    if (plan->optional_digit)
        encode_digit(mrz, plan->optional.at, plan->optional.size);
    if (plan->composite_digit)
        mrz->raw[plan->composite_digit] = composite_digit(mrz);
    mrz->wrong_digits = 0;
}
