#include "reader/access/messaging.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"

enum {
    TAG_ODD_CRYPTOGRAM = 0x85,
    TAG_CRYPTOGRAM = 0x87,
    TAG_MAC = 0x8E,
    TAG_EXPECTED = 0x97,
    TAG_STATUS = 0x99,
    PADDING_INDICATOR = 0x01,
};

typedef struct {
    EgProtection protection;
    EgCipher cipher;
    GBytes *encryption_key;
    GBytes *mac_key;
    EgBuffer counter;
} Messaging;

/* The objects of a protected command or answer. */
typedef struct {
    EgTlv cryptogram;
    EgSpan trailer; /* the value of DO 97 or DO 99 */
    EgSpan covered; /* all before the MAC */
    EgSpan mac;
} Parts;

static void count(Messaging *self)
{
    for (size_t i = self->counter.size; i > 0 && ++self->counter.data[i - 1] == 0; i--)
        continue;
}

static GBytes *initial_vector(const Messaging *self)
{
    if (self->cipher == EG_CIPHER_3DES)
        return NULL;
    return eg_encrypt(self->cipher, eg_span(self->encryption_key), EG_NO_BYTES,
                      eg_buffer_span(&self->counter));
}

/* `command` is NULL for an answer. */
static GBytes *mac_of(const Messaging *self, const EgCommand *command, EgSpan objects)
{
    g_auto(EgBuffer) input = {0};
    eg_buffer_put(&input, eg_buffer_span(&self->counter));
    if (command) {
        eg_buffer_put(&input, EG_BYTES(command->cla, command->ins, command->p1, command->p2));
        eg_pad(self->cipher, &input);
    }
    eg_buffer_put(&input, objects);
    if (self->cipher != EG_CIPHER_3DES)
        eg_pad(self->cipher, &input);
    return eg_mac(self->cipher, eg_span(self->mac_key), eg_buffer_span(&input));
}

static void put_mac(const Messaging *self, const EgCommand *command, EgBuffer *objects)
{
    g_autoptr(GBytes) mac = mac_of(self, command, eg_buffer_span(objects));
    eg_tlv_put(objects, TAG_MAC, eg_span(mac));
}

static void put_cryptogram(const Messaging *self, uint8_t instruction, EgSpan plain,
                           EgBuffer *objects)
{
    if (plain.size == 0)
        return;
    g_auto(EgBuffer) padded = {0};
    eg_buffer_put(&padded, plain);
    eg_pad(self->cipher, &padded);
    g_autoptr(GBytes) iv = initial_vector(self);
    g_autoptr(GBytes) encrypted = eg_encrypt(self->cipher, eg_span(self->encryption_key),
                                             eg_span(iv), eg_buffer_span(&padded));
    bool odd = instruction & 1;
    if (!odd)
        eg_buffer_put_byte(objects, PADDING_INDICATOR);
    eg_buffer_put(objects, eg_span(encrypted));
    eg_tlv_wrap(objects, 0, odd ? TAG_ODD_CRYPTOGRAM : TAG_CRYPTOGRAM);
}

/* False unless the objects are these, in this order, and end with the MAC. */
static bool split(EgSpan objects, EgTag trailer_tag, Parts *parts)
{
    *parts = (Parts){0};
    EgCursor cursor = {objects};
    EgCursor ahead = cursor;
    EgTlv first;
    if (eg_tlv_read(&ahead, &first) &&
        (first.tag == TAG_CRYPTOGRAM || first.tag == TAG_ODD_CRYPTOGRAM)) {
        parts->cryptogram = first;
        cursor = ahead;
    }
    eg_tlv_expect(&cursor, trailer_tag, &parts->trailer);
    parts->covered = eg_span_slice(objects, 0, objects.size - cursor.rest.size);
    return eg_tlv_expect(&cursor, TAG_MAC, &parts->mac) && eg_cursor_done(&cursor);
}

/* The plain data, or NULL. Nothing is decrypted before the MAC is found right. */
static GBytes *open_parts(const Messaging *self, const EgCommand *command, const Parts *parts)
{
    g_autoptr(GBytes) mac = mac_of(self, command, parts->covered);
    if (!eg_span_equal(eg_span(mac), parts->mac))
        return NULL;
    EgCursor encrypted = {parts->cryptogram.value};
    uint8_t indicator = PADDING_INDICATOR;
    if (parts->cryptogram.tag == TAG_CRYPTOGRAM)
        eg_cursor_byte(&encrypted, &indicator);
    if (indicator != PADDING_INDICATOR || encrypted.rest.size % self->protection.block_size != 0)
        return NULL;
    if (eg_cursor_done(&encrypted))
        return eg_bytes_new(EG_NO_BYTES);

    g_autoptr(GBytes) iv = initial_vector(self);
    g_autoptr(GBytes) padded =
        eg_decrypt(self->cipher, eg_span(self->encryption_key), eg_span(iv), encrypted.rest);
    EgSpan plain;
    return eg_unpad(eg_span(padded), &plain) ? eg_bytes_new(plain) : NULL;
}

