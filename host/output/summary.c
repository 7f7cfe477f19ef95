#include "output/summary.h"

#include "store/format.h"

#include <inttypes.h>

static void add_string(Text *json, const char *name, const char *value) {
    text_printf(json, "  \"%s\": ", name);
    format_json_string(json, value);
    text_printf(json, ",\n");
}

static void add_number(Text *json, const char *name, double value, int digits) {
    text_printf(json, "  \"%s\": ", name);
    format_json_number(json, value, digits);
    text_printf(json, ",\n");
}

static void add_ending(Text *json, const Summary *summary) {
    add_string(json, "reason", summary->reason);
    add_number(json, "mlups", summary->mlups, 6);
    add_number(json, "overall_mlups", summary->overall_mlups, 6);
    add_number(json, "wall_seconds", summary->wall_seconds, 6);
    add_string(json, "device", summary->device);
    add_number(json, "ranks", summary->ranks, 0);
    add_string(json, "scheme", summary->scheme);
    text_printf(json, "  \"lattice\": {");
    for (size_t i = 0; i < summary->lattice_count; i++) {
        text_printf(json, "%s\n    ", i ? "," : "");
        format_json_string(json, summary->lattice[i].name);
        text_printf(json, ": ");
        format_json_number(json, summary->lattice[i].value, 0);
    }
    text_printf(json, "\n  },\n");
}

void summary_json(const ResultsOptions *options, const Summary *summary, Instant instant,
                  Text *json) {
    static const char *const outcomes[] = {[OUTCOME_FINISHED] = "finished",
                                           [OUTCOME_INTERRUPTED] = "interrupted",
                                           [OUTCOME_DIVERGED] = "diverged"};
    text_printf(json, "{\n");
    add_number(json, "format_version", FORMAT_VERSION, 0);
    add_string(json, "program", "alfven");
    add_string(json, "version", ALFVEN_VERSION);
    add_string(json, "title", options->title);
    add_string(json, "status", summary ? outcomes[summary->outcome] : "running");
    text_printf(json, "  \"steps\": %" PRId64 ",\n", instant.step);
    add_number(json, "time", instant.time, 0);
    if (summary)
        add_ending(json, summary);
    add_string(json, "precision", precision_name(options->precision));
    text_printf(json, "  \"grid\": [");
    for (int axis = 0; axis < options->grid->dimensions; axis++)
        text_printf(json, "%s%d", axis ? ", " : "", options->grid->n[axis]);
    text_printf(json, "],\n  \"warnings\": [");
    const char *warning = NULL;
    for (size_t i = 0;
         options->warning && (warning = options->warning(options->warning_context, i)); i++) {
        text_printf(json, "%s\n    ", i ? "," : "");
        format_json_string(json, warning);
    }
    text_printf(json, "]\n}\n");
}
