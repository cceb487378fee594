/* Trust material in bulk. Every certificate is distinct and rightly signed. To save time, the
 * CSCAs are on P-256 and all the signers share one RSA key. */
#include "tests/bench/bench.h"

#include "reader/base/file.h"
#include "reader/crypto/key.h"
#include "reader/iso7816/tlv.h"

#include <stdio.h>

enum {
    STATES = 200,
    LDIF_COLUMNS = 76,
    SIGNER_BITS = 2048,
};

/* Stand in a pattern where each signer has its own number. */
#define SERIAL_MARK UINT64_C(0x4142434445464748)
#define SERIAL_BYTES "ABCDEFGH"
#define KEY_ID_MARK "key identifier mark."

typedef struct {
    EgTime at;
    EVP_PKEY *signer_key;
    FILE *download;
    uint32_t signers;
} Stock;

static void renumber(EgBuffer *body, const char *mark, size_t *offset, uint32_t number)
{
    if (!*offset) {
        const uint8_t *found = memmem(body->data, body->size, mark, strlen(mark));
        g_assert_nonnull(found);
        *offset = (size_t)(found - body->data) + 1;
    }
    memcpy(body->data + *offset, &number, sizeof number);
}

static void put_entry(Stock *stock, const char *country, EgSpan certificate)
{
    g_autofree char *text = g_base64_encode(certificate.data, certificate.size);
    (void)fprintf(stock->download,
                  "dn: sn=%u,o=dsc,c=%s,dc=data,dc=download,dc=pkd,dc=icao,dc=int\n"
                  "objectClass: inetOrgPerson\nuserCertificate;binary::",
                  stock->signers, country);
    for (size_t at = 0, size = strlen(text); at < size; at += LDIF_COLUMNS)
        (void)fprintf(stock->download, " %.*s\n", LDIF_COLUMNS, text + at);
    (void)fputc('\n', stock->download);
}

/* One certificate is issued as a pattern, and its body is signed again under each number. */
static void add_signers(Stock *stock, const EgPkiIdentity *csca, unsigned count)
{
    EgPkiProfile profile = {.role = EG_PKI_DOCUMENT_SIGNER,
                            .key = stock->signer_key,
                            .serial = SERIAL_MARK,
                            .key_id = eg_span_text(KEY_ID_MARK)};
    g_autoptr(EgPkiIdentity) pattern = eg_pki_issue(csca, &profile, stock->at);
    g_autoptr(GBytes) der = eg_pki_certificate(pattern);
    EgCursor parts = {EG_NO_BYTES};
    EgTlv body = {0};
    EgTlv algorithm = {0};
    g_assert_true(eg_tlv_find(eg_span(der), EG_TAG_SEQUENCE, &parts.rest) &&
                  eg_tlv_read(&parts, &body) && eg_tlv_read(&parts, &algorithm));

    size_t serial = 0;
    size_t key_id = 0;
    for (unsigned i = 0; i < count; i++) {
        g_auto(EgBuffer) certificate = {0};
        eg_buffer_put(&certificate, body.whole);
        renumber(&certificate, SERIAL_BYTES, &serial, ++stock->signers);
        renumber(&certificate, KEY_ID_MARK, &key_id, stock->signers);
        g_autoptr(GBytes) signature = eg_signature_make(
            csca->key,
            (EgSignatureAlgorithm){.scheme = EG_SCHEME_ECDSA_DER, .hash = EG_HASH_SHA256},
            eg_buffer_span(&certificate), NULL);
        eg_buffer_put(&certificate, algorithm.whole);
        size_t start = certificate.size;
        eg_buffer_put_byte(&certificate, 0);
        eg_buffer_put(&certificate, eg_span(signature));
        eg_tlv_wrap(&certificate, start, EG_TAG_BIT_STRING);
        eg_tlv_wrap(&certificate, 0, EG_TAG_SEQUENCE);
        put_entry(stock, csca->state->country, eg_buffer_span(&certificate));
    }
}

static const EgPkiState *state_of(unsigned number)
{
    static EgPkiState states[STATES];
    const char *country = eg_test_text("%c%c", 'A' + number / 26, 'A' + number % 26);
    states[number] = (EgPkiState){eg_test_text("X%s", country), country, "Specimen State"};
    return number == 0 ? &eg_utopia : &states[number];
}

static void save(const char *folder, const char *name, GBytes *content)
{
    g_assert_true(eg_file_save(eg_test_text("%s/%s", folder, name), eg_test_keep(content), NULL));
}

const char *eg_stock_make(EgWorld *world, unsigned anchors, unsigned signers)
{
    const char *folder = eg_test_scratch();
    g_autoptr(EVP_PKEY) signer_key = eg_key_generate_rsa(SIGNER_BITS);
    Stock stock = {eg_world_time(world), signer_key,
                   fopen(eg_test_text("%s/signers.ldif", folder), "we"), 0};
    g_assert_nonnull(stock.download);
    g_autoptr(GPtrArray) members =
        g_ptr_array_new_null_terminated(anchors, (GDestroyNotify)eg_pki_identity_free, true);
    for (unsigned i = 0; i < anchors; i++) {
        g_autoptr(EVP_PKEY) key = eg_key_generate_ec(NID_X9_62_prime256v1);
        EgPkiProfile profile = {
            .state = state_of(i % STATES),
            .key = key,
            .not_before = stock.at - 5000 * EG_DAY, /* older than the specimen's own CSCA */
        };
        EgPkiIdentity *csca = eg_pki_issue(NULL, &profile, stock.at);
        g_ptr_array_add(members, csca);
        add_signers(&stock, csca, signers / anchors);
        if (i < STATES)
            save(folder, eg_test_text("%u.crl", i),
                 eg_pki_crl(csca, &(EgPkiRevocations){0}, stock.at));
    }
    g_assert_no_errno(fclose(stock.download));

    const EgPkiIdentity *root = eg_world_identity(world, &eg_utopia, EG_PKI_CSCA);
    save(folder, "root.cer", eg_pki_certificate(root));
    save(folder, "root.crl", eg_pki_crl(root, &(EgPkiRevocations){0}, stock.at));
    save(folder, "anchors.ml",
         eg_pki_master_list(eg_world_identity(world, &eg_utopia, EG_PKI_MASTER_LIST_SIGNER),
                            (const EgPkiIdentity *const *)members->pdata, stock.at));
    return folder;
}
