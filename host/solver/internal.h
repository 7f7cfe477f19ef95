/* The solver's insides, shared by the files of this folder and of those in it. */
#ifndef ALFVEN_SOLVER_INTERNAL_H
#define ALFVEN_SOLVER_INTERNAL_H

#include "device/pinned.h"
#include "solver/faces/links.h"
#include "solver/setup/blueprint.h"

typedef struct {
    Frame frame;
    Buffer state, wall_values;
    Buffer tables;    /* of the axes, the motions' terms, the force's terms and the solids */
    Buffer outbox[2]; /* by way */
    Buffer memory;    /* of the boundaries */
    size_t memory_count[MEMORY_SECTIONS];

    int *regions; /* by cut node */
    BodyRow *body_rows;
    size_t body_row_count;
    Buffer device_body_rows, loads;
    Buffer row_sums; /* for the pump and the stirring */

    Buffer layers, layer_sums; /* of the wall law */
    size_t layer_count;
} Slab;

typedef enum {
    KERNEL_STEP,
    KERNEL_LINK_SIDES,
    KERNEL_PACK,
    KERNEL_UNPACK,
    KERNEL_FILL_BAND, /* the observing program's, from here on */
    KERNEL_EXTEND_BAND,
    KERNEL_REDUCE,
    KERNEL_SUM_FACES,
    KERNEL_SAMPLE,
    KERNEL_IMPOSE,
    KERNEL_COPY_STATE,
    KERNEL_LOADS,    /* only with solids */
    KERNEL_ROW_SUMS, /* only where a mean is held, or with stirring */
    KERNEL_PATTERN,  /* only with stirring */
    KERNEL_RESCALE,  /* only where the step adapts */
    KERNEL_GATHER,   /* only with a potential, from here on */
    KERNEL_RESTORE,
    KERNEL_RUB,
    KERNEL_SUM_LAYERS,
    KERNEL_COUNT
} KernelName;

/* What the band buffer holds. */
typedef struct {
    Band band;
    bool ghosts;
    bool for_fields; /* its own values are those of the fields, and not of the reductions */
} BandContents;

/* The rank below or above this one. */
typedef struct {
    int rank; /* -1 if there is a wall, or no other rank */
    Buffer inbox;
    Pinned sent, received;
    Pinned band_planes; /* its two nearest planes, as the band holds them */
    Pinned own_planes;  /* likewise, this rank's two nearest to it */
} Neighbour;

/* In lattice units. All doubles, since they join the boundaries' memory. */
typedef struct {
    double force[3];
    double mean[3]; /* at the last adjustment */
    double adjustments;
} Pump;

/* What steers the stirring's power. All doubles, likewise. */
typedef struct {
    double gain;    /* the logarithm of the force over its first estimate */
    double scatter; /* a running mean of the square of the power's relative error */
} Governor;

typedef struct {
    StirredModes modes;
    Buffer numbers, amplitudes, turns;
    int64_t patterns[2]; /* in the two tables, or INT64_MIN */
    int64_t begin, end;  /* the steps that the factors in time cover */
    Governor governor;
} Stirrer;

struct Solver {
    SolverOptions options;
    Blueprint blueprint;
    Work work;
    size_t device_bytes;
    int64_t step, first_tabulated_step;

    cl_program programs[2];
    cl_kernel kernels[KERNEL_COUNT];
    size_t step_group, line_group;

    Slab *slabs;
    Buffer constants, links, link_groups;
    size_t memory_first[MEMORY_SECTIONS], memory_total; /* among all ranks' */
    double unit_loads[MAX_SOLIDS][LOAD_VALUES];         /* this rank's part */
    double wetted[FACE_COUNT]; /* the share of each face of the grid that no solid covers */
    Pump pump;
    Stirrer stirrer;
    Network *network;              /* NULL without a potential */
    bool has_layers[MAX_CONTACTS]; /* on this rank */
    CircuitReading circuit;
    bool currents_observed; /* that and the node arrays belong to the present state */
    bool fields_set;        /* during this visit */
    bool unstreamed;        /* no step has been made since the fields were set */
    CrossingTable crossings;
    Buffer crossing_offsets;
    Device copy_queue; /* lets a GPU copy to and from the host while it computes */
    Work copies;
    Neighbour neighbours[2]; /* by way */

