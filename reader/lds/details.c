/* DG11, DG12 and DG16: Doc 9303 Part 10, tables 71, 73 and 80. */
#include "reader/lds/group_parts.h"

#include "reader/base/text.h"
#include "reader/lds/coding.h"

#include <string.h>

typedef enum {
    TEXT,    /* fillers are spaces */
    NAME,    /* `<<` ends the surname */
    PARTS,   /* fillers divide the parts of a place */
    NAMES,   /* a name in an object that may repeat */
    NUMBERS, /* several in one object, divided by fillers */
    DATE,
    TIME,
    PICTURE,
} Kind;

typedef struct {
    EgTag tag;
    Kind kind;
    const char *key;
} Detail;

static const Detail details[] = {
    {0x5F0E, NAME, "full_name"},
    {0x5F0F, NAMES, "other_names"},
    {0x5F10, TEXT, "personal_number"},
    {0x5F2B, DATE, "birth_date"},
    {0x5F11, PARTS, "place_of_birth"},
    {0x5F42, PARTS, "address"},
    {0x5F12, TEXT, "telephone"},
    {0x5F13, TEXT, "profession"},
    {0x5F14, TEXT, "title"},
    {0x5F15, TEXT, "personal_summary"},
    {0x5F16, PICTURE, "proof_of_citizenship"},
    {0x5F17, NUMBERS, "other_documents"},
    {0x5F18, TEXT, "custody"},

    {0x5F19, TEXT, "issuing_authority"},
    {0x5F26, DATE, "issue_date"},
    {0x5F1A, NAMES, "other_persons"},
    {0x5F1B, TEXT, "endorsements"},
    {0x5F1C, TEXT, "tax_or_exit_requirements"},
    {0x5F1D, PICTURE, "front"},
    {0x5F1E, PICTURE, "rear"},
    {0x5F55, TIME, "personalisation_time"},
    {0x5F56, TEXT, "personalisation_system"},

    {0x5F50, DATE, "date_recorded"},
    {0x5F51, NAME, "name"},
    {0x5F52, TEXT, "telephone"},
    {0x5F53, PARTS, "address"},
};

/* Each run of fillers becomes one separator, and those at the ends go (Q34). */
static EgSecretText *without_fillers(EgSpan value, Kind kind)
{
    g_autoptr(EgSecretText) text = eg_text_printable(eg_coding_trim(value));
    g_auto(EgBuffer) out = {0};
    bool in_surname = kind == NAME || kind == NAMES;
    for (const char *rest = text + strspn(text, "< "); *rest;) {
        size_t word = strcspn(rest, "< ");
        size_t gap = strspn(rest + word, "< ");
        bool ends_surname = in_surname && memmem(rest + word, gap, "<<", 2);
        bool divides = (kind == PARTS || kind == NUMBERS) && memchr(rest + word, '<', gap);
        eg_buffer_put(&out, (EgSpan){(const uint8_t *)rest, word});
        rest += word + gap;
        if (*rest)
            eg_buffer_put(&out, eg_span_text(ends_surname || divides ? ", " : " "));
        in_surname = in_surname && !ends_surname;
    }
    return eg_text_printable(eg_buffer_span(&out));
}

static void add_to_list(EgValue *out, const char *key, const char *text,
                        const EgGroupContext *context)
{
    if (*text && eg_group_has_room(eg_value_list(out, key), context))
        eg_value_add_text(eg_value_list(out, key), NULL, text);
}

static void add_text(EgValue *out, const Detail *detail, EgSpan value,
                     const EgGroupContext *context)
{
    g_autoptr(EgSecretText) text = without_fillers(value, detail->kind);
    if (detail->kind == NAMES) {
        add_to_list(out, detail->key, text, context);
    } else if (detail->kind == NUMBERS) {
        for (char *rest = text; rest;)
            add_to_list(out, detail->key, g_strstrip(strsep(&rest, ",")), context);
    } else {
        eg_value_add_optional(out, detail->key, text);
    }
}

/* The chip does not say in which zone. */
static bool add_time(EgValue *out, const char *key, EgSpan value)
{
    EgTime time;
    if (!eg_coding_time(value, &time))
        return false;
    EgTimeText shown = eg_time_text(time);
    shown.text[strcspn(shown.text, "Z")] = '\0';
    eg_value_add_text(out, key, shown.text);
    return true;
}

static void add_moment(EgValue *out, const Detail *detail, EgSpan value,
                       const EgGroupContext *context)
{
    EgDate date;
    EgTime time;
    if (detail->kind == TIME && add_time(out, detail->key, value))
        return;
    if (eg_coding_date(value, &date))
        eg_value_add_date(out, detail->key, date);
    else if (eg_coding_time(value, &time))
        eg_value_add_date(out, detail->key, eg_time_date(time));
    else
        eg_note(context->notes, "Field %X of %s is not a date, and is not shown.", detail->tag,
                context->name);
}

static const Detail *find_detail(EgTag tag)
{
    for (size_t i = 0; i < G_N_ELEMENTS(details); i++)
        if (details[i].tag == tag)
            return &details[i];
    return NULL;
}

/* The list of tags and the counts are not needed, and are often wrong or missing. */
bool eg_visit_detail(const EgTlv *object, EgValue *out, const EgGroupContext *context)
{
    const Detail *detail = find_detail(object->tag);
    if (!detail)
        return false;
    if (eg_coding_trim(object->value).size == 0) /* Q34 */
        return true;

    if (detail->kind != NAMES && detail->kind != NUMBERS && eg_value_find(out, detail->key))
        eg_note(context->notes, "%s has field %X twice; the first is shown.", context->name,
                detail->tag);
    else if (detail->kind == PICTURE)
        eg_group_add_picture(out, detail->key, object->value, context);
    else if (detail->kind == DATE || detail->kind == TIME)
        add_moment(out, detail, object->value, context);
    else
        add_text(out, detail, object->value, context);
    return true;
}

/* A field that the last person has already starts the next one. */
static bool visit_bare_person(const EgTlv *object, EgValue *persons, const EgGroupContext *context)
{
    const Detail *detail = find_detail(object->tag);
    if (!detail)
        return false;
    EgValue *last = persons->items->len ? persons->items->pdata[persons->items->len - 1] : NULL;
    if (!last || eg_value_find(last, detail->key)) {
        if (!eg_group_has_room(persons, context))
            return true;
        last = eg_value_add(persons, NULL, EG_VALUE_RECORD);
    }
    return eg_visit_detail(object, last, context);
}

bool eg_visit_person(const EgTlv *object, EgValue *out, const EgGroupContext *context)
{
    EgValue *persons = eg_value_list(out, "persons_to_notify");
    if (object->tag < 0xA1 || object->tag > 0xBE)
        return visit_bare_person(object, persons, context);
    if (eg_group_has_room(persons, context))
        eg_group_walk(object->value, eg_visit_detail, eg_value_add(persons, NULL, EG_VALUE_RECORD),
                      context);
    return true;
}
