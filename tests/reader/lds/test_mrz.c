#include "reader/lds/country.h"
#include "reader/lds/mrz.h"
#include "tests/rigs/values.h"

#include <string.h>

/* The specimens of Doc 9303 Parts 4 and 5. */
#define NAME_LINE "P<UTOERIKSSON<<ANNA<MARIA<<<<<<<<<<<<<<<<<<<"
#define DATA_LINE "L898902C36UTO7408122F1204159ZE184226B<<<<<10"
#define PASSPORT NAME_LINE DATA_LINE
#define CARD_NAME "ERIKSSON<<ANNA<MARIA<<<<<<<<<<"
#define CARD "I<UTOD231458907<<<<<<<<<<<<<<<7408122F1204159UTO<<<<<<<<<<<6" CARD_NAME

static const EgTime at = 1773489600; /* 2026-03-14 */
static const char *last_notes;

static EgMrz scan_bytes(EgSpan text)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgNotes) notes = eg_notes_new();
    EgMrz mrz;
    eg_mrz_scan(text, at, &mrz, notes, &error);
    g_assert_no_error(error);
    last_notes = eg_test_note_lines(notes);
    return mrz;
}

static EgMrz scan(const char *text)
{
    return scan_bytes(eg_span_text(text));
}

static const char *refusal(const char *text)
{
    g_autoptr(GError) error = NULL;
    EgMrz mrz;
    g_assert_false(eg_mrz_scan(eg_span_text(text), at, &mrz, NULL, &error));
    eg_assert_error(error, EG_ERROR_USAGE);
    g_assert_null(strstr(error->message, "ERIKSSON"));
    return eg_test_text("%s", error->message);
}

static const char *with(const char *text, const char *from, const char *to)
{
    EgSpan changed = eg_test_replace(eg_span_text(text), eg_span_text(from), eg_span_text(to));
    return eg_test_text("%.*s", (int)changed.size, changed.data);
}

static const char *key_of(EgMrz mrz)
{
    char information[EG_MRZ_INFORMATION_SIZE];
    eg_mrz_information(&mrz, information);
    return eg_test_text("%s", information);
}

static const char *typed(const char *number, const char *birth, const char *expiry)
{
    g_autoptr(GError) error = NULL;
    char information[EG_MRZ_INFORMATION_SIZE];
    bool made = eg_mrz_information_from_fields(number, birth, expiry, information, &error);
    return eg_test_text("%s", made ? information : error->message);
}

static const char *composed(EgMrz mrz)
{
    eg_mrz_compose(&mrz);
    return eg_test_text("%s", mrz.raw);
}

static void test_fields(void)
{
    EgMrz mrz = scan(PASSPORT);
    g_assert_cmpstr(
        eg_test_text("%s|%s|%s|%s|%s|%s|%c|%s|%s|%s", mrz.code, mrz.issuer, mrz.number, mrz.surname,
                     mrz.given_names, mrz.nationality, mrz.sex, eg_date_text(mrz.birth_date).text,
                     eg_date_text(mrz.expiry_date).text, mrz.optional_data),
        ==, "P|UTO|L898902C3|ERIKSSON|ANNA MARIA|UTO|F|1974-08-12|2012-04-15|ZE184226B");
    g_assert_cmpstr(last_notes, ==, "");
    g_assert_cmpstr(composed(mrz), ==, PASSPORT);
    g_assert_cmpstr(composed(scan(CARD)), ==, CARD);
    g_autoptr(EgSecretText) lines = eg_mrz_lines(&mrz);
    g_assert_cmpstr(lines, ==, NAME_LINE "\n" DATA_LINE "\n");
}

static void test_centuries(void)
{
    EgMrz mrz = scan(PASSPORT);
    static const EgDate births[] = {{2026, 3, 14}, {1926, 4, 1}, {2000, 2, 29}};
    static const EgDate expiries[] = {{2075, 12, 31}, {1976, 1, 1}, {2000, 2, 29}};
    for (size_t i = 0; i < G_N_ELEMENTS(births); i++) {
        mrz.birth_date = births[i];
        mrz.expiry_date = expiries[i];
        EgMrz read = scan(composed(mrz));
        g_assert_cmpint(eg_date_compare(read.birth_date, births[i]), ==, 0);
        g_assert_cmpint(eg_date_compare(read.expiry_date, expiries[i]), ==, 0);
    }
}

