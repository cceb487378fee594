#include "reader/base/notes.h"

EgNotes *eg_notes_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

void eg_note(EgNotes *notes, const char *format, ...)
{
    if (!notes || notes->len >= EG_MAX_NOTES)
        return;
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *note = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    if (!g_ptr_array_find_with_equal_func(notes, note, g_str_equal, NULL))
        g_ptr_array_add(notes, g_steal_pointer(&note));
}
