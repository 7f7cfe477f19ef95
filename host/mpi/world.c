#include "mpi/world.h"

#include "base/memory.h"
#include "base/ranks.h"

#include <stdbool.h>
#include <stdlib.h>

/* What a launcher says about the processes that it started. */
typedef struct {
    const char *name;
    long count;  /* 0 without a launcher */
    bool proven; /* or else there may be just one */
} Launcher;

static long number_from(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

/* Slurm's own variables are no evidence: a batch script has them too. */
static Launcher find_launcher(void) {
    static const char *const known[][2] = {
        {"OMPI_COMM_WORLD_SIZE", "Open MPI's launcher"},
        {"MV2_COMM_WORLD_SIZE", "MVAPICH's launcher"},
        {"PMI_SIZE", "a launcher of MPICH's kind (MPICH, Intel MPI or srun --mpi=pmi2)"}};
    for (size_t i = 0; i < COUNT_OF(known); i++)
        if (getenv(known[i][0]))
            return (Launcher){known[i][1], number_from(known[i][0]), true};
    if (!getenv("PMIX_RANK"))
        return (Launcher){0};
    const long tasks = number_from("SLURM_STEP_NUM_TASKS");
    return (Launcher){"a PMIx launcher", tasks ? tasks : 2, tasks || number_from("PMIX_RANK")};
}

static const char *advice(void) {
    if (find_launcher().count > 0 || number_from("SLURM_STEP_NUM_TASKS") < 2)
        return "";
    return " srun started these tasks without MPI; to share one run, use srun --mpi=pmix.";
}

#ifdef ALFVEN_HAS_MPI

#include "system/clock.h"

#include <mpi.h>
#include <stdio.h>
#include <string.h>

/* MPI's default error handler ends every rank, so its calls need no checks. */

enum { TAG_PLAIN = 100, LARGEST_MESSAGE = 1 << 30 };

/* Under a launcher that it does not understand, an MPI library takes each process to be alone. */
static Status refuse_launcher(const Launcher *launcher) {
    char library[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int length = 0;
    MPI_Get_library_version(library, &length);
    library[strcspn(library, ",\n")] = '\0';
    for (char *tab = library; (tab = strchr(tab, '\t')) != NULL;)
        *tab = ' ';
    return FAIL(STATUS_USAGE,
                "MPI mismatch: %s started several processes, but this build uses another MPI, "
                "%.80s, so each would run the whole case alone. Use the mpirun of that MPI (on "
                "Debian, mpirun.openmpi or mpirun.mpich), or build again with the launcher's.",
                launcher->name, library);
}

static int next_piece(size_t done, size_t bytes) {
    return bytes - done < LARGEST_MESSAGE ? (int)(bytes - done) : LARGEST_MESSAGE;
}

static void broadcast(int from, void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += LARGEST_MESSAGE)
        MPI_Bcast((char *)data + done, next_piece(done, bytes), MPI_BYTE, from, MPI_COMM_WORLD);
}

static void sum(double *values, int count) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static void maximum(double *values, int count) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

static void send_to(int rank, const void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += LARGEST_MESSAGE)
        MPI_Send((const char *)data + done, next_piece(done, bytes), MPI_BYTE, rank, TAG_PLAIN,
                 MPI_COMM_WORLD);
}

static void receive_from(int rank, void *data, size_t bytes) {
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
            clock_pause(20e-6);
    }
}

static size_t piece_count(const Transfer *transfer) {
    return (transfer->bytes + LARGEST_MESSAGE - 1) / LARGEST_MESSAGE;
}

/* The pieces of a transfer share its tag, since messages do not overtake each other. */
static void exchange(const Transfer *sends, const Transfer *receives, int count) {
    size_t pieces = 0;
    for (int i = 0; i < count; i++)
        pieces += piece_count(&sends[i]) + piece_count(&receives[i]);
    MPI_Request *requests = memory_new(pieces, sizeof(MPI_Request)), *next = requests;
    for (int i = 0; i < count; i++) {
        const Transfer *in = &receives[i], *out = &sends[i];
        for (size_t done = 0; done < in->bytes; done += LARGEST_MESSAGE)
            MPI_Irecv((char *)in->data + done, next_piece(done, in->bytes), MPI_BYTE, in->rank,
                      in->tag, MPI_COMM_WORLD, next++);
        for (size_t done = 0; done < out->bytes; done += LARGEST_MESSAGE)
            MPI_Isend((char *)out->data + done, next_piece(done, out->bytes), MPI_BYTE, out->rank,
                      out->tag, MPI_COMM_WORLD, next++);
    }
    wait_politely(requests, (int)pieces);
    free(requests);
}

/* The launcher then ends the other ranks. */
static void abandon(Status status) {
    fprintf(stderr, "alfven: %s\n", error_message());
    exit((int)status);
}

static Status join(const Launcher *launcher) {
    Ranks ranks = {.advice = "",
                   .broadcast = broadcast,
                   .sum = sum,
                   .max = maximum,
                   .send = send_to,
                   .receive = receive_from,
                   .exchange = exchange,
                   .abandon = abandon};
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks.count);
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks.self);
    if (ranks.count == 1 && launcher->proven)
        return refuse_launcher(launcher);
    MPI_Comm host;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_size(host, &ranks.count_on_host);
    MPI_Comm_rank(host, &ranks.self_on_host);
    MPI_Comm_free(&host);
    ranks_join(&ranks);
    return STATUS_OK;
}

void world_stop(void) {
    int started = 0;
    MPI_Initialized(&started);
    if (started)
        MPI_Finalize();
}

#else

static Status join(const Launcher *launcher) {
    (void)launcher;
    return FAIL(STATUS_USAGE,
                "this build has no MPI, so it cannot share a run between ranks. Start "
                "it without mpirun, or install MPI and build it again.");
}

void world_stop(void) {}

#endif

Status world_start(void) {
    const Launcher launcher = find_launcher();
    ranks_join(&(Ranks){.count = 1, .count_on_host = 1, .advice = advice()});
    return launcher.count < 2 ? STATUS_OK : join(&launcher);
}