static void check_vector(JsonArray *list, unsigned index, JsonNode *node, void *count)
{
    (void)list, (void)index;
    JsonObject *vector = json_node_get_object(node);
    JsonArray *lines = json_object_get_array_member(vector, "lines");
    const char *format = json_object_get_string_member(vector, "format");
    const char *text = "";
    for (unsigned i = 0; i < json_array_get_length(lines); i++)
        text = eg_test_text("%s%s\n", text, json_array_get_string_element(lines, i));
    if (json_array_get_length(lines) == 1) /* some examples leave the name line out */
        text = eg_test_text("%.*s%s", (int)strlen(text) - 1, NAME_LINE, text);
    else if (json_array_get_length(lines) == 2 && strcmp(format, "TD1") == 0)
        text = eg_test_text("%s" CARD_NAME, text);

    EgMrz mrz = scan(text);
    g_assert_cmpstr(eg_mrz_layout_name(mrz.layout), ==, format);
    g_assert_cmpint(mrz.wrong_digits == 0, ==, json_object_get_boolean_member(vector, "all_valid"));
    if (json_object_has_member(vector, "mrz_information"))
        g_assert_cmpstr(key_of(mrz), ==, json_object_get_string_member(vector, "mrz_information"));
    ++*(unsigned *)count;
}

static void test_vectors(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *mrz = eg_test_json(eg_test_file(eg_test_shared("vectors/mrz.json")));
    JsonObject *bac = eg_test_json(eg_test_file(eg_test_shared("vectors/bac.json")));
    JsonArray *fields = json_object_get_array_member(mrz, "fields");
    for (unsigned i = 0; i < json_array_get_length(fields); i++) {
        JsonObject *field = json_array_get_object_element(fields, i);
        g_assert_cmpint(
            eg_mrz_check_digit(eg_span_text(json_object_get_string_member(field, "input"))), ==,
            json_object_get_string_member(field, "check_digit")[0]);
    }
    unsigned count = 0;
    json_array_foreach_element(json_object_get_array_member(mrz, "documents"), check_vector,
                               &count);
    json_array_foreach_element(json_object_get_array_member(bac, "key_derivation"), check_vector,
                               &count);
    g_assert_cmpuint(count, >=, 13);
}

static void test_as_it_arrives(void)
{
    g_autofree char *lower = g_ascii_strdown(PASSPORT, -1);
    const char *forms[] = {
        NAME_LINE "\n" DATA_LINE "\n",
        NAME_LINE "\r" DATA_LINE "\r",
        "\002" NAME_LINE "\r\n" DATA_LINE "\003\r\n",
        "\xEF\xBB\xBF\n\n  " NAME_LINE " \t\n\n" DATA_LINE "\u00A0\u200B\n",
        lower,
        with(with(PASSPORT, "<<", "«"), "<M", "\u2039M"),
        with(PASSPORT, "<<", "\xAB"), /* in Windows-1252 */
        with(PASSPORT, "UTO74", " UTO \uFF17\uFF14"),
    };
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        g_assert_cmpstr(scan(forms[i]).raw, ==, PASSPORT);
        g_assert_cmpstr(last_notes, ==, "");
    }
    static const char *const encodings[] = {"UTF-16", "UTF-16LE", "UTF-16BE"};
    for (size_t i = 0; i < G_N_ELEMENTS(encodings); i++) {
        size_t size;
        g_autofree char *wide = g_convert(forms[0], -1, encodings[i], "UTF-8", NULL, &size, NULL);
        g_assert_cmpstr(scan_bytes((EgSpan){(uint8_t *)wide, size}).raw, ==, PASSPORT);
    }
}

static void test_refusals(void)
{
    eg_assert_contains(refusal(" \n"), "empty");
    eg_assert_contains(refusal(DATA_LINE), "has 44 characters");
    eg_assert_contains(refusal(PASSPORT PASSPORT), "has 176 characters");
    eg_assert_contains(refusal(eg_test_text("%5000s", PASSPORT)), "limit of 4096");
    for (int digit = '0'; digit <= '9'; digit++) {
        if (digit != '6')
            eg_assert_contains(refusal(with(PASSPORT, "C36", eg_test_text("C3%c", digit))),
                               "document number");
    }
    eg_assert_contains(refusal(with(PASSPORT, "7408122", "7408123")), "date of birth");
    eg_assert_contains(refusal(with(PASSPORT, "1204159", "1204169")), "date of expiry");
}

