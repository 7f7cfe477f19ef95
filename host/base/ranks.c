#include "base/ranks.h"

#include <stdlib.h>

/* The number of processes that a launcher says it started, or 0 without a launcher. Slurm's own
 * variables are no evidence: a batch script has them too. */
static long launched(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (int i = 0; i < 2; i++) {
        const char *size = getenv(names[i]);
        if (size)
            return strtol(size, NULL, 10);
    }
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    return getenv("PMIX_RANK") ? (tasks ? strtol(tasks, NULL, 10) : 2) : 0;
}

static struct {
    int count, self, count_on_host, self_on_host;
} world = {.count = 1, .count_on_host = 1};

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

#ifdef ALFVEN_HAS_MPI

#include "base/clock.h"

#include <mpi.h>
#include <stdio.h>

/* MPI's default error handler ends every rank, so its calls need no checks. */

enum { TAG_PLAIN = 100, LARGEST_MESSAGE = 1 << 30 };

Status ranks_start(void) {
    if (launched() < 2)
        return STATUS_OK;
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_size(MPI_COMM_WORLD, &world.count);
    MPI_Comm_rank(MPI_COMM_WORLD, &world.self);
    MPI_Comm host;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_size(host, &world.count_on_host);
    MPI_Comm_rank(host, &world.self_on_host);
    MPI_Comm_free(&host);
    return STATUS_OK;
}

void ranks_stop(void) {
    int started = 0;
    MPI_Initialized(&started);
    if (started)
        MPI_Finalize();
}

Status ranks_agree(Status status) {
    if (world.count == 1)
        return status;
    int first = status == STATUS_OK ? world.count : world.self;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first == world.count)
        return STATUS_OK;
    struct {
        Status status;
        char message[4096];
    } failure = {.status = status};
    snprintf(failure.message, sizeof failure.message, "%s", error_message());
    MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first, MPI_COMM_WORLD);
    if (first == 0)
        return FAIL(failure.status, "%s", failure.message);
    return FAIL(failure.status, "rank %d: %s", first, failure.message);
}

static int next_piece(size_t done, size_t bytes) {
    return bytes - done < LARGEST_MESSAGE ? (int)(bytes - done) : LARGEST_MESSAGE;
}

void ranks_broadcast(void *data, size_t bytes) {
    for (size_t done = 0; world.count > 1 && done < bytes; done += LARGEST_MESSAGE)
        MPI_Bcast((char *)data + done, next_piece(done, bytes), MPI_BYTE, 0, MPI_COMM_WORLD);
}

void ranks_sum(double *values, int count) {
    if (world.count > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void ranks_max(double *values, int count) {
    if (world.count > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

void ranks_send(int rank, const void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += LARGEST_MESSAGE)
        MPI_Send((const char *)data + done, next_piece(done, bytes), MPI_BYTE, rank, TAG_PLAIN,
                 MPI_COMM_WORLD);
}

void ranks_receive(int rank, void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += LARGEST_MESSAGE)
        MPI_Recv((char *)data + done, next_piece(done, bytes), MPI_BYTE, rank, TAG_PLAIN,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

/* MPI waits by spinning, which would take a core from a CPU device that is working meanwhile. */
static void wait_politely(MPI_Request *requests, int count) {
    const double start = clock_seconds();
    for (int done = 0; !done;) {
        MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE);
        if (!done && clock_seconds() - start > 50e-6)
            nanosleep(&(struct timespec){.tv_nsec = 20000}, NULL);
    }
}

void ranks_exchange(const Transfer *sends, const Transfer *receives, int count) {
    if (count == 0)
        return;
    MPI_Request requests[2 * RANKS_MAX_TRANSFERS];
    for (int i = 0; i < count; i++) {
        MPI_Irecv(receives[i].data, (int)receives[i].bytes, MPI_BYTE, receives[i].rank,
                  receives[i].tag, MPI_COMM_WORLD, &requests[i]);
        MPI_Isend(sends[i].data, (int)sends[i].bytes, MPI_BYTE, sends[i].rank, sends[i].tag,
                  MPI_COMM_WORLD, &requests[count + i]);
    }
    wait_politely(requests, 2 * count);
}

#else

/* With a single rank there is nobody to talk to. */

Status ranks_start(void) {
    if (launched() < 2)
        return STATUS_OK;
    return FAIL(STATUS_USAGE,
                "this build has no MPI, so it cannot share a run between ranks. Start "
                "it without mpirun, or install MPI and build it again.");
}

void ranks_stop(void) {}

Status ranks_agree(Status status) {
    return status;
}

void ranks_broadcast(void *data, size_t bytes) {
    (void)data, (void)bytes;
}

void ranks_sum(double *values, int count) {
    (void)values, (void)count;
}

void ranks_max(double *values, int count) {
    (void)values, (void)count;
}

void ranks_send(int rank, const void *data, size_t bytes) {
    (void)rank, (void)data, (void)bytes;
}

void ranks_receive(int rank, void *data, size_t bytes) {
    (void)rank, (void)data, (void)bytes;
}

void ranks_exchange(const Transfer *sends, const Transfer *receives, int count) {
    (void)sends, (void)receives, (void)count;
}

#endif
