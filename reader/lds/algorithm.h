/* The AlgorithmIdentifiers of hashes and signatures: RFC 4055, 5758 and 8017, and BSI TR-03111. */
#pragma once

#include "reader/crypto/signature.h"

/* From an AlgorithmIdentifier's content. False for an unknown one. `digest` stands in where the
 * identifier names only a kind of key. */
bool eg_signature_algorithm_parse(EgSpan identifier, EgHash digest,
                                  EgSignatureAlgorithm *algorithm);
/* Appends a whole AlgorithmIdentifier. */
void eg_signature_algorithm_put(EgBuffer *buffer, EgSignatureAlgorithm algorithm);

/* Reads a whole AlgorithmIdentifier, with or without NULL parameters (Q42). One of a signature,
 * which some signers put here, stands for its hash; an unknown one gives EG_HASH_NONE. */
bool eg_hash_algorithm_read(EgCursor *cursor, EgHash *hash);
void eg_hash_algorithm_put(EgBuffer *buffer, EgHash hash);
