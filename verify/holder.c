#include "verify/holder.h"

#include "reader/lds/country.h"

#include <string.h>

/* The letters of an MRZ that may stand for one national letter: SHCH is the longest (Doc 9303
 * Part 3, section 6). */
#define MAX_TRANSLITERATION 4U

/* Letters and digits only, in upper case: fillers, hyphens and apostrophes differ between the two.
 */
static EgSecretText *letters_of(const char *text)
{
    char *letters = g_ascii_strup(text, -1);
    char *out = letters;
    for (const char *in = letters; *in; in++)
        if (g_ascii_isalnum(*in))
            *out++ = *in;
    eg_wipe(out, strlen(out));
    return letters;
}

/* The Latin letter under an accent, such as U for Ü; 0 if there is none. */
static char base_of(gunichar letter)
{
    gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH];
    g_unichar_fully_decompose(letter, FALSE, parts, G_N_ELEMENTS(parts));
    return (char)(parts[0] < 0x80 ? g_ascii_toupper((char)parts[0]) : '\0');
}

/* A visa may have the national letters that an MRZ spells out, and issuers spell them differently:
 * Ü is U, UE or UXX. Bit n of `reached` says that the name so far can be the MRZ's first n letters.
 */
static bool same_name(const char *written, const char *in_mrz, bool mrz_is_cut)
{
    g_autoptr(EgSecretText) letters = letters_of(in_mrz);
    size_t length = strlen(letters);
    uint64_t whole = (uint64_t)1 << length;
    uint64_t reached = 1;
    for (; *written && !(mrz_is_cut && reached & whole); written = g_utf8_next_char(written)) {
        gunichar letter = g_utf8_get_char(written);
        if (!g_unichar_isalnum(letter))
            continue;
        char base = base_of(letter);
        unsigned longest = letter < 0x80 ? 1 : MAX_TRANSLITERATION;
        uint64_t next = 0;
        for (size_t n = 0; n < length; n++)
            if (reached >> n & 1 && (!base || letters[n] == base))
                next |= (((uint64_t)1 << longest) - 1) << (n + 1);
        reached = next;
    }
    return reached & whole;
}

/* A name that fills its field may have been shortened (Part 4, 4.2.3). */
static bool name_is_cut(const EgMrz *mrz)
{
    size_t width = mrz->layout == EG_MRZ_TD1 ? 30 : mrz->layout == EG_MRZ_TD2 ? 31 : 39;
    size_t given = strlen(mrz->given_names);
    return strlen(mrz->surname) + (given ? 2 + given : 0) >= width;
}

static bool same_names(const EgVisa *visa, const EgMrz *holder)
{
    if (!name_is_cut(holder))
        return same_name(visa->surname, holder->surname, false) &&
               same_name(visa->given_names, holder->given_names, false);
    /* Any part may have been shortened, so only the start of the first is sure. */
    g_autoptr(EgSecretText) first = g_strndup(holder->surname, strcspn(holder->surname, " "));
    return same_name(visa->surname, first, true);
}

static bool same_birth(EgDate visa, EgDate mrz)
{
    /* An MRZ has no century, and parts that one of the two does not know show nothing. */
    return (!visa.year || !mrz.year || visa.year % 100 == mrz.year % 100) &&
           (!visa.month || !mrz.month || visa.month == mrz.month) &&
           (!visa.day || !mrz.day || visa.day == mrz.day);
}

const char *eg_visa_mismatch(const EgVisa *visa, const EgMrz *holder)
{
    g_autoptr(EgSecretText) named = letters_of(visa->passport_number);
    g_autoptr(EgSecretText) number = letters_of(holder->number);
    /* The visa's field has room for nine characters of a longer number (Q02). */
    bool same_number =
        g_str_equal(named, number) || (strlen(named) == 9 && g_str_has_prefix(number, named));
    if (visa->passport_number[0] && !same_number)
        return "passport number";
    if (!same_names(visa, holder))
        return "name";
    if (!same_birth(visa->birth_date, holder->birth_date))
        return "date of birth";
    if (!eg_state_equal(visa->nationality, holder->nationality))
        return "nationality";
    bool both_say = (visa->sex[0] == 'F' || visa->sex[0] == 'M') && holder->sex != 'X';
    return both_say && visa->sex[0] != holder->sex ? "sex" : NULL;
}
