#include "reader/iso7816/atr.h"

#include "reader/iso7816/tlv.h"

enum {
    TAG_CAPABILITIES = 0x47,
    TAG_LENGTHS = 0x7F66,
    CAN_CHAIN = 0x80,
    CAN_EXTEND = 0x60,
};

EgCapabilities eg_atr_parse(EgSpan file)
{
    EgCapabilities capabilities = {0};
    EgSpan functions;
    if (eg_tlv_find(file, TAG_CAPABILITIES, &functions) && functions.size >= 3)
        capabilities.chaining = functions.data[2] & CAN_CHAIN;

    /* The numbers are read as unsigned: some chips leave out the sign byte. */
    EgCursor lengths;
    uint32_t command;
    uint32_t response;
    if (eg_tlv_find(file, TAG_LENGTHS, &lengths.rest) &&
        eg_tlv_expect_uint(&lengths, EG_TAG_INTEGER, &command) &&
        eg_tlv_expect_uint(&lengths, EG_TAG_INTEGER, &response)) {
        capabilities.max_command = command;
        capabilities.max_response = response;
    }
    return capabilities;
}

GBytes *eg_atr_build(EgCapabilities capabilities)
{
    bool extended = capabilities.max_command > 0;
    uint8_t functions = (capabilities.chaining ? CAN_CHAIN : 0) | (extended ? CAN_EXTEND : 0);
    g_auto(EgBuffer) file = {0};
    eg_tlv_put(&file, TAG_CAPABILITIES, EG_BYTES(0x86, 0x01, functions));
    if (extended) {
        size_t start = file.size;
        eg_tlv_put_uint(&file, EG_TAG_INTEGER, (uint32_t)capabilities.max_command);
        eg_tlv_put_uint(&file, EG_TAG_INTEGER, (uint32_t)capabilities.max_response);
        eg_tlv_wrap(&file, start, TAG_LENGTHS);
    }
    return eg_buffer_finish(&file);
}
