/* A thread that runs jobs in turn, and hands their news to the main loop of its maker. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct EgWorker EgWorker;

typedef struct {
    void (*run)(void *job, void *data);   /* on the worker's thread; frees the job */
    void (*hear)(void *news, void *data); /* on the main loop */
    GDestroyNotify free_news;
    void *data;
} EgWorkerHandler;

EgWorker *eg_worker_new(EgWorkerHandler handler);
/* Waits for all jobs, and drops their news. */
void eg_worker_free(EgWorker *worker);

void eg_worker_push(EgWorker *worker, void *job);
/* For how long the present job has given no sign of life; 0 between jobs. */
GTimeSpan eg_worker_silence(EgWorker *worker);

/* From a job. Both are signs of life. */
void eg_worker_tell(EgWorker *worker, void *news);
void eg_worker_beat(EgWorker *worker);
