#include "reader/iso7816/dir.h"
#include "reader/lds/files.h"
#include "reader/lds/security_info.h"
#include "tests/rigs/values.h"

#define PACE_GM "3012 060A04007F00070202040202 020102 02010D" /* Doc 9303 Part 11, appendix G.1 */

static EgSecurityInfo pace(EgMapping mapping, EgCipher cipher, uint32_t id)
{
    return (EgSecurityInfo){.kind = EG_INFO_PACE,
                            .elliptic = id > 2,
                            .mapping = mapping,
                            .cipher = cipher,
                            .has_id = true,
                            .id = id};
}

static void test_published(void)
{
    EgSecurityInfo info = pace(EG_MAPPING_GENERIC, EG_CIPHER_AES128, 13);
    eg_assert_bytes(eg_test_keep(eg_security_infos_build(&info, 1)), eg_test_hex("3114" PACE_GM));
}

static EgSecurityInfo random_info(GRand *random)
{
    EgSecurityInfo info = {.kind =
                               (EgInfoKind)g_rand_int_range(random, EG_INFO_PACE, EG_INFO_DIR + 1)};
    bool is_pace = info.kind <= EG_INFO_PACE_PARAMETERS;
    if (info.kind <= EG_INFO_CA_KEY)
        info.elliptic = g_rand_boolean(random);
    if (is_pace)
        info.mapping = (EgMapping)g_rand_int_range(random, 0, info.elliptic ? 3 : 2);
    if (info.kind == EG_INFO_PACE || info.kind == EG_INFO_CA)
        info.cipher = (EgCipher)g_rand_int_range(random, info.mapping == EG_MAPPING_CAM ? 2 : 1, 5);
    info.has_id = info.kind <= EG_INFO_TA && g_rand_boolean(random);
    info.id = info.has_id ? (uint32_t)g_rand_int_range(random, 0, 400) : 0;
    if (info.kind == EG_INFO_AA)
        info.hash = (EgHash)g_rand_int_range(random, EG_HASH_SHA1, EG_HASH_SHA512 + 1);
    if (info.kind == EG_INFO_PACE_PARAMETERS || info.kind == EG_INFO_CA_KEY ||
        info.kind == EG_INFO_DIR)
        info.data = eg_test_hex("3006 3000 03020004");
    return info;
}

static const char *brief(const EgSecurityInfo *info)
{
    return eg_test_text("%d %d %d %d %d %u %d %s", info->kind, info->elliptic, info->mapping,
                        info->cipher, info->has_id, info->id, info->hash,
                        eg_test_to_hex(info->data));
}

static void test_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(11);
    for (int round = 0; round < 100; round++) {
        EgSecurityInfo made[8];
        for (size_t i = 0; i < G_N_ELEMENTS(made); i++)
            made[i] = random_info(random);
        EgSpan dg14 = eg_test_object(0x6E, eg_test_keep(eg_security_infos_build(made, 8)));
        EgSecurityInfos read;
        g_assert_true(eg_security_infos_parse_file(EG_FILE_DG14, dg14, &read, NULL, NULL));
        g_assert_cmpuint(read.count, ==, 8);
        for (size_t i = 0; i < read.count; i++)
            g_assert_cmpstr(brief(&read.items[i]), ==, brief(&made[i]));
    }
}

static void test_bad_entries(void)
{
    g_autoptr(EgNotes) notes = eg_notes_new();
    EgSecurityInfos infos;
    EgSpan set =
        eg_test_object(0x31, eg_test_hex("0500"                                 /* no entry */
                                         "3004 06022A03"                        /* unknown */
                                         "300C 060A04007F00070202040202"        /* no version */
                                         "300F 060A04007F00070202040601 020102" /* CAM, 3DES */
                                         PACE_GM));
    g_assert_true(eg_security_infos_parse(set, &infos, notes, NULL));
    static const EgInfoKind kinds[] = {EG_INFO_MALFORMED, EG_INFO_UNKNOWN, EG_INFO_MALFORMED,
                                       EG_INFO_UNKNOWN, EG_INFO_PACE};
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        g_assert_cmpint(infos.items[i].kind, ==, kinds[i]);
    g_assert_true(eg_security_infos_find(&infos, EG_INFO_PACE) == &infos.items[4]);
    g_assert_null(eg_security_infos_find(&infos, EG_INFO_CA));
    g_assert_cmpuint(notes->len, ==, 2);
    eg_assert_bytes(eg_test_keep(eg_security_infos_build(infos.items, infos.count)), set);

    g_autoptr(GError) error = NULL;
    EgSpan many = EG_NO_BYTES;
    for (unsigned i = 0; i <= EG_MAX_SECURITY_INFOS; i++)
        many = eg_test_join(many, eg_test_hex(PACE_GM));
    g_assert_false(eg_security_infos_parse(eg_test_object(0x31, many), &infos, NULL, &error));
    eg_assert_error(error, EG_ERROR_LIMIT);
    g_assert_cmpuint(infos.count, ==, 0);
}

