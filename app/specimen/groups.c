#include "app/specimen/holders.h"
#include "app/specimen/parts.h"
#include "reader/iso7816/tlv.h"
#include "reader/lds/files.h"
#include "reader/lds/personalise.h"

/* Of finger.jpg; iris.jpg is the same, on its side. */
enum {
    NARROW = 192,
    WIDE = 240,
};

typedef struct {
    size_t width;
    size_t value;
} Field;

static void put_fields(EgBuffer *out, const Field *fields, size_t count)
{
    for (size_t i = 0; i < count; i++)
        eg_buffer_put_uint(out, fields[i].width, fields[i].value);
}

/* One biometric template (Doc 9303 Part 10, 4.7.3 and 4.7.4). */
static GBytes *biometric_group(EgFile file, uint8_t type, uint8_t subtype, uint8_t format,
                               EgSpan record)
{
    g_auto(EgBuffer) out = {0};
    eg_tlv_put_uint(&out, EG_TAG_INTEGER, 1);
    size_t template = out.size;
    eg_tlv_put(&out, 0x81, EG_BYTES(type));
    eg_tlv_put(&out, 0x82, EG_BYTES(subtype));
    eg_tlv_put(&out, 0x87, EG_BYTES(0x01, 0x01)); /* the format's owner: ISO/IEC JTC 1/SC 37 */
    eg_tlv_put(&out, 0x88, EG_BYTES(0x00, format));
    eg_tlv_wrap(&out, template, 0xA1);
    eg_tlv_put(&out, 0x5F2E, record);
    eg_tlv_wrap(&out, template, 0x7F60);
    eg_tlv_wrap(&out, 0, 0x7F61);
    return eg_file_wrap(file, eg_buffer_span(&out));
}

/* ISO/IEC 19794-4:2005: a right index finger. */
static GBytes *build_dg3(void)
{
    g_autoptr(GBytes) picture = eg_specimen_picture("finger", ".jpg");
    size_t finger_size = 14 + g_bytes_get_size(picture);
    const Field fields[] = {
        {4, 0x46495200},       /* "FIR" */
        {4, 0x30313000},       /* version "010" */
        {6, 32 + finger_size}, /* the record's length */
        {2, 0},                /* device */
        {2, 10},               /* acquisition level */
        {1, 1},                /* fingers */
        {1, 1},                /* resolutions are per inch */
        {4, 250 << 16 | 250},  /* of the scan */
        {4, 250 << 16 | 250},  /* of the picture */
        {1, 8},                /* bits of grey */
        {1, 3},                /* JPEG */
        {2, 0},                /* reserved */
        {4, finger_size},      /* the finger's length */
        {1, 2},                /* its position */
        {2, 0x0101},           /* view 1 of 1 */
        {1, 100},              /* quality */
        {1, 0},                /* a plain live scan */
        {2, NARROW},           /* width */
        {2, WIDE},             /* height */
        {1, 0},                /* reserved */
    };
    g_auto(EgBuffer) record = {0};
    put_fields(&record, fields, G_N_ELEMENTS(fields));
    eg_buffer_put(&record, eg_span(picture));
    return biometric_group(EG_FILE_DG3, 0x08, 0x09, 0x07, eg_buffer_span(&record));
}

/* ISO/IEC 19794-6:2005: a right eye. */
static GBytes *build_dg4(void)
{
    g_autoptr(GBytes) picture = eg_specimen_picture("iris", ".jpg");
    size_t size = g_bytes_get_size(picture);
    const Field fields[] = {
        {4, 0x49495200},         /* "IIR" */
        {4, 0x30313000},         /* version "010" */
        {4, 45 + 3 + 11 + size}, /* the record's length */
        {2, 0},                  /* device */
        {1, 1},                  /* eyes */
        {2, 45},                 /* this header's length */
        {2, 0},                  /* properties */
        {2, 108},                /* the iris's diameter */
        {2, 6},                  /* grey JPEG */
        {2, WIDE},               /* width */
        {2, NARROW},             /* height */
        {1, 8},                  /* bits of grey */
        {1, 0},                  /* not polar */
        {8, 0},                  /* the device's identifier, */
        {8, 0},                  /* which is unknown */
        {1, 1},                  /* the right eye */
        {2, 1},                  /* its pictures */
        {2, 1},                  /* this one's number */
        {1, 100},                /* quality */
        {4, 0xFFFFFFFF},         /* rotation unknown */
        {4, size},               /* the picture's length */
    };
    g_auto(EgBuffer) record = {0};
    put_fields(&record, fields, G_N_ELEMENTS(fields));
    eg_buffer_put(&record, eg_span(picture));
    return biometric_group(EG_FILE_DG4, 0x10, 0x01, 0x09, eg_buffer_span(&record));
}

