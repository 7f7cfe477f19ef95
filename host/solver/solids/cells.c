#include "solver/solids/cells.h"

#include "base/integers.h"
#include "solver/forces/motion.h"

#include <math.h>

/* An insulator's conductivity, as a share of the fluid's. */
#define INSULATOR 1e-3

int cells_mover_place(const SolverOptions *options) {
    return 1 + (options->scheme->has_field ? CELL_MOVER_WEIGHT : CELL_LACK);
}

static int heat_place(const SolverOptions *options) {
    return cells_mover_place(options) +
           (motion_moves_solids(options) ? 1 + motion_terms(options) : 0);
}

int cells_value_count(const SolverOptions *options) {
    return heat_place(options) +
           (options->scheme->choice.temperature ? 1 + motion_heat_terms(options) : 0);
}

void cells_clear(const SolverOptions *options, double *values) {
    const Units *units = &options->units;
    if (!options->scheme->has_field)
        return;
    values[CELL_RESISTIVITY] = units->resistivity * units->dt / (units->dx * units->dx);
    values[CELL_FLUID_WEIGHT] = 1;
}

static int body_along(Surroundings *around, int x, int along, int distance) {
    int offset[3] = {0};
    offset[along] = distance;
    return surroundings_body(around, x, offset);
}

/* A ghost beyond a wall counts if all the nodes that it is made from do. */
static int lack_towards(Surroundings *around, int x, int along, int way) {
    const int own = body_along(around, x, along, 0);
    for (int distance = 1; distance <= 2; distance++) {
        int body = body_along(around, x, along, way * distance);
        if (body == BEHIND_WALL) {
            const int points = int_min(around->layout->n[along], SURROUNDINGS_REACH + 1);
            body = own;
            for (int i = distance; i < points && body == own; i++)
                body = body_along(around, x, along, way * (distance - 1 - i));
        }
        if (body != own)
            return 3 - distance;
    }
    return 0;
}

static int lack_of(Surroundings *around, int x) {
    int lack = 0;
    for (int along = 0; along < 3; along++)
        for (int side = 0; side < 2 && layout_has(around->layout, along); side++)
            lack |= lack_towards(around, x, along, 2 * side - 1)
                    << (4 * around->layout->axis[along] + 2 * side);
    return lack;
}

static double conductivity_of(const SolverOptions *options, int body) {
    const double resistivity = options->materials[body - 1].resistivity;
    return resistivity > 0 ? options->units.resistivity / resistivity : INSULATOR;
}

/* A cell has the mean conductivity of its parts. At a solid node, the fluid in the cell moves with
 * the body. Returns the body whose velocity the cell keeps, or 0. */
static int mix_conductors(const SolverOptions *options, size_t node, int own, double *values) {
    const Solids *solids = options->solids;
    const SolidShare whole = {node, own, 1}, *first = solids_shares_from(solids, node);
    size_t count = 0;
    while (first && first + count < solids->shares + solids->share_count &&
           first[count].node == node)
        count++;
    if (count == 0) {
        first = &whole;
        count = own > 0;
    }
    double fluid = 1, solid = 0, moving = 0;
    int mover = own;
    for (const SolidShare *part = first; part < first + count; part++) {
        const double conductance = part->share * conductivity_of(options, part->body);
        fluid -= part->share;
        solid += conductance;
        if (own ? part->body == own
                : conductance > moving && motion_moves(options, motion_of_body(part->body))) {
            mover = part->body;
            moving = conductance;
        }
    }
    fluid = fmax(fluid, 0);
    cells_clear(options, values);
    values[CELL_RESISTIVITY] /= fluid + solid;
    values[CELL_FLUID_WEIGHT] = (own ? 0 : fluid) / (fluid + solid);
    values[CELL_MOVER_WEIGHT] = (moving + (own ? fluid : 0)) / (fluid + solid);
    return mover;
}

void cells_describe(const SolverOptions *options, Surroundings *around, int x, double *values) {
    const size_t node = layout_node(around->layout, (int[]){x, around->m, around->s});
    int body = body_along(around, x, ALONG_X, 0);
    values[CELL_BODY] = body;
    values[CELL_LACK] = lack_of(around, x);
    double point[3];
    grid_point(options->grid, node, point);
    if (body > 0 && thermal_kind(options->thermal, motion_of_body(body)) == WALL_HELD) {
        values[heat_place(options)] = motion_of_body(body);
        motion_heat_at(options, motion_of_body(body), point, values + heat_place(options) + 1);
    }
    if (options->scheme->has_field)
        body = mix_conductors(options, node, body, values);
    if (body == 0 || !motion_moves(options, motion_of_body(body)))
        return;
    double *mover = values + cells_mover_place(options);
    mover[0] = motion_of_body(body);
    motion_at(options, motion_of_body(body), point, mover + 1);
}
