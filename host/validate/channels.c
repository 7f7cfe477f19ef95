/* Steady flows between walls, against the solutions of ν u'' + B0 b' + F = 0, η b'' + B0 u' = 0. */
#include "validate/checks.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    int across, along; /* the axes of the walls and of the flow */
    double half_width, nu, eta, field, hartmann;
    double force, wall_speed; /* the walls move at ±wall_speed; one of the two is 0 */
    bool conducting;
} Duct;

static Duct describe(const Case *c) {
    Duct duct = {.nu = c->fluid.viscosity, .eta = c->fluid.resistivity};
    while (duct.across < 2 && c->grid.periodic[duct.across])
        duct.across++;
    const CaseWall *upper = &c->walls[2 * duct.across + 1];
    while (duct.along < 2 && expression_is_zero(c->force[duct.along]) &&
           expression_is_zero(upper->motion[duct.along]))
        duct.along++;
    duct.half_width = c->grid.size[duct.across] / 2;
    duct.field = expression_value(c->initial.magnetic[duct.across], NULL);
    duct.hartmann = duct.field == 0 ? 0 : duct.field * duct.half_width / sqrt(duct.nu * duct.eta);
    duct.force = expression_value(c->force[duct.along], NULL);
    duct.wall_speed = expression_value(upper->motion[duct.along], NULL);
    duct.conducting = upper->magnetic == WALL_CONDUCTING;
    return duct;
}

/* u and b, for s from −1 to 1 between the walls. */
static void exact_profile(const Duct *duct, double s, double exact[2]) {
    const double ha = duct->hartmann, ratio = sqrt(duct->eta / duct->nu);
    if (ha == 0) {
        exact[0] =
            duct->force * duct->half_width * duct->half_width / (2 * duct->nu) * (1 - s * s) +
            duct->wall_speed * s;
        exact[1] = 0;
    } else if (duct->wall_speed != 0) {
        exact[0] = duct->wall_speed * sinh(ha * s) / sinh(ha);
        exact[1] = duct->wall_speed / ratio * (cosh(ha) - cosh(ha * s)) / sinh(ha);
    } else {
        const double scale = duct->force * duct->half_width / duct->field;
        const double wall = duct->conducting ? ha * cosh(ha) : sinh(ha);
        exact[0] = scale * ratio * (cosh(ha) - cosh(ha * s)) / wall;
        exact[1] = scale * (sinh(ha * s) / wall - s);
    }
}

/* Runs to the end, for the relative L2 errors of u and b in per cent. */
static Status measure_errors(Trial *trial, double errors[2]) {
    const Grid *grid = &trial->c->grid;
    const Duct duct = describe(trial->c);
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    double sums[2] = {0, 0}, norms[2] = {0, 0};
    for (size_t node = 0; node < grid_nodes(grid); node++) {
        int index[3];
        double point[3], exact[2];
        grid_index(grid, node, index);
        grid_point(grid, node, point);
        exact_profile(&duct, (point[duct.across] - grid->origin[duct.across]) / duct.half_width - 1,
                      exact);
        const double width = grid->width[duct.across][index[duct.across]];
        for (int v = 0; v < 2; v++) {
            const double *values =
                trial->values[(v ? FIELD_MAGNETIC : FIELD_VELOCITY) + duct.along];
            sums[v] += width * pow(values[node] - exact[v], 2);
            norms[v] += width * exact[v] * exact[v];
        }
    }
    for (int v = 0; v < 2; v++)
        errors[v] = 100 * sqrt(sums[v] / norms[v]);
    return STATUS_OK;
}

static Status compare_profiles(Trial *trial, double limit) {
    const double ha = describe(trial->c).hartmann;
    double errors[2];
    TRY(measure_errors(trial, errors));
    if (trial->c->model.has_field)
        trial_small(trial, errors[0], limit, "L2 error of u, %%, Ha = %.4g", ha);
    else
        trial_small(trial, errors[0], limit, "L2 error of u, %%");
    if (ha > 0)
        trial_small(trial, errors[1], limit, "L2 error of B, %%, Ha = %.4g", ha);
    return STATUS_OK;
}

