#include "base/ranks.h"

#include <stdio.h>

static Ranks world = {.count = 1, .count_on_host = 1, .advice = ""};

void ranks_join(const Ranks *ranks) {
    world = *ranks;
}

const char *ranks_advice(void) {
    return world.advice;
}

int ranks_count(void) {
    return world.count;
}

int ranks_self(void) {
    return world.self;
}

int ranks_self_on_host(void) {
    return world.self_on_host;
}

int ranks_count_on_host(void) {
    return world.count_on_host;
}

Status ranks_agree(Status status) {
    if (world.count == 1)
        return status;
    double earliness = status == STATUS_OK ? 0 : world.count - world.self;
    world.max(&earliness, 1);
    if (earliness == 0)
        return STATUS_OK;
    const int first = world.count - (int)earliness;
    struct {
        Status status;
        char message[4096];
    } failure = {.status = status};
    snprintf(failure.message, sizeof failure.message, "%s", error_message());
    world.broadcast(first, &failure, sizeof failure);
    if (first == 0)
        return FAIL(failure.status, "%s", failure.message);
    return FAIL(failure.status, "rank %d: %s", first, failure.message);
}

void ranks_broadcast(void *data, size_t bytes) {
    if (world.count > 1)
        world.broadcast(0, data, bytes);
}

void ranks_sum(double *values, int count) {
    if (world.count > 1)
        world.sum(values, count);
}

void ranks_max(double *values, int count) {
    if (world.count > 1)
        world.max(values, count);
}

void ranks_send(int rank, const void *data, size_t bytes) {
    if (world.count > 1)
        world.send(rank, data, bytes);
}

void ranks_receive(int rank, void *data, size_t bytes) {
    if (world.count > 1)
        world.receive(rank, data, bytes);
}

void ranks_exchange(const Transfer *sends, const Transfer *receives, int count) {
    if (world.count > 1 && count > 0)
        world.exchange(sends, receives, count);
}

void ranks_abandon(Status status) {
    if (world.count > 1)
        world.abandon(status);
}
