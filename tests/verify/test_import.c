/* Trust material as it comes: in any order and encoding, damaged, or too large. */
#include "tests/rigs/forger.h"
#include "verify/import.h"
#include "verify/unpack.h"

#include <glib/gstdio.h>
#include <openssl/pkcs7.h>

static const EgPkiIdentity *root; /* of Atlantis, whose list holds Utopia's CSCA */
static const EgPkiIdentity *csca;
static const EgPkiIdentity *signer;

static const char *base64(EgSpan der, const char *fold)
{
    g_autofree char *all = g_base64_encode(der.data, der.size);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0, size = strlen(all); i < size; i += 64)
        g_string_append_printf(text, "%s%.64s", i ? fold : "", all + i);
    return eg_test_text("%s", text->str);
}

static const char *pem(const char *label, EgSpan der)
{
    return eg_test_text("-----BEGIN %s-----\n%s\n-----END %s-----\n", label, base64(der, "\n"),
                        label);
}

static const char *ldif(const char *attribute, EgSpan der)
{
    return eg_test_text("dn: cn=Specimen,c=UT,dc=data\nobjectClass: top\n%s:: %s\n\n", attribute,
                        base64(der, "\n "));
}

static EgSpan encoded(const char *text, const char *line_end, const char *encoding)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autofree char *joined = g_strjoinv(line_end, lines);
    size_t size;
    char *bytes = g_convert(joined, -1, encoding, "UTF-8", NULL, &size, NULL);
    return eg_test_keep(g_bytes_new_take(bytes, size));
}

static EgSpan utopias_list(int age)
{
    return eg_test_master_list(root, age, EG_IDENTITIES(csca));
}

static void test_any_order(void)
{
    const EgPkiIdentity *link = eg_test_issue(csca, .not_before = eg_test_now() - EG_YEAR);
    const char *files[] = {
        eg_test_new_file("a.crl", eg_test_der(root)), /* names mean nothing */
        eg_test_new_file("b.cer", utopias_list(1)),
        eg_test_new_file("c.ml", eg_test_der(link)),
        eg_test_new_file("d", eg_test_crl(link, 1, NULL)),
    };
    const EgDocument *document = eg_test_passport(signer);
    for (unsigned code = 0; code < 256; code++) {
        unsigned at[] = {code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6};
        if ((1 << at[0] | 1 << at[1] | 1 << at[2] | 1 << at[3]) != 15)
            continue;
        EgTrust *trust =
            eg_test_trust(NULL, EG_PATHS(files[at[0]], files[at[1]], files[at[2]], files[at[3]]));
        eg_assert_finding(eg_test_verify(document, (EgVerifyInput){.trust = trust}),
                          SIGNER_REVOCATION, PASSED, "");
    }
}

static void test_any_encoding(void)
{
    EgSpan list = utopias_list(1);
    EgSpan crl = eg_test_crl(csca, 1, NULL);
    const char *texts[] = {
        eg_test_text("Spécimen\n%s\n%s%s", pem("X509 CRL", crl), pem("CMS", list),
                     pem("CERTIFICATE", eg_test_der(signer))),
        eg_test_text("# Spécimen\nversion: 1\n\n%s%s%s",
                     ldif("certificateRevocationList;binary", crl),
                     ldif("pkdMasterListContent", list),
                     ldif("userCertificate;binary", eg_test_der(signer))),
    };
    static const char *const forms[][3] = {
        {"", "\n", "UTF-8"},        {"\xEF\xBB\xBF", "\r\n", "UTF-8"},
        {"", "\r", "WINDOWS-1252"}, {"", "\r\n", "UTF-16"},
        {"", "\n", "UTF-16BE"},     {"", " \n", "UTF-8"}};
    const char *root_file =
        eg_test_new_file("root", eg_span_text(base64(eg_test_der(root), "\r\n")));
    /* This SOD does not enclose its signer. */
    EgDocument *document = eg_test_passport(signer);
    eg_forger_sign_sod(document, signer, (EgSigning){.omit_certificate = true});
    eg_assert_finding(eg_test_verify(document, (EgVerifyInput){.trust = eg_test_trust(
                                                                   NULL, EG_PATHS(root_file))}),
                      SOD_SIGNATURE, UNDETERMINED, "nor has the trust store");
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        for (size_t j = 0; j < G_N_ELEMENTS(forms); j++) {
            EgSpan file = eg_test_join(eg_span_text(forms[j][0]),
                                       encoded(texts[i], forms[j][1], forms[j][2]));
            EgTrust *trust = eg_test_trust(NULL, EG_PATHS(eg_test_new_file("x", file), root_file));
            const EgFindings *findings = eg_test_verify(document, (EgVerifyInput){.trust = trust});
            eg_assert_valid(findings);
            eg_assert_finding(findings, SIGNER_REVOCATION, PASSED, "");
        }
    }
}

