#include "solver/faces/links.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static int phase_count(const Layout *layout) {
    return 2 * (layout->kinetics->stages + 1);
}

/* A node of the class; false if the grid has none. */
static bool member_of(const Layout *layout, int category, int node[3]) {
    const int parity = category / 27;
    for (int along = 0; along < 3; along++, category /= 3) {
        const int n = layout->n[along], kind = category % 3;
        const int inner = layout->staggered && along == ALONG_S ? 2 - parity : 1;
        node[along] = kind == 0 ? 0 : kind == 1 ? inner : n - 1;
        if ((kind == 1 && inner >= n - 1) || (kind == 2 && n == 1))
            return false;
    }
    return parity == (layout->staggered ? node[ALONG_S] & 1 : 0);
}

/* The indices along an axis, ghosts included, that are next to `index` or to a periodic image. */
static int nearby(const Ghosts *ghosts, int along, int index, int found[9]) {
    const Layout *layout = ghosts->layout;
    const int n = layout->n[along];
    const bool wraps = !layout->walls[along] && !(along == ALONG_S && ghosts->open);
    int count = 0;
    found[0] = 0;
    if (!layout_has(layout, along))
        return 1;
    for (int image = wraps ? -1 : 0; image <= (wraps ? 1 : 0); image++) {
        for (int i = index + image * n - 1; i <= index + image * n + 1; i++)
            if (i >= -1 && i <= n && (count == 0 || i > found[count - 1]))
                found[count++] = i;
    }
    return count;
}

typedef struct {
    int shift[3], channel, version;
    Origin origin;
    double surplus; /* as in Link */
    bool counted;   /* no ghost's: a value that leaves by an open face, and stays as it is */
} GhostValue;

static bool are_images(const GhostValue *a, const GhostValue *b) {
    return a->channel == b->channel && a->origin.face == b->origin.face &&
           a->origin.channel == b->origin.channel;
}

/* A ghost and its periodic image may share their readers. Booking the mass on the first alone, in
 * the order of the channels, makes the kernel's sum the same to the bit wherever the grid is cut.
 */
static void add_value(GhostValue value, GhostValue **values, int *count) {
    for (GhostValue *earlier = *values; earlier && earlier < *values + *count; earlier++) {
        if (are_images(earlier, &value)) {
            earlier->origin.mass += value.origin.mass;
            value.origin.mass = 0;
        }
    }
    *values = memory_resize(*values, (size_t)*count + 1, sizeof value);
    (*values)[(*count)++] = value;
}

/* Stencils that overlap at an edge take a little more or less of a value than there is. At an open
 * face, that is the flow through it. */
static void book_surplus(const Ghosts *ghosts, const int node[3], int channel, GhostValue **values,
                         int *count) {
    Origin own;
    double taken = ghosts_origin(ghosts, node, channel, 0, &own) ? own.mass : 0;
    GhostValue *first = NULL;
    for (int i = 0; i < *count; i++) {
        GhostValue *value = *values + i;
        if (value->origin.channel != channel)
            continue;
        if (value->origin.passes)
            value->surplus = value->origin.mass;
        else
            taken += value->origin.mass;
        if (!first && value->origin.face >= 0)
            first = value;
    }
    const Claims exits = ghosts_exits(ghosts, node, channel);
    if (exits.count == 0 && first)
        first->surplus = taken - 1;
    for (int i = 0; i < exits.count && fabs(taken - 1) >= 1e-9; i++) {
        *values = memory_resize(*values, (size_t)*count + 1, sizeof **values);
        (*values)[(*count)++] =
            (GhostValue){.channel = channel,
                         .origin = {.channel = channel, .face = exits.faces[i], .sign = 1},
                         .surplus = (taken - 1) / exits.count,
                         .counted = true};
    }
}

/* A wall's inflow is shared between the links that bring mass from it. */
static void share_inflow(GhostValue *values, int count) {
    double squares[FACE_COUNT] = {0};
    for (GhostValue *value = values; value < values + count; value++)
        if (value->origin.face >= 0)
            squares[value->origin.face] += value->origin.mass * value->origin.mass;
    for (const GhostValue *booked = values; booked < values + count; booked++) {
        if (booked->origin.face < 0 || booked->origin.mass == 0)
            continue;
        for (GhostValue *value = values; value < values + count; value++)
            if (are_images(value, booked))
                value->origin.slope = booked->origin.mass / squares[booked->origin.face];
    }
}

/* The ghost values that a node supplies. */
static int ghost_values_of(const Ghosts *ghosts, const int node[3], GhostValue **values) {
    int near[3][9], counts[3], count = 0;
    for (int along = 0; along < 3; along++)
        counts[along] = nearby(ghosts, along, node[along], near[along]);
    for (int k = 0; k < ghosts->layout->kinetics->channel_count; k++) {
        for (int i = 0; i < counts[0] * counts[1] * counts[2]; i++) {
            const int ghost[3] = {near[0][i % counts[0]], near[1][i / counts[0] % counts[1]],
                                  near[2][i / counts[0] / counts[1]]};
            GhostValue value = {{ghost[0] - node[0], ghost[1] - node[1], ghost[2] - node[2]},
                                .channel = k};
            value.origin.versions = memcmp(ghost, node, sizeof ghost) != 0;
            for (; value.version < value.origin.versions; value.version++)
                if (ghosts_origin(ghosts, ghost, k, value.version, &value.origin) &&
                    memcmp(value.origin.node, node, sizeof ghost) == 0)
                    add_value(value, values, &count);
        }
    }
    const Kinetics *kinetics = ghosts->layout->kinetics;
    /* A ragged wall's surplus is the next row's deficit. */
    for (int k = 0; k < kinetics->populations && !ghosts->layout->staggered; k++)
        if (kinetics->channels[k].kind == CARRIES_FLUID)
            book_surplus(ghosts, node, k, values, &count);
    if (count > 0)
        share_inflow(*values, count);
    return count;
}

