/* The lane's end of the control socket: it admits clients to roles and carries lines. What the
 * lines say, and what comes of an answer, is the lane's business. */
#pragma once

#include "app/control/protocol.h"

#define EG_MAX_CLIENTS_PER_USER 16U
#define EG_MAX_SILENCE_BEFORE_HELLO (5 * G_TIME_SPAN_SECOND)

typedef struct EgServer EgServer;

/* Called from the main loop, never from within a call to the server. */
typedef struct {
    /* A decision from an officer or a match from a matcher; `who` is "officer uid 1000". False
     * if the lane is not waiting for it. */
    bool (*answer)(const EgRequest *request, const char *who, void *data);
    void (*joined_or_left)(void *data);
    void (*dropped)(const char *who, const char *why, void *data);
    void *data;
} EgServerHandler;

/* Borrows the configuration, which names a socket. */
EgServer *eg_server_new(const EgConfig *config, EgServerHandler handler, GError **error);
void eg_server_free(EgServer *server);

/* The rest takes a NULL server, which has no clients. */

bool eg_server_has(const EgServer *server, EgRole role);
/* To those who are connected now, and never again. False if nobody is. */
bool eg_server_send(EgServer *server, EgRole role, GBytes *line);
/* These two stand until they are replaced: a client that joins later gets them too. A NULL
 * document withdraws it. */
void eg_server_set_document(EgServer *server, EgRole role, GBytes *line);
void eg_server_set_state(EgServer *server, EgRole role, GBytes *line);
