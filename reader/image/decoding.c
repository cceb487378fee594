#include "reader/image/image.h"

#include "build-config.h"
#include "reader/base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define DECODER "egate-image"
/* The limit on processor time acts first, unless the machine is overloaded. */
#define WAIT_MS 15000U

struct EgDecoding {
    pid_t pid;
    int input;
    int output;
    int lifeline; /* a pipe that the decoder cannot close but by ending */
    unsigned wait_ms;
    GError *error;
};

void eg_image_clear(EgImage *image)
{
    eg_bytes_clear(&image->pixels);
    *image = (EgImage){0};
}

/* Beside the running program, installed or in the build tree, if it has the same owner. */
static char *find_decoder(void)
{
    static const char *const places[] = {"../libexec/egate", "../reader/image",
                                         "../../reader/image"};
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *folder = g_path_get_dirname(self ? self : "/");
    struct stat program;
    struct stat decoder;
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        g_autofree char *path = g_build_filename(folder, places[i], DECODER, NULL);
        if (stat(path, &decoder) == 0 && stat("/proc/self/exe", &program) == 0 &&
            decoder.st_uid == program.st_uid)
            return g_steal_pointer(&path);
    }
    return g_strdup(EG_LIBEXECDIR "/egate/" DECODER);
}

/* The decoder gets three descriptors and nothing else: no environment, no ignored signal. */
static int spawn(const char *program, int lifeline, EgDecoding *decoding)
{
    posix_spawn_file_actions_t files;
    posix_spawnattr_t attributes;
    sigset_t signals;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, decoding->input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, decoding->output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, lifeline, STDERR_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);

    char name[] = DECODER;
    int fault = posix_spawn(&decoding->pid, program, &files, &attributes, (char *[]){name, NULL},
                            (char *[]){NULL});
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    return fault;
}

static bool launch(const char *program, EgSpan encoded, EgDecoding *decoding, GError **error)
{
    EgImageFormat format = eg_image_format(encoded);
    if (format != EG_IMAGE_JPEG && format != EG_IMAGE_JPEG2000)
        return eg_fail(error, EG_ERROR_UNSUPPORTED, "It is neither JPEG nor JPEG 2000.");

    int lifeline[2];
    decoding->input = memfd_create("picture", MFD_CLOEXEC);
    decoding->output = memfd_create("pixels", MFD_CLOEXEC);
    if (decoding->input < 0 || decoding->output < 0 ||
        write(decoding->input, encoded.data, encoded.size) != (ssize_t)encoded.size ||
        pipe2(lifeline, O_CLOEXEC) != 0)
        return eg_fail(error, EG_ERROR_STORAGE, "The decoder cannot be given the picture: %s.",
                       g_strerror(errno));
    decoding->lifeline = lifeline[0];
    int fault = spawn(program, lifeline[1], decoding);
    close(lifeline[1]);
    if (fault == 0)
        return true;
    decoding->pid = 0;
    return eg_fail(error, EG_ERROR_STORAGE,
                   "The decoder %s cannot be started: %s. Build or install egate again.", program,
                   g_strerror(fault));
}

EgDecoding *eg_decoding_start_with(const char *program, unsigned wait_ms, EgSpan encoded)
{
    EgDecoding *decoding = g_new(EgDecoding, 1);
    *decoding = (EgDecoding){.input = -1, .output = -1, .lifeline = -1, .wait_ms = wait_ms};
    launch(program, encoded, decoding, &decoding->error);
    return decoding;
}

EgDecoding *eg_decoding_start(EgSpan encoded)
{
    g_autofree char *program = find_decoder();
    return eg_decoding_start_with(program, WAIT_MS, encoded);
}

static bool ends_in_time(const EgDecoding *decoding)
{
    int64_t deadline = g_get_monotonic_time() / 1000 + decoding->wait_ms;
    int ready;
    do {
        int64_t left = MAX(deadline - g_get_monotonic_time() / 1000, 0);
        ready = poll(&(struct pollfd){.fd = decoding->lifeline}, 1, (int)left);
    } while (ready < 0 && errno == EINTR);
    return ready > 0;
}

