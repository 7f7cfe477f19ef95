#include "cli/bench_table.h"

#include "base/ranks.h"
#include "store/format.h"

#include <stdio.h>
#include <stdlib.h>

static void add_string(Text *text, const char *key, const char *value) {
    text_printf(text, "\"%s\": ", key);
    if (value)
        format_json_string(text, value);
    text_printf(text, "%s, ", value ? "" : "null");
}

void bench_table_device(BenchTable *table, const DeviceInfo *device, double bandwidth) {
    table->bandwidth = bandwidth;
    table->rows = 0;
    if (table->json) {
        text_printf(&table->text, "%s\n  {", table->devices++ ? "]}," : "");
        add_string(&table->text, "device", device->name);
        add_string(&table->text, "platform", device->platform);
        add_string(&table->text, "driver", device->driver);
        add_string(&table->text, "kind", device_kind_name(device->kind));
        text_printf(&table->text,
                    "\"compute_units\": %d, \"bandwidth_gb_per_s\": %.2f, \"results\": [",
                    device->compute_units, bandwidth / 1e9);
        return;
    }
    printf("%salfven %s on %s (%s, %d compute units; %s, driver %s)", table->devices++ ? "\n" : "",
           ALFVEN_VERSION, device->name, device_kind_name(device->kind), device->compute_units,
           device->platform, device->driver);
    if (ranks_count() > 1)
        printf(", %d ranks", ranks_count());
    printf("\nMeasured bandwidth: %.1f GB/s\n\n", bandwidth / 1e9);
    printf("| Scheme                         | Precision | Grid   |   MLUPS | Bytes/update | Of "
           "limit | "
           "Bytes/node |\n"
           "| ------------------------------ | --------- | ------ | ------: | -----------: | "
           "-------: | "
           "---------: |\n");
    fflush(stdout);
}

static void add_json_row(BenchTable *table, const Timing *timing, const char *name, double share) {
    const SchemeChoice *choice = &timing->scheme.choice;
    const Tuning *tuning = &timing->footprint.tuning;
    Text *text = &table->text;
    text_printf(text, "%s\n    {", table->rows ? "," : "");
    add_string(text, "scheme", name);
    add_string(text, "model", choice->model);
    add_string(text, "lattice", choice->lattice);
    add_string(text, "magnetic_lattice", choice->magnetic_lattice);
    add_string(text, "collision", choice->collision);
    add_string(text, "precision", precision_name(choice->precision));
    add_string(text, "path", tuning->path == PATH_NODE ? "node" : "vector");
    text_printf(text, "\"grid\": [%d", timing->side);
    for (int axis = 1; axis < timing->dimensions; axis++)
        text_printf(text, ", %d", timing->side);
    text_printf(
        text,
        "], \"populations\": %d, \"mlups\": %.2f, \"bytes_per_update\": %d, "
        "\"bandwidth_share\": %.4f, \"bytes_per_node\": %.2f, \"width\": %d, \"depth\": %d, "
        "\"tile\": %d, \"group\": %d}",
        timing->scheme.kinetics.populations, timing->mlups, timing->footprint.bytes_per_update,
        share, timing->bytes_per_node, tuning->width, tuning->depth, tuning->tile, tuning->group);
}

void bench_table_row(BenchTable *table, const Timing *timing) {
    const int bytes = timing->footprint.bytes_per_update;
    const double share = timing->mlups * 1e6 * bytes / table->bandwidth;
    char *name = scheme_name(&timing->scheme);
    if (table->json)
        add_json_row(table, timing, name, share);
    else
        printf("| %-30s | %-9s | %5d%s | %7.1f | %12d | %6.0f %% | %10.1f |\n", name,
               precision_name(timing->scheme.choice.precision), timing->side,
               timing->dimensions == 2 ? "²" : "³", timing->mlups, bytes, 100 * share,
               timing->bytes_per_node);
    fflush(stdout);
    free(name);
    table->rows++;
}

void bench_table_finish(BenchTable *table) {
    if (table->json && table->devices)
        printf("{\"format_version\": 1, \"version\": \"%s\", \"ranks\": %d, \"devices\": [%s]}]}\n",
               ALFVEN_VERSION, ranks_count(), table->text.data);
    text_free(&table->text);
}