/* numbers: the limit of the errors in per cent, and the least and the greatest Hartmann number. */
static Status profiles(Trial *trial) {
    static const double hartmann_numbers[] = {0, 1, 2, 3, 5, 8, 10, 13, 20};
    const double *numbers = trial->row->numbers;
    for (size_t i = 0; i < sizeof hartmann_numbers / sizeof *hartmann_numbers; i++) {
        if (hartmann_numbers[i] < numbers[1] || hartmann_numbers[i] > numbers[2])
            continue;
        TRY(trial_start(trial, "parameters.Ha=%g", hartmann_numbers[i]));
        TRY(compare_profiles(trial, numbers[0]));
    }
    return STATUS_OK;
}

/* numbers: the nodes of the coarser grid. The step falls with the square of the cell, which keeps
 * the relaxation times. */
static Status order(Trial *trial) {
    double errors[2][2];
    for (int i = 0; i < 2; i++) {
        TRY(trial_start(trial,
                        "parameters.Ha=5; parameters.F=10; domain.grid=[1, %d]; time={'end': 3, "
                        "'step': '0.1*dx^2'}",
                        (int)trial->row->numbers[0] << i));
        TRY(measure_errors(trial, errors[i]));
    }
    trial_order(trial, errors[0][0], errors[1][0], "u");
    trial_order(trial, errors[0][1], errors[1][1], "B");
    return STATUS_OK;
}

/* A list with one entry per axis, `chosen` at `axis` and `other` elsewhere. */
typedef struct {
    char text[64];
} List;

static List list_of(int dimensions, int axis, const char *chosen, const char *other) {
    List list;
    snprintf(list.text, sizeof list.text, "[%s, %s%s%s]", axis == 0 ? chosen : other,
             axis == 1 ? chosen : other, dimensions == 3 ? ", " : "",
             dimensions == 2 ? ""
             : axis == 2     ? chosen
                             : other);
    return list;
}

/* numbers: the limit of the errors in per cent. */
static Status each_axis(Trial *trial) {
    enum { NODES = 64 };
    const int d = trial->choice.dimensions;
    double first[NODES] = {0};
    for (int axis = 0; axis < d; axis++) {
        const int along = (axis + 1) % d;
        TRY(trial_start(trial,
                        "domain={'size': %s, 'grid': %s}; initial.magnetic=%s; force=%s; output={};"
                        "boundaries={'%c': {'velocity': 'no-slip', 'magnetic': 'fixed'}}",
                        list_of(d, axis, "2", "null").text, list_of(d, axis, "64", "1").text,
                        list_of(d, axis, "'B0'", "0").text, list_of(d, along, "'F'", "0").text,
                        "xyz"[axis]));
        TRY(compare_profiles(trial, trial->row->numbers[0]));
        const double *u = trial->values[FIELD_VELOCITY + along];
        if (axis == 0) {
            memcpy(first, u, sizeof first);
            continue;
        }
        double difference = 0;
        for (int i = 0; i < NODES; i++)
            difference = fmax(difference, fabs(u[i] - first[i]) / first[NODES / 2]);
        trial_small(trial, difference, trial->c->model.precision == PRECISION_DOUBLE ? 1e-11 : 1e-3,
                    "walls across %c against x", "xyz"[axis]);
    }
    return STATUS_OK;
}

#define OTHER_MODELS HYBRID_2D "|" HEXAGONAL "|" SQUARE
#define BRIEFLY "time.end=2"