/* A decoder that is already ending keeps its own status. */
static int stop(EgDecoding *decoding)
{
    int status = W_EXITCODE(0, SIGKILL);
    kill(decoding->pid, SIGKILL);
    while (waitpid(decoding->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    decoding->pid = 0;
    return status;
}

static bool judge_end(bool in_time, int status, GError **error)
{
    if (!in_time || (WIFSIGNALED(status) && WTERMSIG(status) == SIGXCPU))
        return eg_fail(error, EG_ERROR_LIMIT, "Decoding it took longer than the limit of %u s.",
                       EG_DECODER_SECONDS);
    if (WIFSIGNALED(status))
        return eg_fail(error, EG_ERROR_MALFORMED, "It made the decoder crash (%s).",
                       g_strsignal(WTERMSIG(status)));
    switch (WEXITSTATUS(status)) {
    case EG_DECODER_DONE:
        return true;
    case EG_DECODER_MALFORMED:
        return eg_fail(error, EG_ERROR_MALFORMED, "It is damaged or cut short.");
    case EG_DECODER_TOO_LARGE:
        return eg_fail(error, EG_ERROR_LIMIT,
                       "It is larger than the limit of %u pixels a side or %zu in all.",
                       EG_MAX_IMAGE_SIDE, EG_MAX_IMAGE_PIXELS);
    case EG_DECODER_NO_MEMORY:
        return eg_fail(error, EG_ERROR_LIMIT, "Decoding it needs more than the limit of %u MB.",
                       EG_DECODER_MEMORY_MB);
    case EG_DECODER_NO_SANDBOX:
        return eg_fail(error, EG_ERROR_STORAGE,
                       "The decoder cannot enter its sandbox, and does not run without. Use a "
                       "kernel, container or service that allows seccomp.");
    default:
        return eg_fail(error, EG_ERROR_STORAGE,
                       "The decoder ended with status %d. Build or install egate again.",
                       WEXITSTATUS(status));
    }
}

/* Whoever took the decoder over writes this, so it is as hostile as the picture. */
static bool read_pixels(int output, EgImage *image, GError **error)
{
    EgPixelsHeader header;
    if (pread(output, &header, sizeof header, 0) == sizeof header && header.width > 0 &&
        header.height > 0 && header.width <= EG_MAX_IMAGE_SIDE &&
        header.height <= EG_MAX_IMAGE_SIDE &&
        (size_t)header.width * header.height <= EG_MAX_IMAGE_PIXELS) {
        size_t size = EG_PIXEL_SIZE * header.width * header.height;
        void *rgb = g_malloc(size);
        g_autoptr(GBytes) pixels = eg_bytes_take(rgb, size);
        if (pread(output, rgb, size, sizeof header) == (ssize_t)size) {
            *image = (EgImage){header.width, header.height, g_steal_pointer(&pixels)};
            return true;
        }
    }
    return eg_fail(error, EG_ERROR_MALFORMED, "The decoder's answer is malformed.");
}

bool eg_decoding_finish(EgDecoding *decoding, EgImage *image, GError **error)
{
    *image = (EgImage){0};
    if (decoding->error)
        return eg_error_pass(error, &decoding->error);
    g_return_val_if_fail(decoding->pid > 0, false);
    bool in_time = ends_in_time(decoding);
    return judge_end(in_time, stop(decoding), error) && read_pixels(decoding->output, image, error);
}

static void wipe_and_close(int file)
{
    static const uint8_t zeros[16384];
    if (file < 0)
        return;
    for (off_t left = lseek(file, 0, SEEK_END); left > 0;) {
        size_t size = MIN(sizeof zeros, (size_t)left);
        left -= (off_t)size;
        if (pwrite(file, zeros, size, left) < 0)
            break;
    }
    close(file);
}

void eg_decoding_free(EgDecoding *decoding)
{
    if (!decoding)
        return;
    if (decoding->pid > 0)
        stop(decoding);
    wipe_and_close(decoding->input);
    wipe_and_close(decoding->output);
    if (decoding->lifeline >= 0)
        close(decoding->lifeline);
    g_clear_error(&decoding->error);
    g_free(decoding);
}

bool eg_image_decode(EgSpan encoded, EgImage *image, GError **error)
{
    g_autoptr(EgDecoding) decoding = eg_decoding_start(encoded);
    return eg_decoding_finish(decoding, image, error);
}
