/* A validated case. Everything is in the case's units of length and time, with B as an Alfvén
 * speed and a mean density of 1: the expressions of an SI case are already converted. */
#ifndef ALFVEN_CASE_CASE_H
#define ALFVEN_CASE_CASE_H

#include "base/circuit.h"
#include "base/stirring.h"
#include "expression/expression.h"
#include "models/scheme.h"

#include <math.h>
#include <stdint.h>

enum {
    CASE_MAX_BYTES = 1 << 20,
    CASE_MAX_AXIS_NODES = 1 << 24, /* along one axis */
};
#define CASE_MAX_NODES 1e12
#define CASE_MAX_STEPS 1e15

/* The permeability of free space, in H/m. */
#define MU0 (4e-7 * 3.14159265358979323846)

typedef struct {
    bool si;
    double density;          /* kg/m³; 1 in Alfvén units */
    double alfven_per_tesla; /* 1/√(μ₀ρ); 1 in Alfvén units */
} CaseUnits;

typedef struct {
    double viscosity;
    double resistivity;           /* a diffusivity; at j = 0 when it varies, and 0 with no field */
    Expression *resistivity_of_j; /* NULL when it is constant */
    double friction, hall;        /* 0 unless given */
    const char *material;         /* NULL unless given */
    double celsius;               /* at which it has these values */
} CaseFluid;

/* Names are in lower case, with the defaults filled in; nobody has checked yet that they exist. */
typedef struct {
    char *name, *lattice, *collision;
    char *magnetic_lattice; /* NULL where the model has none and the case names none */
    Precision precision;
    bool has_precision; /* the case gives it */
    bool has_name;      /* the case gives it */
    bool has_field;     /* the model has a magnetic field */
    bool has_potential; /* or an electric potential in an applied one */
    ParameterValues parameters;
} CaseModel;

typedef struct {
    bool enabled;
    uint64_t seed;
    double band[2];    /* band[0] <= |k| <= band[1], in radians per length */
    Expression *shape; /* the shell spectrum E(k) up to a factor, in k; never NULL when enabled */
    double kinetic_energy, magnetic_energy; /* ½<u²> and ½<B²> of the added modes */
} CaseRandom;

typedef enum {
    DENSITY_EXPRESSION,
    DENSITY_BALANCED, /* only where case_is_spectral holds */
    DENSITY_FILE,     /* the density that `file` holds, if it holds one */
} DensityKind;

/* Expressions are in x, y, z and may use noise. A field comes from at most one of its components,
 * its potential and the file; what is not given is NULL. Between walls the magnetic field may have
 * a formula as well as the file: the walls hold that, and it serves if the file has no field. */
typedef struct {
    Expression *velocity[3], *magnetic[3];
    Expression *stream_function, *flux_function; /* on 2D grids and 3D grids one node deep */
    DensityKind density_kind;
    Expression *density; /* for DENSITY_EXPRESSION; relative to the mean, in SI cases too */
    CaseRandom random;
    char *file;               /* an absolute path, which the loader has not opened */
    double time;              /* at step 0; NAN for the file's */
    bool has_field, has_time; /* the case gives magnetic or flux_function, even 0; and time */
} CaseInitial;

/* What a face or a solid does to the temperature. */
typedef struct {
    ThermalWall kind;
    Expression *value; /* in x, y, z, t: the temperature, or its gradient into the fluid */
} CaseThermalWall;

/* All zero in a case with no temperature. */
typedef struct {
    double diffusivity;
    Expression *initial; /* in x, y, z, and may use noise; it serves if initial.file has none */
    Expression *source;  /* in x, y, z, t, and may use noise; NULL where it is zero */
    double buoyancy[3];
    double reference; /* NAN for the initial mean */
} CaseHeat;

/* Means something on the faces of an axis that is not periodic. */
typedef struct {
    VelocityWall velocity;
    MagneticWall magnetic;
    /* In x, y, z, t; NULL where they are zero. The pressure counts from Case.pressure_level. */
    Expression *motion[3], *pressure;
    CaseThermalWall thermal;
} CaseWall;

