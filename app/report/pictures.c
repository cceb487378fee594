#include "app/report/pictures.h"

#include "reader/base/error.h"
#include "reader/base/file.h"
#include "reader/lds/data_group.h"

/* For all the pictures of one document, each of which also has its own limits. */
#define MAX_SECONDS 10
#define MAX_PIXELS (2 * EG_MAX_IMAGE_PIXELS)

typedef struct {
    int64_t deadline;
    size_t pixels;
} Budget;

void eg_head_start_clear(EgHeadStart *start)
{
    g_clear_pointer(&start->decoding, eg_decoding_free);
    eg_bytes_clear(&start->encoded);
}

void eg_head_start_begin(EgHeadStart *start, EgFile file, EgSpan content)
{
    g_autoptr(EgValue) group = eg_data_group_decode(file, content, NULL, NULL);
    g_autoptr(GPtrArray) pictures = eg_value_pictures(group);
    if (pictures->len == 0)
        return;
    const EgValue *first = pictures->pdata[0];
    if (eg_span_equal(eg_span(start->encoded), first->picture))
        return;
    eg_head_start_clear(start);
    *start = (EgHeadStart){eg_bytes_new(first->picture), eg_decoding_start(first->picture)};
}

void eg_picture_free(void *picture)
{
    EgPicture *self = picture;
    eg_bytes_clear(&self->encoded);
    eg_image_clear(&self->image);
    g_clear_error(&self->error);
    g_free(self);
}

static bool decode(EgPicture *picture, EgHeadStart *start, Budget *budget)
{
    EgSpan encoded = eg_span(picture->encoded);
    bool started = eg_span_equal(eg_span(start->encoded), encoded);
    if (budget->pixels > MAX_PIXELS || (!started && g_get_monotonic_time() > budget->deadline))
        return eg_fail(&picture->error, EG_ERROR_LIMIT,
                       "The pictures before it used up the limit of %d s or %zu pixels for one "
                       "document.",
                       MAX_SECONDS, MAX_PIXELS);
    bool decoded = started ? eg_decoding_finish(start->decoding, &picture->image, &picture->error)
                           : eg_image_decode(encoded, &picture->image, &picture->error);
    if (started)
        eg_head_start_clear(start);
    budget->pixels += (size_t)picture->image.width * picture->image.height;
    return decoded;
}

static void add_picture(EgReport *report, EgFile file, const EgValue *value, EgHeadStart *start,
                        Budget *budget)
{
    if (report->pictures->len == EG_MAX_PICTURES) {
        eg_note(report->notes,
                "There are more pictures than the limit of %u; the rest are left out.",
                EG_MAX_PICTURES);
        return;
    }
    EgPicture *picture = g_new(EgPicture, 1);
    *picture = (EgPicture){.source = file,
                           .format = eg_image_format(value->picture),
                           .encoded = eg_bytes_new(value->picture)};
    g_strlcpy(picture->name, value->text, sizeof picture->name);
    g_ptr_array_add(report->pictures, picture);

    bool only_exported = picture->format == EG_IMAGE_WSQ || picture->format == EG_IMAGE_PNG;
    if ((file == EG_FILE_DG2 || !only_exported) && !decode(picture, start, budget))
        eg_note(report->notes, "The picture in %s cannot be decoded. %s", picture->name,
                picture->error->message);
}

void eg_pictures_decode(EgReport *report, EgHeadStart starts[EG_FILE_COUNT])
{
    Budget budget = {g_get_monotonic_time() + (int64_t)MAX_SECONDS * G_USEC_PER_SEC, 0};
    for (EgFile file = 0; file < EG_FILE_COUNT; file++) {
        g_autoptr(GPtrArray) found = eg_value_pictures(report->groups[file]);
        for (unsigned i = 0; i < found->len; i++)
            add_picture(report, file, found->pdata[i], &starts[file], &budget);
        eg_head_start_clear(&starts[file]);
    }
}

const EgImage *eg_report_image(const EgReport *report, EgFile source)
{
    for (unsigned i = 0; i < report->pictures->len; i++) {
        const EgPicture *picture = report->pictures->pdata[i];
        if (picture->source == source && picture->image.pixels)
            return &picture->image;
    }
    return NULL;
}

bool eg_report_save_images(const EgReport *report, const char *folder, GError **error)
{
    for (unsigned i = 0; i < report->pictures->len; i++) {
        const EgPicture *picture = report->pictures->pdata[i];
        bool decoded = picture->image.pixels;
        g_autoptr(GBytes) content =
            decoded ? eg_image_to_png(&picture->image) : g_bytes_ref(picture->encoded);
        g_autofree char *path =
            g_strdup_printf("%s/%s.%s", folder, picture->name,
                            eg_image_format_name(decoded ? EG_IMAGE_PNG : picture->format));
        if (!eg_file_save(path, eg_span(content), error))
            return false;
    }
    return true;
}
