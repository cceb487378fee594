#include "app/control/access.h"

#include "reader/base/error.h"

#include <errno.h>
#include <gio/gunixsocketaddress.h>
#include <grp.h>
#include <pwd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#define MAX_PEER_GROUPS 1024

typedef struct {
    EgRole role;
    bool is_group;
    id_t id;
} Grant;

struct EgRoster {
    GArray *grants;
};

static bool look_up(const char *name, bool is_group, id_t *id, GError **error)
{
    guint64 number = 0;
    const struct group *group = NULL;
    const struct passwd *user = NULL;
    if (g_ascii_string_to_unsigned(name, 10, 0, UINT32_MAX - 1, &number, NULL))
        *id = (id_t)number;
    else if (is_group && (group = getgrnam(name)))
        *id = group->gr_gid;
    else if (!is_group && (user = getpwnam(name)))
        *id = user->pw_uid;
    else
        return eg_fail(error, EG_ERROR_USAGE,
                       "[control] names the %s \"%s\", which this machine does not have. Add it, "
                       "or correct the name.",
                       is_group ? "group" : "user", name);
    return true;
}

EgRoster *eg_roster_new(const EgConfig *config, GError **error)
{
    g_autoptr(EgRoster) roster = g_new0(EgRoster, 1);
    roster->grants = g_array_new(FALSE, FALSE, sizeof(Grant));
    for (EgRole role = 0; role < EG_ROLE_COUNT; role++) {
        for (char **name = config->control.peers[role]; *name; name++) {
            Grant grant = {role, .is_group = **name == '@'};
            if (!look_up(*name + grant.is_group, grant.is_group, &grant.id, error))
                return NULL;
            g_array_append_val(roster->grants, grant);
        }
    }
    return g_steal_pointer(&roster);
}

void eg_roster_free(EgRoster *roster)
{
    if (!roster)
        return;
    g_array_unref(roster->grants);
    g_free(roster);
}

static bool in_further_group(int fd, gid_t group)
{
    gid_t groups[MAX_PEER_GROUPS];
    socklen_t size = sizeof groups;
    if (getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, groups, &size) != 0)
        return false;
    for (size_t i = 0; i < size / sizeof *groups; i++) {
        if (groups[i] == group)
            return true;
    }
    return false;
}

unsigned eg_roster_roles(const EgRoster *roster, GSocket *socket, uid_t *user)
{
    int fd = g_socket_get_fd(socket);
    struct ucred peer;
    *user = (uid_t)-1;
    if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &(socklen_t){sizeof peer}) != 0)
        return 0;
    *user = peer.uid;
    unsigned roles = 0;
    for (unsigned i = 0; i < roster->grants->len; i++) {
        Grant grant = g_array_index(roster->grants, Grant, i);
        if (grant.is_group ? grant.id == peer.gid || in_further_group(fd, grant.id)
                           : grant.id == peer.uid)
            roles |= 1U << grant.role;
    }
    return roles;
}

GSocketAddress *eg_control_address(const char *path, GError **error)
{
    size_t limit = G_SIZEOF_MEMBER(struct sockaddr_un, sun_path) - 1;
    if (strlen(path) > limit)
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "The path %s is too long for a socket. Keep it to %zu bytes.", path,
                            limit);
    return g_unix_socket_address_new(path);
}

GSocket *eg_control_socket(GError **error)
{
    GSocket *socket = g_socket_new(G_SOCKET_FAMILY_UNIX, G_SOCKET_TYPE_STREAM, 0, error);
    if (socket)
        g_socket_set_blocking(socket, FALSE);
    return socket;
}

static bool make_room(const char *path, GSocketAddress *address, GError **error)
{
    struct stat status;
    if (lstat(path, &status) != 0) {
        g_autofree char *folder = g_path_get_dirname(path);
        g_mkdir_with_parents(folder, 0755);
        return true;
    }
    if (!S_ISSOCK(status.st_mode))
        return eg_fail(error, EG_ERROR_USAGE,
                       "%s exists and is no socket. Name another in [control] socket.", path);
    g_autoptr(GError) cause = NULL;
    g_autoptr(GSocket) probe = eg_control_socket(error);
    if (!probe)
        return false;
    g_socket_connect(probe, address, NULL, &cause);
    if (!g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED))
        return eg_fail(error, EG_ERROR_USAGE,
                       "Another lane is using %s. Stop it, or name another in [control] socket.",
                       path);
    unlink(path);
    return true;
}

GSocket *eg_control_listen(const EgConfig *config, GError **error)
{
    const char *path = config->control.socket;
    id_t group = (id_t)-1;
    if (config->control.group && !look_up(config->control.group, true, &group, error))
        return NULL;
    g_autoptr(GSocketAddress) address = eg_control_address(path, error);
    if (!address || !make_room(path, address, error))
        return NULL;
    g_autoptr(GSocket) socket = eg_control_socket(error);
    g_autoptr(GError) cause = NULL;
    if (!socket)
        return NULL;
    if (!g_socket_bind(socket, address, FALSE, &cause))
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "%s. Put [control] socket in a folder that this user can write to.",
                            cause->message);
    /* Nobody can connect before listen(), so the permissions are set in time. */
    if (chown(path, (uid_t)-1, group) != 0 || chmod(path, 0660) != 0)
        return eg_fail_null(error, EG_ERROR_USAGE,
                            "Cannot give %s to its group: %s. Make this user a member of "
                            "[control] group.",
                            path, g_strerror(errno));
    g_socket_set_listen_backlog(socket, SOMAXCONN);
    return g_socket_listen(socket, error) ? g_steal_pointer(&socket) : NULL;
}
