#include "reader/lds/security_info.h"

#include "reader/base/error.h"
#include "reader/iso7816/oid.h"
#include "reader/lds/files.h"
#include "reader/lds/signed_data.h"

#define OID_CA_KEY EG_OID_BSI ".2.2.1"
#define OID_TA EG_OID_BSI ".2.2.2"
#define OID_CA EG_OID_BSI ".2.2.3"
#define OID_PACE EG_OID_BSI ".2.2.4"
#define OID_PLAIN_ECDSA EG_OID_BSI ".1.1.4.1"
#define OID_AA EG_OID_ICAO ".5"
#define OID_DIR EG_OID_ICAO ".13"

enum {
    ARC_DH = 1,
    ARC_ECDH = 2,
};

/* Doc 9303 Part 11, 9.2.3. */
static const struct {
    unsigned arc;
    EgMapping mapping;
    bool elliptic;
} mappings[] = {
    {1, EG_MAPPING_GENERIC, false},    {2, EG_MAPPING_GENERIC, true},
    {3, EG_MAPPING_INTEGRATED, false}, {4, EG_MAPPING_INTEGRATED, true},
    {6, EG_MAPPING_CAM, true},
};

static bool take_mapping(unsigned arc, EgSecurityInfo *info)
{
    for (size_t i = 0; i < G_N_ELEMENTS(mappings); i++) {
        if (mappings[i].arc == arc) {
            info->mapping = mappings[i].mapping;
            info->elliptic = mappings[i].elliptic;
            return true;
        }
    }
    return false;
}

static bool take_agreement(unsigned arc, EgSecurityInfo *info)
{
    info->elliptic = arc == ARC_ECDH;
    return arc == ARC_DH || arc == ARC_ECDH;
}

static bool take_cipher(unsigned arc, EgSecurityInfo *info)
{
    if (arc < EG_CIPHER_3DES || arc > EG_CIPHER_AES256)
        return false;
    info->cipher = arc;
    return info->mapping != EG_MAPPING_CAM || arc != EG_CIPHER_3DES;
}

static EgInfoKind identify(EgSecurityInfo *info)
{
    unsigned arcs[2];
    if (eg_oid_is_under(info->oid, OID_PACE, arcs, 2))
        return take_mapping(arcs[0], info) && take_cipher(arcs[1], info) ? EG_INFO_PACE
                                                                         : EG_INFO_UNKNOWN;
    if (eg_oid_is_under(info->oid, OID_PACE, arcs, 1))
        return take_mapping(arcs[0], info) ? EG_INFO_PACE_PARAMETERS : EG_INFO_UNKNOWN;
    if (eg_oid_is_under(info->oid, OID_CA, arcs, 2))
        return take_agreement(arcs[0], info) && take_cipher(arcs[1], info) ? EG_INFO_CA
                                                                           : EG_INFO_UNKNOWN;
    if (eg_oid_is_under(info->oid, OID_CA_KEY, arcs, 1))
        return take_agreement(arcs[0], info) ? EG_INFO_CA_KEY : EG_INFO_UNKNOWN;
    if (eg_oid_is(info->oid, OID_TA))
        return EG_INFO_TA;
    if (eg_oid_is(info->oid, OID_AA))
        return EG_INFO_AA;
    return eg_oid_is(info->oid, OID_DIR) ? EG_INFO_DIR : EG_INFO_UNKNOWN;
}

static bool read_optional_id(EgCursor *fields, EgSecurityInfo *info)
{
    info->has_id = eg_tlv_expect_uint(fields, EG_TAG_INTEGER, &info->id);
    return info->has_id || eg_cursor_done(fields);
}

static bool read_public_key(EgCursor *fields, EgSecurityInfo *info)
{
    EgTlv key;
    EgSpan part;
    if (!eg_tlv_read(fields, &key) || key.tag != EG_TAG_SEQUENCE)
        return false;
    info->data = key.whole;
    EgCursor parts = {key.value};
    return eg_tlv_expect(&parts, EG_TAG_SEQUENCE, &part) &&
           eg_tlv_expect(&parts, EG_TAG_BIT_STRING, &part);
}

