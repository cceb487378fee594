#include "reader/base/file.h"

#include "reader/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>

static bool read_all(int fd, size_t limit, EgBuffer *content)
{
    enum {
        CHUNK = 16384
    };
    while (content->size <= limit) {
        ssize_t got = read(fd, eg_buffer_grow(content, CHUNK), CHUNK);
        content->size -= CHUNK - (size_t)MAX(got, 0);
        if (got == 0 || (got < 0 && errno != EINTR))
            return got == 0;
    }
    return true;
}

GBytes *eg_file_load(const char *path, size_t limit, GError **error)
{
    g_auto(EgBuffer) content = {0};
    /* Standard input cannot be opened by name if it is a socket, or another user's pipe. */
    int fd = g_str_equal(path, "/dev/stdin") ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                             : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    bool loaded = fd >= 0 && read_all(fd, limit, &content);
    int cause = errno;
    if (fd >= 0)
        close(fd);
    if (!loaded)
        return eg_fail_null(error, cause == ENOENT ? EG_ERROR_NOT_FOUND : EG_ERROR_STORAGE,
                            "Cannot read %s: %s. Check the path and its permissions.", path,
                            g_strerror(cause));
    if (content.size > limit)
        return eg_fail_null(error, EG_ERROR_LIMIT,
                            "%s is larger than the limit of %zu bytes. Is it the right file?", path,
                            limit);
    return eg_buffer_finish(&content);
}

bool eg_file_save(const char *path, EgSpan content, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0700) != 0)
        return eg_fail(error, EG_ERROR_STORAGE,
                       "Cannot make the folder %s: %s. Choose a place that you can write to.",
                       folder, g_strerror(errno));
    g_autoptr(GError) cause = NULL;
    if (!g_file_set_contents_full(
            path, content.data ? (const char *)content.data : "", (gssize)content.size,
            G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_DURABLE, 0600, &cause))
        return eg_fail(error, EG_ERROR_STORAGE, "%s. Check the permissions and the free space.",
                       cause->message);
    return true;
}

void eg_file_remove_tree(const char *path)
{
    g_autoptr(GDir) folder =
        g_file_test(path, G_FILE_TEST_IS_SYMLINK) ? NULL : g_dir_open(path, 0, NULL);
    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        g_autofree char *child = g_build_filename(path, name, NULL);
        eg_file_remove_tree(child);
    }
    (void)g_remove(path);
}
