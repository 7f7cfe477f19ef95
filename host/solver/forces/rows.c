/* The host's side of kernels/observe/flux.cl. */
#include "base/ranks.h"
#include "solver/internal.h"

#include <math.h>
#include <stdlib.h>

/* A force is far smaller than a velocity, on the lattice. */
#define POWER_UNIT 0x1p-10

static void add_rows(Solver *solver, const Slab *slab, double unit, double sums[ROW_VALUES]) {
    const Layout *layout = &solver->blueprint.layout;
    const size_t rows = (size_t)slab->frame.rows * (size_t)slab->frame.planes;
    const size_t group = (size_t)solver->blueprint.observe_group, count = ROW_VALUES * rows;
    void *scalars = memory_new(count, layout->scalar_size);
    LAUNCH_COSTING((double)rows * slab->frame.nx, &solver->work, solver->kernels[KERNEL_ROW_SUMS],
                   rows * group, group, OBSERVING(solver, slab), MEMORY(slab->state),
                   MEMORY(slab->row_sums));
    buffer_read(&solver->work, &slab->row_sums, 0, count * layout->scalar_size, scalars);
    work_finish(&solver->work);
    for (size_t i = 0; i < count; i++)
        sums[i % ROW_VALUES] += multiple_of(i % ROW_VALUES == ROW_POWER ? POWER_UNIT * unit : unit,
                                            scalar_at(layout, scalars, i));
    free(scalars);
}

void rows_average(Solver *solver, double means[ROW_VALUES]) {
    const double nodes = solver_fluid_nodes(solver);
    for (int i = 0; i < ROW_VALUES; i++)
        means[i] = 0;
    for (int i = 0; i < solver->blueprint.slab_count; i++)
        add_rows(solver, &solver->slabs[i], ldexp(1, ilogb(nodes) - 51), means);
    ranks_sum(means, ROW_VALUES);
    for (int i = 0; i < ROW_VALUES; i++)
        means[i] /= nodes;
}