static void test_pkcs7_bundle(void)
{
    PKCS7 *bundle = PKCS7_new();
    g_assert_true(PKCS7_set_type(bundle, NID_pkcs7_signed) &&
                  PKCS7_content_new(bundle, NID_pkcs7_data) &&
                  PKCS7_add_certificate(bundle, csca->certificate) &&
                  PKCS7_add_certificate(bundle, signer->certificate));
    uint8_t *der = NULL;
    int size = i2d_PKCS7(bundle, &der);
    const char *changes = eg_test_add(eg_test_scratch(), "x.p7b", (EgSpan){der, (size_t)size});
    eg_assert_contains(changes, "added root");
    eg_assert_contains(changes, "1 signer, 1 new");
    OPENSSL_free(der);
    PKCS7_free(bundle);
}

static void test_bad_entry_spoils_no_other(void)
{
    const char *good = pem("CERTIFICATE", eg_test_der(csca));
    const char *text =
        eg_test_text("%s%.200s\n%s", pem("CERTIFICATE", eg_span_text("nonsense")), good, good);
    const char *store = eg_test_scratch();
    const char *changes = eg_test_add(store, "x", eg_span_text(text));
    eg_assert_contains(changes, "skipped unknown x, line 1: It is damaged");
    eg_assert_contains(changes, "skipped unknown x, line 4: It is cut short");
    eg_assert_valid(eg_test_judge(store, signer));

    g_autoptr(GString) many = g_string_new(NULL);
    for (int i = 0; i < 500; i++)
        g_string_append(many, "userCertificate:: AAAA\n");
    changes = eg_test_add(store, "x", eg_span_text(many->str));
    eg_assert_contains(changes, "refused unknown x: 500 of its 500 entries");
    g_assert_cmpuint(strlen(changes), <, 2000);
}

static void test_files_that_are_refused(void)
{
    EgSpan list = utopias_list(1);
    const EgPkiIdentity *list_signer = eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER);
    const EgPkiIdentity *revoked = eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER);
    EgSpan content = eg_test_object(EG_TAG_SEQUENCE, EG_BYTES(2, 1, 0),
                                    eg_test_object(EG_TAG_SET, eg_test_der(csca)));
    EgSigning now = {.time = eg_test_now()};
#define LIST_BY(by) eg_forger_sign(by, EG_OID_MASTER_LIST, content, now)
    const struct {
        EgSpan file;
        const char *words;
    } rows[] = {
        {EG_NO_BYTES, "no trust material"},
        {eg_span_text("<html>Please log in</html>"), "no trust material"},
        {eg_span_text("PK\3\4"), "Unpack it"},
        {eg_span_slice(list, 0, list.size - 1), "cut short"},
        {eg_test_replace(list, eg_span_text("Utopia"), eg_span_text("Utopie")),
         "not what was signed"},
        {LIST_BY(root), "certification authority"},
        {LIST_BY(eg_test_signer(root)), "extended key usage"},
        {LIST_BY(eg_test_issue(root, .role = EG_PKI_DEVIATION_LIST_SIGNER)), "extended key usage"},
        {LIST_BY(eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER,
                               .not_after = eg_test_now() - 1)),
         "expired"},
        {LIST_BY(revoked), "is revoked"},
        {eg_forger_sign(list_signer, EG_OID_MASTER_LIST, content, (EgSigning){0}),
         "no signing time"},
        {eg_forger_sign(list_signer, EG_OID_MASTER_LIST, EG_BYTES(5, 0), now), "malformed"},
        {eg_test_master_list(eg_test_csca(.state = &eg_atlantis), 1, EG_IDENTITIES(csca)),
         "not trusted"},
        {eg_test_der(eg_test_signer(NULL)), "not that of a CSCA"},
    };
    const char *store = eg_test_store(root);
    eg_test_add(store, "crl", eg_test_crl(root, 1, EG_IDENTITIES(revoked)));
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        const char *changes = eg_test_add(store, "x", rows[i].file);
        eg_assert_contains(changes, rows[i].words);
        g_assert_true(g_str_has_prefix(changes, "refused"));
    }
    eg_assert_finding(eg_test_judge(store, signer), SIGNER_CHAIN, UNDETERMINED, "unknown");

    /* A list outlives its signer's certificate. */
    const EgPkiIdentity *retired =
        eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER, .not_after = eg_test_now() - EG_DAY);
    now.time -= 2 * EG_DAY;
    eg_assert_contains(eg_test_add(store, "x", LIST_BY(retired)), "added master_list");
}

