/* A lane's `sim:PATH` reader. PATH is a chip's folder, or a symbolic link to one: making the link
 * lays a document down, and removing it takes the document away. Without the folder that PATH is
 * in, the reader itself is missing. */
#pragma once

#include "reader/link/link.h"

EgLink *eg_slot_new(const char *path);
