#include "solver/setup/source.h"

#include "base/embedded.h"
#include "solver/faces/faces.h"
#include "solver/forces/motion.h"
#include "solver/forces/terms.h"
#include "solver/solids/cells.h"
#include "solver/solids/cuts.h"

#include <assert.h>

static void add_file(Text *text, const char *path) {
    const EmbeddedFile *file = embedded_find(path);
    assert(file);
    text_printf(text, "\n#line 1 \"%s\"\n%s", path, file->data);
}

static void define(Text *text, const char *name, int value) {
    text_printf(text, "#define %s (%d)\n", name, value);
}

static void add_numbers(Text *text, Precision precision, int dimensions, int width) {
    define(text, "DOUBLE", precision == PRECISION_DOUBLE);
    define(text, "HALF", precision == PRECISION_HALF);
    define(text, "DIMENSIONS", dimensions);
    text_printf(text, "#define WIDTH %d\n", width);
    add_file(text, "kernels/real.cl");
    text_printf(text, "\n#line 1 \"generated\"\n");
}

static void add_places(Text *text, const char *name, const Place *places, int count) {
    text_printf(text, "constant int %s[CHANNELS][6] = {", name);
    for (const Place *p = places; p < places + count; p++)
        text_printf(text, "{%d, %d, %d, %d, %d, %d}, ", p->slot, p->span, p->flip, p->shift[0],
                    p->shift[1], p->shift[2]);
    text_printf(text, "};\n");
}

/* The sum of the taps from *next on that differ only along the memory axes below `axes`. Those of a
 * stretched grid run through X fastest, so their sums nest. */
static void add_spread(Text *text, const Layout *layout, int k, int axes, const MemoryTap **next) {
    if (axes == 0) {
        const int *offset = (*next)++->offset;
        text_printf(text, "TAP(%d, %d, %d, %d)", k, offset[0], offset[1], offset[2]);
        return;
    }
    const int heading = (*next)->heading[axes - 1], axis = layout->axis[axes - 1];
    if (heading == 0 || !layout->grid->stretched[axis]) {
        add_spread(text, layout, k, axes - 1, next);
        return;
    }
    for (int offset = -1; offset <= 1; offset++) {
        text_printf(text, "%sSPREAD(%d, %d, %d) * ", offset < 0 ? "(" : " + ", axis, heading,
                    offset);
        add_spread(text, layout, k, axes - 1, next);
    }
    text_printf(text, ")");
}

static void add_gather(Text *text, const Layout *layout) {
    text_printf(text, "#define GATHER");
    for (int k = 0; k < layout->kinetics->populations; k++) {
        text_printf(text, " \\\n    f[%d] = ZERO", k);
        for (const MemoryTap *tap = layout->taps + layout->first_tap[k];
             tap < layout->taps + layout->first_tap[k + 1];) {
            text_printf(text, " + SCALAR(%a) * ", tap->weight);
            add_spread(text, layout, k, 3, &tap);
        }
        text_printf(text, ";");
    }
    text_printf(text, "\n");
}

/* Of populations that land on a node. */
static void add_headings(Text *text, const Layout *layout) {
    text_printf(text, "constant int headings[POPULATIONS][3] = {");
    for (int k = 0; k < layout->kinetics->populations; k++) {
        const int *heading = layout->taps[layout->first_tap[k]].heading;
        text_printf(text, "{%d, %d, %d}, ", heading[0], heading[1], heading[2]);
    }
    text_printf(text, "};\n");
}

static void add_layout(Text *text, const Layout *layout) {
    const Kinetics *kinetics = layout->kinetics;
    const bool *stretched = layout->grid->stretched;
    define(text, "CHANNELS", kinetics->channel_count);
    define(text, "POPULATIONS", kinetics->populations);
    define(text, "STATE_CHANNELS", kinetics->state_channels);
    define(text, "SLOTS", layout->slots);
    define(text, "AXIS_X", layout->axis[ALONG_X]);
    define(text, "AXIS_M", layout->axis[ALONG_M]);
    define(text, "AXIS_S", layout->axis[ALONG_S]);
    define(text, "STRETCHED", stretched[0] | stretched[1] << 1 | stretched[2] << 2);
    define(text, "STAGGERED", layout->staggered);
    add_places(text, "held_at", layout->held, kinetics->channel_count);
}