static void test_typed_fields(void)
{
    const char *key = "L898902C3674081221204159";
    g_assert_cmpstr(typed("L898902C3", "740812", "120415"), ==, key);
    g_assert_cmpstr(typed(" l898 902c3", "1974-08-12 ", "20120415"), ==, key);
    eg_assert_contains(typed("", "740812", "120415"), "document number");
    eg_assert_contains(typed("L898/02", "740812", "120415"), "document number");
    eg_assert_contains(typed("123456789012345678901234", "740812", "120415"), "1 to 23");
    eg_assert_contains(typed("L898902C3", "12/08/1974", "120415"), "date of birth");
    eg_assert_contains(typed("L898902C3", "740812", "2012-02-30"), "date of expiry");
}

static void test_short_number(void)
{
    const char *key = "L898902C<369080619406236"; /* Part 11, appendix D.2 */
    g_assert_cmpstr(typed("L898902C", "690806", "940623"), ==, key);
    g_assert_cmpstr(typed("L898902C<<", "690806", "940623"), ==, key);
    EgMrz mrz = scan(NAME_LINE "L898902C<3UTO6908061F9406236ZE184226B<<<<<14");
    g_assert_cmpstr(key_of(mrz), ==, key);
    g_assert_cmpstr(mrz.number, ==, "L898902C");
}

static void test_long_number(void)
{
    const char *key = "D23145890734934071279507122"; /* Part 11, appendix D.2 */
    EgMrz mrz = scan("I<UTOD23145890<7349<ABC<<<<<<<3407127M9507122UTO<<<<<<<<<<<2" CARD_NAME);
    g_assert_cmpstr(mrz.number, ==, "D23145890734");
    g_assert_cmpstr(mrz.optional_data, ==, "ABC");
    g_assert_cmpstr(key_of(mrz), ==, key);
    g_assert_cmpstr(typed("D23145890734", "340712", "950712"), ==, key);

    g_strlcpy(mrz.number, "12345678901234567890123", sizeof mrz.number);
    g_assert_cmpstr(scan(composed(mrz)).number, ==, mrz.number);
}

static void test_filler_as_digit(void)
{
    const char *empty = NAME_LINE "HA672242<6YTO5802254M9601086<<<<<<<<<<<<<<08";
    g_assert_cmpuint(scan(empty).wrong_digits, ==, 0);
    g_assert_cmpuint(scan(with(empty, "<08", "<<8")).wrong_digits, ==, 0);
    g_assert_true(scan(with(PASSPORT, "<10", "<<0")).wrong_digits & EG_MRZ_DIGIT_OPTIONAL);
}

static void test_state_codes(void)
{
    EgMrz mrz = scan(with(with(PASSPORT, "<UTO", "<D<<"), "6UTO", "6XXA"));
    g_assert_cmpstr(last_notes, ==, "");
    g_assert_cmpstr(mrz.issuer, ==, "D");
    g_assert_cmpstr(scan(with(PASSPORT, "6UTO", "6QQQ")).nationality, ==, "QQQ");
    eg_assert_contains(last_notes, "nationality's code is unknown");

    static const char *const pairs[][2] = {
        {"D<<", "DE"}, {"DEU", "DE"}, {"RKS", "KS"}, {"XXK", "KS"}, {"GBD", "GB"},
        {"GBN", "GB"}, {"GBO", "GB"}, {"UNO", "UN"}, {"UNA", "UN"}, {"UNK", "UN"},
        {"uto", "UT"}, {"XAT", "XA"}, {"XLE", "XL"}, {"XXA", NULL}, {"", NULL}};
    for (size_t i = 0; i < G_N_ELEMENTS(pairs); i++)
        g_assert_cmpstr(eg_state_country(pairs[i][0]), ==, pairs[i][1]);
    g_assert_cmpstr(eg_country_state("de"), ==, "D");
    g_assert_cmpstr(eg_country_state("GB"), ==, "GBR");
    g_assert_cmpstr(eg_country_name("XK"), ==, "Kosovo");
    g_assert_true(eg_state_has_country("HKG", "cn") && eg_state_has_country("D", "DE"));
    g_assert_false(eg_state_has_country("CHN", "HK") || eg_state_has_country("XXA", ""));
    g_assert_true(eg_state_equal("D<<", "DEU"));
    g_assert_false(eg_state_equal("GBR", "GBN") || eg_state_equal("", "") ||
                   eg_state_equal("D<K", "D"));
}

