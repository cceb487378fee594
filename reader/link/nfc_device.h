/* An open libnfc reader, as a radio for ISO/IEC 14443 frames. A call that the reader itself fails
 * gives EG_ERROR_READER_FAULT; the device must then be closed, as it may be out of step (Q60). */
#pragma once

#include "reader/link/isodep.h"
#include "reader/link/readers.h"

typedef struct EgNfcDevice EgNfcDevice;

/* Starts libnfc, which changes the environment: call it before other threads run. */
void eg_nfc_start(void);
/* The EgReaderInfo of the readers that a connstring covers, or of all for NULL. */
GPtrArray *eg_nfc_find(const char *connstring);

/* NULL unless the reader is ready and opens; `reader` then says why. */
EgNfcDevice *eg_nfc_device_open(EgReaderInfo *reader);
void eg_nfc_device_close(EgNfcDevice *device);

/* Until the next call, the work on the chip ends at `cancel` or after `limit_s` seconds. */
void eg_nfc_device_begin(EgNfcDevice *device, GCancellable *cancel, unsigned limit_s);

typedef enum {
    EG_NFC_106,
    EG_NFC_424_IF_OFFERED,
} EgNfcRate;

/* Switches the field off and on, and activates a chip of type A or B. Fails with EG_ERROR_NO_CHIP
 * if there is none, and with _CHIP_GONE if one answered but did not get through activation. */
bool eg_nfc_device_activate(EgNfcDevice *device, EgNfcRate rate, EgIsoDep *dep, GError **error);
