/* Two children, side by side in landscape and one above the other in portrait. The first gets the
 * "share" (or "portrait-share") of the room, as far as both still fit. */
#pragma once

#include <gtk/gtk.h>

#define EG_TYPE_SPLIT (eg_split_get_type())
G_DECLARE_FINAL_TYPE(EgSplit, eg_split, EG, SPLIT, GtkWidget)
