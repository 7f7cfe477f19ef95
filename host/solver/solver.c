/* Making and freeing a solver. */
#include "base/ranks.h"
#include "solver/faces/faces.h"
#include "solver/internal.h"
#include "solver/setup/source.h"

#include <stdlib.h>
#include <string.h>

static bool has_kernel(const Solver *solver, int kernel) {
    const bool stirred = solver->options.scheme->choice.stirring;
    return kernel >= KERNEL_GATHER     ? solver->options.scheme->has_potential
           : kernel == KERNEL_LOADS    ? solver->options.solids != NULL
           : kernel == KERNEL_ROW_SUMS ? solver->options.mean.axes != 0 || stirred
           : kernel == KERNEL_RESCALE  ? solver->options.scheme->choice.adapts
           : kernel == KERNEL_PATTERN  ? stirred
                                       : true;
}

static void build_kernels(Solver *solver) {
    static const char *const names[KERNEL_COUNT] = {
        [KERNEL_STEP] = "step_tiles",          [KERNEL_LINK_SIDES] = "link_sides",
        [KERNEL_PACK] = "pack_halo",           [KERNEL_UNPACK] = "unpack_halo",
        [KERNEL_FILL_BAND] = "fill_band",      [KERNEL_EXTEND_BAND] = "extend_band",
        [KERNEL_REDUCE] = "reduce_band",       [KERNEL_SUM_FACES] = "sum_faces",
        [KERNEL_SAMPLE] = "sample_band",       [KERNEL_IMPOSE] = "impose_fields",
        [KERNEL_COPY_STATE] = "copy_state",    [KERNEL_LOADS] = "sum_loads",
        [KERNEL_ROW_SUMS] = "sum_rows",        [KERNEL_GATHER] = "gather_velocity",
        [KERNEL_RESTORE] = "restore_velocity", [KERNEL_RUB] = "rub_walls",
        [KERNEL_SUM_LAYERS] = "sum_layers",    [KERNEL_RESCALE] = "rescale_state",
        [KERNEL_PATTERN] = "lay_pattern"};
    Work *work = &solver->work;
    const Tuning *tuning = &solver->blueprint.tuning;
    char *sources[2] = {source_for_stepping(&solver->options, &solver->blueprint),
                        source_for_observing(&solver->options, &solver->blueprint)};
    for (int i = 0; i < 2; i++) {
        solver->programs[i] = program_build(work, i == 0 ? "step" : "observe", sources[i]);
        free(sources[i]);
    }
    for (int k = 0; k < KERNEL_COUNT; k++) {
        if (!has_kernel(solver, k))
            continue;
        const char *name = k == KERNEL_STEP && tuning->path == PATH_NODE ? "step_nodes" : names[k];
        solver->kernels[k] = kernel_create(work, solver->programs[k >= KERNEL_FILL_BAND], name);
    }
    solver->step_group = kernel_group(work, solver->kernels[KERNEL_STEP], (size_t)tuning->group);
    static const KernelName by_line[] = {KERNEL_LINK_SIDES,  KERNEL_PACK,      KERNEL_UNPACK,
                                         KERNEL_EXTEND_BAND, KERNEL_SUM_FACES, KERNEL_LOADS,
                                         KERNEL_RUB,         KERNEL_SUM_LAYERS};
    solver->line_group = 64;
    for (size_t i = 0; i < COUNT_OF(by_line); i++)
        if (has_kernel(solver, (int)by_line[i]))
            solver->line_group =
                kernel_group(work, solver->kernels[by_line[i]], solver->line_group);
}

static void release_kernels(Solver *solver) {
    for (int k = 0; k < KERNEL_COUNT; k++)
        if (solver->kernels[k])
            clReleaseKernel(solver->kernels[k]);
    for (int i = 0; i < 2; i++)
        if (solver->programs[i])
            clReleaseProgram(solver->programs[i]);
}

/* The observing kernels have their work-group compiled in, but only once it is compiled does a
 * kernel tell how large a one it can take. */
static void build_fitting_kernels(Solver *solver) {
    for (;;) {
        build_kernels(solver);
        size_t group = (size_t)solver->blueprint.observe_group;
        for (int k = KERNEL_FILL_BAND; k < KERNEL_COUNT; k++)
            if (has_kernel(solver, k))
                group = kernel_group(&solver->work, solver->kernels[k], group);
        if (group == (size_t)solver->blueprint.observe_group || solver->work.status != STATUS_OK)
            return;
        solver->blueprint.observe_group = (int)group;
        release_kernels(solver);
    }
}

static int wrapping_axes(const Blueprint *blueprint) {
    int axes = 0;
    for (int along = 0; along < 3; along++)
        if (layout_has(&blueprint->layout, along) && !blueprint->layout.walls[along] &&
            !(along == ALONG_S && blueprint->open))
            axes |= 1 << along;
    return axes;
}

static void create_slab(Solver *solver, int index) {
    const Blueprint *blueprint = &solver->blueprint;
    const Layout *layout = &blueprint->layout;
    const int begin = blueprint_cut(layout, blueprint->planes, blueprint->slab_count, index);
    const int planes =
        blueprint_cut(layout, blueprint->planes, blueprint->slab_count, index + 1) - begin;
    Slab *slab = &solver->slabs[index];
    slab->frame = (Frame){.nx = layout->n[ALONG_X],
                          .rows = layout->n[ALONG_M],
                          .planes = planes,
                          .first_plane = blueprint->first_plane + begin,
                          .all_planes = layout->n[ALONG_S],
                          .pitch = layout->pitch,
                          .wraps = wrapping_axes(blueprint),
                          .axis_stride = blueprint->axis_stride};
    slab->state = buffer_create(&solver->work, layout_bytes(layout, planes), NULL);
    if (has_kernel(solver, KERNEL_ROW_SUMS))
        slab->row_sums = buffer_create(
            &solver->work,
            ROW_VALUES * (size_t)layout->n[ALONG_M] * (size_t)planes * layout->scalar_size, NULL);
}

