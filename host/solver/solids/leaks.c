/* Puts back the mass that interpolation at the solids leaks.
 *
 * Most of a node's leak is real flow along the surface, and putting it back at that node would make
 * the surface of first order. So every LEAK_STEPS steps the leaks of each region of fluid are
 * summed, and all its cut nodes pay the same rate: for what is owed, and for as much again as has
 * just leaked. A steady flow then has exactly the mass that it started with. */
#include "base/ranks.h"
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>

enum { LEAK_STEPS = 64 };
enum { REGION_NODES, REGION_LEAK, REGION_VALUES };

int leaks_period(const Solver *solver) {
    return solver->options.solids ? LEAK_STEPS : 0;
}

static size_t cut_nodes(const Slab *slab) {
    return slab->memory_count[MEMORY_LEAKS] / LEAK_MEMORY;
}

static void add_leaks(Solver *solver, const Slab *slab, double *regions) {
    const double unit = solver->blueprint.layout.scalar_size == 8 ? 0x1p-44 : 0x1p-36;
    double *leaks = memory_new(slab->memory_count[MEMORY_LEAKS], sizeof *leaks);
    remembered_read(solver, slab, MEMORY_LEAKS, leaks);
    for (size_t i = 0; i < cut_nodes(slab); i++) {
        const double *leak = leaks + i * LEAK_MEMORY;
        double *region = regions + (size_t)slab->regions[i] * REGION_VALUES;
        region[REGION_NODES]++;
        region[REGION_LEAK] += multiple_of(unit, leak[LEAK_SUM] - leak[LEAK_LOST]);
    }
    free(leaks);
}

static void set_rates(Solver *solver, const Slab *slab, const double *regions) {
    double *rates = memory_new(slab->memory_count[MEMORY_RATES], sizeof *rates);
    remembered_read(solver, slab, MEMORY_RATES, rates);
    for (size_t i = 0; i < cut_nodes(slab); i++) {
        const double *region = regions + (size_t)slab->regions[i] * REGION_VALUES;
        const double leaked = region[REGION_LEAK] / (region[REGION_NODES] * LEAK_STEPS);
        double *rate = rates + i * RATE_MEMORY;
        rate[RATE_PAID] = 2 * leaked - rate[RATE_LEAKED];
        rate[RATE_LEAKED] = leaked;
    }
    remembered_write(solver, slab, MEMORY_RATES, rates);
    remembered_write(solver, slab, MEMORY_LEAKS, NULL);
    free(rates);
}

void leaks_settle(Solver *solver) {
    const int count = solver->options.solids->region_count * REGION_VALUES;
    double *regions = memory_new((size_t)count, sizeof *regions);
    for (int i = 0; i < solver->blueprint.slab_count; i++)
        add_leaks(solver, &solver->slabs[i], regions);
    ranks_sum(regions, count);
    for (int i = 0; i < solver->blueprint.slab_count; i++)
        set_rates(solver, &solver->slabs[i], regions);
    free(regions);
}
