#include "app/specimen/mishaps.h"

#include "app/specimen/holders.h"
#include "app/specimen/parts.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/lds2.h"

void eg_mishap_change_name(EgSpecimen *specimen)
{
    EgMrz mrz = {0};
    g_autoptr(GError) error = NULL;
    eg_dg1_parse(eg_document_file(specimen->document, EG_FILE_DG1), eg_world_time(specimen->world),
                 &mrz, NULL, &error);
    g_assert_no_error(error);
    g_strlcpy(mrz.surname, "NEMO", sizeof mrz.surname);
    eg_mrz_compose(&mrz);
    eg_document_set_file(specimen->document, EG_FILE_DG1, eg_dg1_build(&mrz));
    g_free(specimen->mrz);
    specimen->mrz = eg_mrz_lines(&mrz);
}

void eg_mishap_swap_face(EgSpecimen *specimen)
{
    eg_document_set_file(specimen->document, EG_FILE_DG2, eg_holder_dg2(EG_HOLDER_TOMAS, false, 0));
}

void eg_mishap_clone(EgSpecimen *specimen)
{
    g_hash_table_remove(specimen->secrets, "DG14_sk.pkcs8");
    g_hash_table_remove(specimen->secrets, "DG15_sk.pkcs8");
}

void eg_mishap_unknown_issuer(EgSpecimen *specimen)
{
    EgTime at = eg_world_time(specimen->world);
    g_autoptr(EgPkiIdentity) csca =
        eg_pki_issue(NULL, &(EgPkiProfile){.common_name = "Unheard-of Specimen CSCA"}, at);
    eg_specimen_sign(specimen,
                     eg_pki_issue(csca, &(EgPkiProfile){.role = EG_PKI_DOCUMENT_SIGNER}, at));
}

void eg_mishap_revoke_signer(EgSpecimen *specimen)
{
    eg_world_revoke(specimen->world, specimen->signer);
}

void eg_mishap_forge_stamp(EgSpecimen *specimen)
{
    enum {
        TAG_DATE = 0x5F45,
        DAYS_HIDDEN = 6,
    };
    GPtrArray *exits = specimen->document->records[EG_RECORDS_EXITS];
    g_autoptr(GBytes) genuine = g_ptr_array_steal_index(exits, exits->len - 1);
    EgTravelRecord record;
    EgSpan fields;
    EgSpan digits;
    if (!eg_travel_record_parse(eg_span(genuine), &record, NULL) ||
        !eg_tlv_find(record.seal.signed_object, 0x73, &fields) ||
        !eg_tlv_find(fields, TAG_DATE, &digits))
        g_assert_not_reached();

    EgDate date = eg_date_add_days(record.date, -DAYS_HIDDEN);
    g_autofree char *earlier = g_strdup_printf("%04d%02d%02d", date.year, date.month, date.day);
    g_auto(EgBuffer) forged = {0};
    eg_buffer_put(&forged, eg_span(genuine));
    memcpy(forged.data + (digits.data - eg_span(genuine).data), earlier, digits.size);
    g_ptr_array_add(exits, eg_buffer_finish(&forged));
}