const CheckRow hartmann_rows[] = {
    {NULL, profiles, "hartmann", NULL, VECTOR_2D, NULL, {1.5, 0, 8}},
    {NULL, profiles, "hartmann", BRIEFLY, VECTOR_2D, DEFAULT_2D, {1.5, 10, 20}},
    {NULL, profiles, "hartmann", NULL, OTHER_MODELS, NULL, {3, 0, 8}},
    {NULL, profiles, "hartmann", BRIEFLY, OTHER_MODELS, NULL, {3, 10, 13}},
    {"32 to 64 nodes",
     order,
     "hartmann",
     NULL,
     VECTOR_2D "|" HEXAGONAL "|" SQUARE,
     DEFAULT_2D,
     {32}},
    /* It reaches its order late, and by then single precision's round-off is as large. */
    {"64 to 128 nodes, double", order, "hartmann", "model.precision=double", HYBRID_2D, NULL, {64}},
    {"each axis", each_axis, "hartmann", BRIEFLY, DEFAULT_2D "|" SPANNING_3D, NULL, {1.5}},
    {"each axis", each_axis, "hartmann", BRIEFLY, HYBRID_2D "|" HYBRID_3D, NULL, {3}},
    {"each axis, double",
     each_axis,
     "hartmann",
     BRIEFLY "; model.precision=double",
     DEFAULT_2D,
     NULL,
     {1.5}},
    {0},
};

/* The plan chooses the step. */
#define FROM_REST "time={'end': 4}"

const CheckRow poiseuille_rows[] = {
    {NULL, profiles, "hartmann", FROM_REST, FLOW_2D "|" FLOW_OCTAGONAL, DEFAULT_FLOW_2D, {0.1}},
    {"stretched",
     profiles,
     "hartmann",
     FROM_REST "; domain.stretch={'y': '1 + 4*s*(1 - s)'}",
     DEFAULT_FLOW_2D,
     NULL,
     {0.1}},
    {"each axis",
     each_axis,
     "hartmann",
     FROM_REST,
     DEFAULT_FLOW_2D "|" DEFAULT_FLOW_3D,
     NULL,
     {0.1}},
    {0},
};

static Status stretched(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(compare_profiles(trial, 0.5));
    trial_small(trial, fabs(trial->now.mean_density - 1), 1e-6, "drift of mass");
    return STATUS_OK;
}

const CheckRow hartmann_stretched_rows[] = {
    {NULL, stretched, "hartmann-stretched", NULL, DEFAULT_2D "|" D2Q5("bgk"), NULL, {0}},
    {0},
};

#define SLIDING                                                                                    \
    BRIEFLY "; boundaries={'y-': {'velocity': [-0.1, 0], 'magnetic': 'fixed'},"                    \
            "              'y+': {'velocity': [0.1, 0], 'magnetic': 'fixed'}}; force=null"

const CheckRow couette_rows[] = {
    {NULL, profiles, "hartmann", SLIDING, SPANNING_2D, NULL, {1.5, 5, 5}},
    {NULL, profiles, "hartmann", SLIDING, OTHER_MODELS, NULL, {3, 5, 5}},
    {NULL, profiles, "hartmann", SLIDING ";" FROM_REST, FLOW_2D "|" FLOW_OCTAGONAL, NULL, {0.1}},
    {0},
};

#define CONDUCTORS "boundaries.y.magnetic=conducting; time.end=4"

const CheckRow conducting_rows[] = {
    {NULL, profiles, "hartmann", CONDUCTORS, SPANNING_2D, NULL, {1.5, 5, 10}},
    {NULL, profiles, "hartmann", CONDUCTORS, OTHER_MODELS, NULL, {3, 5, 10}},
    {0},
};

/* numbers: the Hartmann number, and the flow rate that Shercliff's series gives. */
static Status flow_rate(Trial *trial) {
    const double *numbers = trial->row->numbers;
    TRY(trial_start(trial, "parameters.Ha=%g", numbers[0]));
    TRY(trial_finish(trial));
    trial_near(trial, trial_flow_rate(trial), numbers[1], 0.01, "flow rate, Ha = %g", numbers[0]);
    return STATUS_OK;
}

const CheckRow shercliff_rows[] = {
    {NULL, flow_rate, "shercliff-duct", NULL, DEFAULT_3D "|" DEFAULT_FLOW_3D, NULL, {0, 0.562308}},
    {NULL, flow_rate, "shercliff-duct", NULL, DEFAULT_3D, NULL, {10, 0.260785}},
    {NULL,
     flow_rate,
     "shercliff-duct",
     "time.end=1",
     DEFAULT_3D "|3D vector d3q27* bgk",
     NULL,
     {20, 0.153287}},
    {0},
};
