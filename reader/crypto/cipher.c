#include "reader/crypto/cipher.h"

#include "reader/crypto/hash.h"

static const struct {
    const char *name;
    const char *cbc_name;
    size_t key_size;
    size_t block_size;
    EgHash kdf_hash;
    const EVP_CIPHER *(*cbc)(void);
} ciphers[] = {
    [EG_CIPHER_3DES] = {"3DES", "DES-EDE-CBC", 16, 8, EG_HASH_SHA1, EVP_des_ede_cbc},
    [EG_CIPHER_AES128] = {"AES-128", "AES-128-CBC", 16, 16, EG_HASH_SHA1, EVP_aes_128_cbc},
    [EG_CIPHER_AES192] = {"AES-192", "AES-192-CBC", 24, 16, EG_HASH_SHA256, EVP_aes_192_cbc},
    [EG_CIPHER_AES256] = {"AES-256", "AES-256-CBC", 32, 16, EG_HASH_SHA256, EVP_aes_256_cbc},
};

const char *eg_cipher_name(EgCipher cipher)
{
    return ciphers[cipher].name;
}

size_t eg_cipher_key_size(EgCipher cipher)
{
    return ciphers[cipher].key_size;
}

size_t eg_cipher_block_size(EgCipher cipher)
{
    return ciphers[cipher].block_size;
}

GBytes *eg_kdf(EgCipher cipher, EgSpan secret, EgKdfPurpose purpose)
{
    g_auto(EgBuffer) input = {0};
    eg_buffer_put(&input, secret);
    eg_buffer_put_uint(&input, 4, purpose);
    g_autoptr(GBytes) digest = eg_hash(ciphers[cipher].kdf_hash, eg_buffer_span(&input));
    return g_bytes_new_from_bytes(digest, 0, eg_cipher_key_size(cipher));
}

static GBytes *cbc(EgCipher cipher, EgSpan key, EgSpan iv, EgSpan input, bool encrypt)
{
    static const uint8_t zero_iv[EVP_MAX_IV_LENGTH];
    size_t block = eg_cipher_block_size(cipher);
    g_assert(key.size == eg_cipher_key_size(cipher) && input.size % block == 0);
    g_assert(iv.size == 0 || iv.size == block);

    g_auto(EgBuffer) output = {0};
    g_autoptr(EVP_CIPHER_CTX) context = EVP_CIPHER_CTX_new();
    int written = 0;
    eg_must(context && EVP_CipherInit_ex2(context, ciphers[cipher].cbc(), key.data,
                                          iv.size ? iv.data : zero_iv, encrypt, NULL));
    eg_must(EVP_CIPHER_CTX_set_padding(context, 0));
    eg_must(EVP_CipherUpdate(context, eg_buffer_grow(&output, input.size), &written, input.data,
                             (int)input.size));
    return eg_buffer_finish(&output);
}

GBytes *eg_encrypt(EgCipher cipher, EgSpan key, EgSpan iv, EgSpan plain)
{
    return cbc(cipher, key, iv, plain, true);
}

GBytes *eg_decrypt(EgCipher cipher, EgSpan key, EgSpan iv, EgSpan encrypted)
{
    return cbc(cipher, key, iv, encrypted, false);
}

/* ISO/IEC 9797-1 algorithm 3. OpenSSL's default provider lacks single DES, but 3DES with both
 * halves of its key alike is the same. */
static GBytes *retail_mac(EgSpan key, EgSpan message)
{
    g_auto(EgBuffer) single_key = {0};
    eg_buffer_put(&single_key, eg_span_slice(key, 0, 8));
    eg_buffer_put(&single_key, eg_span_slice(key, 0, 8));
    g_auto(EgBuffer) padded = {0};
    eg_buffer_put(&padded, message);
    eg_pad(EG_CIPHER_3DES, &padded);

    size_t last = padded.size - 8;
    g_autoptr(GBytes) chain = eg_encrypt(EG_CIPHER_3DES, eg_buffer_span(&single_key), EG_NO_BYTES,
                                         eg_span_slice(eg_buffer_span(&padded), 0, last));
    EgSpan iv = last ? eg_span_from(eg_span(chain), last - 8) : EG_NO_BYTES;
    return eg_encrypt(EG_CIPHER_3DES, key, iv, eg_span_from(eg_buffer_span(&padded), last));
}

GBytes *eg_mac(EgCipher cipher, EgSpan key, EgSpan message)
{
    if (cipher == EG_CIPHER_3DES)
        return retail_mac(key, message);
    uint8_t mac[EVP_MAX_BLOCK_LENGTH];
    eg_must(EVP_Q_mac(NULL, "CMAC", NULL, ciphers[cipher].cbc_name, NULL, key.data, key.size,
                      message.data, message.size, mac, sizeof mac, NULL));
    return eg_bytes_new((EgSpan){mac, EG_MAC_SIZE});
}

void eg_pad(EgCipher cipher, EgBuffer *buffer)
{
    size_t block = eg_cipher_block_size(cipher);
    *eg_buffer_grow(buffer, block - buffer->size % block) = 0x80;
}

bool eg_unpad(EgSpan padded, EgSpan *plain)
{
    size_t size = padded.size;
    while (size > 0 && padded.data[size - 1] == 0)
        size--;
    if (size == 0 || padded.data[size - 1] != 0x80)
        return false;
    *plain = eg_span_slice(padded, 0, size - 1);
    return true;
}
