/* Every chip file of ../shared/corpus against the results that were computed without egate. */
#include "app/report/dump.h"
#include "reader/crypto/key.h"
#include "reader/image/image.h"
#include "reader/iso7816/dir.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/country.h"
#include "reader/lds/data_group.h"
#include "reader/lds/files.h"
#include "reader/lds/mrz.h"
#include "reader/lds/security_info.h"
#include "reader/lds/sod.h"
#include "tests/rigs/values.h"

#include <string.h>

#define TEXT(object, name) json_object_get_string_member(object, name)
#define LIST(object, name) json_object_get_array_member(object, name)
#define PART(object, name) json_object_get_object_member(object, name)
#define HAS(object, name) json_object_has_member(object, name)

static JsonObject *expectations(const char *part)
{
    return PART(eg_test_json(eg_test_file(eg_test_shared("corpus/expected.json"))), part);
}

static EgFileSet groups_of(JsonArray *numbers)
{
    EgFileSet groups = 0;
    for (unsigned i = 0; i < json_array_get_length(numbers); i++)
        groups |= EG_FILE_BIT(json_array_get_int_element(numbers, i));
    return groups;
}

static const char *hash_name(EgHash hash)
{
    return eg_test_text("sha%s", eg_hash_name(hash) + strlen("SHA-"));
}

static void check_mrz(EgSpan file, JsonObject *expected)
{
    EgMrz mrz;
    g_assert_true(eg_dg1_parse(file, 0, &mrz, NULL, NULL));
    g_assert_cmpstr(mrz.number, ==, TEXT(expected, "document_number"));
    g_assert_cmpstr(eg_mrz_layout_name(mrz.layout), ==, TEXT(expected, "layout"));
    g_autoptr(EgSecretText) text = eg_mrz_lines(&mrz);
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    for (unsigned i = 0; lines[i + 1]; i++)
        g_assert_cmpstr(lines[i], ==, json_array_get_string_element(LIST(expected, "mrz"), i));
    static const char *const digits[] = {"number", "birth", "expiry", NULL, "composite"};
    for (unsigned i = 0; i < G_N_ELEMENTS(digits); i++)
        if (digits[i])
            g_assert_cmpint(
                !(mrz.wrong_digits & 1U << i), ==,
                json_object_get_boolean_member(PART(expected, "check_digits_ok"), digits[i]));
}

static void check_security_infos(EgFile kind, EgSpan file, JsonArray *expected)
{
    EgSecurityInfos infos;
    g_assert_true(eg_security_infos_parse_file(kind, file, &infos, NULL, NULL));
    g_assert_cmpuint(infos.count, ==, json_array_get_length(expected));
    for (unsigned i = 0; i < infos.count; i++) {
        const EgSecurityInfo *info = &infos.items[i];
        JsonObject *entry = json_array_get_object_element(expected, i);
        g_autofree char *oid = eg_security_info_oid(info);
        g_assert_cmpstr(oid, ==, TEXT(entry, "protocol"));
        const char *key = json_object_get_string_member_with_default(entry, "key", "");
        g_assert_cmpint(info->kind == EG_INFO_MALFORMED, ==, g_str_has_prefix(key, "malformed"));
        if (info->kind == EG_INFO_UNKNOWN || info->kind == EG_INFO_MALFORMED)
            continue;
        g_assert_cmpint(info->kind == EG_INFO_CA_KEY, ==, *key != '\0');
        JsonArray *integers = HAS(entry, "integers") ? LIST(entry, "integers") : NULL;
        unsigned next = 0;
        if (info->version)
            g_assert_cmpint(info->version, ==, json_array_get_int_element(integers, next++));
        if (info->has_id && info->kind != EG_INFO_TA)
            g_assert_cmpint(info->id, ==, json_array_get_int_element(integers, next++));
        g_assert_cmpuint(next, ==, integers ? json_array_get_length(integers) : 0);
    }
}

static void check_images(EgFile kind, EgSpan file, JsonObject *expected)
{
    g_autoptr(EgValue) group = eg_data_group_decode(kind, file, NULL, NULL);
    g_autoptr(GPtrArray) pictures = eg_value_pictures(group);
    g_assert_cmpuint(pictures->len, ==, json_array_get_length(LIST(expected, "images")));
    if (HAS(expected, "encoding"))
        eg_assert_contains(eg_test_brief(group), TEXT(expected, "encoding"));
    for (unsigned i = 0; i < pictures->len; i++) {
        JsonObject *entry = json_array_get_object_element(LIST(expected, "images"), i);
        EgSpan picture = ((const EgValue *)pictures->pdata[i])->picture;
        g_assert_cmpint(picture.data - file.data, ==, json_object_get_int_member(entry, "offset"));
        eg_assert_bytes(eg_test_keep(eg_hash(EG_HASH_SHA256, picture)),
                        eg_test_json_hex(entry, "sha256"));
        g_assert_cmpint(eg_image_format(picture), ==,
                        strcmp(TEXT(entry, "format"), "jpeg") ? EG_IMAGE_JPEG2000 : EG_IMAGE_JPEG);
        g_auto(EgImage) image = {0};
        g_assert_true(eg_image_decode(picture, &image, NULL));
        g_assert_cmpint(image.width, ==, json_object_get_int_member(entry, "width"));
        g_assert_cmpint(image.height, ==, json_object_get_int_member(entry, "height"));
        if (HAS(entry, "header_width"))
            eg_assert_contains(eg_test_brief(group),
                               eg_test_text("'stated_width':%d", (int)json_object_get_int_member(
                                                                     entry, "header_width")));
    }
}

