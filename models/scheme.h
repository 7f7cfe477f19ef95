/* A scheme is a model on a lattice with a collision: everything the solver needs to know about the
 * physics, as data. Quantities are in lattice units unless they say otherwise. */
#ifndef ALFVEN_MODELS_SCHEME_H
#define ALFVEN_MODELS_SCHEME_H

#include "base/fields.h"
#include "models/channel.h"

/* What a case asks for. Names are in lower case; NULL, or NAN for a number, takes the default. */
typedef struct {
    int dimensions;
    const char *model, *lattice, *magnetic_lattice, *collision;
    Precision precision;
    bool stretched, variable_resistivity;
    double rates[3];   /* mrt: bulk, third-order and higher moments */
    double ghost_time; /* the magnetic ghost moments relax at 1/(ghost_time + ½) */
    double blend, alpha;
    double sound_speed; /* cs, not its square */
} SchemeChoice;

/* Every name and number at its default. */
SchemeChoice scheme_choice(int dimensions);

typedef struct Model Model;

typedef struct {
    const Model *model;
    /* With the defaults filled in, from static strings. What the scheme has no use for is NULL
     * (magnetic_lattice) or NAN. */
    SchemeChoice choice;
    double sound_speed;
    double max_mach; /* a case that starts above this is refused */
    bool has_gamma;  /* FIELD_GAMMA means something */
    bool has_trace;  /* so does Diagnostics.max_trace_lambda */
    /* The scheme conserves the second-order central divergence of B, and reports that one. */
    bool central_divergence;
    /* Known after scheme_set_units. tau_magnetic is NAN where the field has no collision. */
    double tau, tau_magnetic;
    Kinetics kinetics;
} Scheme;

/* Refuses a combination that does not exist, with a list of those that do, and a parameter that
 * is out of range or that the scheme does not take. */
Status scheme_select(const SchemeChoice *choice, Scheme *scheme);

/* In the case's units. With a variable resistivity, `resistivity` is its value at j = 0. */
typedef struct {
    double dx, dt;
    double viscosity, resistivity;
} Units;

/* The step that the scheme imposes, given everything in `units` but dt; 0 if it takes any step. */
Status scheme_fixed_step(const Scheme *scheme, const Units *units, double *dt);
/* Sets the relaxation times. Refuses a step that the scheme cannot take, naming one that works.
 * Where the step is imposed, one that was shortened slightly to hit the end time is accepted. */
Status scheme_set_units(Scheme *scheme, const Units *units);

/* In single precision, the nearest multiple of 2⁻²⁴: sums and differences of such weights and rates
 * are exact, so that what should be conserved does not drift. */
double scheme_rounded(const Scheme *scheme, double value);

/* Every combination that exists, by index from 0; false past the last. */
bool scheme_enumerate(int index, SchemeChoice *choice);
/* Such as "vector d2q9+d2q5 entropic", for free(). */
char *scheme_name(const Scheme *scheme);

#endif
