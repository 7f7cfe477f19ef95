#include "solver/forces/network_options.h"

#include "solver/faces/faces.h"

#include <math.h>

void options_applied_field(const void *context, const double point[3], double field[3]) {
    const SplitVector *formula = &((const SolverOptions *)context)->applied.formula;
    for (int axis = 0; axis < 3; axis++) {
        field[axis] =
            formula->term_count ? formula->evaluate_at(formula->context, -1 - axis, point) : 0;
        /* The plan allows that only within solids. */
        field[axis] = isfinite(field[axis]) ? field[axis] : 0;
    }
}

/* The walls' own table has already refused what is not finite. */
void options_wall_velocity(const void *context, int face, size_t node, double velocity[3]) {
    const SolverOptions *options = context;
    double point[3], field[3] = {0};
    faces_point(options->grid, face, node, point);
    velocity[0] = velocity[1] = velocity[2] = 0;
    if (options->walls[face].velocity == WALL_MOVING && options->wall_values)
        (void)options->wall_values(options->wall_context, face, node, point, velocity, field);
}

NetworkOptions options_for_network(const SolverOptions *options, const Layout *layout, int width,
                                   int group) {
    const AppliedField *applied = &options->applied;
    const ParameterValues *parameters = &options->scheme->choice.parameters;
    bool uniform = true;
    for (int term = 0; term < applied->formula.term_count; term++)
        uniform &= applied->formula.varies[term] == 0;
    return (NetworkOptions){.grid = options->grid,
                            .solids = options->solids,
                            .circuit = applied->circuit,
                            .resistivity = options->units.resistivity,
                            .speed = applied->speed,
                            .peak_field = applied->peak > 0 ? applied->peak : 1,
                            .uniform_field = uniform,
                            .field_at = options_applied_field,
                            .wall_velocity = options_wall_velocity,
                            .context = options,
                            .tolerance = parameter_value(parameters, "potential_tolerance", 0),
                            .most_iterations =
                                (int)parameter_value(parameters, "potential_iterations", 0),
                            .axis = {layout->axis[0], layout->axis[1], layout->axis[2]},
                            .width = width,
                            .group = group,
                            .scalar_size = layout->scalar_size};
}
