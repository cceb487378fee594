#include "app/lane/messages.h"

#include "app/control/protocol.h"
#include "app/lane/passenger.h"
#include "app/report/mrz.h"
#include "app/report/render.h"

static JsonObject *message_on(const char *type, const char *crossing)
{
    JsonObject *message = eg_message_new(type);
    eg_message_set_text(message, "crossing", crossing);
    return message;
}

GBytes *eg_message_state(EgRole role, const EgLaneStatus *status)
{
    const EgLaneView *view = status->view;
    JsonObject *message = message_on("state", status->crossing);
    eg_message_set_text(message, "state", eg_lane_state_name(view->state));
    eg_message_set_text(message, "fault",
                        view->fault == EG_FAULT_NONE ? NULL : eg_fault_name(view->fault));
    if (role != EG_ROLE_OFFICER)
        return eg_message_finish(message);

    JsonArray *warnings = json_array_new();
    for (const char *const *warning = status->warnings; *warning; warning++) {
        g_autofree char *valid = g_utf8_make_valid(*warning, -1);
        json_array_add_string_element(warnings, valid);
    }
    eg_message_set_text(message, "fault_detail", view->fault_detail);
    json_object_set_array_member(message, "warnings", warnings);
    eg_message_set_text(message, "reason", status->reason);
    json_object_set_boolean_member(message, "awaits_decision", status->awaits_decision);
    json_object_set_boolean_member(message, "override", status->is_override);
    json_object_set_int_member(message, "seconds_left", view->seconds_left);
    return eg_message_finish(message);
}

GBytes *eg_message_open(const char *crossing, EgTime until)
{
    JsonObject *message = message_on("open", crossing);
    eg_message_set_text(message, "until", eg_time_text(until).text);
    return eg_message_finish(message);
}

/* Made from the decoded pixels, so that no client has to parse a chip's own bytes. */
static void set_picture(JsonObject *message, const char *name, const EgImage *image)
{
    g_autoptr(GBytes) png = image ? eg_image_to_png(image) : NULL;
    g_autoptr(EgSecretText) text =
        png ? g_base64_encode(eg_span(png).data, eg_span(png).size) : NULL;
    eg_message_set_text(message, name, text);
}

GBytes *eg_message_document(const char *crossing, const EgReport *report)
{
    JsonObject *message = message_on("document", crossing);
    json_object_set_member(message, "report", eg_report_to_json(report));
    set_picture(message, "face", eg_report_image(report, EG_FILE_DG2));
    set_picture(message, "signature", eg_report_image(report, EG_FILE_DG7));
    return eg_message_finish(message);
}

GBytes *eg_message_face(const char *crossing, const EgReport *report)
{
    const EgImage *face = eg_report_image(report, EG_FILE_DG2);
    if (!face)
        return NULL;
    JsonObject *message = message_on("face", crossing);
    set_picture(message, "face", face);
    return eg_message_finish(message);
}

GBytes *eg_message_passenger(const char *crossing, const EgMrz *mrz, const char *carrier,
                             bool expires_soon)
{
    g_autoptr(EgValue) document = eg_mrz_value(mrz);
    g_autoptr(EgSecretText) docs = eg_passenger_docs(mrz, carrier);
    JsonObject *message = message_on("passenger", crossing);
    json_object_set_member(message, "document", eg_value_to_json(document));
    eg_message_set_text(message, "ssr_docs", docs);
    json_object_set_boolean_member(message, "expires_soon", expires_soon);
    return eg_message_finish(message);
}
