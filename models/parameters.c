#include "models/parameters.h"

#include "base/text.h"

#include <assert.h>
#include <math.h>
#include <string.h>

static int index_of(const ParameterValues *values, const char *name) {
    int i = 0;
    while (i < values->count && strcmp(values->items[i].name, name) != 0)
        i++;
    return i;
}

double parameter_value(const ParameterValues *values, const char *name, int part) {
    const int i = index_of(values, name);
    return i < values->count ? values->items[i].parts[part] : NAN;
}

void parameter_set(ParameterValues *values, const char *name, int part, double value) {
    if (isnan(value))
        return;
    const int i = index_of(values, name);
    if (i == values->count) {
        assert(i < MAX_PARAMETERS);
        values->items[values->count++].name = name;
        for (int p = 0; p < MAX_PARAMETER_PARTS; p++)
            values->items[i].parts[p] = NAN;
    }
    values->items[i].parts[part] = value;
}

static Status refuse_value(const ModelParameter *p, double value) {
    Text text = {0};
    text_printf(&text, "%smodel.%s is %g, but must be ", p->parts[0].name ? "one of " : "", p->name,
                value);
    if (isinf(p->high))
        text_printf(&text, p->closed ? "%g or more. " : "above %g. ", p->low);
    else
        text_printf(&text, p->closed ? "from %g to %g. " : "above %g and below %g. ", p->low,
                    p->high);
    if (p->hint)
        text_printf(&text, "%s", p->hint);
    else
        text_printf(&text, "The default is %g.", p->fallback);
    error_set("%s", text.data);
    text_free(&text);
    return STATUS_USAGE;
}

Status parameter_settle(const ModelParameter *parameter, ParameterValues *values) {
    const ModelParameter *p = parameter;
    for (int part = 0; part < parameter_parts(p); part++) {
        const double value = parameter_value(values, p->name, part);
        if (isnan(value))
            parameter_set(values, p->name, part, p->fallback);
        else if (p->closed ? value < p->low || value > p->high
                           : value <= p->low || value >= p->high)
            return refuse_value(p, value);
    }
    return STATUS_OK;
}
