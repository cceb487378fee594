#include "reader/lds/data_group.h"
#include "reader/lds/personalise.h"
#include "tests/rigs/values.h"

/* Enough of each for its format to be told. */
#define JPEG EG_BYTES(0xFF, 0xD8, 0xFF, 0xE0, 1, 2, 3, 4, 5, 6, 7, 8, 9)
#define CODESTREAM EG_BYTES(0xFF, 0x4F, 0xFF, 0x51, 1, 2, 3)
#define WSQ EG_BYTES(0xFF, 0xA0, 0xFF, 0xA8, 1, 2)
#define TEXT(tag, text) eg_test_object(tag, eg_span_text(text))

typedef struct {
    const char *brief;
    const char *notes;
    size_t count;
    EgSpan pictures[4];
} Decoded;

static Decoded decode_file(EgFile file, EgSpan content)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgNotes) notes = eg_notes_new();
    g_autoptr(EgValue) value = eg_data_group_decode(file, content, notes, &error);
    g_assert_no_error(error);
    g_autoptr(GPtrArray) pictures = eg_value_pictures(value);
    Decoded decoded = {eg_test_brief(value), eg_test_note_lines(notes), pictures->len, {{0}}};
    for (size_t i = 0; i < MIN(decoded.count, G_N_ELEMENTS(decoded.pictures)); i++)
        decoded.pictures[i] = ((const EgValue *)pictures->pdata[i])->picture;
    return decoded;
}

#define DECODE(file, ...) decode_file(file, eg_test_object(eg_file_info(file)->tag, __VA_ARGS__))

static EgSpan number(size_t width, size_t value)
{
    g_auto(EgBuffer) out = {0};
    eg_buffer_put_uint(&out, width, value);
    return eg_test_keep(eg_buffer_finish(&out));
}

static EgSpan zeros(size_t size)
{
    return eg_test_keep(eg_bytes_take(g_malloc0(size + 1), size));
}

static EgSpan face(EgSpan picture, size_t points, size_t understated)
{
    return eg_test_join(number(4, 32 + 8 * points + picture.size - understated), number(2, points),
                        EG_BYTES(2, 2, 4), zeros(11 + 8 * points), EG_BYTES(1, 0, 0, 240, 1, 64),
                        zeros(6), picture);
}

static EgSpan face_template(EgSpan faces, size_t count, size_t understated)
{
    return eg_test_object(0x7F60, eg_test_hex("A108 87020101 88020008"),
                          eg_test_object(0x5F2E, EG_BYTES('F', 'A', 'C', 0, '0', '1', '0', 0),
                                         number(4, 14 + faces.size - understated), number(2, count),
                                         faces));
}

static Decoded decode_faces(EgSpan templates)
{
    return DECODE(EG_FILE_DG2, eg_test_object(0x7F61, EG_BYTES(2, 1, 1), templates));
}

static void test_face(void)
{
    Decoded decoded = decode_faces(face_template(face(JPEG, 0, 0), 1, 0));
    g_assert_cmpstr(decoded.brief, ==,
                    "{'faces':[{'encoding':'ISO/IEC 19794-5','format_owner':'0101','format_type':"
                    "'0008','sex':'F','eye_colour':'blue','hair_colour':'brown','image_type':'full "
                    "frontal','feature_points':0,'stated_width':240,'stated_height':320,"
                    "'picture':'DG2'}]}");
    g_assert_cmpstr(decoded.notes, ==, "");
}

static void test_codings(void)
{
    static const char *const dates[] = {"19800131",
                                        "3139383030313331",
                                        "0109080000010301",
                                        "313938302D30312D3331",
                                        "3139383030313331 0000",
                                        "19800131235959"};
    for (size_t i = 0; i < G_N_ELEMENTS(dates); i++) {
        EgSpan date = eg_test_hex(dates[i]);
        g_assert_cmpstr(DECODE(EG_FILE_DG11, eg_test_object(0x5F2B, date)).brief, ==,
                        "{'birth_date':'1980-01-31'}");
        g_assert_cmpstr(DECODE(EG_FILE_DG12, eg_test_object(0x5F26, date)).brief, ==,
                        "{'issue_date':'1980-01-31'}");
        eg_assert_contains(DECODE(EG_FILE_DG16, eg_test_object(0x5F50, date)).brief, "1980-01-31");
    }
    g_assert_cmpstr(DECODE(EG_FILE_DG11, TEXT(0x5F2B, "1980<<<<")).brief, ==,
                    "{'birth_date':'1980'}");
    g_assert_cmpstr(DECODE(EG_FILE_DG12, eg_test_hex("5F5507 20240101123059")).brief, ==,
                    DECODE(EG_FILE_DG12, TEXT(0x5F55, "20240101123059")).brief);
    Decoded wrong = DECODE(EG_FILE_DG11, TEXT(0x5F2B, "19800231"));
    g_assert_cmpstr(wrong.brief, ==, "{}");
    eg_assert_contains(wrong.notes, "not a date");
}

