/* What no terminal can avoid for the reference passport. Keys are parsed and contexts are made
 * beforehand, and no code of egate's runs while the clock does. */
#include "tests/bench/bench.h"

#include "app/specimen/holders.h"
#include "reader/crypto/key.h"

#include <malloc.h>
#include <openjpeg.h>
#include <openssl/rsa.h>

enum {
    /* PACE: two key pairs, two agreements and the mapping. Chip Authentication: one of each. */
    MULTIPLICATIONS = 7,
    SIGNATURES = 3,
    WARM_HEAP = 32 << 20,
    DIGEST_SIZE = 32,
    MAX_SIGNATURE_SIZE = 256,
};

typedef struct {
    EVP_PKEY_CTX *verifier;
    uint8_t bytes[MAX_SIGNATURE_SIZE];
    size_t size;
} Signature;

struct EgFloor {
    EC_GROUP *curve;
    BIGNUM *scalar;
    Signature signatures[SIGNATURES];
    const char *face; /* the path of a JPEG 2000 */
};

static const uint8_t digest[DIGEST_SIZE] = {1};

static void prepare(Signature *signature, EVP_PKEY *key)
{
    signature->size = sizeof signature->bytes;
    signature->verifier = EVP_PKEY_CTX_new_from_pkey(NULL, key, NULL);
    eg_must(EVP_PKEY_sign_init(signature->verifier) == 1);
    eg_must(EVP_PKEY_sign(signature->verifier, signature->bytes, &signature->size, digest,
                          sizeof digest) == 1);
    eg_must(EVP_PKEY_verify_init(signature->verifier) == 1);
    EVP_PKEY_free(key);
}

EgFloor *eg_floor_new(void)
{
    /* The heap keeps its pages. Otherwise faults would raise the floor by a quarter, or not,
     * depending on what ran before. */
    mallopt(M_MMAP_THRESHOLD, WARM_HEAP);
    mallopt(M_TRIM_THRESHOLD, WARM_HEAP);
    EgRecipe recipe = eg_test_recipe("reference-short");
    EgFloor *floor = g_new0(EgFloor, 1);
    floor->curve = EC_GROUP_new_by_curve_name(NID_brainpoolP256r1);
    floor->scalar = BN_new();
    eg_must(BN_rand_range(floor->scalar, EC_GROUP_get0_order(floor->curve)));
    prepare(&floor->signatures[0], eg_key_generate_ec(NID_brainpoolP256r1)); /* the CSCA */
    prepare(&floor->signatures[1], eg_key_generate_rsa(recipe.signer.rsa_bits));
    prepare(&floor->signatures[2], eg_key_generate_rsa(recipe.aa.rsa_bits));

    EgSpan face = eg_test_keep(eg_specimen_picture(eg_holder(recipe.holder)->pictures, ".jp2"));
    floor->face = eg_test_text("%s/face.jp2", eg_test_scratch());
    g_assert_true(
        g_file_set_contents(floor->face, (const char *)face.data, (gssize)face.size, NULL));
    return floor;
}

static void decode(opj_stream_t *stream)
{
    opj_dparameters_t parameters;
    opj_set_default_decoder_parameters(&parameters);
    opj_codec_t *codec = opj_create_decompress(OPJ_CODEC_JP2);
    opj_image_t *image = NULL;
    g_assert_true(opj_setup_decoder(codec, &parameters) && opj_read_header(stream, codec, &image) &&
                  opj_decode(codec, stream, image));
    opj_image_destroy(image);
    opj_destroy_codec(codec);
}

double eg_floor_run(const EgFloor *floor)
{
    g_autoptr(EC_POINT) point = EC_POINT_dup(EC_GROUP_get0_generator(floor->curve), floor->curve);
    g_autoptr(EC_POINT) product = EC_POINT_new(floor->curve);
    g_autoptr(BN_CTX) context = BN_CTX_new();
    opj_stream_t *stream = opj_stream_create_default_file_stream(floor->face, true);

    double start = eg_processor_ms();
    for (unsigned i = 0; i < MULTIPLICATIONS; i++)
        eg_must(EC_POINT_mul(floor->curve, product, NULL, point, floor->scalar, context));
    for (const Signature *each = floor->signatures; each < floor->signatures + SIGNATURES; each++)
        eg_must(EVP_PKEY_verify(each->verifier, each->bytes, each->size, digest, DIGEST_SIZE) == 1);
    decode(stream);
    double taken = eg_processor_ms() - start;

    opj_stream_destroy(stream);
    return taken;
}

void eg_floor_free(EgFloor *floor)
{
    for (size_t i = 0; i < SIGNATURES; i++)
        EVP_PKEY_CTX_free(floor->signatures[i].verifier);
    BN_free(floor->scalar);
    EC_GROUP_free(floor->curve);
    g_free(floor);
}
