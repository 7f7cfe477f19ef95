/* The processes that share one run. Until the program calls ranks_join, there is one.
 * "Collective" functions must be called by every rank.
 * Transfers may be of any size. */
#ifndef ALFVEN_BASE_RANKS_H
#define ALFVEN_BASE_RANKS_H

#include "base/status.h"

#include <stddef.h>

/* A sentence to add to a message, if this process may be one of several that were meant to be
 * ranks; else "". */
const char *ranks_advice(void);

int ranks_count(void);
int ranks_self(void);
/* This rank's place among the ranks on its host, and their number. */
int ranks_self_on_host(void);
int ranks_count_on_host(void);

/* Collective. If any rank failed, all get the status and message of the first that did. */
Status ranks_agree(Status status);
/* Collective. */
void ranks_broadcast(void *data, size_t bytes);
void ranks_sum(double *values, int count);
void ranks_max(double *values, int count);

void ranks_send(int rank, const void *data, size_t bytes);
void ranks_receive(int rank, void *data, size_t bytes);

/* One of several transfers made at once. `tag`, from 0 to 99, pairs a send with its receive. */
typedef struct {
    int rank, tag;
    void *data;
    size_t bytes;
} Transfer;

/* Makes `count` sends and `count` receives, in whatever order the other ranks are ready. */
void ranks_exchange(const Transfer *sends, const Transfer *receives, int count);

/* After a failure that the other ranks cannot be told of. It returns only if there are none. */
void ranks_abandon(Status status);

/* What lies behind the functions above. One rank needs none of the pointers to functions. */
typedef struct {
    int count, self, count_on_host, self_on_host;
    const char *advice;
    void (*broadcast)(int from, void *data, size_t bytes);
    void (*sum)(double *values, int count);
    void (*max)(double *values, int count);
    void (*send)(int rank, const void *data, size_t bytes);
    void (*receive)(int rank, void *data, size_t bytes);
    void (*exchange)(const Transfer *sends, const Transfer *receives, int count);
    void (*abandon)(Status status);
} Ranks;

/* For the whole process. */
void ranks_join(const Ranks *ranks);

#endif
