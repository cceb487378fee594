/* The MRZ as it arrives from scanners, keyboards and editors. */
#include "reader/lds/mrz_layout.h"

#include "reader/base/error.h"
#include "reader/base/text.h"

#include <string.h>

enum {
    DOUBLE_ANGLE_QUOTE = 0xAB,
    SINGLE_ANGLE_QUOTE = 0x2039,
    FULL_WIDTH_OFFSET = 0xFEE0,
    KEY_DIGITS = EG_MRZ_DIGIT_NUMBER | EG_MRZ_DIGIT_BIRTH | EG_MRZ_DIGIT_EXPIRY,
    MAX_NUMBER_SIZE = sizeof((EgMrz){0}).number - 1,
};

/* What OCR takes for each other (Q07). The first pairs are the likeliest. */
static const char letters[] = "OBQDIZSG";
static const char digits[] = "08001256";

static bool is_spacing(gunichar c)
{
    return g_unichar_isspace(c) || g_unichar_iscntrl(c) || g_unichar_type(c) == G_UNICODE_FORMAT;
}

/* Appends the MRZ's own characters, and drops spacing and a scanner's framing. Stops at any other
 * character and returns its line, or 0 if there is none. */
static unsigned put_characters(const char *text, EgBuffer *characters)
{
    unsigned line = 1;
    for (; *text; text = g_utf8_next_char(text)) {
        gunichar c = g_utf8_get_char(text);
        if (c >= '!' + FULL_WIDTH_OFFSET && c <= '~' + FULL_WIDTH_OFFSET)
            c -= FULL_WIDTH_OFFSET;
        if (c >= 'a' && c <= 'z')
            c -= 'a' - 'A';

        if (c == '\n')
            line++;
        else if (c == DOUBLE_ANGLE_QUOTE || c == SINGLE_ANGLE_QUOTE)
            eg_buffer_put(characters, eg_span_text(c == DOUBLE_ANGLE_QUOTE ? "<<" : "<"));
        else if (eg_mrz_is_character(c))
            eg_buffer_put_byte(characters, (uint8_t)c);
        else if (!is_spacing(c))
            return line;
    }
    return 0;
}

static bool clean(EgSpan bytes, EgBuffer *characters, GError **error)
{
    if (bytes.size > EG_MAX_MRZ_TEXT)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The text is longer than the limit of %zu bytes. Give one MRZ and nothing "
                       "else.",
                       EG_MAX_MRZ_TEXT);
    g_autoptr(EgSecretText) text = eg_text_decode(bytes);
    if (!text)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The MRZ is not text. Give its two or three lines as plain text.");
    unsigned line = put_characters(text, characters);
    if (line > 0) /* Q09 */
        return eg_fail(error, EG_ERROR_USAGE,
                       "Line %u of the MRZ has a character other than A to Z, 0 to 9 and <. If a "
                       "scanner typed it, the likely cause is the keyboard layout: set the scanner "
                       "and this computer to the same one.",
                       line);
    if (characters->size == 0)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The MRZ is empty. Give the two or three lines at the foot of the "
                       "document's data page.");
    return true;
}

static void translate(char *text, size_t size, const char *from, const char *to)
{
    for (size_t i = 0; i < size; i++) {
        const char *found = strchr(from, text[i]);
        if (found)
            text[i] = to[found - from];
    }
}

/* Fields that hold digits only, or letters only, leave no doubt. */
static void repair_plain_fields(const EgMrz *mrz, char *raw)
{
    const EgMrzPlan *plan = eg_mrz_plan(mrz->layout);
    size_t overflow = eg_mrz_overflow(mrz);
    size_t number_digit =
        overflow ? plan->optional.at + overflow - 1 : plan->number + EG_MRZ_NUMBER_SIZE;
    translate(raw + number_digit, 1, letters, digits);
    translate(raw + plan->birth, EG_MRZ_DATE_SIZE + 1, letters, digits);
    translate(raw + plan->expiry, EG_MRZ_DATE_SIZE + 1, letters, digits);
    translate(raw + plan->optional_digit, plan->optional_digit ? 1 : 0, letters, digits);
    translate(raw + plan->composite_digit, plan->composite_digit ? 1 : 0, letters, digits);
    translate(raw + EG_MRZ_ISSUER_AT, EG_MRZ_STATE_SIZE, digits, letters);
    translate(raw + plan->nationality, EG_MRZ_STATE_SIZE, digits, letters);
}

static bool is_in_number(const EgMrz *mrz, size_t at)
{
    const EgMrzPlan *plan = eg_mrz_plan(mrz->layout);
    return (at >= plan->number && at < plan->number + EG_MRZ_NUMBER_SIZE) ||
           (at >= plan->optional.at && at + 1 < plan->optional.at + eg_mrz_overflow(mrz));
}

typedef struct {
    EgTime at;
    unsigned fits;
    char *raw; /* takes the last reading that fits */
} Repair;

static void try_reading(Repair *repair, const EgMrz *reading)
{
    g_auto(EgMrz) parsed = {0};
    if (strcmp(reading->raw, repair->raw) == 0 ||
        !eg_mrz_parse(eg_span_text(reading->raw), repair->at, &parsed, NULL, NULL) ||
        parsed.wrong_digits & (EG_MRZ_DIGIT_NUMBER | EG_MRZ_DIGIT_COMPOSITE))
        return;
    repair->fits++;
    memcpy(repair->raw, reading->raw, sizeof reading->raw);
}

