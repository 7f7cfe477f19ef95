#include "solver/forces/terms.h"

#include "base/integers.h"
#include "solver/forces/motion.h"
#include "solver/internal.h"

#include <stdlib.h>

int terms_of_stirring(const SolverOptions *options) {
    return options->scheme->choice.stirring ? 2 * options->grid->dimensions + 2 : 0;
}

static int terms_of_formulas(const SolverOptions *options) {
    return options->force.term_count + options->heat_source.term_count;
}

int terms_count(const SolverOptions *options) {
    return terms_of_formulas(options) + terms_of_stirring(options);
}

/* The formula that a term belongs to. The index becomes the term's own within it. */
static const SplitVector *formula_of(const SolverOptions *options, int *index) {
    if (*index < options->force.term_count)
        return &options->force;
    *index -= options->force.term_count;
    return &options->heat_source;
}

static unsigned span_of(unsigned varies, const Layout *layout) {
    unsigned span = varies & TERM_IN_TIME;
    for (int along = 0; along < 3; along++)
        if (layout_has(layout, along) && (varies >> layout->axis[along] & 1))
            span |= 1U << along;
    /* Every other hexagonal row is shifted along x. */
    if (layout->grid->hexagonal && (varies & 1))
        span |= 1U << ALONG_X | (layout_has(layout, ALONG_S) ? 1U << ALONG_S : 0);
    return span;
}

unsigned terms_span(const SolverOptions *options, int index, const Layout *layout) {
    if (index >= terms_of_formulas(options))
        return span_of(index < terms_count(options) - 2 ? TERM_IN_TIME - 1 : TERM_IN_TIME, layout);
    const SplitVector *formula = formula_of(options, &index);
    return span_of(formula->varies[index], layout);
}

static size_t table_size(unsigned span, const Layout *layout, int planes) {
    const int n[3] = {layout->n[ALONG_X], layout->n[ALONG_M], planes};
    size_t size = span & TERM_IN_TIME ? TERM_STEPS : 1;
    for (int along = 0; along < 3; along++)
        size *= span >> along & 1 ? (size_t)n[along] : 1;
    return size;
}

static size_t size_before(const SolverOptions *options, const Layout *layout, int planes, int end) {
    size_t size = (size_t)motion_times(options) * TERM_STEPS;
    for (int index = 0; index < end; index++)
        size += table_size(terms_span(options, index, layout), layout, planes);
    return size;
}

size_t terms_size(const SolverOptions *options, const Layout *layout, int planes) {
    return size_before(options, layout, planes, terms_count(options));
}

size_t terms_start(const Solver *solver, const Slab *slab, int index) {
    return solver->blueprint.axis_values +
           size_before(&solver->options, &solver->blueprint.layout, slab->frame.planes, index);
}

static bool vary_in_time(const SolverOptions *options, const Layout *layout) {
    for (int index = 0; index < terms_count(options); index++)
        if (terms_span(options, index, layout) & TERM_IN_TIME)
            return true;
    return motion_times(options) > 0;
}

/* The node, in the whole grid, that entry `index` of a slab's table stands for. */
static int64_t node_of_entry(const Frame *frame, unsigned span, size_t index) {
    const size_t n[3] = {(size_t)frame->nx, (size_t)frame->rows, (size_t)frame->planes};
    size_t node = (size_t)frame->first_plane * n[ALONG_M] * n[ALONG_X], stride = 1;
    for (int along = 0; along < 3; stride *= n[along++]) {
        if (!(span >> along & 1))
            continue;
        node += index % n[along] * stride;
        index /= n[along];
    }
    /* A table that does not span the planes must be the same in every slab. */
    return (int64_t)(span >> ALONG_S & 1 ? node : node % (n[ALONG_M] * n[ALONG_X]));
}

/* Fills a table, which starts `start` values into the slab's buffer. */
static void write_table(Solver *solver, const Slab *slab, const SplitVector *vector, int term,
                        size_t start) {
    const Layout *layout = &solver->blueprint.layout;
    const unsigned span = span_of(vector->varies[term], layout);
    const size_t size = table_size(span, layout, slab->frame.planes);
    const size_t run = span & TERM_IN_TIME ? size : table_size(span & 1U << ALONG_X, layout, 1);
    const size_t piece = size_min(size, size_parts(FIELD_PIECE, run) * run);
    double *values = memory_new(piece, sizeof *values);
    void *scalars = memory_new(piece, layout->scalar_size);
    for (size_t done = 0; done < size; done += piece) {
        const size_t count = size_min(piece, size - done);
        for (size_t i = 0; i < count; i += run)
            vector->evaluate(vector->context, term,
                             span & TERM_IN_TIME ? solver->first_tabulated_step
                                                 : node_of_entry(&slab->frame, span, done + i),
                             run, values + i);
        for (size_t i = 0; i < count; i++)
            scalar_set(layout, scalars, i, values[i]);
        buffer_write(&solver->work, &slab->tables, (start + done) * layout->scalar_size,
                     count * layout->scalar_size, scalars);
        work_finish(&solver->work);
    }
    free(values);
    free(scalars);
}

static void write_tables(Solver *solver, bool steady_too) {
    for (const Slab *slab = solver->slabs; slab < solver->slabs + solver->blueprint.slab_count;
         slab++) {
        size_t start = solver->blueprint.axis_values;
        for (int table = 0; table < motion_times(&solver->options); table++, start += TERM_STEPS) {
            int term = 0;
            const SplitVector *velocity = motion_time_table(&solver->options, table, &term);
            write_table(solver, slab, velocity, term, start);
        }
        for (int index = 0; index < terms_of_formulas(&solver->options); index++) {
            int term = index;
            const SplitVector *formula = formula_of(&solver->options, &term);
            if (steady_too || (formula->varies[term] & TERM_IN_TIME))
                write_table(solver, slab, formula, term, terms_start(solver, slab, index));
        }
    }
}

void terms_create(Solver *solver) {
    write_tables(solver, true);
}

int64_t terms_follow_step(Solver *solver) {
    if (!vary_in_time(&solver->options, &solver->blueprint.layout))
        return INT64_MAX;
    const int64_t first = solver->step / TERM_STEPS * TERM_STEPS;
    if (first != solver->first_tabulated_step) {
        solver->first_tabulated_step = first;
        write_tables(solver, false);
    }
    return first + TERM_STEPS;
}
