/* The state that a case starts from. Values are in the solver's units: B is an Alfvén speed and
 * the mean density is 1. Nothing here is collective. */
#ifndef ALFVEN_INITIAL_INITIAL_H
#define ALFVEN_INITIAL_INITIAL_H

#include "case/case.h"
#include "solver/solver.h"

typedef struct Initial Initial;

/* Needs no device, and opens initial.file only when a value is first wanted from it. The case
 * must outlive the result; the scheme need only have been selected. */
Status initial_create(const Case *c, const Scheme *scheme, Initial **result);
/* From here on the flow within these solids, which may be NULL, reads as at rest, and nothing there
 * counts in a survey or a warning. They must outlive `initial`. */
void initial_exclude(Initial *initial, const Solids *solids);
void initial_free(Initial *initial);
/* Lets go of initial.file, until a value is next wanted from it. */
void initial_close(Initial *initial);

typedef struct {
    double max_velocity, max_magnetic; /* magnitudes */
} InitialPeaks;

/* Refuses a field that is singular at a node and a density that is not positive. It looks at
 * every node up to INITIAL_SURVEY_NODES, and at that many, spread over the box, beyond. */
Status initial_survey(Initial *initial, InitialPeaks *peaks);
enum { INITIAL_SURVEY_NODES = 1 << 22 };

/* After a survey: logs a warning for each field that is not solenoidal, or not periodic. */
Status initial_warn(Initial *initial);

/* For SolverOptions.wall_values, with the Initial as its context: the motion of the wall and the
 * field on it. That is the case's formula, unless the case has a file and no formula. */
Status initial_wall_values(void *context, int face, size_t node, const double point[3],
                           double velocity[3], double magnetic[3]);
/* The field alone, which does not need initial.time to be settled. */
Status initial_wall_field(Initial *initial, int face, size_t node, const double point[3],
                          double magnetic[3]);

/* A bit for each axis between two open faces along which the run starts with a uniform pressure
 * gradient; with several, it takes their mean. None if the case gives the density. */
unsigned initial_pressure_axes(const Case *c);

/* The most host memory that initial_write takes; the balanced density is what needs it. */
size_t initial_host_bytes(const Case *c);

/* Inside a solver_visit task. `sound_speed` is in the case's units: scheme->sound_speed · dx/dt.
 * The fluid has no buoyancy at `reference_temperature`. Refuses what a survey refuses, at every
 * node. */
Status initial_write(Initial *initial, double sound_speed, double reference_temperature,
                     Device *device, Solver *solver);

#endif