/* A count of one, then that object: the shape of DG5, DG8 to DG10 and DG16. */
static GBytes *counted_group(EgFile file, EgTag tag, EgSpan value)
{
    g_auto(EgBuffer) out = {0};
    eg_tlv_put_uint(&out, EG_TAG_INTEGER, 1);
    eg_tlv_put(&out, tag, value);
    return eg_file_wrap(file, eg_buffer_span(&out));
}

static GBytes *build_dg5(const EgHolder *holder)
{
    g_autoptr(GBytes) picture = eg_specimen_picture(holder->pictures, ".jpg");
    return counted_group(EG_FILE_DG5, 0x5F40, eg_span(picture));
}

static GBytes *build_dg7(const EgHolder *holder)
{
    g_autoptr(GBytes) picture = eg_specimen_picture(holder->pictures, "-signature.jpg");
    return eg_dg7_build(eg_span(picture));
}

static GBytes *build_dg11(const EgHolder *holder)
{
    return eg_dg11_build(&(EgPersonalDetails){
        .full_name = holder->full_name,
        .birth_date = holder->birth_date,
        .place_of_birth = holder->place_of_birth,
        .address = "1 Specimen Street<Amaurot<Utopia",
        .profession = holder->profession,
    });
}

static GBytes *build_dg12(EgDate issued)
{
    return eg_dg12_build(&(EgDocumentDetails){
        .issuing_authority = "Passport Office of Utopia",
        .issue_date = issued,
        .endorsements = "SPECIMEN: not valid for travel",
    });
}

static GBytes *build_dg16(EgDate issued)
{
    g_autofree char *date = g_strdup_printf("%04d%02d%02d", issued.year, issued.month, issued.day);
    g_auto(EgBuffer) person = {0};
    eg_tlv_put(&person, 0x5F50, eg_span_text(date));
    eg_tlv_put(&person, 0x5F51, eg_span_text("SPECIMEN<<SAM"));
    eg_tlv_put(&person, 0x5F52, eg_span_text("+15550100"));
    eg_tlv_put(&person, 0x5F53, eg_span_text("2 Specimen Street<Amaurot<Utopia"));
    return counted_group(EG_FILE_DG16, 0xA1, eg_buffer_span(&person));
}

static GBytes *build_optional(EgFile file, const EgHolder *holder, EgDate issued)
{
    switch (file) {
    case EG_FILE_DG3:
        return build_dg3();
    case EG_FILE_DG4:
        return build_dg4();
    case EG_FILE_DG5:
        return build_dg5(holder);
    case EG_FILE_DG7:
        return build_dg7(holder);
    case EG_FILE_DG11:
        return build_dg11(holder);
    case EG_FILE_DG12:
        return build_dg12(issued);
    case EG_FILE_DG16:
        return build_dg16(issued);
    default: /* Part 10 leaves the content of the others to the issuer. */
        return counted_group(file, EG_TAG_OCTET_STRING, eg_span_text("SPECIMEN"));
    }
}

void eg_specimen_add_groups(EgSpecimen *specimen, const EgRecipe *recipe, const EgMrz *mrz,
                            EgDate issued)
{
    EgDocument *document = specimen->document;
    eg_document_set_file(document, EG_FILE_DG1, eg_dg1_build(mrz));
    eg_document_set_file(document, EG_FILE_DG2,
                         eg_holder_dg2(recipe->holder, recipe->jpeg, recipe->dg2_size));
    for (EgFile file = EG_FILE_DG3; file <= EG_FILE_DG16; file++) {
        if (recipe->groups & EG_FILE_BIT(file) && file != EG_FILE_DG14 && file != EG_FILE_DG15)
            eg_document_set_file(document, file,
                                 build_optional(file, eg_holder(recipe->holder), issued));
    }
}