    Buffer band, tallies, slopes, staging, segments;
    BandContents contents;    /* band.planes is 0 once the state has changed */
    bool neighbours_observed; /* their band_planes belong to the present state */
    bool written;             /* the host has changed the state, during this visit */
    void *host_staging;
    Segment host_segments[MAX_SEGMENTS]; /* of the present request */
    Diagnostics measured;                /* the last */
};

static inline void solver_forget_observations(Solver *solver) {
    solver->contents.band.planes = 0;
    solver->neighbours_observed = solver->currents_observed = false;
}

/* solver.c. Collective; after solver->options has changed in nothing that the kernels compile in.
 * The boundaries' memory is then zero. */
Status solver_remake_tables(Solver *solver);

/* tables.c */
void tables_constants(const Solver *solver, double constants[CONSTANT_COUNT]);
Status tables_create(Solver *solver);
Ghosts tables_ghosts(const Solver *solver);

/* terms.c */
void terms_create(Solver *solver);
/* Makes the tables cover the present step. Returns the first step that they do not. */
int64_t terms_follow_step(Solver *solver);

/* Where the table of a term starts in the slab's buffer, in scalars. */
size_t terms_start(const Solver *solver, const Slab *slab, int index);

/* stirrer.c. These do nothing without stirring. */
void stirrer_create(Solver *solver);
void stirrer_free(Solver *solver);
/* As terms_follow_step. It also stops at the steps at which the power is measured. */
int64_t stirrer_follow_step(Solver *solver);
/* Collective; after each batch, once the tables cover the step. */
void stirrer_govern(Solver *solver);
/* After the governor has been changed. */
void stirrer_refresh(Solver *solver);

/* rows.c. Collective: means over the fluid in lattice units, less the reference, with the same bits
 * however the grid is cut. */
void rows_average(Solver *solver, double means[ROW_VALUES]);
static inline double solver_fluid_nodes(const Solver *solver) {
    const SolverOptions *options = &solver->options;
    return (double)grid_nodes(options->grid) * (options->solids ? options->solids->fluid_share : 1);
}

/* remembered.c */
/* Once slab->memory_count is known. */
void remembered_create(Solver *solver, Slab *slab);
/* Collective; once every slab has its memory. */
void remembered_join(Solver *solver);
void remembered_read(Solver *solver, const Slab *slab, int section, double *values);
/* NULL stands for zeros. */
void remembered_write(Solver *solver, const Slab *slab, int section, const double *values);

/* pump.c. A period is in steps, and 0 if there is nothing to do. */
int pump_period(const Solver *solver);
/* Collective. The first precedes the first step from new fields, and the second ends each period.
 */
void pump_start(Solver *solver);
void pump_adjust(Solver *solver);
/* After solver->pump has been changed. */
void pump_upload(Solver *solver);

/* lorentz.c. All are collective, and do nothing without a potential. */
Status lorentz_create(Solver *solver);
/* After the fields have been set. */
void lorentz_start(Solver *solver);
int lorentz_period(const Solver *solver);
void lorentz_adjust(Solver *solver);
/* Makes the current and the potential of the present state known. */
void lorentz_observe(Solver *solver);
/* After that, and after the other diagnostics. */
void lorentz_measure(Solver *solver, Diagnostics *diagnostics);
/* The unit of ARRAY_VELOCITY. */
static inline double lorentz_lattice_speed(const Solver *solver) {
    return solver->options.applied.speed * solver->options.units.dt / solver->options.units.dx;
}

/* layers.c. The last two read ARRAY_VELOCITY, and the last is collective. */
void layers_create(Solver *solver);
void layers_rub(Solver *solver);
void layers_measure(Solver *solver, Diagnostics *diagnostics);

/* leaks.c */
int leaks_period(const Solver *solver);
/* Collective; at the end of each period. */
void leaks_settle(Solver *solver);

/* outflow.c */
int outflow_period(const Solver *solver);
/* Collective. */
void outflow_level(Solver *solver);

