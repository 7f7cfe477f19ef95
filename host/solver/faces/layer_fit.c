/* Flow along a flat wall needs only the momentum along it that moves inwards, outwards and neither.
 * In a steady state the last fixes the third moment, which leaves the speed and the shear stress of
 * each cell as the unknowns of a small linear system. */
#include "solver/faces/layer_fit.h"

#include "base/integers.h"
#include "solver/setup/axes.h"

#include <math.h>

enum { MOST_CELLS = 32, UNKNOWNS = 2 * MOST_CELLS };
/* The right-hand sides: the core's pull alone, and a unit drag in the first cell. */
enum { PULL = UNKNOWNS, DRAG, COLUMNS };

typedef struct {
    int cells;
    double width[MOST_CELLS], weights[MOST_CELLS][2][3]; /* [outwards, inwards][neighbour] */
    double metric[MOST_CELLS];
    double rate, shear_rate, third_rate;
    double distance; /* from the first node to the wall */
    double system[UNKNOWNS][COLUMNS];
} Layer;

/* Adds to a row `weight` times what heads `way` in a cell, before its collision or after. The force
 * there is rate·(1 − u), less the drag. */
static void add_population(Layer *layer, double *row, double weight, int cell, int way,
                           bool after) {
    const double third = -2 / (3 * layer->third_rate) * (after ? 1 - layer->third_rate : 1);
    const double per_force = weight * ((after ? 1 : -1) / 6.0 + third);
    row[2 * cell] += weight / 3 - per_force * layer->rate;
    row[2 * cell + 1] += weight * way * (after ? 1 - layer->shear_rate : 1);
    row[PULL] -= per_force * layer->rate;
    row[DRAG] += cell == 0 ? per_force : 0;
}

/* What returns to the first cell, as in kernels/cuts.cl. */
static void add_returned(Layer *layer, double *row, double weight) {
    const double twice = 2 * layer->distance;
    add_population(layer, row, -weight * fmin(twice, 1 / twice), 0, -1, true);
    if (twice < 1)
        add_population(layer, row, -weight * (1 - twice), 1, -1, true);
    else
        add_population(layer, row, weight * (1 - 1 / twice), 0, 1, true);
}

/* The wall reverses what meets it, and the far end is a mirror. */
static void write_system(Layer *layer) {
    for (int equation = 0; equation < 2 * layer->cells; equation++) {
        const int cell = equation / 2, way = 2 * (equation % 2) - 1;
        double *row = layer->system[equation];
        add_population(layer, row, -1, cell, way, false);
        for (int from = cell - 1; from <= cell + 1; from++) {
            const int inside = int_clamp(from, 0, layer->cells - 1);
            const double weight = layer->weights[cell][equation % 2][from - cell + 1];
            if (from < 0 && way > 0)
                add_returned(layer, row, weight);
            else
                add_population(layer, row, from < 0 ? -weight : weight, inside,
                               from == inside ? way : -way, true);
        }
    }
}

/* By Gauss and Jordan, with partial pivoting. */
static void solve_system(Layer *layer) {
    const int n = 2 * layer->cells;
    double(*a)[COLUMNS] = layer->system;
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k; i < n; i++)
            best = fabs(a[i][k]) > fabs(a[best][k]) ? i : best;
        const double pivot = a[best][k];
        for (int j = k; j < COLUMNS; j++) {
            const double value = a[best][j];
            a[best][j] = a[k][j];
            a[k][j] = value / pivot;
        }
        for (int i = 0; i < n; i++) {
            const double factor = i == k ? 0 : a[i][k];
            for (int j = k; j < COLUMNS && factor != 0; j++)
                a[i][j] -= factor * a[k][j];
        }
    }
}

static void lay_cells(const Grid *grid, int axis, int index, int side, Layer *layer) {
    const int n = grid->n[axis], inward = 1 - 2 * side;
    const int ahead = grid->periodic[axis] ? n : side ? index + 1 : n - index;
    layer->cells = int_clamp(ahead / 2, 1, MOST_CELLS);
    for (int cell = 0; cell < layer->cells; cell++) {
        const int i = (index + inward * cell + n) % n;
        double columns[AXIS_COLUMNS];
        axes_columns(grid, axis, i, columns);
        layer->width[cell] = grid->width[axis][i] / grid->dx;
        layer->metric[cell] = columns[AXIS_METRIC];
        for (int in = 0; in < 2; in++)
            for (int from = -1; from <= 1; from++)
                layer->weights[cell][in][1 + from] =
                    columns[AXIS_WEIGHTS + (in == side ? 3 : 0) + 1 + inward * from];
    }
}