static void test_only_the_operator_names_roots(void)
{
    const char *store = eg_test_scratch();
    eg_assert_contains(
        eg_test_add(store, "pkd", eg_span_text(ldif("cACertificate", eg_test_der(csca)))),
        "never made an anchor");
    /* What a chip gives: signed files that enclose a CSCA, and a file that is one. */
    EgSigning enclosing = {.other_certificates = eg_test_der(csca)};
    eg_assert_contains(
        eg_test_add(store, "CardSecurity",
                    eg_forger_sign(signer, EG_OID_CARD_SECURITY, EG_BYTES(0x31, 0), enclosing)),
        "refused");
    g_autofree char *saved = g_path_get_dirname(eg_test_new_file("EF_DG13.bin", eg_test_der(csca)));
    eg_assert_contains(eg_test_import(store, saved), "nothing from a chip");
    eg_assert_finding(eg_test_judge(store, signer), SIGNER_CHAIN, UNDETERMINED, "is empty");

    /* A CSCA in a list cannot make anchors for other States by a list of its own. */
    eg_test_add(store, "atlantis", eg_test_join(eg_test_der(root), utopias_list(1)));
    const EgPkiIdentity *planted = eg_test_csca(.state = &eg_lemuria);
    eg_assert_contains(
        eg_test_add(store, "x", eg_test_master_list(csca, 1, EG_IDENTITIES(planted))),
        "refused master_list");
}

static void test_what_trust_refuses_is_noted(void)
{
    g_autoptr(GError) error = NULL;
    EgTrust *trust = eg_test_trust(NULL, EG_PATHS(eg_test_new_file("x", utopias_list(1))));
    const EgFindings *findings =
        eg_test_verify(eg_test_passport(signer), (EgVerifyInput){.trust = trust});
    eg_assert_contains(eg_test_note_lines(findings->notes), "x is not used");
    g_assert_null(
        eg_trust_open(NULL, EG_PATHS(eg_test_new_file("x", eg_span_text("hello"))), &error));
    eg_assert_error(error, EG_ERROR_USAGE);
}

static void test_folders(void)
{
    const char *top = eg_test_scratch();
    const char *deep = eg_test_text("%s/1/2/3/4/5/6/7", top);
    g_mkdir_with_parents(eg_test_text("%s/8", deep), 0700);
    g_rename(eg_test_new_file("x", eg_test_der(csca)), eg_test_text("%s/csca", deep));
    g_rename(eg_test_new_file("x", eg_span_text("Read me")), eg_test_text("%s/README", top));
    const char *changes = eg_test_import(top, top);
    eg_assert_contains(changes, "added root csca");
    eg_assert_contains(changes, "skipped unknown README");
    eg_assert_contains(changes, "limit of 8 folders");
    g_assert_null(strstr(eg_test_import(top, top), EG_STORE_FILE));
}

static void collect(const EgPacked *object, void *text)
{
    g_string_append_printf(text, "%u %s\n", object->line, eg_test_fingerprint(object->der));
}

static const char *unpack(EgSpan bytes, size_t window, GError **error)
{
    g_autoptr(GString) found = g_string_new(NULL);
    EgUnpacking unpacking = {window, collect, .data = found};
    FILE *file = fmemopen((void *)bytes.data, bytes.size, "r");
    if (eg_unpack(file, &unpacking, error))
        g_assert_cmpstr(unpacking.digest.text, ==, eg_test_fingerprint(bytes));
    (void)fclose(file);
    return eg_test_text("%u\n%s", unpacking.count, found->str);
}

