#include "ui/input/wedge.h"

#include "reader/lds/mrz.h"

/* Above the longest document number, below the shortest line of an MRZ. */
#define LONGEST_TYPED_LINE 24
#define SHORTEST_MRZ 72
/* Scanners differ in what they send last, so silence ends a scan: a short one once the characters
 * make a whole MRZ, a long one otherwise. */
#define WHOLE_SILENCE_MS 250
#define PARTIAL_SILENCE_MS 1500

typedef struct {
    EgWedgeFunc scanned;
    void *data;
    EgBuffer text;
    size_t characters; /* not counting spaces and line ends */
    guint silence;
} Scanner;

static bool is_scanning(const Scanner *self)
{
    return self->characters > LONGEST_TYPED_LINE;
}

static void forget(Scanner *self)
{
    g_clear_handle_id(&self->silence, g_source_remove);
    eg_buffer_clear(&self->text);
    self->characters = 0;
}

static void on_silence(void *data)
{
    Scanner *self = data;
    self->silence = 0;
    eg_buffer_put_byte(&self->text, '\0');
    if (is_scanning(self))
        self->scanned((const char *)self->text.data, self->data);
    forget(self);
}

static bool is_whole(const Scanner *self)
{
    g_auto(EgMrz) mrz = {0};
    return self->characters >= SHORTEST_MRZ && self->characters <= EG_MRZ_MAX_LENGTH &&
           eg_mrz_scan((EgSpan){self->text.data, self->text.size}, eg_time_now(), &mrz, NULL, NULL);
}

static void keep(Scanner *self, gunichar character)
{
    char utf8[6];
    size_t size = (size_t)g_unichar_to_utf8(character, utf8);
    if (self->text.size + size < EG_MAX_MRZ_TEXT)
        eg_buffer_put(&self->text, (EgSpan){(const uint8_t *)utf8, size});
    if (g_unichar_isgraph(character))
        self->characters++;
    g_clear_handle_id(&self->silence, g_source_remove);
    self->silence = g_timeout_add_once(is_whole(self) ? WHOLE_SILENCE_MS : PARTIAL_SILENCE_MS,
                                       on_silence, self);
}

static gboolean on_key(Scanner *self, guint key, GdkModifierType state)
{
    gunichar character = gdk_keyval_to_unicode(key);
    bool ends_line = key == GDK_KEY_Return || key == GDK_KEY_KP_Enter || key == GDK_KEY_Tab;
    if (state & (GDK_CONTROL_MASK | GDK_ALT_MASK)) /* STX and ETX come as Ctrl+B and Ctrl+C */
        return is_scanning(self);
    if (g_unichar_isprint(character))
        keep(self, character);
    else if (ends_line && is_scanning(self))
        keep(self, '\n');
    else if (ends_line || key == GDK_KEY_BackSpace)
        forget(self);
    return is_scanning(self);
}

static gboolean on_event(Scanner *self, GdkEvent *event)
{
    GdkEventType type = gdk_event_get_event_type(event);
    if (type == GDK_KEY_PRESS)
        return on_key(self, gdk_key_event_get_keyval(event), gdk_event_get_modifier_state(event));
    /* A quick typist who touches "Next" between fields is no scanner. */
    if ((type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN) && !is_scanning(self))
        forget(self);
    return GDK_EVENT_PROPAGATE;
}

static void scanner_free(void *data, GClosure *closure G_GNUC_UNUSED)
{
    forget(data);
    g_free(data);
}

GtkEventController *eg_wedge_new(EgWedgeFunc scanned, void *data)
{
    Scanner *self = g_new0(Scanner, 1);
    self->scanned = scanned;
    self->data = data;
    GtkEventController *keys = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_data(keys, "event", G_CALLBACK(on_event), self, scanner_free,
                          G_CONNECT_SWAPPED);
    return keys;
}