static void check_signed_data(const EgSignedData *data, JsonObject *expected)
{
    static const char *const schemes[] = {"RSA", "RSA-PSS", "ECDSA"};
    const EgSignerInfo *signer = &data->signers[0];
    g_assert_cmpstr(eg_oid_text(data->content_type).text, ==, TEXT(expected, "content_type"));
    g_assert_cmpstr(hash_name(signer->digest), ==, TEXT(expected, "signer_digest"));
    eg_assert_contains(TEXT(expected, "signature_algorithm"), schemes[signer->algorithm.scheme]);
    eg_assert_contains(TEXT(expected, "signature_algorithm"), hash_name(signer->algorithm.hash));
    g_assert_cmpint(signer->issuer.size > 0, ==,
                    strcmp(TEXT(expected, "signer_id"), "issuer_and_serial_number") == 0);
    g_assert_cmpstr(signer->has_signing_time
                        ? eg_test_text("%s", eg_time_text(signer->signing_time).text)
                        : NULL,
                    ==, TEXT(expected, "signing_time"));

    bool verified = false;
    EgSpan message = eg_test_keep(eg_signed_data_message(data, signer));
    for (size_t i = 0; i < data->certificate_count; i++) {
        EgSpan der = data->certificates[i];
        g_autoptr(X509) certificate = d2i_X509(NULL, &der.data, (long)der.size);
        verified |= eg_signature_verify(X509_get0_pubkey(certificate), signer->algorithm, message,
                                        signer->signature);
    }
    g_assert_true(verified);
    if (signer->attributes.size > 0)
        eg_assert_bytes(signer->message_digest,
                        eg_test_keep(eg_hash(signer->digest, eg_span(data->content))));
}

/* Returns the dump's text. Every object must have a name. */
static const char *check_dump(EgSpan file, const char *kind)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(EgValue) dump = eg_dump(file, 0, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(eg_value_find(dump, "kind")->text, ==, kind);
    g_assert_null(strstr(eg_test_brief(dump), "'name':'unknown'"));
    g_autoptr(EgSecretText) text = eg_dump_to_text(dump);
    return eg_test_text("%s", text);
}

static void check_fields(const char *dump, JsonArray *fields)
{
    for (unsigned i = 0; i < json_array_get_length(fields); i++) {
        JsonArray *field = json_array_get_array_element(fields, i);
        const char *value = json_array_get_string_element(field, 1);
        dump = strstr(dump, eg_test_text("%s ", json_array_get_string_element(field, 0)));
        g_assert_nonnull(dump);
        if (!g_str_has_prefix(value, "hex:"))
            eg_assert_contains(dump, eg_test_text("): %s\n", value));
    }
}

/* `name` is "DG1", "COM" or "CardAccess", perhaps with more after a low line. */
static void check_file(const char *name, EgSpan file, JsonObject *expected)
{
    const char *path = eg_test_text("EF_%.*s.bin", (int)strcspn(name, "_"), name);
    EgFile kind = 0;
    while (kind + 1 < EG_FILE_COUNT && strcmp(eg_file_info(kind)->path, path) != 0)
        kind++;
    const char *dump = check_dump(file, eg_file_info(kind)->name);
    g_auto(EgSignedData) data = {0};
    EgCom com;
    EgDir dir;
    EgSpan spki;
    if (HAS(expected, "mrz"))
        check_mrz(file, expected);
    if (HAS(expected, "security_infos"))
        check_security_infos(kind, file, LIST(expected, "security_infos"));
    if (HAS(expected, "images"))
        check_images(kind, file, expected);
    if (HAS(expected, "fields"))
        check_fields(dump, LIST(expected, "fields"));
    if (kind == EG_FILE_DG3 || kind == EG_FILE_DG4)
        eg_assert_contains(dump, eg_test_text("%s-2\n", eg_file_info(kind)->name));
    if (kind == EG_FILE_CARD_SECURITY) {
        g_assert_true(eg_signed_data_parse(file, &data, NULL));
        check_signed_data(&data, expected);
    } else if (kind == EG_FILE_COM) {
        g_assert_true(eg_com_parse(file, &com, NULL));
        g_assert_cmpuint(com.groups, ==, groups_of(LIST(expected, "data_groups")));
        g_assert_cmpstr(com.lds_version, ==,
                        eg_test_text("1.%c", TEXT(expected, "lds_version")[3]));
    } else if (kind == EG_FILE_DIR) {
        JsonArray *ids = LIST(expected, "application_ids");
        g_assert_true(eg_dir_parse(file, &dir, NULL));
        g_assert_cmpuint(dir.count, ==, json_array_get_length(ids));
        for (unsigned i = 0; i < dir.count; i++)
            eg_assert_bytes(dir.ids[i], eg_test_hex(json_array_get_string_element(ids, i)));
    } else if (kind == EG_FILE_DG15) {
        g_assert_true(eg_file_unwrap(kind, file, &spki, NULL));
        g_autoptr(EVP_PKEY) key = eg_key_from_spki(spki, NULL);
        g_assert_cmpint(eg_key_is_rsa(key), ==, g_str_has_prefix(TEXT(expected, "key"), "RSA"));
    }
}

