#include "app/report/records.h"

#include "reader/image/format.h"
#include "reader/lds/country.h"

static void add_state(EgValue *out, const char *state)
{
    eg_value_add_text(out, "state", state);
    eg_value_add_optional(out, "state_name", eg_state_name(state));
}

static void add_number(EgValue *out, const char *key, EgLds2Number number)
{
    if (number.present)
        eg_value_add_number(out, key, number.value);
}

static const char *mode_name(const char *mode)
{
    static const char *const modes[] = {"air", "sea", "land"};
    for (size_t i = 0; i < G_N_ELEMENTS(modes); i++)
        if (g_ascii_tolower(mode[0]) == modes[i][0] && mode[1] == '\0')
            return modes[i];
    return mode;
}

void eg_travel_record_describe(const EgTravelRecord *record, EgValue *out)
{
    add_state(out, record->state);
    eg_value_add_date(out, "date", record->date);
    eg_value_add_optional(out, "authority", record->authority);
    eg_value_add_optional(out, "location", record->location);
    eg_value_add_optional(out, "inspector", record->inspector);
    eg_value_add_optional(out, "mode", mode_name(record->mode));
    add_number(out, "stay_days", record->stay_days);
    eg_value_add_optional(out, "visa_status", record->visa_status);
    eg_value_add_optional(out, "inspection_result", record->result);
    eg_value_add_optional(out, "conditions", record->conditions);
    eg_value_add_number(out, "certificate", record->seal.certificate);
}

void eg_visa_describe(const EgVisa *visa, EgValue *out)
{
    add_state(out, visa->state);
    eg_value_add_optional(out, "document_type", visa->document_type);
    eg_value_add_optional(out, "document_number", visa->document_number);
    eg_value_add_optional(out, "place_of_issue", visa->place_of_issue);
    eg_value_add_date(out, "valid_from", visa->valid_from);
    eg_value_add_date(out, "valid_until", visa->valid_until);
    add_number(out, "entries", visa->entries);
    if (visa->stay.present) {
        EgValue *stay = eg_value_add(out, "stay", EG_VALUE_RECORD);
        eg_value_add_number(stay, "days", visa->stay.days);
        eg_value_add_number(stay, "months", visa->stay.months);
        eg_value_add_number(stay, "years", visa->stay.years);
    }
    eg_value_add_hex(out, "category", visa->category);
    eg_value_add_hex(out, "territory", visa->territory);
    eg_value_add_optional(out, "endorsements", visa->endorsements);
    eg_value_add_optional(out, "passport_number", visa->passport_number);
    eg_value_add_optional(out, "full_name", visa->full_name);
    eg_value_add_optional(out, "surname", visa->surname);
    eg_value_add_optional(out, "given_names", visa->given_names);
    eg_value_add_text(out, "sex", visa->sex[0] ? visa->sex : "X");
    eg_value_add_date(out, "birth_date", visa->birth_date);
    eg_value_add_optional(out, "nationality", visa->nationality);
    eg_value_add_optional(out, "mrz", visa->mrz);
    eg_value_add_optional(out, "mrv_a", visa->mrv_a);
    eg_value_add_optional(out, "mrv_b", visa->mrv_b);
    add_number(out, "biometrics_file_id", visa->biometrics_file);
    eg_value_add_number(out, "certificate", visa->seal.certificate);
}

void eg_biometric_describe(const EgBiometric *biometric, EgValue *out)
{
    eg_value_add_text(out, "format", eg_image_format_name(eg_image_format(biometric->data)));
    eg_value_add_number(out, "size", (int64_t)biometric->data.size);
    eg_value_add_number(out, "certificate", biometric->seal.certificate);
}
