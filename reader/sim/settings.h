/* chip.conf: what a simulated chip's files do not say. */
#pragma once

#include "reader/access/password.h"
#include "reader/base/date.h"
#include "reader/crypto/hash.h"
#include "reader/iso7816/atr.h"
#include "reader/lds/document.h"
#include "reader/sim/quirks.h"

typedef struct {
    bool bac;
    bool pace; /* with neither, the chip has no access control */
    EgPassword mrz;
    EgPassword can;
    char **trust_points; /* file names, newest first */
    EgDate date;
    EgHash aa_hash;
    EgCapabilities buffers;
    size_t max_records;
    size_t file_space;
    size_t biometrics_files;
    size_t remove_at;
    unsigned quirks[EG_QUIRK_COUNT];
} EgSimSettings;

/* What the file leaves out, or all if there is none, follows from the document. */
bool eg_sim_settings_load(const char *folder, const EgDocument *document, EgSimSettings *settings,
                          GError **error);
void eg_sim_settings_clear(EgSimSettings *settings);
