/* Lattices of a rest population and opposite pairs, as fluid.cl and the vector model use them. */
#ifndef ALFVEN_MODELS_FLUID_LATTICE_H
#define ALFVEN_MODELS_FLUID_LATTICE_H

#include "models/scheme.h"

enum { MAX_PAIRS = 13 };

typedef struct {
    int pairs;
    double c[MAX_PAIRS][3]; /* the axes come first */
    double weight[MAX_PAIRS], rest_weight;
    double flux_weight[MAX_PAIRS]; /* weight/θ, so that Σ flux_weight cc = I */
    double flux_remainder;         /* what rounding took from the axes; only the octagon has any */
    double theta;                  /* Σ weight cc = θ I */
    double fourth;                 /* Σ weight cx² cy² */
} Lattice;

/* d2q5, d2q9, d3q7, d3q19 or d3q27; or octagonal, which alone reads `theta`. */
Lattice lattice_named(const Scheme *scheme, const char *name, double theta);

/* Adds the populations, each with `components` values. */
void lattice_add_channels(Scheme *scheme, const Lattice *lattice, ChannelKind kind, int components);
/* Defines PREFIX_PAIRS, PREFIX_REST_WEIGHT, prefix_c, prefix_weight and prefix_flux_weight. */
void lattice_define(Scheme *scheme, const Lattice *lattice, const char *prefix,
                    const char *capitals);

/* Adds the fluid's channels, tables and source, and sets the sound speed. */
void lattice_add_fluid(Scheme *scheme, const Lattice *lattice);
/* Sets scheme->tau, and returns its rate. */
double lattice_set_viscosity(Scheme *scheme, const Lattice *lattice, const Units *units);

#endif