/* A body has `inside` or `file`. Where bodies overlap, the later one holds the place. */
typedef struct {
    char *name;         /* as a probe's */
    Expression *inside; /* a condition in x, y, z */
    char *file;         /* an absolute path, which the loader has not opened */
    /* Applied to a surface in this order. Angles are in degrees, about x, y and z in turn. */
    double scale[3], rotate[3], translate[3];
    bool is_placed; /* the case gives one of those three */
    bool invert;
    Expression *velocity[3]; /* in x, y, z, t; NULL where it is zero */
    double resistivity;      /* a diffusivity; 0 for an insulator */
    CaseThermalWall thermal;
} CaseSolid;

typedef struct {
    double end;    /* NAN when `steps` is given */
    int64_t steps; /* -1 when `end` is given */
    double mach;   /* NAN when `step` is given */
    double step;   /* NAN unless given */
    double speed;  /* 0 unless given */
    double steady; /* 0 unless given */
    bool adapts;   /* with `end` and `mach` */
} CaseTime;

/* Names are unique within their list and hold only ASCII letters, digits, '_' and '-'. */
typedef struct {
    char *name;      /* "probe1", "probe2", ... unless given */
    double point[3]; /* inside the box, along any axis that is not one periodic node */
} Probe;

typedef struct {
    char *name; /* the axis' letter unless given, then "y2", "y3", ... */
    int axis;
    double point[3]; /* on the line; the centre of the box unless given */
} Profile;

typedef struct {
    /* In simulated time; 0 is off. A default is a share of the run's duration (see the counts
     * below), so it is NAN in a case that gives time.steps. Spectra default to off unless
     * case_is_spectral holds. */
    double diagnostics_every, fields_every, images_every, spectra_every;
    double checkpoint_every; /* in seconds of wall time */
    double average_from;     /* the time from which means are gathered, if has_average */
    double average_every;    /* between their samples; 0 leaves it to the run */
    bool has_average;
    Probe *probes;
    Profile *profiles;
    int probe_count, profile_count;
    bool interpolate;
    char **pictures; /* as given; the plan looks them up */
    int picture_count;
    bool has_pictures; /* the case gives the list, even an empty one */
} CaseOutput;

/* Intervals per run, by default. Fields and spectra have one. */
enum { CASE_DEFAULT_DIAGNOSTICS = 100, CASE_DEFAULT_IMAGES = 10 };

/* What a parameter's value goes into, directly or through other parameters. */
typedef enum {
    REACH_FLOW = 1,  /* the initial velocity or density */
    REACH_FIELD = 2, /* the initial magnetic field */
    REACH_REST = 4,
} Reach;

typedef struct {
    unsigned reach; /* a sum of Reach */
    bool overridden;
} ParameterUse;

typedef struct {
    char *source;      /* for messages: the path as typed, or the bundled name */
    char *name;        /* the file's name without its extension; never empty, "." or ".." */
    char *folder;      /* absolute; the working folder unless the case came from a file */
    char *json;        /* with overrides and defaults filled in; loading it gives the same case */
    char *title;       /* UTF-8, any characters; the name unless given */
    char *description; /* "" unless given */

    Grid grid;
    /* Hexagonal grids: the height that the rows span over the height asked for, minus 1. */
    double row_mismatch;
    CaseUnits units;
    CaseFluid fluid;
    CaseModel model;
    CaseInitial initial;
    Expression *force[3]; /* in x, y, z, t, and may use noise; NULL where it is zero */
    HeldMean mean;
    Expression *applied_field[3]; /* in x, y, z; NULL where it is zero */
    Circuit circuit;
    double rotation[3];
    Stirring stirring; /* with some mode in its band, on a periodic and uniform grid */
    CaseHeat heat;
    CaseWall walls[FACE_COUNT];
    double pressure_level; /* at density 1: the mean of the open faces' at the start */
    CaseSolid *solids;
    int solid_count;
    CaseTime time;
    double clean_divergence_every; /* 0 is never; else case_is_spectral holds */
    CaseOutput output;

    Parameter *parameters;
    ParameterUse *parameter_uses;
    int parameter_count;
} Case;

/* Texts of the form KEY=VALUE, applied in order. Setting one of two keys that exclude each other,
 * such as time.steps and time.end, removes the other. */
typedef struct {
    const char *const *items;
    int count;
} Overrides;

