/* Targets for trust material. */
#include "tests/fuzz/fuzz.h"

#include "app/specimen/pki.h"
#include "reader/iso7816/oid.h"
#include "verify/import.h"
#include "verify/offer.h"
#include "verify/unpack.h"

/* An input is a whole file, or else the content of a list whose signature has been found right. */
typedef enum {
    WHOLE_FILE,
    MASTER_LIST,
    DEVIATION_LIST,
    DEFECT_LIST,
    KIND_COUNT,
} Kind;

/* Version, hash and one entry: `documents`, with one description. */
static void seed_entry(GPtrArray *seeds, Kind kind, const char *documents, const char *deviation)
{
    g_autoptr(GBytes) criteria = eg_bytes_from_hex(documents);
    g_auto(EgBuffer) list = {0};
    eg_tlv_put_uint(&list, EG_TAG_INTEGER, 0);
    size_t entry = list.size;
    eg_buffer_put(&list, eg_span(criteria));
    size_t description = list.size;
    eg_oid_put(&list, EG_TAG_OID, deviation);
    eg_buffer_put(&list, EG_BYTES(0xA0, 3, EG_TAG_INTEGER, 1, 2));
    eg_tlv_wrap(&list, description, EG_TAG_SEQUENCE);
    eg_tlv_wrap(&list, description, EG_TAG_SET);
    eg_tlv_wrap(&list, entry, EG_TAG_SEQUENCE);
    eg_tlv_wrap(&list, entry, EG_TAG_SET);
    eg_tlv_wrap(&list, 0, EG_TAG_SEQUENCE);
    eg_fuzz_seed_as(seeds, kind, eg_buffer_span(&list));
}

static void seed_lists(GPtrArray *seeds)
{
    g_autoptr(GBytes) csca = eg_fuzz_load("trust/XAT-csca.cer");
    g_autoptr(GBytes) crl = eg_fuzz_load("trust/UTO.crl");
    g_autoptr(EgPkiIdentity) root =
        eg_pki_issue(NULL, &(EgPkiProfile){.state = &eg_lemuria}, EG_FUZZ_TIME);
    g_autoptr(EgPkiIdentity) signer =
        eg_pki_issue(root, &(EgPkiProfile){.role = EG_PKI_MASTER_LIST_SIGNER}, EG_FUZZ_TIME);
    g_autoptr(GBytes) list =
        eg_pki_master_list(signer, (const EgPkiIdentity *const[]){root, NULL}, EG_FUZZ_TIME);
    g_autoptr(GBytes) certificate = eg_pki_certificate(root);
    g_auto(EgBuffer) both = {0};
    eg_buffer_put(&both, eg_span(certificate));
    eg_buffer_put(&both, eg_span(list));
    EgSpan content;
    g_assert_true(eg_signed_data_peek(eg_span(list), &content, NULL));
    eg_fuzz_seed_as(seeds, WHOLE_FILE, eg_span(csca));
    eg_fuzz_seed_as(seeds, WHOLE_FILE, eg_span(crl));
    eg_fuzz_seed_as(seeds, WHOLE_FILE, eg_buffer_span(&both));
    eg_fuzz_seed_as(seeds, MASTER_LIST, content);
    seed_entry(seeds, DEVIATION_LIST,
               "3023 800150 820101 A414 18083230323030313031 18083230333030313031 A505 1303413132",
               EG_OID_ICAO ".7.2.2");
    seed_entry(seeds, DEVIATION_LIST, "3014 A112 300D310B300906035504061302 5554 020101",
               EG_OID_ICAO ".7.1.1");
    seed_entry(seeds, DEFECT_LIST, "8002 0102", EG_OID_BSI ".3.1.5.2.1");
}

static bool run_lists(EgSpan input)
{
    static const EgSourceKind kinds[] = {EG_SOURCE_UNKNOWN, EG_SOURCE_MASTER_LIST,
                                         EG_SOURCE_DEVIATION_LIST, EG_SOURCE_DEFECT_LIST};
    Kind kind = eg_fuzz_choose(&input, KIND_COUNT);
    g_autoptr(EgStore) store = eg_store_open(NULL, NULL);
    g_autoptr(GArray) changes = eg_changes_new();
    EgEdit edit = {.store = store, .changes = changes};
    eg_store_add_overlay(store);
    if (kind == WHOLE_FILE) {
        g_autoptr(GBytes) root = eg_fuzz_load("trust/UTO-csca.cer");
        eg_edit_import_bytes(&edit, "root", eg_span(root));
        g_array_set_size(changes, 0);
        eg_edit_import_bytes(&edit, "input", input);
    } else {
        EgSource source = {.kind = kinds[kind], .name = "input", .owner = &(EgName){.state = "UT"}};
        eg_list_store(&edit, &source, input, source.name);
    }
    g_assert_true(eg_store_is_sound(store, NULL));

    bool added = changes->len > 0;
    for (unsigned i = 0; i < changes->len; i++) {
        const EgChange *change = &g_array_index(changes, EgChange, i);
        eg_fuzz_require_printable(change->detail);
        added = added && change->outcome == EG_CHANGE_ADDED;
    }
    return added;
}

const EgFuzzTarget eg_fuzz_lists = {"lists", 4096, seed_lists, run_lists};

static void seed_ldif(GPtrArray *seeds)
{
    static const char *const wrappers[][2] = {
        {"version: 1\n\ndn: c=UT\n# a comment\ncertificateRevocationList;binary:: ",
         "\n\ndn: o=ml\n"},
        {"-----BEGIN X509 CRL-----\r\n", "\r\n-----END X509 CRL-----\r\n"},
        {"", "\n"},
    };
    g_autoptr(GBytes) crl = eg_fuzz_load("trust/UTO.crl");
    g_autofree char *base64 = g_base64_encode(eg_span(crl).data, eg_span(crl).size);
    for (size_t i = 0; i < G_N_ELEMENTS(wrappers); i++) {
        g_autofree char *text =
            g_strdup_printf("%s%.64s\n %s%s", wrappers[i][0], base64, base64 + 64, wrappers[i][1]);
        eg_fuzz_seed(seeds, eg_span_text(text));
    }
    eg_fuzz_seed(seeds, eg_span(crl));
}

static void take_object(const EgPacked *object, void *whole)
{
    g_assert_true(object->fraction >= 0 && object->fraction <= 1);
    g_autoptr(GBytes) copy = eg_bytes_new(object->der); /* shows the sanitizer every byte */
    *(bool *)whole |= eg_tlv_read(&(EgCursor){eg_span(copy)}, &(EgTlv){0});
}

/* PEM and bare base64 too. The window is small, so that inputs span several. */
static bool run_ldif(EgSpan input)
{
    bool whole = false;
    g_autoptr(GError) error = NULL;
    EgUnpacking unpacking = {.window = 512, .found = take_object, .data = &whole};
    FILE *file = input.size > 0 ? fmemopen((void *)input.data, input.size, "r") : NULL;
    if (file) {
        g_assert_true(eg_unpack(file, &unpacking, &error) == !error);
        (void)fclose(file);
    }
    return whole;
}

const EgFuzzTarget eg_fuzz_ldif = {"ldif", 2048, seed_ldif, run_ldif};
