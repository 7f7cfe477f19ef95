/* Fills the band of kernels/observe/band.cl, from whichever slabs and ranks have its planes. */
#include "base/integers.h"
#include "solver/internal.h"

static size_t plane_offset(const Solver *solver, int plane) {
    const Layout *layout = &solver->blueprint.layout;
    /* A row's left ghosts lie just before it, but they are made after the planes are in place. */
    return MARGIN * layout->scalar_size + (size_t)(plane + 2) * solver->blueprint.band_plane_bytes;
}

static void set_band(Solver *solver, int begin, int end, bool ghosts, bool for_fields) {
    const bool *walls = solver->blueprint.layout.walls;
    solver->contents = (BandContents){
        {begin, end - begin, solver->blueprint.band_pitch, {walls[0], walls[1], walls[2]}},
        ghosts,
        for_fields};
}

/* Fills the band from grid plane `plane` on, as far as one source goes. Returns the plane after. */
static int fill_from(Solver *solver, int plane, int end) {
    const Blueprint *blueprint = &solver->blueprint;
    const int target = plane - solver->contents.band.first_plane;
    const int own_end = blueprint->first_plane + blueprint->planes,
              all = blueprint->layout.n[ALONG_S];
    const int way = plane < blueprint->first_plane ? DOWNWARD : UPWARD;
    if ((plane < blueprint->first_plane || plane >= own_end) && solver->neighbours[way].rank >= 0) {
        const size_t index =
            (size_t)(way == UPWARD ? plane - own_end : plane - blueprint->first_plane + 2);
        buffer_write(
            &solver->work, &solver->band, plane_offset(solver, target), blueprint->band_plane_bytes,
            (char *)solver->neighbours[way].band_planes.data + index * blueprint->band_plane_bytes);
        return plane + 1;
    }
    const int wrapped = (plane + 2 * all) % all;
    const Slab *slab = solver->slabs;
    while (wrapped >= slab->frame.first_plane + slab->frame.planes)
        slab++;
    const int source = wrapped - slab->frame.first_plane;
    const int count = int_min(end - plane, slab->frame.planes - source);
    const size_t group = (size_t)blueprint->observe_group;
    LAUNCH_COSTING((double)layout_plane_nodes(&blueprint->layout) * count, &solver->work,
                   solver->kernels[KERNEL_FILL_BAND],
                   (size_t)count * (size_t)slab->frame.rows * group, group, OBSERVING(solver, slab),
                   MEMORY(solver->band), MEMORY(slab->state), INTEGER(source), INTEGER(target),
                   INTEGER(solver->contents.for_fields));
    return plane + count;
}

static void fill(Solver *solver, int begin, int end) {
    while (begin < end)
        begin = fill_from(solver, begin, end);
}

static void extend(Solver *solver, const Slab *slab, int along, int sides, int first_plane,
                   int lines) {
    if (sides && layout_has(&solver->blueprint.layout, along))
        LAUNCH(&solver->work, solver->kernels[KERNEL_EXTEND_BAND], (size_t)lines,
               solver->line_group, OBSERVING(solver, slab), MEMORY(solver->band), INTEGER(along),
               INTEGER(sides), INTEGER(first_plane), INTEGER(lines));
}

static void fill_with_ghosts(Solver *solver, const Slab *slab, int begin, int end) {
    const Layout *layout = &solver->blueprint.layout;
    const int nx = layout->n[ALONG_X], rows = layout->n[ALONG_M], all = layout->n[ALONG_S];
    const int reach = layout_has(layout, ALONG_S) ? 2 : 0;
    if (layout->walls[ALONG_S]) {
        fill(solver, int_max(begin - reach, 0), int_min(end + reach, all));
        extend(solver, slab, ALONG_S, (begin == 0) | (end == all) << 1, 0, nx * rows);
    } else {
        fill(solver, begin - reach, end + reach);
    }
    /* Diagonal differences between hexagonal rows need the corners as well. */
    const int corners = layout->staggered ? 2 : 0;
    extend(solver, slab, ALONG_X, 3, -corners, rows * (end - begin + 2 * corners));
    extend(solver, slab, ALONG_M, 3, 0, nx * (end - begin));
}

bool band_holds(const Solver *solver, int begin, int end, bool ghosts, bool for_fields) {
    const BandContents *has = &solver->contents;
    return has->band.first_plane <= begin && end <= has->band.first_plane + has->band.planes &&
           has->ghosts >= ghosts && has->for_fields == for_fields;
}

void band_load(Solver *solver, const Slab *slab, int begin, int end, bool ghosts, bool for_fields) {
    if (ghosts && solver->blueprint.layout.walls[ALONG_S]) {
        /* The ghosts beyond a wall are made together, from the five planes next to it. */
        const int all = slab->frame.all_planes;
        if (begin < 2) {
            begin = 0;
            end = int_max(end, int_min(3, all));
        }
        if (end > all - 2) {
            begin = int_min(begin, all < 5 ? 0 : all - 3);
            begin = begin < 2 ? 0 : begin;
            end = all;
        }
    }
    set_band(solver, begin, end, ghosts, for_fields);
    if (ghosts)
        fill_with_ghosts(solver, slab, begin, end);
    else
        fill(solver, begin, end);
}

void band_prepare(Solver *solver) {
    lorentz_observe(solver);
    Neighbour *neighbours = solver->neighbours;
    if (solver->neighbours_observed || (neighbours[0].rank < 0 && neighbours[1].rank < 0))
        return;
    const Blueprint *blueprint = &solver->blueprint;
    const size_t bytes = 2 * blueprint->band_plane_bytes;
    for (int way = DOWNWARD; way <= UPWARD; way++) {
        if (neighbours[way].rank < 0)
            continue;
        const int begin = blueprint->first_plane + (way == UPWARD ? blueprint->planes - 2 : 0);
        set_band(solver, begin, begin + 2, false, false);
        fill(solver, begin, begin + 2);
        buffer_read(&solver->work, &solver->band, plane_offset(solver, 0), bytes,
                    neighbours[way].own_planes.data);
    }
    work_finish(&solver->work);
    exchange_with_neighbours(
        solver, (void *[]){neighbours[0].own_planes.data, neighbours[1].own_planes.data},
        (void *[]){neighbours[0].band_planes.data, neighbours[1].band_planes.data},
        (size_t[]){bytes, bytes});
    solver->neighbours_observed = true;
}
