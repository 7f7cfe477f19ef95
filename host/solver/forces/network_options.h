/* The solver's options, as the electric network takes them. */
#ifndef ALFVEN_SOLVER_NETWORK_OPTIONS_H
#define ALFVEN_SOLVER_NETWORK_OPTIONS_H

#include "electric/network.h"
#include "solver/setup/layout.h"

/* They point to the options. `width` and `group` are those of the observing kernels. */
NetworkOptions options_for_network(const SolverOptions *options, const Layout *layout, int width,
                                   int group);

/* As in NetworkOptions, with the SolverOptions as the context. */
void options_applied_field(const void *context, const double point[3], double field[3]);
void options_wall_velocity(const void *context, int face, size_t node, double velocity[3]);

#endif
