#include "solver/observe/observed.h"

#include "base/integers.h"
#include "kernels/records.h"

#include <math.h>

static void place_tallies(const Scheme *scheme, Observed *observed, bool means, int *count) {
    const Observables *observables = &scheme->observables;
    for (int i = 0; i < observables->reduction_count; i++) {
        const Reduction *reduction = &observables->reductions[i];
        if ((reduction->kind == REDUCE_MEAN) != means)
            continue;
        observed->first_tally[i] = reduction->formula.code ? observed->sums + observed->peaks : -1;
        *count += reduction->formula.code ? observed_components(scheme, reduction) : 0;
    }
}

Observed observed_layout(const Scheme *scheme) {
    const Observables *observables = &scheme->observables;
    Observed observed = {0};
    int for_fields = 0, for_reductions = 0;
    for (int i = 0; i < scheme->fields.count; i++) {
        const ObservedField *field = &observables->fields[i];
        const int places = field_places(&field->declaration);
        const unsigned bits = ((1U << places) - 1) << field->declaration.first;
        observed.fields |= bits;
        observed.field_values += places;
        observed.derived_fields |= field->formula.derivatives ? bits : 0;
        observed.own_fields |= field->formula.of_populations ? bits : 0;
        for_fields += field->formula.of_populations ? places : 0;
    }
    for (int i = 0; i < observables->reduction_count; i++)
        if (observables->reductions[i].formula.of_populations)
            for_reductions += observed_components(scheme, &observables->reductions[i]);
    observed.own_values = int_max(for_fields, for_reductions);
    place_tallies(scheme, &observed, true, &observed.sums);
    place_tallies(scheme, &observed, false, &observed.peaks);
    observed.tally_values = observed.sums + observed.peaks + FASTEST_COUNT;
    return observed;
}

/* The two lists of the fields, or of the reductions. */
typedef struct {
    Text seen, own;
    int own_count;
} Lists;

static void list(Lists *lists, const Formula *formula, int first, int components) {
    for (int axis = 0; axis < components; axis++) {
        if (formula->of_populations) {
            text_printf(&lists->own, " X(%d, %d, %s)", lists->own_count, axis, formula->code);
            text_printf(&lists->seen, " X(%d, %d, here->own[%d])", first + axis, axis,
                        lists->own_count++);
        } else {
            text_printf(&lists->seen, " X(%d, %d, %s)", first + axis, axis, formula->code);
        }
    }
}

static void define_lists(Text *source, const char *name, Lists *lists) {
    text_printf(source, "#define %sS(X)%s\n#define %s_OWN_VALUES(X)%s\n", name, lists->seen.data,
                name, lists->own_count ? lists->own.data : "");
    text_free(&lists->seen);
    text_free(&lists->own);
}

void observed_define(Text *source, const Scheme *scheme) {
    const Observables *observables = &scheme->observables;
    const Observed observed = observed_layout(scheme);
    text_printf(source,
                "enum { FIELD_PLACES = %d, DERIVED_FIELDS = %u, OWN_VALUES = %d, SUM_COUNT = %d, "
                "PEAK_COUNT = %d };\n",
                observables->places, observed.derived_fields, observed.own_values, observed.sums,
                observed.peaks);
    Lists fields = {0}, reductions = {0};
    for (int i = 0; i < scheme->fields.count; i++) {
        const ObservedField *field = &observables->fields[i];
        list(&fields, &field->formula, field->declaration.first, field_places(&field->declaration));
    }
    for (int i = 0; i < observables->reduction_count; i++) {
        const Reduction *reduction = &observables->reductions[i];
        if (reduction->formula.code)
            list(&reductions, &reduction->formula, observed.first_tally[i],
                 observed_components(scheme, reduction));
    }
    define_lists(source, "FIELD", &fields);
    define_lists(source, "REDUCTION", &reductions);
}

double observed_scale(const Units *units, Dimension dimension) {
    return pow(units->dx, dimension.length) / pow(units->dt, -dimension.time);
}
