#include "reader/lds/document.h"

/* Doc 9303 Part 10, tables 28 to 38; EF.CVCA is from Part 11, appendix K. */
static const EgFileInfo files[EG_FILE_COUNT] = {
    [EG_FILE_COM] = {"EF.COM", "EF_COM.bin", EG_APPLICATION_EMRTD, 0x011E, 0x1E, 0x60},
    [EG_FILE_DG1] = {"DG1", "EF_DG1.bin", EG_APPLICATION_EMRTD, 0x0101, 0x01, 0x61},
    [EG_FILE_DG2] = {"DG2", "EF_DG2.bin", EG_APPLICATION_EMRTD, 0x0102, 0x02, 0x75},
    [EG_FILE_DG3] = {"DG3", "EF_DG3.bin", EG_APPLICATION_EMRTD, 0x0103, 0x03, 0x63},
    [EG_FILE_DG4] = {"DG4", "EF_DG4.bin", EG_APPLICATION_EMRTD, 0x0104, 0x04, 0x76},
    [EG_FILE_DG5] = {"DG5", "EF_DG5.bin", EG_APPLICATION_EMRTD, 0x0105, 0x05, 0x65},
    [EG_FILE_DG6] = {"DG6", "EF_DG6.bin", EG_APPLICATION_EMRTD, 0x0106, 0x06, 0x66},
    [EG_FILE_DG7] = {"DG7", "EF_DG7.bin", EG_APPLICATION_EMRTD, 0x0107, 0x07, 0x67},
    [EG_FILE_DG8] = {"DG8", "EF_DG8.bin", EG_APPLICATION_EMRTD, 0x0108, 0x08, 0x68},
    [EG_FILE_DG9] = {"DG9", "EF_DG9.bin", EG_APPLICATION_EMRTD, 0x0109, 0x09, 0x69},
    [EG_FILE_DG10] = {"DG10", "EF_DG10.bin", EG_APPLICATION_EMRTD, 0x010A, 0x0A, 0x6A},
    [EG_FILE_DG11] = {"DG11", "EF_DG11.bin", EG_APPLICATION_EMRTD, 0x010B, 0x0B, 0x6B},
    [EG_FILE_DG12] = {"DG12", "EF_DG12.bin", EG_APPLICATION_EMRTD, 0x010C, 0x0C, 0x6C},
    [EG_FILE_DG13] = {"DG13", "EF_DG13.bin", EG_APPLICATION_EMRTD, 0x010D, 0x0D, 0x6D},
    [EG_FILE_DG14] = {"DG14", "EF_DG14.bin", EG_APPLICATION_EMRTD, 0x010E, 0x0E, 0x6E},
    [EG_FILE_DG15] = {"DG15", "EF_DG15.bin", EG_APPLICATION_EMRTD, 0x010F, 0x0F, 0x6F},
    [EG_FILE_DG16] = {"DG16", "EF_DG16.bin", EG_APPLICATION_EMRTD, 0x0110, 0x10, 0x70},
    [EG_FILE_SOD] = {"EF.SOD", "EF_SOD.bin", EG_APPLICATION_EMRTD, 0x011D, 0x1D, 0x77},
    [EG_FILE_CVCA] = {"EF.CVCA", "EF_CVCA.bin", EG_APPLICATION_EMRTD, 0x011C, 0x1C, 0},
    [EG_FILE_CARD_ACCESS] = {"EF.CardAccess", "EF_CardAccess.bin", EG_APPLICATION_MASTER, 0x011C,
                             0x1C, 0x31},
    [EG_FILE_CARD_SECURITY] = {"EF.CardSecurity", "EF_CardSecurity.bin", EG_APPLICATION_MASTER,
                               0x011D, 0x1D, 0x30},
    [EG_FILE_DIR] = {"EF.DIR", "EF_DIR.bin", EG_APPLICATION_MASTER, 0x2F00, 0x1E, 0},
    [EG_FILE_ATR] = {"EF.ATR/INFO", "EF_ATR.bin", EG_APPLICATION_MASTER, 0x2F01, 0x01, 0},
};

