#include "plan/output_units.h"

#include "base/selection.h"

#include <math.h>

OutputUnits output_units(const CaseUnits *units) {
    const double magnetic = 1 / units->alfven_per_tesla;
    return (OutputUnits){
        .density = units->density, .magnetic = magnetic, .current = units->si ? magnetic / MU0 : 1};
}

double output_unit_of(const OutputUnits *units, Dimension dimension) {
    return pow(units->density, dimension.density) * pow(units->magnetic, dimension.field) *
           pow(units->current, dimension.current);
}

static Status read_runs(void *context, const NodeRun *runs, size_t run_count,
                        double *const values[FIELD_COUNT]) {
    const Conversion *conversion = context;
    TRY(fields_read_runs(&conversion->source, runs, run_count, values));
    const size_t count = runs_nodes(runs, run_count);
    for (int f = 0; f < conversion->table->count; f++) {
        const FieldDeclaration *field = &conversion->table->fields[f];
        const double unit = output_unit_of(&conversion->units, field->dimension);
        for (int place = field->first; place < field->first + field_places(field); place++)
            for (size_t i = 0; values[place] && unit != 1 && i < count; i++)
                values[place][i] *= unit;
    }
    return STATUS_OK;
}

static Status read_range(void *context, size_t first, size_t count,
                         double *const values[FIELD_COUNT]) {
    return read_runs(context, &(NodeRun){first, count}, 1, values);
}

FieldSource output_units_fields(Conversion *conversion) {
    return (FieldSource){.grid = conversion->source.grid,
                         .read = read_range,
                         .context = conversion,
                         .read_runs = read_runs};
}
