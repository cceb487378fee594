/* The PN532's serial line and its frames (NXP's UM0701, 6.2). */
#include "reader/sim/pn532.h"

#include "reader/base/error.h"
#include "reader/link/backend.h"
#include "reader/sim/pn532_firmware.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#define ACK_FRAME EG_BYTES(0x00, 0x00, 0xFF, 0x00, 0xFF, 0x00)

enum {
    FROM_HOST = 0xD4,
    TO_HOST = 0xD5,
    SYNTAX_ERROR = 0x7F,
    MAX_BODY = 265,
    UNUSED_PAUSE_MS = 20, /* no event tells that a pseudo-terminal has been opened */
};

struct EgPn532 {
    EgFirmware *firmware;
    int line;
    char path[64];
    EgBuffer received;
};

static bool open_line(EgPn532 *reader)
{
    struct termios settings;
    reader->line = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (reader->line < 0 || grantpt(reader->line) != 0 || unlockpt(reader->line) != 0 ||
        ptsname_r(reader->line, reader->path, sizeof reader->path) != 0 ||
        tcgetattr(reader->line, &settings) != 0)
        return false;
    cfmakeraw(&settings);
    return tcsetattr(reader->line, TCSANOW, &settings) == 0;
}

EgPn532 *eg_pn532_new(EgLink *chip, const EgPn532Options *options, GError **error)
{
    g_autoptr(EgPn532) reader = g_new0(EgPn532, 1);
    reader->firmware = eg_firmware_new(chip, options);
    if (!open_line(reader))
        return eg_fail_null(error, EG_ERROR_READER_FAULT,
                            "No pseudo-terminal can be made (%s). Mount devpts on /dev/pts.",
                            g_strerror(errno));
    return g_steal_pointer(&reader);
}

void eg_pn532_free(EgPn532 *reader)
{
    if (reader->line >= 0)
        close(reader->line);
    eg_firmware_free(reader->firmware);
    eg_buffer_clear(&reader->received);
    g_free(reader);
}

const char *eg_pn532_path(const EgPn532 *reader)
{
    return reader->path;
}

static uint8_t checksum(EgSpan bytes)
{
    unsigned sum = 0;
    for (size_t i = 0; i < bytes.size; i++)
        sum += bytes.data[i];
    return (uint8_t)-sum;
}

/* As on a serial line, what the host does not take is lost. */
static void send_bytes(const EgPn532 *reader, EgSpan bytes)
{
    if (write(reader->line, bytes.data, bytes.size) < 0)
        g_debug("The PN532's host is not listening: %s", g_strerror(errno));
}

static void send_frame(const EgPn532 *reader, EgSpan body)
{
    g_auto(EgBuffer) frame = {0};
    bool extended = body.size > UINT8_MAX;
    eg_buffer_put(&frame, extended ? EG_BYTES(0, 0, 0xFF, 0xFF, 0xFF) : EG_BYTES(0, 0, 0xFF));
    size_t length_at = frame.size;
    eg_buffer_put_uint(&frame, extended ? 2 : 1, body.size);
    eg_buffer_put_byte(&frame, checksum(eg_span_from(eg_buffer_span(&frame), length_at)));
    eg_buffer_put(&frame, body);
    eg_buffer_put(&frame, EG_BYTES(checksum(body), 0x00));
    send_bytes(reader, eg_buffer_span(&frame));
}

/* Takes a frame's worth from the cursor, or false if more must come first. `command` stays empty
 * for all that is no command: the wake-up bytes, an ACK, a bad checksum. */
static bool take_frame(EgCursor *cursor, EgSpan *command)
{
    EgCursor frame = *cursor;
    EgSpan start;
    EgSpan length;
    EgSpan body;
    uint32_t size = 0;
    if (!eg_cursor_take(&frame, 2, &start))
        return false;
    if (!eg_span_equal(start, EG_BYTES(0x00, 0xFF)))
        return eg_cursor_skip(cursor, 1);
    if (!eg_cursor_take(&frame, 2, &length) ||
        (eg_span_equal(length, EG_BYTES(0xFF, 0xFF)) && !eg_cursor_take(&frame, 3, &length)))
        return false;
    eg_span_to_uint(eg_span_slice(length, 0, length.size - 1), &size);
    if (checksum(length) == 0 && size <= MAX_BODY) {
        if (!eg_cursor_take(&frame, size + 1, &body))
            return false;
        if (checksum(body) == 0 && body.data[0] == FROM_HOST)
            *command = eg_span_slice(body, 1, size - 1);
    }
    *cursor = frame;
    return true;
}

static void answer(EgPn532 *reader, EgSpan command, GCancellable *cancel)
{
    send_bytes(reader, ACK_FRAME);
    EgFirmwareReply reply = eg_firmware_run(reader->firmware, command);
    eg_buffer_insert(&reply.data, 0, EG_BYTES(reply.data.size > 0 ? TO_HOST : SYNTAX_ERROR));
    if (eg_pause(reply.took_ms, cancel, NULL))
        send_frame(reader, eg_buffer_span(&reply.data));
    eg_buffer_clear(&reply.data);
}

static void receive(EgPn532 *reader, EgSpan bytes, GCancellable *cancel)
{
    eg_buffer_put(&reader->received, bytes);
    g_autoptr(GBytes) pending = eg_buffer_finish(&reader->received);
    EgCursor cursor = {eg_span(pending)};
    for (EgSpan command = EG_NO_BYTES; take_frame(&cursor, &command); command = EG_NO_BYTES)
        if (command.size > 0)
            answer(reader, command, cancel);
    eg_buffer_put(&reader->received, cursor.rest);
}

EgPn532Counts eg_pn532_serve(EgPn532 *reader, GCancellable *cancel)
{
    GPollFD events[] = {{.fd = reader->line, .events = G_IO_IN}, {.fd = -1}};
    bool watched = g_cancellable_make_pollfd(cancel, &events[1]);
    while (!g_cancellable_is_cancelled(cancel)) {
        g_poll(events, G_N_ELEMENTS(events), -1);
        uint8_t bytes[2 * MAX_BODY];
        ssize_t count = read(reader->line, bytes, sizeof bytes);
        if (count > 0) {
            receive(reader, (EgSpan){bytes, (size_t)count}, cancel);
        } else if (events[0].revents & G_IO_HUP) {
            eg_buffer_clear(&reader->received);
            eg_pause(UNUSED_PAUSE_MS, cancel, NULL);
        }
    }
    if (watched)
        g_cancellable_release_fd(cancel);
    return eg_firmware_counts(reader->firmware);
}