/* A number may really hold an O. The readings tried are one character misread, or every 0 and 8
 * misread as a letter; bolder guesses would make some reading fit any check digit. */
static void repair_number(const EgMrz *mrz, EgTime at, EgMrz *repaired)
{
    Repair repair = {at, 0, repaired->raw};
    g_auto(EgMrz) all_digits = *mrz;
    for (size_t i = 0; mrz->raw[i]; i++) {
        if (!is_in_number(mrz, i))
            continue;
        g_auto(EgMrz) one_swap = *mrz;
        translate(one_swap.raw + i, 1, "0O8B", "O0B8");
        try_reading(&repair, &one_swap);
        translate(all_digits.raw + i, 1, "OB", "08");
    }
    try_reading(&repair, &all_digits);
    if (repair.fits != 1)
        *repaired = *mrz;
}

bool eg_mrz_scan(EgSpan text, EgTime at, EgMrz *mrz, EgNotes *notes, GError **error)
{
    *mrz = (EgMrz){0};
    g_auto(EgBuffer) characters = {0};
    g_auto(EgMrz) scanned = {0};
    g_autoptr(GError) cause = NULL;
    if (!clean(text, &characters, error))
        return false;
    if (!eg_mrz_parse(eg_buffer_span(&characters), at, &scanned, NULL, &cause))
        return eg_fail(error, EG_ERROR_USAGE, "%s Scan or type all of it again, with every <.",
                       cause->message);

    g_auto(EgMrz) repaired = scanned;
    repair_plain_fields(&scanned, repaired.raw);
    eg_mrz_parse(eg_span_text(repaired.raw), at, &scanned, NULL, NULL);
    if (scanned.wrong_digits & EG_MRZ_DIGIT_NUMBER)
        repair_number(&scanned, at, &repaired);
    eg_mrz_parse(eg_span_text(repaired.raw), at, &scanned, NULL, NULL);

    unsigned wrong = scanned.wrong_digits & KEY_DIGITS;
    if (wrong)
        return eg_fail(error, EG_ERROR_USAGE,
                       "The %s in the MRZ does not fit its check digit. Scan or type it again.",
                       eg_mrz_digit_name(wrong & -wrong));
    if (!eg_span_equal(eg_span_text(repaired.raw), eg_buffer_span(&characters)))
        eg_note(notes, "The scan confused letters and digits in the MRZ, which were repaired.");
    if (scanned.wrong_digits) /* Q08 */
        eg_note(notes, "The scanned MRZ's %s check digit is wrong; the chip's copy decides.",
                eg_mrz_digit_name(scanned.wrong_digits & -scanned.wrong_digits));
    return eg_mrz_parse(eg_span_text(repaired.raw), at, mrz, notes, error);
}

static void put_checked(EgBuffer *information, EgSpan field)
{
    eg_buffer_put(information, field);
    eg_buffer_put_byte(information, (uint8_t)eg_mrz_check_digit(field));
}

static bool put_typed_number(EgBuffer *information, const char *typed)
{
    g_autoptr(EgSecretText) text = eg_text_decode(eg_span_text(typed));
    g_auto(EgBuffer) number = {0};
    if (!text || put_characters(text, &number) != 0)
        return false;
    while (number.size > 0 && number.data[number.size - 1] == EG_MRZ_FILLER)
        number.size--;
    if (number.size == 0 || number.size > MAX_NUMBER_SIZE)
        return false;
    while (number.size < EG_MRZ_NUMBER_SIZE) /* Q01 */
        eg_buffer_put_byte(&number, EG_MRZ_FILLER);
    put_checked(information, eg_buffer_span(&number));
    return true;
}

/* Six characters go in as they are, since they need not be a date (Q05). */
static bool put_typed_date(EgBuffer *information, const char *typed)
{
    g_autoptr(EgSecretText) text = g_strstrip(g_strdup(typed));
    EgDate date;
    if (eg_date_parse(text, &date))
        g_snprintf(text, EG_MRZ_DATE_SIZE + 1, "%02d%02d%02d", date.year % 100, date.month,
                   date.day);
    if (strlen(text) != EG_MRZ_DATE_SIZE || strspn(text, "0123456789<") != EG_MRZ_DATE_SIZE)
        return false;
    put_checked(information, eg_span_text(text));
    return true;
}

static bool refuse_date(EgMrzDigit field, GError **error)
{
    return eg_fail(error, EG_ERROR_USAGE,
                   "The %s is not a date. Write it as YYYY-MM-DD, or as YYMMDD like the MRZ.",
                   eg_mrz_digit_name(field));
}

bool eg_mrz_information_from_fields(const char *number, const char *birth, const char *expiry,
                                    char information[EG_MRZ_INFORMATION_SIZE], GError **error)
{
    g_auto(EgBuffer) text = {0};
    if (!put_typed_number(&text, number))
        return eg_fail(error, EG_ERROR_USAGE,
                       "The document number must be 1 to %d letters and digits. Type it as the MRZ "
                       "has it, with < for any other sign.",
                       MAX_NUMBER_SIZE);
    if (!put_typed_date(&text, birth))
        return refuse_date(EG_MRZ_DIGIT_BIRTH, error);
    if (!put_typed_date(&text, expiry))
        return refuse_date(EG_MRZ_DIGIT_EXPIRY, error);
    eg_buffer_put_byte(&text, '\0');
    g_strlcpy(information, (const char *)text.data, EG_MRZ_INFORMATION_SIZE);
    return true;
}
