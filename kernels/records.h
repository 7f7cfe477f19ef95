/* Records that the host writes and the kernels read. This file is both C and OpenCL C.
 *
 * The kernels see three memory axes: X along a row, M across the rows of a plane, and S across
 * planes. A grid's axes take them in order, but an axis of one periodic node takes none, and S is
 * taken before M. */
#ifndef ALFVEN_KERNELS_RECORDS_H
#define ALFVEN_KERNELS_RECORDS_H

/* C's long has 32 bits on Windows. */
#if defined(__OPENCL_VERSION__) || defined(__OPENCL_C_VERSION__)
typedef long Int64;
#else
#include <stdint.h>
typedef int64_t Int64;
#endif

enum { ALONG_X, ALONG_M, ALONG_S };

/* Values before the first row of a buffer, and after the last: room for ghosts and whole vectors.
 */
enum { MARGIN = 32 };

/* The parts of a slab's tables that describe its solids. */
enum { PART_ROWS, PART_CELLS, PART_NODES, PART_LINKS, PART_MOTIONS, PART_HEATS, SOLID_PARTS };
enum { PART_UNIT = 64 }; /* bytes */

/* The sections of what a slab's boundaries remember. */
enum {
    MEMORY_LINKS,
    MEMORY_LEAKS,
    MEMORY_RATES,
    MEMORY_FACES,                   /* one for each face of the memory axes */
    MEMORY_SENT = MEMORY_FACES + 6, /* likewise: an open face's last populations of the fluid */
    MEMORY_HEAT = MEMORY_SENT + 6,  /* likewise: the heat that crossed it in the last step */
    MEMORY_SECTIONS = MEMORY_HEAT + 6
};

/* With an electric potential, a slab's tables end in arrays that have a value for each node, and
 * for the cells of the network round them. */
typedef struct {
    int start, stride; /* of the arrays, in PART_UNITs */
    int origin;        /* the first node's place in each, in scalars like the next two */
    int row, plane;
} NodeArrays;

enum {
    ARRAY_FORCE,                        /* the acceleration that the steps hold */
    ARRAY_LAST_FORCE = ARRAY_FORCE + 3, /* J×B at the last solve */
    ARRAY_POTENTIAL = ARRAY_LAST_FORCE + 3,
    ARRAY_CHANGE, /* of the potential, in the last solve and not yet added to it */
    KEPT_ARRAYS,  /* those before are part of the state */
    ARRAY_VELOCITY = KEPT_ARRAYS,
    ARRAY_RESIDUAL = ARRAY_VELOCITY + 3,
    ARRAY_DIRECTION,
    ARRAY_IMAGE,
    ARRAY_SPARE,
    ARRAY_TRIAL, /* in place of ARRAY_CHANGE, in a solve for the results alone */
    ARRAY_KIND,
    ARRAY_PIVOT,
    ARRAY_EXTRAS,
    /* What such a solve leaves. */
    ARRAY_CURRENT = ARRAY_RESIDUAL,
    ARRAY_SEEN_POTENTIAL = ARRAY_SPARE
};

/* The planes in one buffer, and their place in the grid. */
typedef struct {
    int nx, rows, planes;
    int first_plane, all_planes;
    int pitch;       /* from one slot of a row to the next */
    int wraps;       /* a bit for each memory axis whose two ends meet in this buffer */
    int axis_stride; /* of the axis table */
    /* By face of the memory axes: the WALL_ bits, and a block of [row][wall_values][node of the
     * row]. Across X, a row has one node. */
    int wall_bits[6], wall_start[6], wall_values[6];
    int solid_start[SOLID_PARTS];      /* in PART_UNITs */
    int memory_start[MEMORY_SECTIONS]; /* in scalars */
    NodeArrays arrays;
} Frame;

enum {
    WALL_U = 0,
    WALL_B = 3,      /* for a component that the wall does not hold, its inward slope */
    WALL_INFLOW = 6, /* the mass that enters along the node's links in a step */
    WALL_SOURCE,     /* all the mass that the node gains in a step */
    WALL_VALUES
};

/* An *active* face is an inlet, an open face or a wall that moves in time. It has these values too.
 * The edges of a node's cell are numbered 2·(the axis, among those along the face) + side. */
enum {
    FACE_FLUID = WALL_VALUES,       /* 1, or 0 at a solid node */
    FACE_PER_CELL,                  /* 1 over the cell's depth */
    FACE_RATE,                      /* per step: of a smooth start, or of an outflow's mean */
    FACE_LAYERS,                    /* by edge: the mass that a unit velocity trades across it */
    FACE_SLIVERS = FACE_LAYERS + 4, /* by edge: the fluid beyond it that no node's cell holds */
    /* The mover's terms, point after point: the edges of a velocity, then the inner points. */
    FACE_TERMS = FACE_SLIVERS + 4
};