static void test_no_calendar_date(void)
{
    EgMrz mrz = scan(NAME_LINE "L898902C36UTO7400001F<<<<<<0<<<<<<<<<<<<<<00");
    g_assert_cmpstr(eg_date_text(mrz.birth_date).text, ==, "1974");
    g_assert_cmpint(mrz.expiry_date.year, ==, 0);
    eg_assert_contains(last_notes, "date of birth only in part");
    eg_assert_contains(last_notes, "expiry is not a date");
    g_assert_cmpstr(key_of(mrz), ==, "L898902C367400001<<<<<<0");
    g_assert_cmpstr(typed("L898902C3", "740000", "<<<<<<"), ==, key_of(mrz));
    g_assert_cmpint(scan(with(PASSPORT, "1204159", "9999998")).expiry_date.year, ==, 0);
}

static void test_document_codes(void)
{
    g_assert_cmpstr(scan(with(PASSPORT, "P<", "PO")).code, ==, "PO");
    g_assert_cmpint(scan(with(CARD, "I<", "AR")).layout, ==, EG_MRZ_TD1);
    g_assert_cmpstr(last_notes, ==, "");
    g_assert_cmpint(scan(with(CARD, "I<", "RP")).layout, ==, EG_MRZ_TD1);
    eg_assert_contains(last_notes, "code RP");
    g_assert_cmpint(scan(with(PASSPORT, "P<", "I<")).layout, ==, EG_MRZ_TD3);
    g_assert_cmpint(scan(with(PASSPORT, "P<", "V<")).layout, ==, EG_MRZ_TD3);
}

static void test_misread_characters(void)
{
    g_assert_cmpstr(scan(with(PASSPORT, "UTO7408122F1204159", "UT074OB122F12O4159")).raw, ==,
                    PASSPORT);
    eg_assert_contains(last_notes, "repaired");
    g_assert_cmpstr(scan(with(PASSPORT, "<10", "<1O")).raw, ==, PASSPORT);
    g_assert_cmpstr(scan(with(PASSPORT, "L898902", "L8989O2")).raw, ==, PASSPORT);

    EgMrz mrz = scan(PASSPORT);
    g_strlcpy(mrz.number, "A1O234567", sizeof mrz.number);
    g_assert_cmpstr(scan(composed(mrz)).number, ==, "A1O234567");
    g_assert_cmpstr(scan(with(composed(mrz), "A1O", "A10")).number, ==, "A1O234567");
    g_strlcpy(mrz.number, "C01X00T47", sizeof mrz.number);
    g_assert_cmpstr(scan(with(composed(mrz), "C01X00", "CO1XOO")).number, ==, "C01X00T47");
    /* Either zero could be the O, since both have one weight. */
    g_strlcpy(mrz.number, "O12012345", sizeof mrz.number);
    eg_assert_contains(refusal(with(composed(mrz), "O12012", "012012")), "document number");
}

static void test_wrong_composite(void)
{
    const char *noisy = with(PASSPORT, "ZE18", "ZF18");
    EgMrz mrz = scan(noisy);
    g_assert_cmpstr(mrz.raw, ==, noisy);
    g_assert_cmpstr(key_of(mrz), ==, key_of(scan(PASSPORT)));
    g_assert_cmpuint(mrz.wrong_digits, ==, EG_MRZ_DIGIT_OPTIONAL | EG_MRZ_DIGIT_COMPOSITE);

    const char *signed_wrong = with(PASSPORT, "7408122", "74O8122");
    EgSpan dg1 = eg_test_object(0x61, eg_test_object(0x5F1F, eg_span_text(signed_wrong)));
    g_assert_true(eg_dg1_parse(dg1, at, &mrz, NULL, NULL));
    g_assert_cmpstr(mrz.raw, ==, signed_wrong);
    g_assert_true(mrz.wrong_digits & EG_MRZ_DIGIT_BIRTH);
}

static void test_keyboard_layout(void)
{
    eg_assert_contains(refusal("P.UTOERIKSSON..QNNQ.?QRIQ...\nL_ç_çàéC\"-UTO"), "keyboard layout");
    eg_assert_contains(refusal(NAME_LINE "\nL898902C36UTO7408122F1204159YE184226B;;;;;10"),
                       "Line 2");
}