/* The standard names the hash by BSI's plain ECDSA; issuers also use X9.62's, or the bare hash. */
static bool read_hash(EgCursor *fields, EgSecurityInfo *info)
{
    EgSignatureAlgorithm algorithm;
    EgSpan oid;
    bool named = eg_signature_algorithm_parse(fields->rest, EG_HASH_NONE, &algorithm);
    if (!eg_tlv_expect(fields, EG_TAG_OID, &oid))
        return false;
    info->hash = named ? algorithm.hash : eg_hash_from_oid(oid);
    return true;
}

static bool read_fields(EgCursor *fields, EgSecurityInfo *info)
{
    EgSpan file;
    switch (info->kind) {
    case EG_INFO_PACE:
    case EG_INFO_CA:
        return eg_tlv_expect_uint(fields, EG_TAG_INTEGER, &info->version) &&
               read_optional_id(fields, info);
    case EG_INFO_PACE_PARAMETERS:
        return eg_tlv_expect(fields, EG_TAG_SEQUENCE, &info->data) &&
               read_optional_id(fields, info);
    case EG_INFO_CA_KEY:
        return read_public_key(fields, info) && read_optional_id(fields, info);
    case EG_INFO_TA:
        if (!eg_tlv_expect_uint(fields, EG_TAG_INTEGER, &info->version))
            return false;
        info->has_id = eg_tlv_expect(fields, EG_TAG_SEQUENCE, &file) &&
                       eg_tlv_expect_uint(&(EgCursor){file}, EG_TAG_OCTET_STRING, &info->id);
        return info->id <= UINT16_MAX;
    case EG_INFO_AA:
        return eg_tlv_expect_uint(fields, EG_TAG_INTEGER, &info->version) &&
               read_hash(fields, info);
    case EG_INFO_DIR:
        return eg_tlv_expect(fields, EG_TAG_OCTET_STRING, &info->data);
    default:
        return true;
    }
}

static EgSecurityInfo read_info(const EgTlv *entry, EgNotes *notes)
{
    EgSecurityInfo info = {.whole = entry->whole};
    EgCursor fields = {entry->value};
    if (entry->tag == EG_TAG_SEQUENCE && eg_tlv_expect(&fields, EG_TAG_OID, &info.oid)) {
        info.kind = identify(&info);
        if (read_fields(&fields, &info))
            return info;
    }
    eg_note(notes, "A SecurityInfo (%s) is malformed, and was not used.",
            info.oid.size ? eg_oid_text(info.oid).text : "with no identifier");
    return (EgSecurityInfo){.kind = EG_INFO_MALFORMED, .whole = info.whole, .oid = info.oid};
}

bool eg_security_infos_parse(EgSpan set, EgSecurityInfos *infos, EgNotes *notes, GError **error)
{
    infos->count = 0;
    EgTlv outer;
    if (!eg_tlv_read(&(EgCursor){set}, &outer) ||
        (outer.tag != EG_TAG_SET && outer.tag != EG_TAG_SEQUENCE))
        return eg_fail(error, EG_ERROR_MALFORMED, "The SecurityInfos are cut short or no SET.");

    size_t count = 0;
    EgCursor entries = {outer.value};
    for (EgTlv entry; eg_tlv_next(&entries, &entry);) {
        if (count == EG_MAX_SECURITY_INFOS)
            return eg_fail(error, EG_ERROR_LIMIT,
                           "There are more SecurityInfos than the limit of %u.",
                           EG_MAX_SECURITY_INFOS);
        infos->items[count++] = read_info(&entry, notes);
    }
    if (!eg_cursor_done(&entries))
        return eg_fail(error, EG_ERROR_MALFORMED, "The last SecurityInfo is cut short.");
    infos->count = count;
    return true;
}

bool eg_security_infos_parse_file(EgFile file, EgSpan content, EgSecurityInfos *infos,
                                  EgNotes *notes, GError **error)
{
    infos->count = 0;
    EgSpan set = content;
    if (file == EG_FILE_DG14 && !eg_file_unwrap(file, content, &set, error))
        return false;
    if ((file == EG_FILE_CARD_SECURITY && !eg_signed_data_peek(content, &set, error)) ||
        !eg_security_infos_parse(set, infos, notes, error)) {
        g_prefix_error(error, "%s: ", eg_file_info(file)->name);
        return false;
    }
    return true;
}

