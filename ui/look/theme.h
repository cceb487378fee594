/* The style sheets: the design, the operator's colours over it, and high contrast over both. */
#pragma once

#include <stdbool.h>

/* The colours are "#rrggbb", or NULL for egate's own. Call it once there is a display. */
void eg_theme_install(const char *accent, const char *background);
/* High contrast and large text. */
void eg_theme_set_easy_reading(bool on);
