/* From a command's arguments to an EgCall. */
#pragma once

#include "app/cli/command.h"

/* `argv` starts with the last word of the command's name. After --help, which it
 * prints, it returns false with no error. */
bool eg_call_parse(EgCall *call, const EgCliCommand *command, char **argv, GError **error);
void eg_call_clear(EgCall *call);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(EgCall, eg_call_clear)
