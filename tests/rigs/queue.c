#include "tests/rigs/queue.h"

#include "reader/base/file.h"
#include "tests/support/support.h"

/* What runs again and again here keeps clear of eg_test_text, which would look like a leak. */

static EgVerdict verdict_named(const char *name)
{
    EgVerdict verdict = EG_VERDICT_INVALID;
    while (!g_str_equal(eg_verdict_name(verdict), name))
        verdict++;
    return verdict;
}

static EgTestTraveller *traveller_new(const EgTestQueue *queue, const EgCatalogueEntry *entry,
                                      EgSpecimen *specimen)
{
    EgTestTraveller *traveller = g_new0(EgTestTraveller, 1);
    traveller->entry = entry;
    traveller->specimen = specimen;
    traveller->folder = g_build_filename(queue->folder, entry->name, NULL);
    traveller->chip = g_build_filename(traveller->folder, "chip", NULL);
    traveller->verdict = verdict_named(entry->verdict);
    g_assert_true(eg_specimen_save(specimen, traveller->folder, NULL));
    g_assert_true(
        eg_mrz_scan(eg_span_text(specimen->mrz), eg_time_now(), &traveller->mrz, NULL, NULL));
    return traveller;
}

static void traveller_free(void *data)
{
    EgTestTraveller *traveller = data;
    eg_file_remove_tree(traveller->folder);
    eg_specimen_free(traveller->specimen);
    g_free(traveller->chip);
    g_free(traveller->folder);
    g_free(traveller);
}

static void import(const EgTestQueue *queue, const char *path)
{
    EgImport request = {queue->store, (const char *const[]){path, NULL}, .now = eg_time_now()};
    g_autoptr(GArray) changes = eg_trust_import(&request, NULL);
    g_assert_nonnull(changes);
}

EgTestQueue eg_test_queue(void)
{
    EgTestQueue queue = {
        .world = eg_world_new((EgRecipeKey){0}, eg_time_now()),
        .folder = eg_test_scratch(),
        .others = g_ptr_array_new_with_free_func(traveller_free),
    };
    for (const EgCatalogueEntry *entry = eg_catalogue() + 1; entry->name; entry++) {
        bool slow_to_make = entry->recipe->signer.rsa_bits > 0;
        if (!slow_to_make && verdict_named(entry->verdict) != EG_VERDICT_UNREAD)
            g_ptr_array_add(queue.others, traveller_new(&queue, entry,
                                                        eg_catalogue_specimen(entry, queue.world)));
    }
    eg_test_queue_renew(&queue);
    const char *lane = eg_test_scratch();
    g_assert_true(eg_world_save(queue.world, lane, NULL));
    queue.config = eg_test_text("%s/egate.conf", lane);
    queue.store = eg_test_text("%s/store", lane);
    queue.terminal = eg_test_text("%s/terminal", lane);
    import(&queue, eg_test_text("%s/trust", lane));
    return queue;
}

void eg_test_queue_clear(EgTestQueue *queue)
{
    traveller_free(queue->visitor);
    g_ptr_array_unref(queue->others);
    eg_world_unref(queue->world);
}

void eg_test_queue_renew(EgTestQueue *queue)
{
    g_autofree char *number = g_strdup_printf("S%08u", ++queue->passports);
    EgRecipe recipe = *eg_catalogue()->recipe;
    recipe.number = number;
    recipe.lds2.travel_records = 0; /* so the first stamp brings its certificate along */
    g_clear_pointer(&queue->visitor, traveller_free);
    queue->visitor = traveller_new(queue, eg_catalogue(), eg_specimen_new(queue->world, &recipe));
}

void eg_test_queue_update_store(EgTestQueue *queue)
{
    EgTestTraveller *suspect = queue->others->pdata[0];
    bool revoked = ++queue->updates % 2;
    suspect->verdict = revoked ? EG_VERDICT_INVALID : EG_VERDICT_VALID;
    const EgPkiIdentity *signers[] = {NULL, revoked ? suspect->specimen->signer : NULL, NULL};
    for (unsigned i = 0; i < queue->others->len; i++) {
        const EgTestTraveller *other = queue->others->pdata[i];
        if (g_strcmp0(other->entry->check, "signer_revocation") == 0)
            signers[0] = other->specimen->signer;
    }
    EgPkiRevocations revocations = {.number = queue->updates + 1, .revoked = signers};
    g_autoptr(GBytes) crl = eg_pki_crl(eg_world_identity(queue->world, &eg_utopia, EG_PKI_CSCA),
                                       &revocations, eg_time_now());
    g_autofree char *path = g_build_filename(queue->folder, "UTO.crl", NULL);
    g_assert_true(eg_file_save(path, eg_span(crl), NULL));
    import(queue, path);
}

unsigned eg_test_traveller_stamps(const EgTestTraveller *traveller)
{
    unsigned count = 0;
    for (EgRecordFile file = EG_RECORDS_ENTRIES; file <= EG_RECORDS_EXITS; file++) {
        g_autofree char *path =
            g_build_filename(traveller->chip, eg_record_file_info(file)->path, NULL);
        g_autoptr(GDir) folder = g_dir_open(path, 0, NULL);
        while (folder && g_dir_read_name(folder))
            count++;
    }
    return count;
}