/* As the diagnostics see it: beyond the wall, the polynomial through the nearest five. */
static double seen_speed(const Layer *layer, const double *u, int cell) {
    if (cell >= 0)
        return u[cell < layer->cells ? cell : int_max(2 * layer->cells - 1 - cell, 0)];
    double sum = 0;
    for (int a = 0, points = int_min(layer->cells, 5); a < points; a++) {
        double term = u[a];
        for (int b = 0; b < points; b++)
            term *= a == b ? 1 : (double)(cell - b) / (a - b);
        sum += term;
    }
    return sum;
}

static double seen_rise(const Layer *layer, const double *u, int below, int above) {
    return seen_speed(layer, u, above) - seen_speed(layer, u, below);
}

LayerFit layer_fit(const Grid *grid, const Scheme *scheme, int axis, int index, int side,
                   double rate) {
    Layer layer = {.rate = rate,
                   .shear_rate = 1 / scheme->tau,
                   .third_rate = scheme->third_rate,
                   .distance = 0.5};
    if (!(rate > 0))
        return (LayerFit){0};
    lay_cells(grid, axis, index, side, &layer);
    write_system(&layer);
    solve_system(&layer);
    double depth = 0, carried = 0, per_drag = 0, u[MOST_CELLS] = {0};
    for (int i = 0; i < layer.cells; i++) {
        depth += layer.width[i];
        carried += layer.width[i] * layer.system[2 * i][PULL];
        per_drag += layer.width[i] * layer.system[2 * i][DRAG];
    }
    const double viscosity = (scheme->tau - 0.5) / 3, thickness = sqrt(viscosity / rate);
    const double t = tanh(depth / thickness);
    /* A layer that fills the channel needs no law, and is a poor model of the flow. */
    const double share = pow(t, 8);
    const double drag = share * (depth - thickness * t - carried) / per_drag;
    double shear = 0, joule = 0, viscous = 0;
    for (int i = 0; i < layer.cells; i++) {
        u[i] = layer.system[2 * i][PULL] + drag * layer.system[2 * i][DRAG];
        shear += layer.width[i] * rate * (1 - u[i]);
        joule += layer.width[i] * rate * pow(1 - u[i], 2);
    }
    if (!(u[0] > 0))
        return (LayerFit){0};
    for (int i = 0; i < layer.cells; i++) {
        const double rise =
            (8 * seen_rise(&layer, u, i - 1, i + 1) - seen_rise(&layer, u, i - 2, i + 2)) / 12;
        viscous += layer.width[i] * viscosity * pow(layer.metric[i] * rise, 2);
    }
    const double slope = (27 * seen_rise(&layer, u, -1, 0) - seen_rise(&layer, u, -2, 1)) /
                         (24 * axes_wall_spacing(grid, 2 * axis + side));
    const double true_joule = rate * (thickness * t + depth * (1 - t * t)) / 2;
    const double per_speed = share / (layer.width[0] * u[0]);
    return (LayerFit){.friction = drag / u[0],
                      .shear = per_speed * (shear - viscosity * slope),
                      .viscous = per_speed * (shear - true_joule - viscous) / u[0],
                      .joule = per_speed * (true_joule - joule) / u[0]};
}

/* The friction in one cell that a wall at `distance` from its node needs, as the ratio of two
 * numbers, so that it can be averaged. The electric network counts the fluid of a cut cell at its
 * node's speed, and at rest where the node is solid. */
static void fit_cut(const Scheme *scheme, double rate, double distance, double ratio[2]) {
    Layer layer = {.cells = MOST_CELLS,
                   .rate = rate,
                   .shear_rate = 1 / scheme->tau,
                   .third_rate = scheme->third_rate,
                   .distance = distance};
    for (int cell = 0; cell < layer.cells; cell++)
        layer.weights[cell][0][2] = layer.weights[cell][1][0] = 1;
    write_system(&layer);
    solve_system(&layer);
    const double depth = layer.cells - 0.5 + distance,
                 thickness = sqrt((scheme->tau - 0.5) / 3 / rate);
    double surplus = thickness * tanh(depth / thickness) - depth, per_drag = 0;
    for (int i = 0; i < layer.cells; i++) {
        const double width = i == 0 ? fmin(distance + 0.5, 1) : 1;
        surplus += width * layer.system[2 * i][PULL];
        per_drag -= width * layer.system[2 * i][DRAG];
    }
    ratio[0] += pow(tanh(depth / thickness), 8) * surplus;
    ratio[1] += per_drag * layer.system[0][PULL] + surplus * layer.system[0][DRAG];
}

LayerFit layer_fit_curved(const Scheme *scheme, double rate) {
    enum { DISTANCES = 8 };
    double ratio[2] = {0};
    for (int i = 0; i < DISTANCES && rate > 0; i++)
        fit_cut(scheme, rate, (i + 0.5) / DISTANCES, ratio);
    const double friction = ratio[0] > 0 && ratio[1] > 0 ? ratio[0] / ratio[1] : 0;
    return (LayerFit){.friction = friction, .viscous = friction};
}