static void test_bare_other_names(void)
{
    EgSpan names = eg_test_join(TEXT(0x5F0F, "SMITH<<JOHN"), TEXT(0x5F0F, "SMYTHE"));
    const char *expected = "{'other_names':['SMITH, JOHN','SMYTHE']}";
    g_assert_cmpstr(DECODE(EG_FILE_DG11, names).brief, ==, expected);
    g_assert_cmpstr(DECODE(EG_FILE_DG11, eg_test_object(0xA0, EG_BYTES(2, 1, '9'), names)).brief,
                    ==, expected);
    g_assert_cmpstr(DECODE(EG_FILE_DG11, EG_BYTES(0, 0), names, EG_BYTES(0xFF)).brief, ==,
                    expected);
    g_assert_cmpstr(
        DECODE(EG_FILE_DG16, TEXT(0x5F51, "A"), TEXT(0x5F52, "1"), TEXT(0x5F51, "B")).brief, ==,
        "{'persons_to_notify':[{'name':'A','telephone':'1'},{'name':'B'}]}");
}

static void test_empty_and_filled_fields(void)
{
    Decoded decoded =
        DECODE(EG_FILE_DG11, TEXT(0x5F0E, ""), TEXT(0x5F0F, "ĐORĐEVIĆ<<<ANA<MARIJA<<"),
               TEXT(0x5F11, "<PARIS<<<FRANCE<"), TEXT(0x5F13, "<<"), TEXT(0x5F14, "M\xE8re\033[2J"),
               TEXT(0x5F17, "<X1<<Y2<"));
    g_assert_cmpstr(decoded.brief, ==,
                    "{'other_names':['ĐORĐEVIĆ, ANA MARIJA'],'place_of_birth':'PARIS, FRANCE',"
                    "'title':'Mère [2J','other_documents':['X1','Y2']}");
    g_assert_cmpstr(decoded.notes, ==, "");
}

static void test_short_record_length(void)
{
    for (size_t understated = 1; understated <= 8; understated += 7) {
        Decoded decoded = decode_faces(face_template(face(JPEG, 0, understated), 1, understated));
        eg_assert_bytes(decoded.pictures[0], JPEG);
        eg_assert_contains(decoded.notes, "states a length");
    }
    EgSpan overstated = face_template(face(JPEG, 0, (size_t)-5000), 1, (size_t)-5000);
    eg_assert_bytes(decode_faces(eg_test_join(overstated, TEXT(0x53, "more"))).pictures[0], JPEG);
}

static void test_picture_offsets(void)
{
    Decoded decoded = decode_faces(
        eg_test_join(face_template(face(EG_NO_BYTES, 0, 0), 1, 0),
                     face_template(eg_test_join(face(JPEG, 3, 0), face(CODESTREAM, 1, 0)), 2, 0)));
    g_assert_cmpuint(decoded.count, ==, 2);
    eg_assert_bytes(decoded.pictures[0], JPEG);
    eg_assert_bytes(decoded.pictures[1], CODESTREAM);
    eg_assert_contains(decoded.brief, "'picture':'DG2-2'");
    g_assert_cmpstr(decoded.notes, ==, "A record in DG2 holds no picture.\n");

    /* Feature points that the header does not count, and a later edition's header. */
    decoded = decode_faces(face_template(face(eg_test_join(zeros(16), JPEG), 0, 0), 1, 0));
    eg_assert_bytes(decoded.pictures[0], JPEG);
    decoded = decode_faces(eg_test_replace(face_template(face(JPEG, 0, 0), 1, 0),
                                           eg_span_text("010"), eg_span_text("030")));
    eg_assert_bytes(decoded.pictures[0], JPEG);
    eg_assert_contains(decoded.notes, "unknown encoding");
}

static void test_both_face_encodings(void)
{
    for (EgFaceEncoding encoding = EG_FACE_ISO_19794; encoding <= EG_FACE_ISO_39794; encoding++) {
        Decoded decoded =
            decode_file(EG_FILE_DG2, eg_test_keep(eg_dg2_build(encoding, CODESTREAM, 200, 531)));
        eg_assert_bytes(decoded.pictures[0], CODESTREAM);
        eg_assert_contains(decoded.brief, encoding == EG_FACE_ISO_19794 ? "19794-5" : "39794-5");
        eg_assert_contains(decoded.brief, "'stated_width':200,'stated_height':531");
        g_assert_cmpstr(decoded.notes, ==, "");
    }
}

