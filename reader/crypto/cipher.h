/* The symmetric side of Doc 9303 Part 11: key derivation (9.7), CBC and MACs (9.8.6, 9.8.7). */
#pragma once

#include "reader/base/bytes.h"

/* Numbered like the last arc of the PACE and Chip Authentication identifiers. */
typedef enum {
    EG_CIPHER_3DES = 1,
    EG_CIPHER_AES128,
    EG_CIPHER_AES192,
    EG_CIPHER_AES256,
} EgCipher;

typedef enum {
    EG_KDF_ENCRYPTION = 1,
    EG_KDF_MAC,
    EG_KDF_PASSWORD,
} EgKdfPurpose;

#define EG_MAC_SIZE ((size_t)8)

const char *eg_cipher_name(EgCipher cipher);
size_t eg_cipher_key_size(EgCipher cipher);
size_t eg_cipher_block_size(EgCipher cipher);

GBytes *eg_kdf(EgCipher cipher, EgSpan secret, EgKdfPurpose purpose);

/* CBC over whole blocks. An empty IV is zero. */
GBytes *eg_encrypt(EgCipher cipher, EgSpan key, EgSpan iv, EgSpan plain);
GBytes *eg_decrypt(EgCipher cipher, EgSpan key, EgSpan iv, EgSpan encrypted);

/* CMAC for AES. For 3DES the retail MAC, which pads the message itself. */
GBytes *eg_mac(EgCipher cipher, EgSpan key, EgSpan message);

/* ISO/IEC 9797-1 method 2: 80, then zeros to the end of the block. */
void eg_pad(EgCipher cipher, EgBuffer *buffer);
bool eg_unpad(EgSpan padded, EgSpan *plain);
