#include "verify/name.h"

#include "reader/base/text.h"
#include "reader/crypto/hash.h"
#include "reader/iso7816/tlv.h"

#include <string.h>

/* Issuers that share C=CN with China, known by their organizationName. */
static const struct {
    const char *word;
    const char *state;
} territories[] = {{"hong kong", "HK"}, {"macao", "MO"}, {"macau", "MO"}};

EgDigest eg_digest(EgSpan bytes)
{
    g_autoptr(GBytes) hash = eg_hash(EG_HASH_SHA256, bytes);
    g_autofree char *hex = eg_span_to_hex(eg_span(hash));
    EgDigest digest;
    g_strlcpy(digest.text, hex, sizeof digest.text);
    return digest;
}

static EgSpan span_of(const ASN1_STRING *string)
{
    return (EgSpan){ASN1_STRING_get0_data(string), (size_t)ASN1_STRING_length(string)};
}

static char *value_of(const X509_NAME_ENTRY *entry)
{
    const ASN1_STRING *string = X509_NAME_ENTRY_get_data(entry);
    uint8_t *utf8 = NULL;
    int size = ASN1_STRING_to_UTF8(&utf8, string);
    char *text = eg_text_printable(size < 0 ? span_of(string) : (EgSpan){utf8, (size_t)size});
    OPENSSL_free(utf8);
    return g_strstrip(text);
}

static int compare_lines(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

static EgDigest digest_of_lines(GPtrArray *lines)
{
    g_ptr_array_sort(lines, compare_lines);
    g_autoptr(GString) joined = g_string_new(NULL);
    for (unsigned i = 0; i < lines->len; i++)
        g_string_append(joined, lines->pdata[i]);
    return eg_digest(eg_span_text(joined->str));
}

static const char *territory_of(const char *organisation)
{
    for (size_t i = 0; i < G_N_ELEMENTS(territories); i++)
        if (strstr(organisation, territories[i].word))
            return territories[i].state;
    return NULL;
}

EgName eg_name(const X509_NAME *name)
{
    EgName out = {0};
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) family = g_ptr_array_new();
    const char *territory = NULL;
    unsigned countries = 0;
    for (int i = 0; i < X509_NAME_entry_count(name); i++) {
        const X509_NAME_ENTRY *entry = X509_NAME_get_entry(name, i);
        const ASN1_OBJECT *type = X509_NAME_ENTRY_get_object(entry);
        g_autofree char *oid = eg_span_to_hex((EgSpan){OBJ_get0_data(type), OBJ_length(type)});
        g_autofree char *given = value_of(entry);
        g_autofree char *value = g_ascii_strdown(given, -1);
        char *line = g_strconcat(oid, "=", value, "\n", NULL);
        g_ptr_array_add(all, line);

        int nid = OBJ_obj2nid(type);
        if (nid != NID_serialNumber)
            g_ptr_array_add(family, line);
        if (nid == NID_organizationName && !territory)
            territory = territory_of(value);
        if (nid == NID_countryName) {
            bool sound = ++countries == 1 && g_ascii_isalpha(value[0]) &&
                         g_ascii_isalpha(value[1]) && !value[2];
            for (size_t letter = 0; letter < 2; letter++)
                out.country[letter] = (char)(sound ? g_ascii_toupper(value[letter]) : '\0');
        }
    }
    out.digest = digest_of_lines(all);
    out.family = digest_of_lines(family);
    bool apart = territory && eg_country_is_shared(out.country);
    g_strlcpy(out.state, apart ? territory : out.country, sizeof out.state);
    return out;
}

bool eg_name_parse(EgSpan der, EgName *name)
{
    g_autoptr(X509_NAME) parsed = der.size ? d2i_X509_NAME(NULL, &der.data, (long)der.size) : NULL;
    if (parsed)
        *name = eg_name(parsed);
    return parsed != NULL;
}

bool eg_country_is_shared(const char *country)
{
    return g_str_equal(country, "CN");
}

char *eg_name_text(const X509_NAME *name)
{
    GString *text = g_string_new(NULL);
    for (int i = 0; i < X509_NAME_entry_count(name); i++) {
        const X509_NAME_ENTRY *entry = X509_NAME_get_entry(name, i);
        g_autofree char *value = value_of(entry);
        g_string_append_printf(text, "%s%s=%s", i ? ", " : "",
                               OBJ_nid2sn(OBJ_obj2nid(X509_NAME_ENTRY_get_object(entry))), value);
    }
    return g_string_free(text, FALSE);
}

char *eg_name_label(const X509_NAME *name)
{
    /* Some CSCAs have no common name (Q49). */
    static const int telling[] = {NID_commonName, NID_organizationalUnitName, NID_organizationName};
    for (size_t i = 0; i < G_N_ELEMENTS(telling); i++) {
        int last = -1;
        for (int next; (next = X509_NAME_get_index_by_NID(name, telling[i], last)) >= 0;)
            last = next;
        if (last >= 0)
            return value_of(X509_NAME_get_entry(name, last));
    }
    return eg_name_text(name);
}

char *eg_serial_text(EgSpan value)
{
    EgSpan digits = eg_span_without_leading_zeros(value);
    return eg_span_to_hex(digits.size ? digits : EG_BYTES(0));
}

char *eg_serial_of(const ASN1_INTEGER *number)
{
    uint8_t *der = NULL;
    int size = i2d_ASN1_INTEGER(number, &der);
    EgSpan value;
    eg_must(size > 0 && eg_tlv_find((EgSpan){der, (size_t)size}, EG_TAG_INTEGER, &value));
    char *text = eg_serial_text(value);
    OPENSSL_free(der);
    return text;
}

char *eg_key_id_text(const ASN1_OCTET_STRING *key_id)
{
    return eg_span_to_hex(key_id ? span_of(key_id) : EG_NO_BYTES);
}
