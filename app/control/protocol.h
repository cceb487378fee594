/* The lines of the control socket (docs/control-socket.md). No I/O. */
#pragma once

#include "app/config/config.h"

#include <json-glib/json-glib.h>

#define EG_PROTOCOL_VERSION 1
#define EG_MAX_REQUEST_SIZE ((size_t)2048)     /* a line from a client */
#define EG_MAX_MESSAGE_SIZE ((size_t)16 << 20) /* a line from the lane */
#define EG_HEARTBEAT (5 * G_TIME_SPAN_SECOND)  /* the lane repeats its state so often */
#define EG_CROSSING_ID_SIZE 37
#define EG_WHO_SIZE 40 /* "officer uid 1000" */

typedef enum {
    EG_REQUEST_HELLO,
    EG_REQUEST_DECISION, /* an officer's */
    EG_REQUEST_MATCH,    /* a face matcher's */
} EgRequestType;

typedef struct {
    EgRequestType type;
    EgRole role; /* of a hello */
    char crossing[EG_CROSSING_ID_SIZE];
    bool yes; /* `admit` or `match` */
    char reason[201];
} EgRequest;

/* One line, without its line feed. Fails with EG_ERROR_MALFORMED or _LIMIT, or with _UNSUPPORTED
 * for another version. The message quotes nothing of the line. */
bool eg_request_parse(EgSpan line, EgRequest *request, GError **error);

/* A line from a lane; NULL if it is no JSON object, or one that no lane would send. */
JsonObject *eg_message_parse(EgSpan line);

JsonObject *eg_message_new(const char *type);
/* Sets null for NULL or an empty text. */
void eg_message_set_text(JsonObject *message, const char *name, const char *text);
/* "" unless the member is a string. */
const char *eg_message_text(JsonObject *message, const char *name);
/* Takes the message and returns its line, with the line feed. */
GBytes *eg_message_finish(JsonObject *message);
