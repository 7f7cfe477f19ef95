#include "reference.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int count, c[27][3], opposite[27];
    double w[27], theta;
} Velocities;

typedef struct {
    double f[27], g[27][3];
} Cell;

typedef struct {
    double rho, u[3], b[3];
} Macro;

typedef struct {
    const Rig *rig;
    const double *force;
    int dimensions;
    Velocities fluid, field;
    double tau, tau_b;
} Problem;

static Velocities velocities_named(const char *name) {
    const int dimensions = name[1] - '0', count = (int)strtol(name + 3, NULL, 10);
    const double weights[][5] = {{5, 1.0 / 3, 1.0 / 6},
                                 {9, 4.0 / 9, 1.0 / 9, 1.0 / 36},
                                 {7, 1.0 / 4, 1.0 / 8},
                                 {19, 1.0 / 3, 1.0 / 18, 1.0 / 36},
                                 {27, 8.0 / 27, 2.0 / 27, 1.0 / 54, 1.0 / 216}};
    const double *row = weights[0];
    for (size_t i = 0; i < COUNT_OF(weights); i++)
        row = weights[i][0] == count ? weights[i] : row;
    Velocities v = {.theta = count == 7 ? 0.25 : 1.0 / 3};
    for (int i = 0; i < 27; i++) {
        const int c[3] = {i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
        const double w = row[1 + abs(c[0]) + abs(c[1]) + abs(c[2])];
        if (w == 0 || (dimensions == 2 && c[2]))
            continue;
        memcpy(v.c[v.count], c, sizeof c);
        v.opposite[v.count] = count - 1 - v.count;
        v.w[v.count++] = w;
    }
    return v;
}

static double along(const int c[3], const double v[3]) {
    return c[0] * v[0] + c[1] * v[1] + c[2] * v[2];
}

static double dot(const double a[3], const double b[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* 9/2 w S : (cc − I/3) */
static double hermite(const Problem *problem, int q, double s[3][3]) {
    const int *c = problem->fluid.c[q];
    double sum = 0;
    for (int a = 0; a < problem->dimensions; a++)
        for (int b = 0; b < problem->dimensions; b++)
            sum += s[a][b] * (c[a] * c[b] - (a == b) / 3.0);
    return 4.5 * problem->fluid.w[q] * sum;
}

static Cell equilibrium(const Problem *problem, const Macro *m) {
    Cell cell = {0};
    double stress[3][3];
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            stress[a][b] =
                m->rho * m->u[a] * m->u[b] + (a == b) * dot(m->b, m->b) / 2 - m->b[a] * m->b[b];
    for (int q = 0; q < problem->fluid.count; q++)
        cell.f[q] = problem->fluid.w[q] * m->rho * (1 + 3 * along(problem->fluid.c[q], m->u)) +
                    hermite(problem, q, stress);
    for (int q = 0; q < problem->field.count; q++) {
        const int *c = problem->field.c[q];
        for (int b = 0; b < 3; b++)
            cell.g[q][b] = problem->field.w[q] *
                           (m->b[b] + (along(c, m->u) * m->b[b] - along(c, m->b) * m->u[b]) /
                                          problem->field.theta);
    }
    return cell;
}

static Macro moments(const Problem *problem, const Cell *cell) {
    Macro m = {0};
    for (int q = 0; q < problem->fluid.count; q++)
        m.rho += cell->f[q];
    for (int a = 0; a < 3; a++) {
        for (int q = 0; q < problem->fluid.count; q++)
            m.u[a] += cell->f[q] * problem->fluid.c[q][a] / m.rho;
        m.u[a] += problem->force[a] / 2;
        for (int q = 0; q < problem->field.count; q++)
            m.b[a] += cell->g[q][a];
    }
    return m;
}

static double guo(const Problem *problem, const Macro *m, int q) {
    const int *c = problem->fluid.c[q];
    const double push = along(c, problem->force);
    return problem->fluid.w[q] * m->rho *
           (3 * (push - dot(m->u, problem->force)) + 9 * along(c, m->u) * push);
}

static double parameter(const Problem *problem, const char *name, int part) {
    return parameter_value(&problem->rig->scheme.choice.parameters, name, part);
}

static bool collides_by(const Problem *problem, const char *name) {
    return strcmp(problem->rig->scheme.choice.collision, name) == 0;
}

/* n is f − f⁰ before the collision, and after it. Returns γ*. */
static double collide_entropic(const Problem *problem, const Cell *balanced, double p[3][3],
                               double n[27]) {
    double s[27] = {0}, sh = 0, hh = 0;
    for (int q = 0; q < problem->fluid.count; q++) {
        const int *c = problem->fluid.c[q], moving = abs(c[0]) + abs(c[1]) + abs(c[2]);
        for (int a = 0; a < 3; a++) {
            const int b = (a + 1) % 3;
            s[q] += moving == 0   ? -p[a][a]
                    : moving == 1 ? abs(c[a]) * p[a][a] / 2
                    : moving == 2 ? c[a] * c[b] * p[a][b] / 4
                                  : 0;
        }
        sh += s[q] * (n[q] - s[q]) / balanced->f[q];
        hh += (n[q] - s[q]) * (n[q] - s[q]) / balanced->f[q];
    }
    const double beta = 0.5 / problem->tau,
                 gamma = hh > 1e-28 ? 1 / beta - (2 - 1 / beta) * sh / hh : 2;
    for (int q = 0; q < problem->fluid.count; q++)
        n[q] -= 2 * beta * s[q] + beta * gamma * (n[q] - s[q]);
    return gamma;
}

/* Projects n on each product of Hermite polynomials of third order, and treats what remains of it
 * beyond the stress as of higher order. */
static void collide_mrt(const Problem *problem, double p[3][3], double n[27]) {
    const Velocities *v = &problem->fluid;
    const double rates[3] = {parameter(problem, "rates", 0), parameter(problem, "rates", 1),
                             parameter(problem, "rates", 2)};
    double bulk[3][3] = {{0}}, third[27] = {0};
    for (int a = 0; a < 3; a++)
        bulk[a][a] = (p[0][0] + p[1][1] + p[2][2]) / problem->dimensions;
    for (int i = 0; i < 27 && v->count == 27; i++) {
        const int order[3] = {i % 3, i / 3 % 3, i / 9};
        double h[27], moment = 0, norm = 0;
        for (int q = 0; q < 27; q++) {
            h[q] = order[0] + order[1] + order[2] == 3;
            for (int a = 0; a < 3; a++)
                h[q] *= order[a] == 0 ? 1 : order[a] == 1 ? v->c[q][a] : abs(v->c[q][a]) - 1.0 / 3;
            moment += h[q] * n[q];
            norm += v->w[q] * h[q] * h[q];
        }
        for (int q = 0; q < 27 && norm > 0; q++)
            third[q] += v->w[q] * h[q] * moment / norm;
    }
    for (int q = 0; q < v->count && v->count != 27; q++)
        third[q] = (n[q] - n[v->opposite[q]]) / 2;
    for (int q = 0; q < v->count; q++) {
        const double stress = hermite(problem, q, p), trace = hermite(problem, q, bulk);
        n[q] -= (stress - trace) / problem->tau + rates[0] * trace + rates[1] * third[q] +
                rates[2] * (n[q] - stress - third[q]);
    }
}

/* slope[a] holds the derivatives along a of the previous step's u and B. */
static double collide_fluid(const Problem *problem, const Macro *m, const Macro slope[3],
                            Cell *cell) {
    const Velocities *v = &problem->fluid;
    const Cell balanced = equilibrium(problem, m);
    double n[27] = {0}, p[3][3] = {{0}}, gamma = 0, trace = 0;
    for (int q = 0; q < v->count; q++) {
        n[q] = cell->f[q] + guo(problem, m, q) / 2 - balanced.f[q];
        for (int a = 0; a < 3; a++)
            for (int b = 0; b < 3; b++)
                p[a][b] += n[q] * v->c[q][a] * v->c[q][b];
    }
    if (collides_by(problem, "blended")) {
        const double sigma = parameter(problem, "blend", 0);
        for (int a = 0; a < 3; a++) {
            for (int b = 0; b < 3; b++)
                p[a][b] = sigma * p[a][b] -
                          (1 - sigma) * m->rho * problem->tau / 3 * (slope[a].u[b] + slope[b].u[a]);
            trace += p[a][a];
        }
        for (int a = 0; a < 3; a++)
            p[a][a] -= trace / problem->dimensions;
    }
    if (collides_by(problem, "entropic"))
        gamma = collide_entropic(problem, &balanced, p, n);
    else if (collides_by(problem, "mrt"))
        collide_mrt(problem, p, n);
    else
        for (int q = 0; q < v->count; q++)
            n[q] = (1 - 1 / problem->tau) *
                   (collides_by(problem, "bgk") ? n[q] : hermite(problem, q, p));
    for (int q = 0; q < v->count; q++)
        cell->f[q] = balanced.f[q] + n[q] + guo(problem, m, q) / 2;
    return gamma;
}

static void collide_field(const Problem *problem, const Macro *m, const Macro slope[3],
                          Cell *cell) {
    const Velocities *v = &problem->field;
    const double ghost_time = parameter(problem, "magnetic_ghost_time", 0);
    const Cell balanced = equilibrium(problem, m), before = *cell;
    const double sigma = collides_by(problem, "blended") ? parameter(problem, "blend", 0) : 1;
    const double tau_even = isnan(ghost_time) ? problem->tau_b : ghost_time + 0.5;
    for (int q = 0; q < v->count; q++) {
        for (int b = 0; b < 3; b++) {
            const double own = before.g[q][b] - balanced.g[q][b];
            const double other = before.g[v->opposite[q]][b] - balanced.g[v->opposite[q]][b];
            const double gradient[3] = {slope[0].b[b], slope[1].b[b], slope[2].b[b]};
            const double odd = sigma * (own - other) / 2 -
                               (1 - sigma) * problem->tau_b * v->w[q] * along(v->c[q], gradient);
            cell->g[q][b] = balanced.g[q][b] + (1 - 1 / problem->tau_b) * odd +
                            (1 - 1 / tau_even) * (own + other) / 2;
        }
    }
}

/* The neighbour along c, or else the face that is in the way: one at rest if there is a choice. */
static size_t neighbour(const Problem *problem, size_t node, const int c[3], int *face) {
    const Grid *grid = &problem->rig->grid;
    int index[3];
    grid_index(grid, node, index);
    size_t result = 0;
    *face = -1;
    for (int axis = 2; axis >= 0; axis--) {
        const int n = grid->n[axis], i = index[axis] + c[axis];
        const Wall *kinds = problem->rig->setup.kinds;
        const int met = 2 * axis + (i == n);
        if (!grid->periodic[axis] && (i < 0 || i == n) &&
            (*face < 0 || kinds[met].velocity != WALL_MOVING))
            *face = met;
        result = result * (size_t)n + (size_t)((i + n) % n);
    }
    return result;
}

static Macro wall_state(const Problem *problem, size_t node, int face) {
    const Rig *rig = problem->rig;
    double point[3], values[PRIMARY_FIELDS] = {0};
    grid_point(&rig->grid, node, point);
    point[face / 2] = face % 2 * rig->grid.size[face / 2];
    rig->setup.initial(&rig->grid, point, values);
    Macro wall = {.rho = 1};
    memcpy(wall.u, rig->setup.wall_velocity[face], sizeof wall.u);
    memcpy(wall.b, values + FIELD_MAGNETIC, sizeof wall.b);
    return wall;
}

static void slopes_at(const Problem *problem, const Macro *last, size_t node, Macro slope[3]) {
    memset(slope, 0, 3 * sizeof(Macro));
    for (int side = 0; side < 6; side++) {
        int c[3] = {0}, face = 0;
        const int axis = side / 2;
        c[axis] = side % 2 ? 1 : -1;
        const size_t other = neighbour(problem, node, c, &face);
        const Macro wall = face < 0 ? last[other] : wall_state(problem, node, face);
        for (int b = 0; b < 3; b++) {
            slope[axis].u[b] +=
                c[axis] * (face < 0 ? wall.u[b] : 2 * wall.u[b] - last[node].u[b]) / 2;
            slope[axis].b[b] +=
                c[axis] * (face < 0 ? wall.b[b] : 2 * wall.b[b] - last[node].b[b]) / 2;
        }
    }
}

/* The mean over the walls that the link along c meets, of those that are of the kind of `face`. */
static double field_met(const Problem *problem, size_t node, const int c[3], int face, int b) {
    const Wall *kinds = problem->rig->setup.kinds;
    double sum = 0;
    int count = 0;
    for (int axis = 0; axis < 3; axis++) {
        int step[3] = {0}, met = 0;
        step[axis] = c[axis];
        neighbour(problem, node, step, &met);
        if (met >= 0 && kinds[met].velocity == kinds[face].velocity) {
            sum += wall_state(problem, node, met).b[b];
            count++;
        }
    }
    return sum / count;
}

static void stream(const Problem *problem, size_t node, const Cell *cell, Cell *next) {
    const Velocities *v = &problem->fluid;
    const double density = moments(problem, cell).rho;
    const double usual = 1 + problem->rig->setup.reference.excess;
    int face = 0;
    for (int q = 0; q < v->count; q++) {
        const size_t to = neighbour(problem, node, v->c[q], &face);
        const double dragged =
            face < 0 ? 0 : 6 * v->w[q] * along(v->c[q], wall_state(problem, node, face).u);
        if (face < 0)
            next[to].f[q] += cell->f[q];
        else
            next[node].f[v->opposite[q]] += cell->f[q] - density * dragged;
        /* The mass that a wall drags along is the same from end to end. */
        next[node].f[v->count / 2] += (density - usual) * dragged;
    }
    v = &problem->field;
    for (int q = 0; q < v->count; q++) {
        const size_t to = neighbour(problem, node, v->c[q], &face);
        for (int b = 0; b < 3; b++) {
            if (face < 0)
                next[to].g[q][b] = cell->g[q][b];
            else
                next[node].g[v->opposite[q]][b] =
                    2 * v->w[q] * field_met(problem, node, v->c[q], face, b) - cell->g[q][b];
        }
    }
}

static double *field_of(Macro *m, int field) {
    return field == FIELD_DENSITY   ? &m->rho
           : field < FIELD_MAGNETIC ? &m->u[field - 1]
                                    : &m->b[field - 4];
}

void reference_run(const Rig *rig, const double force[3], int steps,
                   double *const fields[FIELD_COUNT]) {
    Problem problem = {rig,
                       force,
                       rig->grid.dimensions,
                       velocities_named(rig->scheme.choice.lattice),
                       rig->scheme.has_field ? velocities_named(rig->scheme.choice.magnetic_lattice)
                                             : (Velocities){.theta = 1},
                       0.5 + 3 * rig->setup.viscosity,
                       0};
    problem.tau_b = 0.5 + rig->setup.resistivity / problem.field.theta;
    Cell *cells = memory_new(rig->nodes, sizeof(Cell)),
         *next = memory_new(rig->nodes, sizeof(Cell));
    Macro *last = memory_new(rig->nodes, sizeof(Macro)),
          *now = memory_new(rig->nodes, sizeof(Macro));
    for (size_t node = 0; node < rig->nodes; node++) {
        for (int field = 0; field < PRIMARY_FIELDS; field++)
            *field_of(&last[node], field) = fields[field][node];
        for (int a = 0; a < 3; a++)
            last[node].u[a] -= force[a] / 2;
        cells[node] = equilibrium(&problem, &last[node]);
    }
    /* The last round is there for its moments and its γ*. */
    for (int step = 0; step <= steps; step++) {
        memset(next, 0, rig->nodes * sizeof(Cell));
        for (size_t node = 0; node < rig->nodes; node++) {
            Macro slope[3];
            slopes_at(&problem, last, node, slope);
            now[node] = moments(&problem, &cells[node]);
            for (int field = 0; field < PRIMARY_FIELDS; field++)
                fields[field][node] = *field_of(&now[node], field);
            fields[FIELD_OWN][node] = collide_fluid(&problem, &now[node], slope, &cells[node]);
            collide_field(&problem, &now[node], slope, &cells[node]);
            stream(&problem, node, &cells[node], next);
        }
        memcpy(cells, next, rig->nodes * sizeof(Cell));
        memcpy(last, now, rig->nodes * sizeof(Macro));
    }
    free(cells);
    free(next);
    free(last);
    free(now);
}