/* All that depends on the step, but for what needs the kernels. */
static Status create_tables(Solver *solver) {
    for (int i = 0; i < solver->blueprint.slab_count; i++)
        TRY(walls_create(solver, &solver->slabs[i]));
    return tables_create(solver);
}

static Status set_up(Solver *solver) {
    Work *work = &solver->work;
    const Blueprint *blueprint = &solver->blueprint;
    Footprint footprint;
    TRY(solver_plan(&solver->options, &work->device->info, &footprint));
    solver->device_bytes = footprint.device_bytes;
    work->device->taken += solver->device_bytes;
    TRY(blueprint_create(&solver->options, &work->device->info, &solver->blueprint));
    solver->slabs = memory_new((size_t)blueprint->slab_count, sizeof(Slab));
    for (int i = 0; i < blueprint->slab_count; i++)
        create_slab(solver, i);
    for (int face = 0; face < FACE_COUNT; face++)
        solver->wetted[face] = solids_wetted(solver->options.solids, solver->options.grid, face);
    TRY(create_tables(solver));
    exchange_create(solver);
    const size_t scalar = blueprint->layout.scalar_size;
    solver->band = buffer_create(work, blueprint->band_bytes, NULL);
    solver->tallies = buffer_create(
        work, blueprint->tally_count * (size_t)blueprint->observed.tally_values * scalar, NULL);
    solver->slopes = buffer_create(
        work, blueprint->slope_count * (size_t)faces_line_values(&solver->options) * scalar, NULL);
    solver->staging = buffer_create(work, blueprint->staging_bytes, NULL);
    solver->segments = buffer_create(work, sizeof solver->host_segments, NULL);
    /* Rank 0 stages the nodes of the others too, whatever their devices allow. */
    solver->host_staging = memory_new((size_t)FIELD_PIECE * MAX_CHANNELS, scalar);
    build_fitting_kernels(solver);
    stirrer_create(solver);
    return work_finish(work);
}

/* A GPU's driver may swap buffers in one by one, and finds room for a kernel's own memory at its
 * first launch. So only the largest kernels can show that a run fits, before it replaces anything.
 */
static Status rehearse(Solver *solver) {
    double any_gpu = solver->work.device->info.kind != DEVICE_CPU;
    ranks_max(&any_gpu, 1);
    if (any_gpu == 0)
        return STATUS_OK;
    advance_rehearse(solver);
    TRY(solver_measure(solver, &(Diagnostics){0}));
    solver->measured = (Diagnostics){0};
    solver_forget_observations(solver);
    work_watch(&solver->work);
    solver->copies.proven = solver->work.proven;
    return STATUS_OK;
}

Status solver_create(const SolverOptions *options, Device *device, Solver **solver) {
    *solver = memory_new(1, sizeof(Solver));
    (*solver)->options = *options;
    (*solver)->work.device = device;
    Status status = ranks_agree(set_up(*solver));
    if (status == STATUS_OK)
        status = lorentz_create(*solver);
    if (status == STATUS_OK)
        status = rehearse(*solver);
    if (status != STATUS_OK) {
        solver_free(*solver);
        *solver = NULL;
        return status;
    }
    remembered_join(*solver);
    return STATUS_OK;
}

static void free_slab_tables(Slab *slab) {
    Buffer *const buffers[] = {&slab->wall_values,      &slab->tables, &slab->memory,
                               &slab->device_body_rows, &slab->loads,  &slab->layers,
                               &slab->layer_sums};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    free(slab->regions);
    free(slab->body_rows);
    slab->regions = NULL;
    slab->body_rows = NULL;
}

static void free_tables(Solver *solver) {
    network_free(solver->network);
    solver->network = NULL;
    stirrer_free(solver);
    solver->stirrer = (Stirrer){0};
    for (int i = 0; solver->slabs && i < solver->blueprint.slab_count; i++)
        free_slab_tables(&solver->slabs[i]);
    buffer_free(&solver->constants);
    buffer_free(&solver->links);
    buffer_free(&solver->link_groups);
    memset(solver->unit_loads, 0, sizeof solver->unit_loads);
}

Status solver_remake_tables(Solver *solver) {
    free_tables(solver);
    TRY(ranks_agree(create_tables(solver)));
    stirrer_create(solver);
    return lorentz_create(solver);
}

void solver_free(Solver *solver) {
    if (!solver)
        return;
    work_close(&solver->work);
    solver->work.device->taken -= solver->device_bytes;
    release_kernels(solver);
    exchange_free(solver);
    free_tables(solver);
    for (int i = 0; solver->slabs && i < solver->blueprint.slab_count; i++) {
        buffer_free(&solver->slabs[i].state);
        buffer_free(&solver->slabs[i].row_sums);
    }
    Buffer *const buffers[] = {&solver->band, &solver->tallies, &solver->slopes, &solver->staging,
                               &solver->segments};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    free(solver->host_staging);
    free(solver->slabs);
    free(solver);
}

int64_t solver_step(const Solver *solver) {
    return solver->step;
}

void solver_set_step(Solver *solver, int64_t step) {
    solver->step = step;
    terms_follow_step(solver);
    stirrer_follow_step(solver);
    solver_forget_observations(solver);
}