static void test_fingers(void)
{
    EgSpan representation = eg_test_object(0x30, EG_BYTES(0x80, 1, 2), eg_test_object(0x83, WSQ));
    EgSpan block = eg_test_object(0xA1, eg_test_object(0x64, eg_test_object(0xA1, representation)));
    Decoded decoded = DECODE(EG_FILE_DG3, eg_test_object(0x7F60, eg_test_hex("A103 82010A"),
                                                         eg_test_object(0x7F2E, block)));
    g_assert_cmpstr(decoded.brief, ==,
                    "{'fingers':[{'encoding':'ISO/IEC 39794-4','side':'left','finger':'index',"
                    "'picture':'DG3'}]}");
    /* Part 10, table 50 */
    g_assert_cmpstr(DECODE(EG_FILE_DG3, eg_test_hex("7F6103020100 53021234")).brief, ==,
                    "{'fingers':[]}");
}

static void test_details_round_trip(void)
{
    EgPersonalDetails person = {"A<<B<C", "D<<E",   "12", {1974, 8, 0},
                                "X<Y",    "1 RD<Z", "55", "COOK"};
    g_assert_cmpstr(decode_file(EG_FILE_DG11, eg_test_keep(eg_dg11_build(&person))).brief, ==,
                    "{'full_name':'A, B C','other_names':['D, E'],'personal_number':'12',"
                    "'birth_date':'1974-08','place_of_birth':'X, Y','address':'1 RD, Z',"
                    "'telephone':'55','profession':'COOK'}");
    EgDocumentDetails document = {.issuing_authority = "OFFICE", .issue_date = {2022, 4, 16}};
    g_assert_cmpstr(decode_file(EG_FILE_DG12, eg_test_keep(eg_dg12_build(&document))).brief, ==,
                    "{'issuing_authority':'OFFICE','issue_date':'2022-04-16'}");
    eg_assert_bytes(decode_file(EG_FILE_DG7, eg_test_keep(eg_dg7_build(JPEG))).pictures[0], JPEG);
    g_assert_cmpstr(
        DECODE(EG_FILE_DG12, eg_test_object(0x5F1D, JPEG), eg_test_object(0x5F1E, JPEG)).brief, ==,
        "{'front':'DG12','rear':'DG12-2'}");
    g_assert_cmpstr(DECODE(EG_FILE_DG13, EG_BYTES(0xCA, 0xFE)).brief, ==, "{'content':'CAFE'}");
}

static void test_limits(void)
{
    EgSpan names = EG_NO_BYTES;
    EgSpan nested = TEXT(0x5F0E, "DEEP");
    for (unsigned i = 0; i <= EG_MAX_GROUP_ITEMS; i++) {
        names = eg_test_join(names, TEXT(0x5F0F, "A"));
        nested = eg_test_object(0xA0, nested);
    }
    eg_assert_contains(DECODE(EG_FILE_DG11, names).notes, "limit of 64 items");
    eg_assert_contains(DECODE(EG_FILE_DG11, nested).notes, "limit of 32 levels");
    Decoded twice =
        DECODE(EG_FILE_DG11, TEXT(0x5F12, "1"), TEXT(0x5F12, "2"), EG_BYTES(0x5F, 0x13, 9));
    g_assert_cmpstr(twice.brief, ==, "{'telephone':'1'}");
    eg_assert_contains(twice.notes, "twice");
    eg_assert_contains(twice.notes, "malformed");
}

/* Whatever one byte says, a picture lies inside the file. */
static void test_any_changed_byte(void)
{
    EgSpan good = eg_test_object(
        0x75, face_template(eg_test_join(face(JPEG, 1, 0), face(CODESTREAM, 0, 0)), 2, 0));
    for (size_t i = 0; i < good.size * 4; i++) {
        g_autofree uint8_t *bad = g_memdup2(good.data, good.size);
        bad[i / 4] = (uint8_t[]){0, 0x7F, 0x80, 0xFF}[i % 4];
        g_autoptr(EgValue) value =
            eg_data_group_decode(EG_FILE_DG2, (EgSpan){bad, good.size}, NULL, NULL);
        g_autoptr(GPtrArray) pictures = eg_value_pictures(value);
        for (unsigned n = 0; n < pictures->len; n++) {
            EgSpan picture = ((const EgValue *)pictures->pdata[n])->picture;
            g_assert_true(picture.data > bad && picture.data + picture.size <= bad + good.size);
        }
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/groups/face", test_face);
    g_test_add_func("/groups/fingers", test_fingers);
    g_test_add_func("/groups/details-round-trip", test_details_round_trip);
    g_test_add_func("/groups/limits", test_limits);
    g_test_add_func("/groups/any-changed-byte", test_any_changed_byte);
    g_test_add_func("/quirks/Q32-bcd-dates", test_codings);
    g_test_add_func("/quirks/Q33-bare-other-names", test_bare_other_names);
    g_test_add_func("/quirks/Q34-empty-and-filled-fields", test_empty_and_filled_fields);
    g_test_add_func("/quirks/Q37-short-record-length", test_short_record_length);
    g_test_add_func("/quirks/Q38-picture-offsets", test_picture_offsets);
    g_test_add_func("/quirks/Q39-both-face-encodings", test_both_face_encodings);
    return eg_test_run();
}
