/* CMS SignedData (RFC 5652) in BER: EF.SOD, EF.CardSecurity, master lists and deviation lists.
 * This only parses and builds; verify/ judges. All spans but `content` borrow from the input. */
#pragma once

#include "reader/base/date.h"
#include "reader/lds/algorithm.h"

#define EG_MAX_SIGNERS 8U
#define EG_MAX_ENCLOSED_CERTIFICATES 16U

#define EG_OID_LDS_SECURITY_OBJECT "2.23.136.1.1.1"
#define EG_OID_MASTER_LIST "2.23.136.1.1.2"
#define EG_OID_DEVIATION_LIST "2.23.136.1.1.7"
#define EG_OID_CARD_SECURITY "0.4.0.127.0.7.3.2.1"

typedef struct {
    /* Either these two or the key identifier. */
    EgSpan issuer; /* a whole Name */
    EgSpan serial; /* an INTEGER's value */
    EgSpan key_id;

    EgHash digest; /* EG_HASH_NONE if unknown */
    /* Its hash is EG_HASH_NONE if the algorithm is unknown. With bare rsaEncryption it is
     * `digest`. */
    EgSignatureAlgorithm algorithm;
    EgSpan signature;

    /* The whole [0] object, or empty. If it is there, so are the next two, exactly once. */
    EgSpan attributes;
    EgSpan content_type; /* the signed copy */
    EgSpan message_digest;
    bool has_signing_time;
    EgTime signing_time;
} EgSignerInfo;

typedef struct {
    EgSpan content_type; /* an OID's value */
    GBytes *content;     /* joined, if it came in pieces */
    size_t certificate_count;
    EgSpan certificates[EG_MAX_ENCLOSED_CERTIFICATES];
    size_t signer_count; /* at least 1 */
    EgSignerInfo signers[EG_MAX_SIGNERS];
} EgSignedData;

/* From a ContentInfo. Fails with EG_ERROR_MALFORMED or _LIMIT. Starts as
 * `g_auto(EgSignedData) data = {0}`. */
bool eg_signed_data_parse(EgSpan content_info, EgSignedData *data, GError **error);
void eg_signed_data_clear(EgSignedData *data);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgSignedData, eg_signed_data_clear)

/* The content where it lies in the input, which it does unless it came in several pieces. */
bool eg_signed_data_peek(EgSpan content_info, EgSpan *content, GError **error);

/* What the signature covers: the attributes as a SET of definite length, or else the content. */
GBytes *eg_signed_data_message(const EgSignedData *data, const EgSignerInfo *signer);

typedef struct {
    EgSigner *signer;
    EgSignatureAlgorithm algorithm; /* its hash is also the digest of the content */
    EgSpan certificate;             /* the signer's, in DER */
    bool omit_certificate;          /* name the signer without enclosing it */
    EgSpan other_certificates;      /* more to enclose, one after the other */
    EgTime time;                    /* 0 for no signing time */
} EgSigning;

/* The whole issuer Name of an X.509 certificate, and its serial number's value. */
bool eg_certificate_identify(EgSpan certificate, EgSpan *issuer, EgSpan *serial, GError **error);

/* A ContentInfo in DER. `content_type` is dotted. */
GBytes *eg_signed_data_build(const char *content_type, EgSpan content, const EgSigning *signing,
                             GError **error);
