#include "reader/iso7816/oid.h"
#include "tests/support/support.h"

static bool parses(EgSpan bytes, EgTlv *tlv)
{
    return eg_tlv_read(&(EgCursor){bytes}, tlv);
}

static void test_lengths(void)
{
    const char *const forms[] = {"7F61 03 020105", "7F61 8103 020105", "7F61 8400000003 020105",
                                 "7F61 80 020105 0000"};
    for (size_t i = 0; i < G_N_ELEMENTS(forms); i++) {
        EgSpan bytes = eg_test_hex(forms[i]);
        EgTlv tlv;
        g_assert_true(parses(bytes, &tlv));
        g_assert_cmphex(tlv.tag, ==, 0x7F61);
        eg_assert_bytes(tlv.value, eg_test_hex("020105"));
        for (size_t cut = 0; cut < bytes.size; cut++)
            g_assert_false(parses(eg_span_slice(bytes, 0, cut), &tlv));
    }
}

static void test_depth_limit(void)
{
    for (size_t depth = EG_TLV_MAX_DEPTH; depth <= EG_TLV_MAX_DEPTH + 1; depth++) {
        g_auto(EgBuffer) nest = {0};
        for (size_t i = 0; i < depth; i++)
            eg_buffer_put(&nest, EG_BYTES(0x30, 0x80));
        eg_buffer_grow(&nest, 2 * depth);
        g_assert_cmpint(parses(eg_buffer_span(&nest), &(EgTlv){0}), ==, depth == EG_TLV_MAX_DEPTH);
    }
}

static void test_round_trip(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(7816);
    const EgTag tags[] = {0x04, 0x30, 0x5F1F, 0x7F8102};
    for (size_t i = 0; i < 400; i++) {
        g_auto(EgBuffer) value = {0};
        eg_buffer_grow(&value, i < 300 ? i : (size_t)g_rand_int_range(random, 0, 70000));
        g_autoptr(GBytes) object = eg_tlv_new(tags[i % 4], eg_buffer_span(&value));
        EgSpan found = EG_NO_BYTES;
        size_t size = 0;
        g_assert_true(eg_tlv_find(eg_span(object), tags[i % 4], &found));
        g_assert_true(eg_span_equal(found, eg_buffer_span(&value)));
        g_assert_true(eg_tlv_size(eg_span_slice(eg_span(object), 0, 8), &size));
        g_assert_cmpuint(size, ==, g_bytes_get_size(object));
    }
}

static void test_oids(void)
{
    g_auto(EgBuffer) buffer = {0};
    eg_oid_put(&buffer, EG_TAG_OID, EG_OID_ICAO ".9.1.3");
    eg_assert_bytes(eg_buffer_span(&buffer), eg_test_hex("0608 6781080101090103"));

    unsigned arcs[2];
    EgSpan pace = eg_test_hex("04007F00070202040602");
    g_assert_true(eg_oid_is_under(pace, EG_OID_BSI ".2.2.4", arcs, 2));
    g_assert_cmpuint(arcs[0], ==, 6);
    g_assert_false(eg_oid_is_under(pace, EG_OID_BSI ".2.2.4", arcs, 1));
    g_assert_cmpstr(eg_oid_text(eg_test_hex("2A86")).text, ==, "");
}

int main(int argc, char **argv)
{
    eg_test_init(&argc, &argv);
    g_test_add_func("/tlv/lengths", test_lengths);
    g_test_add_func("/tlv/depth-limit", test_depth_limit);
    g_test_add_func("/tlv/round-trip", test_round_trip);
    g_test_add_func("/tlv/oids", test_oids);
    return eg_test_run();
}