/* Drops the round-off of a sum, which depends on where the grid is cut. */
static float share_of(double sum) {
    return (float)multiple_of(0x1p-32, sum);
}

static void add_link(const Layout *layout, const GhostValue *value, int parity, LinkTable *table) {
    const int here[3] = {0};
    const Channel *channel = &layout->kinetics->channels[value->channel];
    /* No face adds anything to the population at rest. */
    const int in = value->counted ? 0 : value->channel;
    table->links = memory_resize(table->links, (size_t)table->count + 1, sizeof(Link));
    table->links[table->count++] =
        (Link){.from = layout_offset(layout, here, &layout->sent[value->origin.channel], parity),
               .to = layout_offset(layout, value->shift, &layout->sent[value->channel], parity),
               .out = value->origin.bare || value->counted ? in : value->origin.channel,
               .in = in,
               .sign = (float)value->origin.sign,
               .mass = share_of(value->origin.mass),
               .surplus = share_of(value->surplus),
               .slope = (float)value->origin.slope,
               .version = value->version,
               .component = channel->kind == CARRIES_FLUID  ? SLOPE_INFLOW
                            : channel->kind == CARRIES_HEAT ? SLOPE_TEMPERATURE
                                                            : SLOPE_FIELD + channel->component};
}

void links_create(const Ghosts *ghosts, LinkTable *table) {
    const Layout *layout = ghosts->layout;
    GhostValue *values[LINK_CLASSES] = {0};
    int counts[LINK_CLASSES] = {0};
    for (int category = 0; category < LINK_CLASSES; category++) {
        int node[3];
        if (member_of(layout, category, node))
            counts[category] = ghost_values_of(ghosts, node, &values[category]);
    }
    *table = (LinkTable){0};
    const int group_count = phase_count(layout) * LINK_CLASSES * LINK_GROUPS;
    for (int group = 0; group < group_count; group++) {
        const int face = group % LINK_GROUPS - 1, category = group / LINK_GROUPS % LINK_CLASSES;
        const int phase = group / LINK_GROUPS / LINK_CLASSES;
        for (int i = 0; i < counts[category]; i++) {
            const GhostValue *value = &values[category][i];
            if (value->origin.face == face &&
                ghosts_stage_sends(layout->kinetics, phase / 2, value->channel))
                add_link(layout, value, phase % 2, table);
        }
        table->groups[group + 1] = table->count;
    }
    for (int category = 0; category < LINK_CLASSES; category++)
        free(values[category]);
}

void links_free(LinkTable *table) {
    free(table->links);
    table->links = NULL;
}

static bool reads_across(const Layout *layout, int k, int way) {
    for (int t = layout->first_tap[k]; t < layout->first_tap[k + 1]; t++)
        if (layout->taps[t].offset[ALONG_S] == (way == UPWARD ? -1 : 1))
            return true;
    return false;
}

size_t crossings_bound(const Layout *layout) {
    size_t channels = 0;
    for (int k = 0; k < layout->kinetics->channel_count; k++)
        channels += reads_across(layout, k, UPWARD);
    /* A plane with its ghosts, and the ghosts round the next one. */
    const size_t nx = (size_t)layout->n[ALONG_X], rows = (size_t)layout->n[ALONG_M];
    return channels * (nx + 4) * (layout_has(layout, ALONG_M) ? rows + 4 : 1);
}

/* The cut is below plane 0, which stands for any even plane far from a wall. */
static void list_crossings(const Ghosts *open, int phase, int way, CrossingTable *table) {
    const Layout *layout = open->layout;
    const int has_rows = layout_has(layout, ALONG_M);
    for (int k = 0; k < layout->kinetics->channel_count; k++) {
        if (!reads_across(layout, k, way) || !ghosts_stage_sends(layout->kinetics, phase / 2, k))
            continue;
        int node[3];
        for (node[2] = -1; node[2] <= 0; node[2]++)
            for (node[1] = -has_rows; node[1] < layout->n[ALONG_M] + has_rows; node[1]++)
                for (node[0] = -1; node[0] <= layout->n[ALONG_X]; node[0]++) {
                    Origin origin;
                    if (ghosts_origin(open, node, k, 0, &origin) &&
                        (way == UPWARD ? origin.node[ALONG_S] < 0 && origin.highest >= 0
                                       : origin.node[ALONG_S] >= 0 && origin.lowest < 0))
                        table->offsets[table->total++] =
                            (int)layout_offset(layout, node, &layout->sent[k], phase % 2);
                }
    }
}

void crossings_create(const Ghosts *ghosts, CrossingTable *table) {
    Ghosts open = *ghosts;
    open.open = true;
    /* Two ways and two parities, for the stages together and again for the host's changes. */
    *table = (CrossingTable){.offsets = memory_new(8 * crossings_bound(open.layout), sizeof(int))};
    for (int phase = 0; phase < phase_count(open.layout); phase++) {
        for (int way = DOWNWARD; way <= UPWARD; way++) {
            table->first[phase][way] = table->total;
            list_crossings(&open, phase, way, table);
            table->count[phase][way] = table->total - table->first[phase][way];
        }
    }
}

void crossings_free(CrossingTable *table) {
    free(table->offsets);
    table->offsets = NULL;
}