static GBytes *protect(EgProtection *protection, const EgCommand *command)
{
    Messaging *self = (Messaging *)protection;
    count(self);
    EgCommand wire = *command;
    wire.cla |= EG_CLA_SECURE;
    g_auto(EgBuffer) objects = {0};
    put_cryptogram(self, command->ins, command->data, &objects);
    if (command->expected > 0) {
        size_t start = objects.size;
        eg_buffer_put_uint(&objects, eg_command_is_extended(command) ? 2 : 1, command->expected);
        eg_tlv_wrap(&objects, start, TAG_EXPECTED);
    }
    put_mac(self, &wire, &objects);
    wire.data = eg_buffer_span(&objects);
    wire.expected = eg_command_is_extended(&wire) ? EG_LE_EXTENDED : EG_LE_SHORT;
    return eg_command_encode(&wire);
}

static bool unprotect(EgProtection *protection, EgSpan wire, EgResponse *response, GError **error)
{
    Messaging *self = (Messaging *)protection;
    count(self);
    eg_response_parse(wire, response);
    g_autoptr(GBytes) objects = g_steal_pointer(&response->data);
    if (eg_span(objects).size == 0) /* whatever it says, even 9000, proves nothing (Q25) */
        return eg_fail(error, EG_ERROR_SESSION_LOST,
                       "The chip ended the secure session (%04X). Present the document again.",
                       response->status);
    Parts parts;
    if (split(eg_span(objects), TAG_STATUS, &parts) && parts.trailer.size == 2)
        response->data = open_parts(self, NULL, &parts);
    if (!response->data)
        return eg_fail(error, EG_ERROR_BAD_MAC,
                       "An answer of the chip failed its integrity check. Present the document "
                       "again; if it recurs, inspect it by hand.");
    response->status = (EgStatus)(parts.trailer.data[0] << 8 | parts.trailer.data[1]);
    return true;
}

EgStatus eg_messaging_open_command(EgProtection *protection, const EgCommand *wire,
                                   EgCommand *plain, GBytes **storage)
{
    Messaging *self = (Messaging *)protection;
    count(self);
    Parts parts;
    if (!split(wire->data, TAG_EXPECTED, &parts))
        return EG_SW_SM_OBJECT_MISSING;
    EgTag right_tag = wire->ins & 1 ? TAG_ODD_CRYPTOGRAM : TAG_CRYPTOGRAM;
    if ((parts.cryptogram.tag && parts.cryptogram.tag != right_tag) || parts.trailer.size > 2)
        return EG_SW_SM_OBJECT_WRONG;
    *storage = open_parts(self, wire, &parts);
    if (!*storage)
        return EG_SW_SM_OBJECT_WRONG;

    *plain = *wire;
    plain->cla &= (uint8_t)~EG_CLA_SECURE;
    plain->data = eg_span(*storage);
    plain->expected = 0;
    uint32_t le;
    if (eg_span_to_uint(parts.trailer, &le))
        plain->expected = le ? le : parts.trailer.size == 2 ? EG_LE_EXTENDED : EG_LE_SHORT;
    return EG_SW_OK;
}

GBytes *eg_messaging_seal_response(EgProtection *protection, uint8_t instruction, EgSpan data,
                                   EgStatus status)
{
    Messaging *self = (Messaging *)protection;
    count(self);
    g_auto(EgBuffer) objects = {0};
    put_cryptogram(self, instruction, data, &objects);
    eg_tlv_put(&objects, TAG_STATUS, EG_BYTES((uint8_t)(status >> 8), (uint8_t)status));
    put_mac(self, NULL, &objects);
    return eg_response_encode(eg_buffer_span(&objects), status);
}

static void release(EgProtection *protection)
{
    Messaging *self = (Messaging *)protection;
    g_bytes_unref(self->encryption_key);
    g_bytes_unref(self->mac_key);
    eg_buffer_clear(&self->counter);
    g_free(self);
}

EgProtection *eg_messaging_new(EgCipher cipher, EgSpan encryption_key, EgSpan mac_key,
                               EgSpan counter)
{
    size_t block_size = eg_cipher_block_size(cipher);
    g_assert(counter.size == 0 || counter.size == block_size);
    Messaging *self = g_new(Messaging, 1);
    *self = (Messaging){
        .protection = {protect, unprotect, release, block_size},
        .cipher = cipher,
        .encryption_key = eg_bytes_new(encryption_key),
        .mac_key = eg_bytes_new(mac_key),
    };
    eg_buffer_grow(&self->counter, block_size - counter.size);
    eg_buffer_put(&self->counter, counter);
    return &self->protection;
}

EgProtection *eg_messaging_from_secret(EgCipher cipher, EgSpan secret, EgSpan counter)
{
    g_autoptr(GBytes) encryption_key = eg_kdf(cipher, secret, EG_KDF_ENCRYPTION);
    g_autoptr(GBytes) mac_key = eg_kdf(cipher, secret, EG_KDF_MAC);
    return eg_messaging_new(cipher, eg_span(encryption_key), eg_span(mac_key), counter);
}