const EgSecurityInfo *eg_security_infos_find(const EgSecurityInfos *infos, EgInfoKind kind)
{
    for (size_t i = 0; i < infos->count; i++)
        if (infos->items[i].kind == kind)
            return &infos->items[i];
    return NULL;
}

unsigned eg_pace_strength(const EgSecurityInfo *pace)
{
    /* Bits of security (NIST SP 800-57), by parameter id and by cipher. 3DES has two keys. */
    static const unsigned groups[] = {80,  112, 112, [8] = 96, 96,  112, 112,
                                      128, 128, 160, 192,      192, 256, 256};
    static const unsigned ciphers[] = {[EG_CIPHER_3DES] = 80, 128, 192, 256};
    unsigned group = pace->has_id && pace->id < G_N_ELEMENTS(groups) ? groups[pace->id] : 0;
    unsigned cipher = ciphers[pace->cipher];
    return 1 + ((MIN(group, cipher) << 20) | (cipher << 11) | (group << 2) | pace->mapping);
}

static unsigned mapping_arc(const EgSecurityInfo *info)
{
    for (size_t i = 0; i < G_N_ELEMENTS(mappings); i++)
        if (mappings[i].mapping == info->mapping && mappings[i].elliptic == info->elliptic)
            return mappings[i].arc;
    return 0;
}

char *eg_security_info_oid(const EgSecurityInfo *info)
{
    unsigned agreement = info->elliptic ? ARC_ECDH : ARC_DH;
    switch (info->kind) {
    case EG_INFO_PACE:
        return g_strdup_printf(OID_PACE ".%u.%u", mapping_arc(info), info->cipher);
    case EG_INFO_PACE_PARAMETERS:
        return g_strdup_printf(OID_PACE ".%u", mapping_arc(info));
    case EG_INFO_CA:
        return g_strdup_printf(OID_CA ".%u.%u", agreement, info->cipher);
    case EG_INFO_CA_KEY:
        return g_strdup_printf(OID_CA_KEY ".%u", agreement);
    case EG_INFO_TA:
        return g_strdup(OID_TA);
    case EG_INFO_AA:
        return g_strdup(OID_AA);
    case EG_INFO_DIR:
        return g_strdup(OID_DIR);
    default:
        return g_strdup(eg_oid_text(info->oid).text);
    }
}

static void put_info(EgBuffer *set, const EgSecurityInfo *info)
{
    size_t start = set->size;
    g_autofree char *oid = eg_security_info_oid(info);
    eg_oid_put(set, EG_TAG_OID, oid);

    uint32_t usual_version = info->kind == EG_INFO_PACE ? 2 : 1;
    if (info->kind == EG_INFO_PACE_PARAMETERS)
        eg_tlv_put(set, EG_TAG_SEQUENCE, info->data);
    else if (info->kind == EG_INFO_CA_KEY)
        eg_buffer_put(set, info->data);
    else if (info->kind == EG_INFO_DIR)
        eg_tlv_put(set, EG_TAG_OCTET_STRING, info->data);
    else
        eg_tlv_put_uint(set, EG_TAG_INTEGER, info->version ? info->version : usual_version);

    if (info->kind == EG_INFO_AA) {
        g_autofree char *algorithm = g_strdup_printf(OID_PLAIN_ECDSA ".%u", info->hash);
        eg_oid_put(set, EG_TAG_OID, algorithm);
    } else if (info->kind == EG_INFO_TA && info->has_id) {
        size_t file = set->size;
        eg_buffer_put_uint(set, 2, info->id);
        eg_tlv_wrap(set, file, EG_TAG_OCTET_STRING);
        eg_tlv_wrap(set, file, EG_TAG_SEQUENCE);
    } else if (info->has_id) {
        eg_tlv_put_uint(set, EG_TAG_INTEGER, info->id);
    }
    eg_tlv_wrap(set, start, EG_TAG_SEQUENCE);
}

GBytes *eg_security_infos_build(const EgSecurityInfo *items, size_t count)
{
    g_auto(EgBuffer) set = {0};
    for (size_t i = 0; i < count; i++) {
        if (items[i].kind == EG_INFO_UNKNOWN || items[i].kind == EG_INFO_MALFORMED)
            eg_buffer_put(&set, items[i].whole);
        else
            put_info(&set, &items[i]);
    }
    return eg_tlv_new(EG_TAG_SET, eg_buffer_span(&set));
}
