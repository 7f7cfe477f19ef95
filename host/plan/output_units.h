/* From the solver's units to those of the results, which differ in an SI case. */
#ifndef ALFVEN_PLAN_OUTPUT_UNITS_H
#define ALFVEN_PLAN_OUTPUT_UNITS_H

#include "case/case.h"

/* What 1 in the solver's units comes to: in an SI case, in kg/m³, T and A/m². */
typedef struct {
    double density, magnetic, current;
} OutputUnits;

OutputUnits output_units(const CaseUnits *units);
double output_unit_of(const OutputUnits *units, Dimension dimension);

typedef struct {
    FieldSource source;
    OutputUnits units;
    const FieldTable *table;
} Conversion;

/* Reads conversion->source in output units. The conversion must outlive the result. */
FieldSource output_units_fields(Conversion *conversion);

#endif