static void add_force(Text *text, const SolverOptions *options, const Layout *layout) {
    const SplitVector *force = &options->force;
    define(text, "HOLDS_MEAN", options->mean.axes != 0);
    unsigned axes =
        options->scheme->has_potential || options->scheme->choice.stirring ? 7 : options->mean.axes;
    for (int axis = 0; axis < 3; axis++)
        axes |= (unsigned)(force->code[axis] != NULL) << axis;
    define(text, "FORCED", (int)axes);
    define(text, "STIRRED", options->scheme->choice.stirring);
    define(text, "FORCE_TERMS", force->term_count);
    define(text, "HEAT_SOURCE", options->heat_source.term_count > 0);
    define(text, "TERMS", terms_count(options));
    if (terms_count(options) == 0)
        return;
    text_printf(text, "constant int term_spans[TERMS] = {");
    for (int index = 0; index < terms_count(options); index++)
        text_printf(text, "%u, ", terms_span(options, index, layout));
    text_printf(text, "};\n");
    if (options->heat_source.term_count > 0)
        text_printf(text, "#define CASE_HEAT_SOURCE %s\n", options->heat_source.code[0]);
    for (int axis = 0; axis < 3; axis++)
        text_printf(text, "#define CASE_FORCE_%c %s\n", 'X' + axis,
                    force->code[axis] ? force->code[axis] : "ZERO");
}

static void add_boundaries(Text *text, const SolverOptions *options) {
    const Kinetics *kinetics = &options->scheme->kinetics;
    const int channels = cuts_fluid_channels(kinetics);
    motion_define(text, options);
    define(text, "SOLIDS", options->solids != NULL);
    define(text, "ACTIVE_FACES", faces_any_active(options));
    if (options->solids) {
        define(text, "CELL_MOVER", cells_mover_place(options));
        define(text, "CELL_VALUES", cells_value_count(options));
    } else if (!faces_any_active(options)) {
        return;
    }
    define(text, "FLUID_CHANNELS", channels);
    text_printf(text, "constant scalar fluid_ways[FLUID_CHANNELS][3] = {");
    for (int k = 0; k < channels; k++) {
        int way[3];
        cuts_way(kinetics, k, way);
        text_printf(text, "{%d, %d, %d}, ", way[0], way[1], way[2]);
    }
    text_printf(text, "};\nconstant scalar fluid_shares[FLUID_CHANNELS] = {");
    for (int k = 0; k < channels; k++)
        text_printf(text, "SCALAR(%a), ", kinetics->channels[k].weight);
    text_printf(text, "};\n");
}

static bool is_zero(const double vector[3]) {
    return vector[0] == 0 && vector[1] == 0 && vector[2] == 0;
}

/* What both programs start with: the physics, and how to find a node's values. */
static Text common_source(const SolverOptions *options, const Blueprint *blueprint, int width) {
    const Scheme *scheme = options->scheme;
    Text text = {0};
    add_numbers(&text, scheme->choice.precision, options->grid->dimensions, width);
    add_layout(&text, &blueprint->layout);
    define(&text, "WALLS", grid_has_walls(options->grid));
    define(&text, "HAS_FIELD", scheme->has_field);
    define(&text, "HAS_POTENTIAL", scheme->has_potential);
    define(&text, "HAS_TEMPERATURE", scheme->choice.temperature);
    const ReferenceState *reference = &options->reference;
    define(&text, "REFERENCE_FLOW", reference->excess != 0 || !is_zero(reference->velocity));
    define(&text, "REFERENCE_FIELD", !is_zero(reference->magnetic));
    add_force(&text, options, &blueprint->layout);
    add_boundaries(&text, options);
    define(&text, "VARIABLE_RESISTIVITY", options->resistivity != NULL);
    if (options->resistivity)
        text_printf(&text, "#define CASE_RESISTIVITY %s\n", options->resistivity);
    text_printf(&text, "%s", scheme->kinetics.definitions);
    add_file(&text, "kernels/records.h");
    add_file(&text, "kernels/site.cl");
    for (const char *const *path = scheme->kinetics.sources; *path; path++)
        add_file(&text, *path);
    text_printf(&text, "\n#line 1 \"generated\"\n");
    return text;
}

