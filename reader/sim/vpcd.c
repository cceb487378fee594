#include "reader/sim/vpcd.h"

#include "reader/base/error.h"
#include "reader/link/backend.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

/* What a PC/SC reader makes up for a contactless chip with no historical bytes. */
#define CONTACTLESS_ATR EG_BYTES(0x3B, 0x80, 0x80, 0x01, 0x01)

enum {
    CONTROL_POWER_ON = 1,
    CONTROL_RESET = 2,
    CONTROL_GET_ATR = 4,   /* also how pcscd looks for the card */
    ABSENT_PAUSE_MS = 500, /* pcscd looks every 400 ms, and must see that the card has left */
};

static GSocket *connect_to(uint16_t port, GCancellable *cancel, GError **error)
{
    g_autoptr(GInetAddress) loopback = g_inet_address_new_loopback(G_SOCKET_FAMILY_IPV4);
    g_autoptr(GSocketAddress) address = g_inet_socket_address_new(loopback, port);
    g_autoptr(GSocket) socket =
        g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, error);
    return socket && g_socket_connect(socket, address, cancel, error) ? g_steal_pointer(&socket)
                                                                      : NULL;
}

static bool receive(GSocket *socket, size_t size, EgBuffer *bytes, GCancellable *cancel,
                    GError **error)
{
    eg_buffer_clear(bytes);
    char *place = (char *)eg_buffer_grow(bytes, size);
    for (size_t done = 0; done < size;) {
        /* vpcd writes length and payload apart; a delayed ACK between them costs 40 ms. */
        g_socket_set_option(socket, IPPROTO_TCP, TCP_QUICKACK, 1, NULL);
        ssize_t count = g_socket_receive(socket, place + done, size - done, cancel, error);
        if (count <= 0)
            return count == 0 && eg_fail(error, EG_ERROR_NO_READER, "it closed the connection");
        done += (size_t)count;
    }
    return true;
}

static bool receive_message(GSocket *socket, EgBuffer *message, GCancellable *cancel,
                            GError **error)
{
    uint32_t size = 0;
    return receive(socket, 2, message, cancel, error) &&
           eg_span_to_uint(eg_buffer_span(message), &size) &&
           receive(socket, size, message, cancel, error);
}

static bool send_message(GSocket *socket, EgSpan payload, GCancellable *cancel, GError **error)
{
    g_auto(EgBuffer) message = {0};
    eg_buffer_put_uint(&message, 2, payload.size);
    eg_buffer_put(&message, payload);
    for (size_t done = 0; done < message.size;) {
        ssize_t count =
            g_socket_send(socket, (char *)message.data + done, message.size - done, cancel, error);
        if (count < 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

/* Answers until the chip leaves; false if the connection ends first. */
static bool serve_card(EgLink *chip, GSocket *socket, GCancellable *cancel, GError **error)
{
    g_auto(EgBuffer) message = {0};
    while (receive_message(socket, &message, cancel, error)) {
        g_autoptr(GBytes) answer = NULL;
        if (!eg_link_present(chip))
            return true;
        if (message.size != 1) {
            answer = eg_link_transceive(chip, eg_buffer_span(&message), NULL, NULL);
            if (!answer || g_bytes_get_size(answer) > UINT16_MAX)
                return true;
        } else if (message.data[0] == CONTROL_GET_ATR) {
            answer = eg_bytes_new(CONTACTLESS_ATR);
        } else if (message.data[0] == CONTROL_POWER_ON || message.data[0] == CONTROL_RESET) {
            eg_link_reset(chip, NULL, NULL);
        }
        if (answer && !send_message(socket, eg_span(answer), cancel, error))
            return false;
    }
    return false;
}

static bool insert(EgLink *chip, uint16_t port, GCancellable *cancel, GError **error)
{
    g_autoptr(GSocket) socket = connect_to(port, cancel, error);
    return socket && serve_card(chip, socket, cancel, error);
}

bool eg_vpcd_serve(EgLink *chip, uint16_t port, GCancellable *cancel, GError **error)
{
    g_autoptr(GError) failure = NULL;
    do {
        if (eg_link_wait(chip, 0, NULL, NULL) && !insert(chip, port, cancel, &failure))
            return g_cancellable_is_cancelled(cancel) ||
                   eg_fail(error, EG_ERROR_NO_READER,
                           "No vpcd answers on port %u of this machine (%s). Start a pcscd that "
                           "has the vpcd driver; its first reader is on port 35963.",
                           port, failure->message);
    } while (eg_pause(ABSENT_PAUSE_MS, cancel, NULL));
    return true;
}