/* Each of these fails with STATUS_USAGE and a message that names the source, the key or line, and
 * the fix; a file that exists but cannot be read gives STATUS_IO. *result is NULL on failure. */

/* A file if there is one at `source`, else a bundled case. */
Status case_load(const char *source, Overrides overrides, Case **result);
Status case_load_file(const char *path, Overrides overrides, Case **result);
Status case_load_bundled(const char *name, Overrides overrides, Case **result);
/* `bytes` is what a file would hold, in any encoding that a file may have. */
Status case_load_text(const char *name, const char *bytes, size_t size, Overrides overrides,
                      Case **result);
/* A copy of a loaded case, with overrides. It does not repeat the warnings of the first load. */
Status case_amend(const Case *c, Overrides overrides, Case **result);
/* Changes model.precision, in `json` too. */
Status case_set_precision(Case *c, Precision precision);
void case_free(Case *c);

/* From initial.time to time.end; NAN when either is not known. */
static inline double case_duration(const Case *c) {
    return c->time.end - c->initial.time;
}

bool case_face_varies_in_time(const Case *c, int face);
/* An inlet, an open face, or a wall that moves in time. */
bool case_face_is_active(const Case *c, int face);
/* Whether a face is of a kind, such as wall_is_open. */
bool case_has_face(const Case *c, bool (*is_of_kind)(VelocityWall));
bool case_has_active_face(const Case *c);
/* Whether the force, a face or a solid changes in time. */
bool case_drive_varies(const Case *c);

/* At either end of the axis, one that no fluid crosses. */
static inline bool case_has_wall(const Case *c, int axis) {
    return !c->grid.periodic[axis] && !(wall_is_crossed(c->walls[2 * axis].velocity) &&
                                        wall_is_crossed(c->walls[2 * axis + 1].velocity));
}

static inline bool case_is_open_along(const Case *c, int axis) {
    return wall_is_open(c->walls[2 * axis].velocity) &&
           wall_is_open(c->walls[2 * axis + 1].velocity);
}

static inline bool case_conducts(const Case *c) {
    return c->model.has_field || c->model.has_potential;
}

/* Whether the fluid sticks to a face that it does not cross. */
static inline bool case_face_holds_flow(const Case *c, int face) {
    const VelocityWall kind = c->walls[face].velocity;
    return !c->grid.periodic[face / 2] && (kind == WALL_NO_SLIP || kind == WALL_MOVING);
}

static inline bool case_is_forced(const Case *c) {
    return c->force[0] || c->force[1] || c->force[2];
}

static inline double vector_size(const double vector[3]) {
    return hypot(hypot(vector[0], vector[1]), vector[2]);
}

static inline bool case_has_temperature(const Case *c) {
    return c->heat.diffusivity > 0;
}

/* Of a face; or from FACE_COUNT on, of a solid. */
static inline const CaseThermalWall *case_thermal_wall(const Case *c, int index) {
    return index < FACE_COUNT ? &c->walls[index].thermal : &c->solids[index - FACE_COUNT].thermal;
}

/* The fluid fills a periodic, uniform grid, so that Fourier methods apply. */
static inline bool case_is_spectral(const Case *c) {
    return grid_is_spectral(&c->grid) && c->solid_count == 0;
}

/* NAN when the case has no such parameter, or it is not a constant. */
double case_parameter(const Case *c, const char *name);

/* The dotted keys whose values differ, a list counting as one value: "domain.grid", "time.end".
 * The array ends in NULL; one free() releases it and its strings. */
char **case_differences(const Case *a, const Case *b);

/* The name of the bundled case with this index, in alphabetical order, for free(); NULL past the
 * last. Its title is in the loaded case. */
char *case_bundled_name(int index);
/* The text of a bundled case, comments included. Fails with the nearest name. */
Status case_bundled_text(const char *name, const char **text);

/* For a message to a case whose model has no field: "give fluid.resistivity". */
const char *case_way_to_a_field(const Case *c);

/* It is periodic, and has too few nodes for anything to vary along it. */
static inline bool case_axis_is_thin(const Case *c, int axis) {
    return c->grid.periodic[axis] && c->grid.n[axis] <= 4;
}

#endif