/* Part 10, tables 82 to 91. */
static const EgFileInfo record_files[EG_RECORDS_COUNT] = {
    [EG_RECORDS_ENTRIES] = {"EF.EntryRecords", "travel/EF_EntryRecords", EG_APPLICATION_TRAVEL,
                            0x0101, 0x01, 0},
    [EG_RECORDS_EXITS] = {"EF.ExitRecords", "travel/EF_ExitRecords", EG_APPLICATION_TRAVEL, 0x0102,
                          0x02, 0},
    [EG_RECORDS_TRAVEL_CERTIFICATES] = {"EF.Certificates", "travel/EF_Certificates",
                                        EG_APPLICATION_TRAVEL, 0x011A, 0x1A, 0},
    [EG_RECORDS_VISAS] = {"EF.VisaRecords", "visa/EF_VisaRecords", EG_APPLICATION_VISA, 0x0103,
                          0x03, 0},
    [EG_RECORDS_VISA_CERTIFICATES] = {"EF.Certificates", "visa/EF_Certificates",
                                      EG_APPLICATION_VISA, 0x011A, 0x1A, 0},
    [EG_RECORDS_BIOMETRICS_CERTIFICATES] = {"EF.Certificates", "biometrics/EF_Certificates",
                                            EG_APPLICATION_BIOMETRICS, 0x011A, 0x1A, 0},
};

static const struct {
    const char *name;
    uint8_t id[7];
} applications[EG_APPLICATION_COUNT] = {
    [EG_APPLICATION_MASTER] = {"master file", {0}},
    [EG_APPLICATION_EMRTD] = {"eMRTD application", {0xA0, 0, 0, 0x02, 0x47, 0x10, 0x01}},
    [EG_APPLICATION_TRAVEL] = {"travel records application", {0xA0, 0, 0, 0x02, 0x47, 0x20, 0x01}},
    [EG_APPLICATION_VISA] = {"visa records application", {0xA0, 0, 0, 0x02, 0x47, 0x20, 0x02}},
    [EG_APPLICATION_BIOMETRICS] = {"additional biometrics application",
                                   {0xA0, 0, 0, 0x02, 0x47, 0x20, 0x03}},
};

const EgFileInfo *eg_file_info(EgFile file)
{
    return &files[file];
}

const EgFileInfo *eg_record_file_info(EgRecordFile file)
{
    return &record_files[file];
}

EgRecordFile eg_certificates_of(EgApplication application)
{
    if (application == EG_APPLICATION_TRAVEL)
        return EG_RECORDS_TRAVEL_CERTIFICATES;
    return application == EG_APPLICATION_VISA ? EG_RECORDS_VISA_CERTIFICATES
                                              : EG_RECORDS_BIOMETRICS_CERTIFICATES;
}

EgSpan eg_application_id(EgApplication application)
{
    return application == EG_APPLICATION_MASTER ? EG_NO_BYTES
                                                : EG_SPAN_OF(applications[application].id);
}

const char *eg_application_name(EgApplication application)
{
    return applications[application].name;
}

EgDocument *eg_document_new(void)
{
    EgDocument *document = g_new0(EgDocument, 1);
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        document->records[file] = eg_bytes_array_new();
    return document;
}

void eg_document_free(EgDocument *document)
{
    if (!document)
        return;
    for (EgFile file = 0; file < EG_FILE_COUNT; file++)
        g_bytes_unref(document->files[file]);
    for (EgRecordFile file = 0; file < EG_RECORDS_COUNT; file++)
        g_ptr_array_unref(document->records[file]);
    for (size_t i = 0; i < EG_MAX_BIOMETRICS; i++)
        g_bytes_unref(document->biometrics[i]);
    g_free(document);
}

EgSpan eg_document_file(const EgDocument *document, EgFile file)
{
    return eg_span(document->files[file]);
}

EgSpan eg_document_record(const EgDocument *document, EgRecordFile file, unsigned number)
{
    const GPtrArray *records = document->records[file];
    return number >= 1 && number <= records->len ? eg_span(records->pdata[number - 1])
                                                 : EG_NO_BYTES;
}

void eg_document_set_file(EgDocument *document, EgFile file, GBytes *content)
{
    g_bytes_unref(document->files[file]);
    document->files[file] = content;
}