static void test_single_files(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *files = expectations("lds");
    g_autoptr(GList) names = json_object_get_members(files);
    g_assert_cmpuint(g_list_length(names), >=, 21);
    for (const GList *name = names; name; name = name->next)
        check_file(name->data, eg_test_file(eg_test_shared("corpus/lds/%s", (char *)name->data)),
                   PART(files, name->data));
}

static void check_document(const char *folder, JsonObject *expected)
{
    g_autoptr(GError) error = NULL;
    g_auto(EgSod) sod = {0};
    EgSpan file = eg_test_file(eg_test_text("%s/EF_SOD.bin", folder));
    eg_sod_parse(file, &sod, NULL, &error);
    g_assert_no_error(error);
    g_assert_cmpstr(hash_name(sod.hash), ==, TEXT(expected, "lds_hash"));
    g_assert_cmpint(sod.version, ==,
                    json_object_get_int_member(expected, "lds_security_object_version"));
    g_assert_cmpint(!sod.lds_version[0], ==,
                    json_object_get_null_member(expected, "lds_version_info"));
    g_assert_cmpuint(sod.groups, ==, groups_of(LIST(expected, "data_groups_in_sod")));
    check_signed_data(&sod.signed_data, PART(expected, "sod"));
    eg_assert_contains(check_dump(file, "EF.SOD"), "(signed data)");

    JsonObject *files = HAS(expected, "files") ? PART(expected, "files") : NULL;
    g_autoptr(GList) names = files ? json_object_get_members(files) : NULL;
    for (const GList *name = names; name; name = name->next)
        check_file(name->data,
                   eg_test_file(eg_test_text("%s/EF_%s.bin", folder, (char *)name->data)),
                   PART(files, name->data));
}

static void test_documents(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *documents = expectations("documents");
    g_autoptr(GList) names = json_object_get_members(documents);
    g_assert_cmpuint(g_list_length(names), >=, 22);
    for (const GList *name = names; name; name = name->next) {
        g_test_message("%s", (char *)name->data);
        check_document(eg_test_shared("corpus/documents/%s", (char *)name->data),
                       PART(documents, name->data));
    }
}

static void test_cv_certificates(void)
{
    if (!eg_test_has_shared())
        return;
    static const char *const lines[][2] = {{"car", "certification authority reference ("},
                                           {"key_oid", "7F49 public key"},
                                           {"chr", "certificate holder reference ("},
                                           {"role_oid", "authorization template"},
                                           {"effective", "effective date"},
                                           {"expires", "expiry date"}};
    JsonObject *certificates = expectations("cvc");
    g_autoptr(GList) paths = json_object_get_members(certificates);
    g_assert_cmpuint(g_list_length(paths), >=, 16);
    for (const GList *path = paths; path; path = path->next) {
        JsonObject *expected = PART(certificates, path->data);
        const char *dump = check_dump(eg_test_file(eg_test_shared("corpus/%s", (char *)path->data)),
                                      "CV certificate");
        for (size_t i = 0; i < G_N_ELEMENTS(lines); i++)
            eg_assert_contains(strstr(dump, lines[i][1]),
                               eg_test_text("): %s", TEXT(expected, lines[i][0])));
        eg_assert_contains(strstr(dump, "role and rights"),
                           eg_test_to_hex(eg_test_json_hex(expected, "authorization_hex")));
    }
}

static void test_countries(void)
{
    if (!eg_test_has_shared())
        return;
    JsonObject *lists = expectations("master_lists");
    g_autoptr(GList) paths = json_object_get_members(lists);
    for (const GList *path = paths; path; path = path->next) {
        g_autoptr(GList) countries =
            json_object_get_members(PART(PART(lists, path->data), "countries"));
        for (const GList *country = countries; country; country = country->next) {
            const char *state = eg_country_state(country->data);
            if (!state || !eg_state_has_country(state, country->data))
                g_test_fail_printf("no State has the country %s", (char *)country->data);
        }
    }
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/corpus/single-files", test_single_files);
    g_test_add_func("/corpus/documents", test_documents);
    g_test_add_func("/corpus/cv-certificates", test_cv_certificates);
    g_test_add_func("/corpus/countries", test_countries);
    return eg_test_run();
}