/* loads.c */
/* The band must hold the planes [begin, end), with ghosts. */
void loads_sum_band(Solver *solver, const Slab *slab, int begin, int end);
/* Collective; after all bands, and after the other diagnostics. */
Status loads_collect(Solver *solver, Diagnostics *diagnostics);

/* walls.c */
Status walls_create(Solver *solver, Slab *slab);

/* exchange.c. Work that is queued between the two halves overlaps the transfer. */
void exchange_create(Solver *solver);
void exchange_free(Solver *solver);
bool exchange_has_neighbour(const Solver *solver, const Slab *slab, int way);
cl_event exchange_start(Solver *solver, int phase);
void exchange_finish(Solver *solver, int phase, cl_event packed);
/* Sends `bytes` of `sent` to each neighbour, and receives as much from each into `received`. */
void exchange_with_neighbours(Solver *solver, void *const sent[2], void *const received[2],
                              const size_t bytes[2]);

/* advance.c. Collective; brings the ghosts of the side values up to date with the host's changes.
 */
void advance_relink_sides(Solver *solver);
/* Launches the step kernel on no node. */
void advance_rehearse(Solver *solver);

/* band.c */
/* Collective; must precede band_load. It gathers what a band takes from beyond its own nodes. */
void band_prepare(Solver *solver);
bool band_holds(const Solver *solver, int begin, int end, bool ghosts, bool for_fields);
/* Makes the band hold at least the slab's planes [begin, end), counted in the whole grid; there may
 * be up to blueprint.band_planes of them. */
void band_load(Solver *solver, const Slab *slab, int begin, int end, bool ghosts, bool for_fields);

/* The arguments that every observing kernel starts with. */
#define OBSERVING(solver, slab)                                                                    \
    MEMORY((solver)->constants), MEMORY((slab)->tables), VALUE((slab)->frame),                     \
        VALUE((solver)->contents.band), LONG_INTEGER((solver)->step)

/* For one with a work-group per row, whose next argument is the state. */
#define LAUNCH_ON_ROWS(solver, slab, kernel, ...)                                                  \
    LAUNCH_COSTING((double)(slab)->frame.nx *(slab)->frame.rows *(slab)->frame.planes,             \
                   &(solver)->work, (solver)->kernels[kernel],                                     \
                   (size_t)(slab)                                                                  \
                       ->frame.rows *(size_t)(slab)                                                \
                       ->frame.planes *(size_t)(solver)                                            \
                       ->blueprint.observe_group,                                                  \
                   (size_t)(solver)->blueprint.observe_group, OBSERVING(solver, slab),             \
                   MEMORY((slab)->state), __VA_ARGS__)

/* transfer.c */
typedef enum { MOVE_NOTHING, READ_FIELDS, SET_FIELDS, ADD_FIELDS, READ_STATE, WRITE_STATE } Move;

typedef struct {
    Move move;
    size_t first, count; /* nodes */
    /* READ_FIELDS has the solver's host_segments in place of `first`. */
    int segment_count;
    unsigned wanted; /* a bit for each Field */
} Request;

static inline size_t transfer_segment_bytes(const Request *request) {
    return (size_t)request->segment_count * sizeof(Segment);
}

/* The values for each node that SET_FIELDS and ADD_FIELDS move. */
static inline int transfer_imposed_count(const Solver *solver) {
    return IMPOSED_TEMPERATURE + solver->options.scheme->choice.temperature;
}

/* The rank that has a node, and the first node after it that the rank has not. */
int transfer_owner(const Solver *solver, size_t node, size_t *end);
/* How many nodes from `first` on can move at once, and the rank that has them. */
size_t transfer_reach(const Solver *solver, size_t first, size_t count, int *rank);
size_t transfer_bytes(const Solver *solver, const Request *request);
/* Moves this rank's nodes, in lattice units, to or from `data`. */
void transfer_locally(Solver *solver, const Request *request, void *data);
/* For READ_FIELDS, once the device has the segments: leaves as many nodes as one launch can, after
 * the first `done`, in the staging buffer as [field][node]. Returns their number. */
size_t transfer_sample(Solver *solver, const Request *request, size_t done);

/* visit.c. A field in the case's units is offset + scale · its value on the lattice. */
void visit_field_unit(const Solver *solver, int place, double *scale, double *offset);

#endif