/* What an active face remembers, as [row][FACE_MEMORY][node of the row]. */
enum {
    KEPT_FLUX,     /* the mass that came through the face in the last step, per volume */
    KEPT_VELOCITY, /* the last, less WALL_U; at an open face, that of the fluid outside */
    KEPT_MISMATCH = KEPT_VELOCITY + 3, /* between the initial state and what the face imposes */
    KEPT_MEAN = KEPT_MISMATCH,         /* an outflow's running mean of the outward momentum */
    KEPT_LOST,                         /* by rounding it */
    KEPT_WAVES,                        /* the sum of the departures from it */
    KEPT_DRIFT,                        /* what the host adds to it in each step */
    FACE_MEMORY
};

/* With a temperature, every face has these after all its other values; and remembers the heat that
 * entered, per area. */
enum {
    THERMAL_PER_CELL, /* 1 over the cell's depth */
    THERMAL_TERMS     /* of the temperature that it holds, or else of its inward slope */
};
enum { HEAT_CONDUCTED, HEAT_CARRIED, HEAT_MEMORY };

/* What sum_faces writes for each line of a face. It stops before the flux if no face is active, and
 * before the heat if there is no temperature. */
enum {
    LINE_SLOPES = 0,
    LINE_FLUX = 3,
    LINE_EXCESS,
    LINE_HEAT,
    LINE_VALUES = LINE_HEAT + HEAT_MEMORY
};

enum {
    WALL_HOLDS_VELOCITY = 1,   /* shifted left by the component */
    WALL_HOLDS_FIELD = 1 << 3, /* likewise */
    WALL_READS_NODE = 1 << 6,  /* what the wall does not hold matters, and comes from the node */
    WALL_PINS_NORMAL = 1 << 7, /* it holds the normal field, but its reflection does not */
    WALL_IS_ACTIVE = 1 << 8,
    WALL_IS_OPEN = 1 << 9,
    WALL_IS_OUTFLOW = 1 << 10,
    WALL_IS_CROSSED = 1 << 11,  /* by the fluid */
    WALL_IS_DRIVEN = 1 << 12,   /* it has a mover */
    WALL_IS_UNSTEADY = 1 << 13, /* which depends on the time */
    WALL_HOLDS_TEMPERATURE = 1 << 14,
    WALL_IS_PLAIN = 1 << 15, /* its state is the reference, so it adds nothing to what it returns */
};

/* The axis table is [grid axis][column][axis_stride]. */
enum {
    AXIS_WEIGHTS,                    /* interpolation: [upward, downward][3 neighbours] */
    AXIS_CENTRAL = AXIS_WEIGHTS + 6, /* 1 over the distance between the two neighbours */
    AXIS_METRIC,                     /* 1 over the local spacing, to fourth order */
    AXIS_WIDTH,                      /* of the cell, over the mean width */
    AXIS_COLUMNS
};

/* What sum_rows writes for each row: the velocity, and the power of the stirring. */
enum { ROW_VELOCITY = 0, ROW_POWER = 3, ROW_VALUES };

/* The steps that the table of a term in time covers. */
enum { TERM_STEPS = 1 << 13 };

/* The run-time constants: the scheme's rates, then these. */
enum {
    CONSTANT_RATES = 24,
    CONSTANT_DT = CONSTANT_RATES,
    CONSTANT_FORCE_SCALE,       /* from the case's units to the lattice's */
    CONSTANT_DIFFUSIVITY_SCALE, /* likewise */
    CONSTANT_SPEED_SCALE,       /* likewise */
    CONSTANT_EXCESS,            /* the reference state: ρ − 1, u and B */
    CONSTANT_U,
    CONSTANT_B = CONSTANT_U + 3,
    CONSTANT_PUMP = CONSTANT_B + 3, /* the uniform force that holds the mean velocity */
    CONSTANT_COUNT = CONSTANT_PUMP + 3
};

/* The slopes of the components of B that a wall leaves free, its inflow, and the slope of T. */
enum { SLOPE_FIELD = 0, SLOPE_INFLOW = 3, SLOPE_TEMPERATURE, SLOPE_COUNT };

/* A value that crosses a boundary. Offsets are from the sending node. A periodic link copies; a
 * wall link reflects channel `out` into channel `in`. */
typedef struct {
    Int64 from, to;
    int out, in;
    float sign;
    float mass;    /* the share of the value that enters the fluid as mass */
    float surplus; /* by how much all shares of channel `out` exceed 1 */
    /* How the value grows with one of the wall's SLOPE_ values. */
    float slope;
    int component;
    int version; /* at an edge, how many faces have already made theirs; the ghost gets the mean */
} Link;

