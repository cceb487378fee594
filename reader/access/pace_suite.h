/* The suites of PACE, and the arithmetic that both of its ends share (Doc 9303 Part 11, 4.4.3). */
#pragma once

#include "reader/access/password.h"
#include "reader/crypto/group.h"
#include "reader/lds/security_info.h"

/* The objects of MSE:Set AT and of GENERAL AUTHENTICATE (4.4.4, 4.4.5). */
enum {
    EG_TAG_DYNAMIC_DATA = 0x7C,
    EG_TAG_CHAT = 0x7F4C,
    EG_PACE_PROTOCOL = 0x80,
    EG_PACE_PASSWORD = 0x83,
    EG_PACE_PARAMETERS = 0x84,

    EG_PACE_NONCE = 0x80,
    EG_PACE_TERMINAL_MAPPING = 0x81,
    EG_PACE_CHIP_MAPPING = 0x82,
    EG_PACE_TERMINAL_KEY = 0x83,
    EG_PACE_CHIP_KEY = 0x84,
    EG_PACE_TERMINAL_TOKEN = 0x85,
    EG_PACE_CHIP_TOKEN = 0x86,
    EG_PACE_NEWEST_TRUST_POINT = 0x87,
    EG_PACE_CAM_DATA = 0x8A,
};

/* The group of a PACEInfo among `infos`; NULL if the suite cannot be run. Parameters that the chip
 * states itself are used only if they equal known ones (9.2.2). */
EgGroup *eg_pace_group(const EgSecurityInfos *infos, const EgSecurityInfo *suite);

/* The suites that can be run, strongest first. Returns their count. */
size_t eg_pace_suites(const EgSecurityInfos *infos,
                      const EgSecurityInfo *suites[EG_MAX_SECURITY_INFOS]);

GBytes *eg_pace_password_key(const EgPassword *password, EgCipher cipher);
/* Of the chip's nonce in integrated mapping; the terminal's is as long as the key. */
size_t eg_pace_nonce_size(EgCipher cipher);
bool eg_pace_map_integrated(EgGroup *group, EgCipher cipher, EgSpan chip_nonce,
                            EgSpan terminal_nonce, GError **error);
/* The token with which one end vouches for the other's public key. */
GBytes *eg_pace_token(const EgSecurityInfo *suite, EgSpan secret, EgSpan other_key);

/* The chip authentication data of CAM. Opening gives NULL for what does not decrypt. */
GBytes *eg_pace_seal_cam(EgCipher cipher, EgSpan secret, EgSpan scalar);
GBytes *eg_pace_open_cam(EgCipher cipher, EgSpan secret, EgSpan sealed);
