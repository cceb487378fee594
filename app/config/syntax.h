/* The lines of a configuration file. GKeyFile reads the same syntax, but it knows no line numbers
 * and lets a second value silently replace the first. */
#pragma once

#include "app/config/config.h"

/* Sets the keys that the text names. The error has one line for each mistake: "PATH:LINE: ...". */
bool eg_config_read_lines(EgConfig *config, EgSpan content, const char *path, GError **error);