char *source_for_stepping(const SolverOptions *options, const Blueprint *blueprint) {
    const Layout *layout = &blueprint->layout;
    const Kinetics *kinetics = layout->kinetics;
    Text text = common_source(options, blueprint, blueprint->tuning.width);
    define(&text, "NX", layout->n[ALONG_X]);
    define(&text, "PITCH", layout->pitch);
    define(&text, "STAGES", kinetics->stages);
    define(&text, "STENCIL", layout->stencil);

    define(&text, "COMBINED", ghosts_states_are_combined(kinetics));
    add_places(&text, "sent_to", layout->sent, kinetics->channel_count);
    text_printf(&text, "constant int written_in[CHANNELS] = {");
    for (int k = 0; k < kinetics->channel_count; k++)
        text_printf(&text, "%d, ", kinetics->channels[k].stage);
    text_printf(&text, "};\n");
    if (layout->stencil)
        add_gather(&text, layout);
    const bool by_node = blueprint->tuning.path == PATH_NODE;
    define(&text, "BY_NODE", by_node);
    define(&text, "ONE_GROUP", blueprint->one_group);
    define(&text, "EMIT_WRAPS", by_node && !layout->stencil);
    if (by_node && !layout->stencil)
        add_headings(&text, layout);
    add_file(&text, "kernels/address.cl");
    add_file(&text, "kernels/motion.cl");
    add_file(&text, "kernels/terms.cl");
    add_file(&text, "kernels/cells.cl");
    add_file(&text, "kernels/stencil.cl");
    add_file(&text, "kernels/wrap.cl");
    add_file(&text, "kernels/runs.cl");
    add_file(&text, "kernels/faces.cl");
    add_file(&text, "kernels/heat_faces.cl");
    add_file(&text, "kernels/links.cl");
    add_file(&text, "kernels/update.cl");
    add_file(&text, "kernels/cuts.cl");
    add_file(&text, by_node ? "kernels/step_nodes.cl" : "kernels/step_tiles.cl");
    add_file(&text, "kernels/halo.cl");
    return text.data;
}

char *source_for_observing(const SolverOptions *options, const Blueprint *blueprint) {
    Text text = common_source(options, blueprint, blueprint->observe_width);
    define(&text, "GROUP", blueprint->observe_group);
    define(&text, "ADAPTS", options->scheme->choice.adapts);
    define(&text, "HEXAGONAL", options->grid->hexagonal);
    observed_define(&text, options->scheme);
    define(&text, "CENTRAL_DIVERGENCE", options->scheme->central_divergence);
    add_file(&text, "kernels/address.cl");
    add_file(&text, "kernels/motion.cl");
    add_file(&text, "kernels/terms.cl");
    add_file(&text, "kernels/cells.cl");
    add_file(&text, "kernels/observe/band.cl");
    add_file(&text, "kernels/observe/curl.cl");
    add_file(&text, "kernels/observe/faces.cl");
    add_file(&text, "kernels/observe/reduce.cl");
    add_file(&text, "kernels/observe/loads.cl");
    add_file(&text, "kernels/observe/flux.cl");
    add_file(&text, "kernels/observe/lorentz.cl");
    add_file(&text, "kernels/observe/rescale.cl");
    add_file(&text, "kernels/observe/stir.cl");
    add_file(&text, "kernels/observe/transfer.cl");
    return text.data;
}

char *source_for_network(const SolverOptions *options, const Blueprint *blueprint) {
    const bool wide = options->scheme->choice.precision == PRECISION_DOUBLE;
    Text text = {0};
    add_numbers(&text, wide ? PRECISION_DOUBLE : PRECISION_SINGLE, 3, blueprint->observe_width);
    add_file(&text, "kernels/records.h");
    add_file(&text, "kernels/electric/records.h");
    add_file(&text, "kernels/electric/cells.cl");
    add_file(&text, "kernels/electric/currents.cl");
    add_file(&text, "kernels/electric/inverse.cl");
    return text.data;
}

char *source_standalone(const char *path, int width) {
    Text text = {0};
    add_numbers(&text, PRECISION_SINGLE, 2, width);
    add_file(&text, path);
    return text.data;
}
