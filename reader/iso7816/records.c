#include "reader/iso7816/records.h"

#include "reader/base/error.h"
#include "reader/iso7816/tlv.h"

enum {
    TAG_FILE = 0x51,
    TAG_RECORD_HANDLING = 0x7F76,
    TAG_MEMORY = 0x7F78,
    SEARCH_FILES = 0xF8,
    MAX_SHORT_ID = 30,
};

GBytes *eg_record_read(EgCard *card, uint8_t short_id, unsigned number, EgRecordRange range,
                       GError **error)
{
    EgCommand command = {.ins = EG_INS_READ_RECORD,
                         .p1 = (uint8_t)number,
                         .p2 = (uint8_t)(short_id << 3 | (int)range),
                         .expected = EG_LE_EXTENDED};
    g_auto(EgResponse) response = {0};
    if (!eg_card_send(card, &command, &response, error))
        return NULL;
    if (response.status == EG_SW_OK || response.status == EG_SW_END_OF_FILE)
        return g_steal_pointer(&response.data);
    eg_status_fail(response.status, "read a record", error);
    return NULL;
}

bool eg_record_append(EgCard *card, uint8_t short_id, EgSpan record, GError **error)
{
    EgCommand command = {
        .ins = EG_INS_APPEND_RECORD, .p2 = (uint8_t)(short_id << 3), .data = record};
    return eg_card_do(card, &command, "append the record", error);
}

static void put_file(EgBuffer *buffer, uint16_t file)
{
    size_t start = buffer->size;
    eg_buffer_put_uint(buffer, file <= MAX_SHORT_ID ? 1 : 2, file);
    eg_tlv_wrap(buffer, start, TAG_FILE);
}

/* Part 10, table 17. */
static void put_search(EgBuffer *buffer, const EgRecordSearch *search)
{
    put_file(buffer, search->file);
    size_t configuration = buffer->size;
    eg_tlv_put(buffer, 0x80, EG_BYTES(search->first_only ? 0x30 : 0x00));
    size_t window = buffer->size;
    eg_tlv_put_uint(buffer, EG_TAG_INTEGER, (uint32_t)search->offset);
    eg_tlv_put_uint(buffer, EG_TAG_INTEGER, (uint32_t)search->wanted.size);
    eg_tlv_wrap(buffer, window, 0xB0);
    eg_tlv_wrap(buffer, configuration, 0xA1);
    size_t string = buffer->size;
    eg_tlv_put(buffer, 0x81, search->wanted);
    eg_tlv_wrap(buffer, string, 0xB1);
    eg_tlv_wrap(buffer, string, 0xA3);
    eg_tlv_wrap(buffer, 0, TAG_RECORD_HANDLING);
}

GBytes *eg_record_search(EgCard *card, const EgRecordSearch *search, GError **error)
{
    g_auto(EgBuffer) data = {0};
    put_search(&data, search);
    EgCommand command = {.ins = EG_INS_SEARCH_RECORD,
                         .p2 = SEARCH_FILES,
                         .data = eg_buffer_span(&data),
                         .expected = EG_LE_SHORT};
    g_auto(EgResponse) response = {0};
    if (!eg_card_send(card, &command, &response, error))
        return NULL;
    if (response.status != EG_SW_OK && response.status != EG_SW_END_OF_FILE) {
        eg_status_fail(response.status, "search the records", error);
        return NULL;
    }

    /* One file was searched, so it does not matter in which form the answer names it. */
    g_auto(EgBuffer) numbers = {0};
    EgCursor hits = {EG_NO_BYTES};
    eg_tlv_find(eg_span(response.data), TAG_RECORD_HANDLING, &hits.rest);
    for (EgTlv hit; eg_tlv_next(&hits, &hit);) {
        uint32_t number;
        if (hit.tag == EG_TAG_INTEGER && eg_span_to_uint(hit.value, &number) && number <= UINT8_MAX)
            eg_buffer_put_byte(&numbers, (uint8_t)number);
    }
    return eg_buffer_finish(&numbers);
}

static bool parse_memory(EgSpan answer, unsigned questions, EgMemory *memory)
{
    uint32_t *const figures[] = {&memory->bytes, &memory->remaining_records,
                                 &memory->existing_records};
    *memory = (EgMemory){0};
    if (!eg_tlv_find(answer, TAG_MEMORY, &answer))
        return false;
    for (unsigned i = 0; i < G_N_ELEMENTS(figures); i++) {
        EgSpan figure;
        if (questions & 1U << i &&
            !(eg_tlv_find(answer, 0x81 + i, &figure) && eg_span_to_uint(figure, figures[i])))
            return false;
    }
    return true;
}

bool eg_memory_ask(EgCard *card, uint16_t file_id, unsigned questions, EgMemory *memory,
                   GError **error)
{
    g_auto(EgBuffer) data = {0};
    put_file(&data, file_id);
    EgHabits *habits = eg_card_habits(card);
    EgCommand command = {.cla = EG_CLA_PROPRIETARY,
                         .p1 = 1,
                         .p2 = (uint8_t)questions,
                         .data = eg_buffer_span(&data),
                         .expected = EG_LE_SHORT};

    /* Table 22 has instruction 5F, and appendix H has 5E. */
    g_auto(EgResponse) response = {0};
    for (bool again = true; again;) {
        command.ins =
            habits->even_memory_instruction ? EG_INS_MANAGE_MEMORY_EVEN : EG_INS_MANAGE_MEMORY;
        if (!eg_card_send(card, &command, &response, error))
            return false;
        again =
            response.status == EG_SW_INSTRUCTION_UNSUPPORTED && !habits->even_memory_instruction;
        habits->even_memory_instruction |= again;
    }
    if (response.status != EG_SW_OK)
        return eg_status_fail(response.status, "tell its free space", error);
    return parse_memory(eg_span(response.data), questions, memory) ||
           eg_fail(error, EG_ERROR_MALFORMED, "The chip's answer on its free space is incomplete.");
}
