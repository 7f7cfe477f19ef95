#include "plan/output_units.h"

OutputUnits output_units(const CaseUnits *units) {
    const double magnetic = 1 / units->alfven_per_tesla;
    return (OutputUnits){
        .density = units->density, .magnetic = magnetic, .current = units->si ? magnetic / MU0 : 1};
}

static double unit_of(const OutputUnits *units, int field) {
    if (field >= FIELD_MAGNETIC && field < FIELD_MAGNETIC + 3)
        return units->magnetic;
    if (field >= FIELD_CURRENT && field < FIELD_CURRENT + 3)
        return units->current;
    return field == FIELD_DENSITY ? units->density : 1;
}

static Status read_converted(void *context, size_t first, size_t count,
                             double *const values[FIELD_COUNT]) {
    const Conversion *conversion = context;
    TRY(conversion->source.read(conversion->source.context, first, count, values));
    for (int field = 0; field < FIELD_COUNT; field++) {
        const double unit = unit_of(&conversion->units, field);
        if (values[field] && unit != 1)
            for (size_t i = 0; i < count; i++)
                values[field][i] *= unit;
    }
    return STATUS_OK;
}

FieldSource output_units_fields(Conversion *conversion) {
    return (FieldSource){
        .grid = conversion->source.grid, .read = read_converted, .context = conversion};
}
