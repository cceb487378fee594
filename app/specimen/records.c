#include "app/specimen/holders.h"
#include "app/specimen/parts.h"
#include "app/write/write.h"
#include "reader/lds/lds2.h"

#define SET(field, text) g_strlcpy(field, text, sizeof(field))

enum {
    DAYS_SINCE_LAST_TRIP = 62,
    DAYS_OF_HISTORY = 1300, /* within the age of the document */
    MAX_DAYS_BETWEEN_TRIPS = 97,
    MAX_DAYS_OF_TRIP = 9,
    VISA_DAYS = 365,
    VISA_AGE = 120,
};

static const struct {
    const EgPkiState *state;
    const char *authority;
    const char *port;
    const char *mode;
} places[] = {
    {&eg_atlantis, "ATLBORDER", "POSEIDONIA", "A"},
    {&eg_lemuria, "LEMPOLICE", "PORTKUMARI", "S"},
};

static void clear_sealing(EgSealing *sealing)
{
    eg_signer_free(sealing->signer);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgSealing, clear_sealing)

/* Stores the signer's certificate on the chip, unless it is there. */
static EgSealing sealing_by(EgSpecimen *specimen, EgRecordFile file, const EgPkiState *state,
                            EgPkiRole role)
{
    const EgPkiIdentity *signer = eg_world_identity(specimen->world, state, role);
    g_autoptr(GBytes) certificate = eg_pki_certificate(signer);
    g_autoptr(GBytes) record = eg_certificate_record_build(eg_span(certificate), NULL);
    GPtrArray *stored = specimen->document->records[file];
    unsigned index = stored->len;
    if (!g_ptr_array_find_with_equal_func(stored, record, g_bytes_equal, &index))
        g_ptr_array_add(stored, g_bytes_ref(record));
    return (EgSealing){eg_signer_new(signer->key), eg_seal_default_algorithm(signer->key),
                       index + 1};
}

static EgDate days_ago(const EgSpecimen *specimen, unsigned days)
{
    return eg_time_date(eg_world_time(specimen->world) - days * EG_DAY);
}

/* Record `index` of `count`. Trips alternate between the places, and the last goes to the first. */
static void add_travel_record(EgSpecimen *specimen, unsigned index, unsigned count)
{
    unsigned trips = (count + 1) / 2;
    unsigned later_trips = trips - 1 - index / 2;
    unsigned interval = MIN(MAX_DAYS_BETWEEN_TRIPS, DAYS_OF_HISTORY / trips);
    unsigned age = DAYS_SINCE_LAST_TRIP + later_trips * interval;
    bool entry = index % 2 == 0;
    size_t place = later_trips % G_N_ELEMENTS(places);

    EgTravelRecord record = {
        .date = days_ago(specimen, entry ? age : age - MIN(MAX_DAYS_OF_TRIP, interval / 2)),
        .inspector = "SPECIMEN",
        .stay_days = {entry, 90},
    };
    SET(record.state, places[place].state->code);
    SET(record.authority, places[place].authority);
    SET(record.location, places[place].port);
    SET(record.mode, places[place].mode);
    g_auto(EgSealing) sealing = sealing_by(specimen, EG_RECORDS_TRAVEL_CERTIFICATES,
                                           places[place].state, EG_PKI_TRAVEL_SIGNER);
    g_autoptr(GError) error = NULL;
    g_ptr_array_add(specimen->document->records[entry ? EG_RECORDS_ENTRIES : EG_RECORDS_EXITS],
                    eg_travel_record_build(&record, &sealing, &error));
    g_assert_no_error(error);
}

/* The current visa is for any number of entries. */
static void add_visa(EgSpecimen *specimen, unsigned later_visas, const EgMrz *mrz)
{
    unsigned age = later_visas ? VISA_AGE + VISA_DAYS + later_visas : VISA_AGE;
    EgVisa visa = {
        .document_type = "VS",
        .stay = {.present = true, .days = 90},
        .place_of_issue = "AMAUROT",
        .valid_from = days_ago(specimen, age),
        .valid_until = eg_date_add_days(days_ago(specimen, age), VISA_DAYS),
        .endorsements = "SPECIMEN",
    };
    SET(visa.state, eg_atlantis.code);
    g_snprintf(visa.document_number, sizeof visa.document_number, "XA%07u", 4021500 - later_visas);
    eg_write_name_holder(&visa, mrz);
    g_auto(EgSealing) sealing =
        sealing_by(specimen, EG_RECORDS_VISA_CERTIFICATES, &eg_atlantis, EG_PKI_VISA_SIGNER);
    g_autoptr(GError) error = NULL;
    g_ptr_array_add(specimen->document->records[EG_RECORDS_VISAS],
                    eg_visa_build(&visa, &sealing, &error));
    g_assert_no_error(error);
}

static void add_biometric(EgSpecimen *specimen, unsigned index)
{
    g_autoptr(GBytes) picture = eg_specimen_picture(index % 2 ? "finger" : "iris", ".jpg");
    g_auto(EgSealing) sealing = sealing_by(specimen, EG_RECORDS_BIOMETRICS_CERTIFICATES,
                                           &eg_atlantis, EG_PKI_BIOMETRICS_SIGNER);
    g_autoptr(GError) error = NULL;
    specimen->document->biometrics[index] = eg_biometric_build(eg_span(picture), &sealing, &error);
    g_assert_no_error(error);
}

void eg_specimen_add_records(EgSpecimen *specimen, const EgRecipeLds2 *lds2, const EgMrz *mrz)
{
    g_assert(lds2->biometrics_files <= EG_MAX_BIOMETRICS);
    for (unsigned i = 0; i < lds2->travel_records; i++)
        add_travel_record(specimen, i, lds2->travel_records);
    for (unsigned i = lds2->visas; i > 0; i--)
        add_visa(specimen, i - 1, mrz);
    for (unsigned i = 0; i < lds2->biometrics_files; i++)
        add_biometric(specimen, i);
}
