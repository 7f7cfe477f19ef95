/* Evaluating the initial fields: what the files of this folder share. */
#ifndef ALFVEN_INITIAL_FIELDS_H
#define ALFVEN_INITIAL_FIELDS_H

#include "analysis/random_field.h"
#include "initial/file.h"
#include "initial/initial.h"
#include "initial/spread.h"

#include <math.h>

/* Formulas are differentiated over this share of a cell, either side of the point. The error is
 * below 1e-6 for any wave that the grid resolves, and round-off is smaller still. */
#define SMALL_STEP (1.0 / 1024)

/* The velocity or the magnetic field. */
typedef struct {
    Field field;
    const char *key, *potential_key;
    Expression *const *components;
    const Expression *potential;
    bool central;   /* the potential is differenced over whole cells */
    bool from_file; /* the file may lack it too; settled when that is opened */
    RandomField *random;
    double peak; /* of its magnitude, after a survey */
} InitialVector;

/* Rows of the file, for values between its nodes. */
enum { CACHED_ROWS = 4 };
typedef struct {
    size_t row;
    const InitialVector *vector; /* NULL while empty */
    double *values;              /* [3][nx] */
} CachedRow;

struct Initial {
    const Case *c;
    const Solids *solids; /* or NULL */
    InitialVector vectors[2];
    InitialVector wall_field;
    double lattice_sound_speed;
    InitialFile *file;
    CachedRow rows[CACHED_ROWS];
    int next_row;
};

/* Whether the case gives that density, or leaves it so. */
bool initial_density_is_one(const Case *c);

/* Opens initial.file, if there is one and it is not open yet. The second is for the first look at
 * the file: it is strict, and logs what it finds. */
Status initial_open(Initial *initial);
Status initial_open_aloud(Initial *initial);

/* A FieldSource's `read`, with the Initial as its context, for the density, the velocity, the
 * field and the temperature. A density that is to be balanced reads as 1. Refuses values that
 * cannot start a run. */
Status initial_read(void *context, size_t first, size_t count, double *const values[FIELD_COUNT]);

/* The vector at `distance` along `axis` from a node, without the random modes. From its formula; or
 * with `from_nodes`, and always for a file, from the parabola through the three nearest nodes. */
Status initial_vector_near(Initial *initial, const InitialVector *vector, size_t node, int axis,
                           double distance, bool from_nodes, double value[3]);

/* Fails with STATUS_USAGE: "<source>: <key> <problem> at x = .., y = ... <advice>". */
Status initial_refuse(const Case *c, const char *key, const char *problem, size_t node,
                      const char *advice);
Status initial_refuse_temperature(const Case *c, size_t node);
Status initial_refuse_singular(const Case *c, const InitialVector *vector, int component,
                               size_t node);

#endif
