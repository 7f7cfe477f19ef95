#include "output/health.h"

#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* docs/output.md explains these limits. */
#define FEWEST_CELLS 2.0
#define FEWEST_WALL_CELLS 1.2
#define MOST_DIVERGENCE 0.1
#define MOST_MACH 0.2
#define MOST_IMBALANCE 0.05

enum { KINETIC, ENERGY, DISSIPATION, POWER, VORTICITY, CURRENT, DIVERGENCE, MACH, INPUT_COUNT };

static const char *const input_names[INPUT_COUNT] = {
    "kinetic_energy", "total_energy", "dissipation", "power",
    "max_vorticity",  "max_current",  "max_div_b",   "max_mach"};

typedef struct {
    double value, time;
} Peak;

struct Health {
    const ResultsOptions *options;
    size_t column[INPUT_COUNT]; /* column_count for one that is absent */
    size_t rows;
    double time, last[INPUT_COUNT];
    Peak sharpness, divergence, current, mach, energy;
    /* Integrals over time: of dissipation - power, of its error at most, and of the larger term. */
    double first_energy, lost, doubt, turnover;
    struct {
        Peak excess; /* over what is tolerated */
        double change, expected;
    } imbalance;
    Text message;
};

Health *health_create(const ResultsOptions *options) {
    Health *health = memory_new(1, sizeof *health);
    health->options = options;
    for (int input = 0; input < INPUT_COUNT; input++) {
        size_t *column = &health->column[input];
        while (*column < options->column_count &&
               strcmp(options->columns[*column], input_names[input]) != 0)
            ++*column;
    }
    return health;
}

void health_free(Health *health) {
    if (health)
        text_free(&health->message);
    free(health);
}

static bool raise_peak(Peak *peak, double value, double time) {
    const bool higher = isfinite(value) && value > peak->value;
    if (higher)
        *peak = (Peak){value, time};
    return higher;
}

static void follow_energy(Health *health, double time, const double *now) {
    if (health->rows == 0) {
        health->first_energy = now[ENERGY];
        return;
    }
    const double *then = health->last, half = (time - health->time) / 2;
    const double rates[] = {then[DISSIPATION] - then[POWER], now[DISSIPATION] - now[POWER]};
    health->lost += half * (rates[0] + rates[1]);
    /* Trapezoids err by no more than this while the rate is monotonic between rows. */
    health->doubt += half * fabs(rates[1] - rates[0]);
    health->turnover +=
        half * fmax(then[DISSIPATION] + now[DISSIPATION], fabs(then[POWER]) + fabs(now[POWER]));
    /* Sound waves borrow a share of the energy, and give it back. */
    const double borrowed = (0.01 + health->mach.value * health->mach.value) * health->energy.value;
    const double change = now[ENERGY] - health->first_energy;
    const double tolerated = MOST_IMBALANCE * health->turnover + health->doubt + borrowed;
    if (raise_peak(&health->imbalance.excess, fabs(change + health->lost) - tolerated, time)) {
        health->imbalance.change = change;
        health->imbalance.expected = -health->lost;
    }
}

static double in_alfven_units(double value, double unit) {
    return unit > 0 ? value / unit : value;
}

void health_add_row(Health *health, double time, const double *values) {
    const ResultsOptions *options = health->options;
    double now[INPUT_COUNT];
    for (int input = 0; input < INPUT_COUNT; input++) {
        const size_t column = health->column[input];
        now[input] = column < options->column_count ? values[column] : input == POWER ? 0 : NAN;
    }
    now[CURRENT] = in_alfven_units(now[CURRENT], options->current_unit);
    now[DIVERGENCE] = in_alfven_units(now[DIVERGENCE], options->magnetic_unit);
    raise_peak(&health->mach, now[MACH], time);
    raise_peak(&health->energy, now[ENERGY], time);
    raise_peak(&health->current, now[CURRENT], time);
    /* Both are changes across a cell, relative to the r.m.s. of u and B. Next to a wall, a flow
     * that starts from rest begins with an arbitrarily thin layer, which does no harm. */
    const double per_cell = options->grid->dx / sqrt(2 * health->energy.value);
    if (grid_has_walls(options->grid))
        health->sharpness.value = 0;
    raise_peak(&health->sharpness, fmax(now[VORTICITY], now[CURRENT]) * per_cell, time);
    raise_peak(&health->divergence, now[DIVERGENCE], time);
    follow_energy(health, time, now);
    memcpy(health->last, now, sizeof now);
    health->time = time;
    health->rows++;
}

static bool warn_resolution(const Health *health, Text *message) {
    const Grid *grid = health->options->grid;
    const double *last = health->last;
    const double wall_cells = sqrt(2 * last[KINETIC]) / (last[VORTICITY] * grid->dx);
    const double divergence = health->divergence.value / health->current.value;
    /* The r.m.s. speed stands for that outside the wall layers only if the flow fills the box. */
    const bool driven = last[POWER] > last[DISSIPATION] / 2;
    /* Round-off in a uniform field is no sign of anything. */
    const double noise = 1e-3 * sqrt(2 * health->energy.value) / grid->dx;
    if (health->sharpness.value > 1 / FEWEST_CELLS)
        text_printf(message,
                    "Under-resolved: at t = %.4g the thinnest layer of current or vorticity was "
                    "about %.2g cells wide. Refine domain.grid, or raise the viscosity and the "
                    "resistivity.",
                    health->sharpness.time, 1 / health->sharpness.value);
    else if (grid_has_walls(grid) && wall_cells < FEWEST_WALL_CELLS && driven)
        text_printf(message,
                    "Under-resolved: at t = %.4g the thinnest shear layer was about %.2g cells "
                    "wide. Refine domain.grid, or gather nodes at the walls with domain.stretch.",
                    health->time, wall_cells);
    else if (divergence > MOST_DIVERGENCE && health->divergence.value > noise)
        text_printf(message,
                    "Under-resolved: at t = %.4g the divergence of B reached %.0f %% of the peak "
                    "current. Refine domain.grid, and check that the initial field is solenoidal.",
                    health->divergence.time, 100 * divergence);
    else
        return false;
    return true;
}

static bool warn_compressibility(const Health *health, Text *message) {
    const double mach = health->mach.value;
    if (mach > MOST_MACH)
        text_printf(message,
                    "Too compressible: the Mach number reached %.3g at t = %.4g, so expect errors "
                    "of about %.0f %% against incompressible MHD. Lower time.mach or time.step; "
                    "for a driven flow, raise time.speed.",
                    mach, health->mach.time, 100 * mach * mach);
    return mach > MOST_MACH;
}

static bool warn_energy(const Health *health, Text *message) {
    const bool lost = !health->options->open_energy_budget && health->imbalance.excess.value > 0;
    if (lost)
        text_printf(message,
                    "Energy balance lost: by t = %.4g the energy had changed by %.3g, while "
                    "dissipation and forcing account for %.3g. The rest is the scheme's own, or "
                    "went into sound. Refine domain.grid, or lower time.mach.",
                    health->imbalance.excess.time, health->imbalance.change,
                    health->imbalance.expected);
    return lost;
}

const char *health_warning(Health *health, size_t index) {
    static bool (*const checks[])(const Health *, Text *) = {warn_resolution, warn_compressibility,
                                                             warn_energy};
    for (size_t i = 0; i < COUNT_OF(checks); i++) {
        health->message.length = 0;
        if (checks[i](health, &health->message) && index-- == 0)
            return health->message.data;
    }
    return NULL;
}