static void test_strength(void)
{
    EgSecurityInfo rising[] = {
        pace(EG_MAPPING_CAM, EG_CIPHER_AES256, 32),
        pace(EG_MAPPING_GENERIC, EG_CIPHER_3DES, 2),
        pace(EG_MAPPING_GENERIC, EG_CIPHER_3DES, 18),
        pace(EG_MAPPING_GENERIC, EG_CIPHER_AES256, 8),
        pace(EG_MAPPING_INTEGRATED, EG_CIPHER_AES128, 13),
        pace(EG_MAPPING_GENERIC, EG_CIPHER_AES128, 13),
        pace(EG_MAPPING_CAM, EG_CIPHER_AES128, 13),
        pace(EG_MAPPING_INTEGRATED, EG_CIPHER_AES128, 16),
        pace(EG_MAPPING_INTEGRATED, EG_CIPHER_AES256, 13),
        pace(EG_MAPPING_GENERIC, EG_CIPHER_AES192, 16),
        pace(EG_MAPPING_INTEGRATED, EG_CIPHER_AES256, 18),
    };
    for (size_t i = 1; i < G_N_ELEMENTS(rising); i++)
        g_assert_cmpuint(eg_pace_strength(&rising[i]), >, eg_pace_strength(&rising[i - 1]));
}

static void test_small_files(void)
{
    EgCom com;
    EgFileSet groups =
        EG_FILE_BIT(EG_FILE_DG1) | EG_FILE_BIT(EG_FILE_DG4) | EG_FILE_BIT(EG_FILE_DG16);
    g_assert_true(eg_com_parse(eg_test_keep(eg_com_build(groups)), &com, NULL));
    g_assert_cmpuint(com.groups, ==, groups);
    g_assert_cmpstr(com.unicode_version, ==, "4.0.0");
    g_assert_true(eg_com_parse(eg_test_hex("6009 5F01020107 5C026175"), &com, NULL));
    g_assert_cmpstr(com.lds_version, ==, "1.7");
    g_assert_false(eg_com_parse(eg_test_hex("6000"), &com, NULL));

    EgCvca cvca;
    EgSpan file = eg_test_keep(eg_cvca_build(&(EgCvca){2, {"UTCVCA00002", "UTCVCA00001"}}));
    g_assert_cmpuint(file.size, ==, 36);
    g_assert_true(eg_cvca_parse(file, &cvca, NULL));
    g_assert_cmpstr(cvca.references[1], ==, "UTCVCA00001");
    g_assert_false(eg_cvca_parse(eg_test_hex("420100 0000"), &cvca, NULL));

    EgDir dir = {2,
                 {eg_application_id(EG_APPLICATION_EMRTD), eg_application_id(EG_APPLICATION_VISA)}};
    file = eg_test_keep(eg_dir_build(&dir));
    g_assert_true(eg_dir_parse(eg_test_join(file, EG_BYTES(0, 0, 0xFF)), &dir, NULL));
    g_assert_true(eg_dir_has(&dir, eg_application_id(EG_APPLICATION_VISA)));
    g_assert_false(eg_dir_has(&dir, eg_application_id(EG_APPLICATION_TRAVEL)));
    g_assert_false(eg_dir_parse(eg_span_slice(file, 0, file.size - 1), &dir, NULL));
    g_assert_cmpuint(dir.count, ==, 1);

    EgSpan many = EG_NO_BYTES;
    for (unsigned i = 0; i <= EG_MAX_DIR_APPLICATIONS / 2; i++)
        many = eg_test_join(many, file);
    g_autoptr(GError) error = NULL;
    g_assert_false(eg_dir_parse(many, &dir, &error));
    eg_assert_error(error, EG_ERROR_LIMIT);
    g_assert_cmpuint(dir.count, ==, EG_MAX_DIR_APPLICATIONS);
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/security-infos/published", test_published);
    g_test_add_func("/security-infos/round-trip", test_round_trip);
    g_test_add_func("/security-infos/bad-entries", test_bad_entries);
    g_test_add_func("/security-infos/strength", test_strength);
    g_test_add_func("/files/com-cvca-dir", test_small_files);
    return eg_test_run();
}
