#include "tests/fuzz/fuzz.h"

const EgFuzzTarget *const eg_fuzz_targets[] = {
    &eg_fuzz_crossing,
    &eg_fuzz_document,
    &eg_fuzz_groups,
    &eg_fuzz_security_infos,
    &eg_fuzz_sod,
    &eg_fuzz_lds2,
    &eg_fuzz_messaging,
    &eg_fuzz_isodep,
    &eg_fuzz_tlv,
    &eg_fuzz_mrz,
    &eg_fuzz_cvc,
    &eg_fuzz_dump,
    &eg_fuzz_lists,
    &eg_fuzz_ldif,
    &eg_fuzz_config,
    &eg_fuzz_socket,
    NULL,
};

void eg_fuzz_seed(GPtrArray *seeds, EgSpan input)
{
    if (input.size > 0)
        g_ptr_array_add(seeds, eg_bytes_new(input));
}

void eg_fuzz_seed_as(GPtrArray *seeds, unsigned choice, EgSpan input)
{
    if (input.size == 0)
        return;
    g_auto(EgBuffer) seed = {0};
    eg_buffer_put_byte(&seed, (uint8_t)choice);
    eg_buffer_put(&seed, input);
    g_ptr_array_add(seeds, eg_buffer_finish(&seed));
}

unsigned eg_fuzz_choose(EgSpan *input, unsigned count)
{
    unsigned choice = input->size > 0 ? input->data[0] % count : 0;
    *input = eg_span_from(*input, 1);
    return choice;
}

void eg_fuzz_require_printable(const char *text)
{
    g_assert_true(g_utf8_validate(text, -1, NULL));
    for (; *text; text = g_utf8_next_char(text))
        g_assert_true(*text == '\n' || !g_unichar_iscntrl(g_utf8_get_char(text)));
}

void eg_fuzz_require_within(EgSpan part, EgSpan whole)
{
    g_assert_true(part.size == 0 ||
                  (part.data >= whole.data && part.data + part.size <= whole.data + whole.size));
}
