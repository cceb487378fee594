/* Who may reach a lane: the socket's own permissions, and then each client's credentials. */
#pragma once

#include "app/config/config.h"

#include <gio/gio.h>
#include <sys/types.h>

/* A Unix socket's address, or NULL with EG_ERROR_USAGE if the path is too long for one. */
GSocketAddress *eg_control_address(const char *path, GError **error);
/* A stream socket that never blocks. */
GSocket *eg_control_socket(GError **error);

/* Listens at [control] socket, for its owner and [control] group only. Replaces a socket that a
 * dead lane left behind, but never a live one or another kind of file. */
GSocket *eg_control_listen(const EgConfig *config, GError **error);

/* The configuration's names as numbers. They are looked up once, since a look-up may block. */
typedef struct EgRoster EgRoster;

/* Fails with EG_ERROR_USAGE for a user or group that does not exist. */
EgRoster *eg_roster_new(const EgConfig *config, GError **error);
void eg_roster_free(EgRoster *roster);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EgRoster, eg_roster_free)

/* The roles, as bits, that the kernel's word on the other end of `socket` earns. */
unsigned eg_roster_roles(const EgRoster *roster, GSocket *socket, uid_t *user);
