/* Text as people and their editors save it, and text from a chip. */
#pragma once

#include "reader/base/bytes.h"

/* UTF-8 with LF line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32 (with or without a
 * mark) or else Windows-1252, with any line ends. NULL if the bytes are not text. */
char *eg_text_decode(EgSpan bytes);

/* Valid UTF-8 that is safe on a terminal and a screen: control and direction-override characters
 * become spaces, and bytes that are not UTF-8 are read as Latin-1. */
char *eg_text_printable(EgSpan bytes);
