/* Any link as the card in vsmartcard's virtual PC/SC reader, vpcd. */
#pragma once

#include "reader/link/link.h"

/* Connects to vpcd on the loopback address, which inserts the card, and answers until cancelled.
 * The card is out of the reader while the chip is out of its field. Fails with EG_ERROR_NO_READER
 * if vpcd is not there, or goes away. */
bool eg_vpcd_serve(EgLink *chip, uint16_t port, GCancellable *cancel, GError **error);