/* Nodes in the same class have the same links. A class is first, inner or last along each memory
 * axis, and even or odd across hexagonal rows. Its links are grouped: periodic, then by face. */
enum { LINK_CLASSES = 54, LINK_GROUPS = 7 };

/* A row near a solid has a block of cells, [CELL_VALUES][nx]; all other rows share block 0. Its cut
 * nodes end where the next row's begin. */
typedef struct {
    int block, first_node;
} SolidRow;

/* With a field, a cell has the last three as well. If any body moves, there follow the mover's
 * number and its terms; and with a temperature, the same for one that the body holds. */
enum {
    CELL_BODY, /* from 1; 0 in the fluid; at a cut node, −1 less its place among those of the row */
    CELL_LACK, /* two bits for each side along each grid axis: how many of the next two nodes are
                  past the end of the node's own material */
    CELL_RESISTIVITY,
    CELL_FLUID_WEIGHT, /* of the fluid's velocity, in that which carries the field */
    CELL_MOVER_WEIGHT,
};

/* A fluid node with a solid neighbour. Its links end where the next node's begin. */
typedef struct {
    int x, first_link;
    float volume; /* of its cell */
} CutNode;

/* What arrives in channel `in` is a sum, with these weights, of what the node sent out and sent
 * back, of what arrives from behind it, and of the surface's momentum along `in`. */
typedef struct {
    int in, out, body;
    float sent, back, behind, wall;
    float loss;   /* the share of what is sent out that solids take, times the cell's volume */
    float arm[3]; /* from the body's centroid */
} CutLink;

/* With a temperature, each link has these too. One that carries heat gains `share` times the
 * body's temperature, or times its slope. */
enum { LINK_HEAT_SHARE, LINK_HEAT_TERMS };

/* The memory of a link, of a node's leak, and of its rate. */
enum { LINK_SENT, LINK_RETURNED, LINK_MEMORY };
enum { LEAK_SUM, LEAK_LOST, LEAK_MEMORY };
enum { RATE_PAID, RATE_LEAKED, RATE_MEMORY };

/* The links of one body in one row. */
typedef struct {
    int row, body;
} BodyRow;
enum { LOAD_FORCE = 0, LOAD_TORQUE = 3, LOAD_HEAT = 6, LOAD_VALUES };

/* A node beside a wall that the field crosses. host/solver/faces/layer_fit.h has the next four. */
typedef struct {
    int x, m, s;
    int axis, contact; /* across a flat wall, or −1; and its number in host/base/circuit.h */
    int walls;         /* in the first entry of a node, the number of its entries; else 0 */
    float friction, shear, viscous, joule;
    float wall[3]; /* its velocity, in the units of ARRAY_VELOCITY */
    float arm[3];  /* from a body's centroid */
    float volume;
} LayerNode;
enum { LAYER_RUBBED = LOAD_TORQUE + 3, LAYER_WALL_WORK, LAYER_VISCOUS, LAYER_JOULE, LAYER_SUMS };
enum { LAYER_CHUNK = 256 };

/* How far the planes at one end of a sweep lag behind, at its last pass. */
enum { END_WALL = -1, END_WRAPS = 0, END_EXCHANGED = 1 };

/* Passes over a range of planes. Pass number `step * stages + stage` counts from step 0. */
typedef struct {
    Int64 first_pass;
    Int64 opening_pass, closing_pass; /* of the batch */
    int begin, end;                   /* planes */
    int passes, rounds;               /* `rounds` times `passes` passes at once */
    int parts, tile;
    int low_end, high_end;
    int seams;   /* update the seams between the parts, and not the parts */
    int padding; /* Rusticl does not round a size up to the alignment */
} Sweep;

/* Planes of density, u, B and T, with two ghost nodes on every side. */
typedef struct {
    int first_plane, planes; /* in the whole grid, without the ghosts */
    int pitch;
    int walls[3];
} Band;

/* Nodes of one row whose fields the host wants. */
typedef struct {
    int begin, end; /* along the row */
    int m, plane;   /* in the whole grid */
    int place;      /* of its first node, among all that are wanted */
} Segment;
enum { MAX_SEGMENTS = 2048 }; /* at once */

/* What reduce_band writes for each work-group: the model's means, then its maxima, then these. */
enum {
    FASTEST_SPEED, /* squared; SPEED_DIVERGED where the state is not physical */
    FASTEST_X,
    FASTEST_ROW, /* counted from the group's first row */
    FASTEST_COUNT
};
enum { SPEED_DIVERGED = 2 };

/* The order of the fields that impose_fields reads, as departures from the reference. */
enum { IMPOSED_DENSITY = 0, IMPOSED_VELOCITY = 1, IMPOSED_MAGNETIC = 4, IMPOSED_TEMPERATURE = 7 };

#endif