static void test_long_text_is_read_in_pieces(void)
{
    EgSpan der = eg_span_slice(eg_test_der(signer), 0, 150);
    const char *const entries[] = {pem("CERTIFICATE", der), ldif("userCertificate", der)};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    for (size_t i = 0; i < 6; i++) {
        const char *one = entries[i % 2];
        EgSpan text =
            encoded(eg_test_text("%s%s%s%s", one, one, one, one), line_ends[i / 2], "UTF-8");
        const char *whole = unpack(text, text.size, NULL);
        g_assert_true(g_str_has_prefix(whole, "4\n"));
        for (size_t window = text.size / 4 + 20; window < text.size; window += 7)
            g_assert_cmpstr(unpack(text, window, NULL), ==, whole);
        g_autoptr(GError) error = NULL;
        unpack(text, 150, &error);
        eg_assert_error(error, EG_ERROR_LIMIT);
    }
}

static void test_limits(void)
{
    const char *store = eg_test_store(root);
    const char *sparse = eg_test_new_file("x", EG_BYTES(0x30, 0x84));
    g_assert_cmpint(truncate(sparse, EG_MAX_LIST_SIZE + 1), ==, 0);
    eg_assert_contains(eg_test_import(store, sparse), "limit of 32 MiB");
    g_assert_cmpint(truncate(sparse, EG_MAX_TRUST_FILE_SIZE + 1), ==, 0);
    eg_assert_contains(eg_test_import(store, sparse), "limit of 2048 MiB");

    g_auto(EgBuffer) members = {0};
    for (unsigned i = 0; i <= EG_MAX_LIST_MEMBERS; i++)
        eg_tlv_put(&members, EG_TAG_SEQUENCE, EG_NO_BYTES);
    EgSpan list = eg_forger_sign(
        eg_test_issue(root, .role = EG_PKI_MASTER_LIST_SIGNER), EG_OID_MASTER_LIST,
        eg_test_object(EG_TAG_SEQUENCE, eg_test_object(EG_TAG_SET, eg_buffer_span(&members))),
        (EgSigning){.time = eg_test_now()});
    eg_assert_contains(eg_test_add(store, "x", list), "limit of 20000 certificates");
}

static void note_progress(const char *name, double fraction, void *text)
{
    g_string_append_printf(text, "%s %.1f, ", name, fraction);
}

static void test_progress(void)
{
    const char *one = ldif("userCertificate", eg_test_der(signer));
    g_autoptr(GString) seen = g_string_new(NULL);
    g_autoptr(EgStore) store = eg_store_open(NULL, NULL);
    g_autoptr(GArray) changes = eg_changes_new();
    const char *const *paths =
        EG_PATHS(eg_test_new_file("pkd", eg_span_text(eg_test_text("%s%s", one, one))),
                 eg_test_new_file("list", eg_test_master_list(root, 1, EG_IDENTITIES(csca, csca))));
    EgEdit edit = {store, {.paths = paths, .progress = note_progress, .data = seen}, changes};
    eg_store_add_overlay(store);
    eg_edit_import_bytes(&edit, "root", eg_test_der(root));
    g_assert_true(eg_edit_import(&edit, NULL));
    g_assert_cmpstr(seen->str, ==, "root 0.0, pkd 0.0, pkd 0.5, list 0.0, list 0.0, list 0.5, ");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    root = eg_test_csca(.state = &eg_atlantis);
    csca = eg_test_csca();
    signer = eg_test_signer(csca);
    g_test_add_func("/import/any-order", test_any_order);
    g_test_add_func("/import/any-encoding", test_any_encoding);
    g_test_add_func("/import/pkcs7-bundle", test_pkcs7_bundle);
    g_test_add_func("/import/bad-entry-spoils-no-other", test_bad_entry_spoils_no_other);
    g_test_add_func("/import/files-that-are-refused", test_files_that_are_refused);
    g_test_add_func("/import/only-the-operator-names-roots", test_only_the_operator_names_roots);
    g_test_add_func("/import/what-trust-refuses-is-noted", test_what_trust_refuses_is_noted);
    g_test_add_func("/import/folders", test_folders);
    g_test_add_func("/import/long-text-is-read-in-pieces", test_long_text_is_read_in_pieces);
    g_test_add_func("/import/limits", test_limits);
    g_test_add_func("/import/progress", test_progress);
    return eg_test_run();
}
