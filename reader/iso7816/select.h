/* SELECT. Chips refuse one form and take another (Q10, Q11, Q12), so each call tries them all. */
#pragma once

#include "reader/iso7816/card.h"

bool eg_select_master_file(EgCard *card, GError **error);
bool eg_select_application(EgCard *card, EgSpan application_id, GError **error);
bool eg_select_file(EgCard *card, uint16_t id, GError **error);