static void test_dg1(void)
{
    EgMrz mrz;
    EgSpan lines = eg_test_object(0x5F1F, eg_span_text(NAME_LINE "\n" DATA_LINE), EG_BYTES(0));
    g_assert_true(eg_dg1_parse(eg_test_object(0x61, lines), at, &mrz, NULL, NULL));
    g_assert_cmpstr(mrz.raw, ==, PASSPORT);

    EgSpan dg1 = eg_test_keep(eg_dg1_build(&mrz));
    for (size_t size = 0; size < dg1.size; size++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(eg_dg1_parse(eg_span_slice(dg1, 0, size), at, &mrz, NULL, &error));
        eg_assert_contains(error->message, size ? "cut short" : "empty");
    }
    g_assert_false(eg_dg1_parse(eg_test_replace(dg1, eg_span_text("ANNA"), eg_span_text("A\\NA")),
                                at, &mrz, NULL, NULL));
}

static void random_text(GRand *random, const char *alphabet, int least, int most, char *text)
{
    int length = g_rand_int_range(random, least, most + 1);
    for (int i = 0; i < length; i++)
        text[i] = alphabet[g_rand_int_range(random, 0, (int)strlen(alphabet))];
    text[length] = '\0';
}

static void test_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(9303);
    for (int round = 0; round < 2000; round++) {
        EgMrz made = {.layout = (EgMrzLayout)(round % 3),
                      .code = "I",
                      .issuer = "D",
                      .nationality = "XAT",
                      .sex = "FMX"[round / 3 % 3]};
        random_text(random, "ABO08Z19", 1, made.layout == EG_MRZ_TD1 ? 17 : 9, made.number);
        random_text(random, "ABCXYZ", 1, 14, made.surname);
        random_text(random, "ABCXYZ", 0, 14, made.given_names);
        random_text(random, "AB0123", 0, 5, made.optional_data);
        made.birth_date = eg_time_date(at - g_rand_int_range(random, 0, 36000) * EG_DAY);
        made.expiry_date = eg_time_date(at + g_rand_int_range(random, -9000, 9000) * EG_DAY);
        eg_mrz_compose(&made);

        EgMrz read;
        g_assert_true(eg_dg1_parse(eg_test_keep(eg_dg1_build(&made)), at, &read, NULL, NULL));
        g_assert_cmpuint(read.wrong_digits, ==, 0);
        g_assert_cmpstr(read.number, ==, made.number);
        g_assert_cmpstr(read.surname, ==, made.surname);
        g_assert_cmpstr(read.given_names, ==, made.given_names);
        g_assert_cmpstr(read.optional_data, ==, made.optional_data);
        g_assert_cmpint(read.sex, ==, made.sex);
        g_assert_cmpint(eg_date_compare(read.birth_date, made.birth_date), ==, 0);
        g_assert_cmpint(eg_date_compare(read.expiry_date, made.expiry_date), ==, 0);
        g_assert_cmpstr(scan(made.raw).raw, ==, made.raw);
        g_assert_cmpstr(key_of(read), ==,
                        typed(made.number, eg_date_text(made.birth_date).text,
                              eg_date_text(made.expiry_date).text));
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/mrz/fields", test_fields);
    g_test_add_func("/mrz/centuries", test_centuries);
    g_test_add_func("/mrz/vectors", test_vectors);
    g_test_add_func("/mrz/as-it-arrives", test_as_it_arrives);
    g_test_add_func("/mrz/refusals", test_refusals);
    g_test_add_func("/mrz/typed-fields", test_typed_fields);
    g_test_add_func("/mrz/dg1", test_dg1);
    g_test_add_func("/mrz/round-trip", test_round_trip);
    g_test_add_func("/quirks/Q01-short-number", test_short_number);
    g_test_add_func("/quirks/Q02-long-number", test_long_number);
    g_test_add_func("/quirks/Q03-filler-as-digit", test_filler_as_digit);
    g_test_add_func("/quirks/Q04-state-codes", test_state_codes);
    g_test_add_func("/quirks/Q05-no-calendar-date", test_no_calendar_date);
    g_test_add_func("/quirks/Q06-document-codes", test_document_codes);
    g_test_add_func("/quirks/Q07-misread-characters", test_misread_characters);
    g_test_add_func("/quirks/Q08-wrong-composite", test_wrong_composite);
    g_test_add_func("/quirks/Q09-keyboard-layout", test_keyboard_layout);
    return eg_test_run();
}
