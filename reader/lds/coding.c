#include "reader/lds/coding.h"

#include <string.h>

enum {
    DATE_DIGITS = 8,
    TIME_DIGITS = 14,
};

static bool is_padding(uint8_t byte)
{
    return byte == 0 || byte == ' ' || byte == 0xFF;
}

EgSpan eg_coding_trim(EgSpan text)
{
    while (text.size > 0 && is_padding(text.data[text.size - 1]))
        text.size--;
    while (text.size > 0 && is_padding(text.data[0]))
        text = eg_span_from(text, 1);
    return text;
}

static bool from_bcd(EgSpan value, char *digits)
{
    for (size_t i = 0; i < 2 * value.size; i++) {
        int digit = i % 2 ? value.data[i / 2] & 0x0F : value.data[i / 2] >> 4;
        if (digit > 9)
            return false;
        digits[i] = (char)('0' + digit);
    }
    return true;
}

static bool from_bytes(EgSpan value, size_t count, char *digits)
{
    size_t found = 0;
    for (size_t i = 0; i < value.size; i++) {
        uint8_t byte = value.data[i];
        if (value.size > count && byte && strchr("-./: TZ", byte))
            continue;
        bool unknown = byte == '<' || byte == 'X' || byte == 'x' || byte == ' ';
        if (found == count || !(byte <= 9 || g_ascii_isdigit(byte) || unknown))
            return false;
        digits[found++] = (char)(unknown ? '0' : '0' | byte);
    }
    return found == count;
}

bool eg_coding_digits(EgSpan value, size_t count, char *digits)
{
    digits[count] = '\0';
    if (2 * value.size == count)
        return from_bcd(value, digits);
    return from_bytes(value.size > count ? eg_coding_trim(value) : value, count, digits);
}

static int number_at(const char *digits, size_t at, size_t count)
{
    int number = 0;
    for (size_t i = at; i < at + count; i++)
        number = number * 10 + (digits[i] - '0');
    return number;
}

static EgDate date_of(const char *digits)
{
    return (EgDate){number_at(digits, 0, 4), number_at(digits, 4, 2), number_at(digits, 6, 2)};
}

bool eg_coding_date(EgSpan value, EgDate *date)
{
    char digits[DATE_DIGITS + 1];
    if (!eg_coding_digits(value, DATE_DIGITS, digits))
        return false;
    EgDate found = date_of(digits);
    bool partial = found.day == 0 && found.month <= (found.year ? 12 : 0);
    if (!partial && !eg_date_is_valid(found))
        return false;
    *date = found;
    return true;
}

bool eg_coding_time(EgSpan value, EgTime *time)
{
    char digits[TIME_DIGITS + 1];
    if (!eg_coding_digits(value, TIME_DIGITS, digits) || !eg_date_is_valid(date_of(digits)))
        return false;
    EgTime hour = number_at(digits, 8, 2);
    EgTime minute = number_at(digits, 10, 2);
    EgTime second = number_at(digits, 12, 2);
    *time = eg_date_start(date_of(digits)) + (hour * 60 + minute) * 60 + second;
    return hour < 24 && minute < 60 && second <= 60;
}

void eg_coding_version(EgSpan value, char *text, size_t size)
{
    char digits[7];
    if (eg_coding_digits(value, 4, digits))
        g_snprintf(text, size, "%d.%d", number_at(digits, 0, 2), number_at(digits, 2, 2));
    else if (eg_coding_digits(value, 6, digits))
        g_snprintf(text, size, "%d.%d.%d", number_at(digits, 0, 2), number_at(digits, 2, 2),
                   number_at(digits, 4, 2));
    else
        text[0] = '\0';
}

void eg_coding_put_date(EgBuffer *buffer, EgDate date)
{
    char text[DATE_DIGITS + 1];
    g_snprintf(text, sizeof text, "%04d%02d%02d", date.year, date.month, date.day);
    size_t known = !date.year ? 0 : !date.month ? 4 : !date.day ? 6 : DATE_DIGITS;
    memset(text + known, '<', DATE_DIGITS - known);
    eg_buffer_put(buffer, eg_span_text(text));
}
