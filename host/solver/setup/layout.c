#include "solver/setup/layout.h"

#include <assert.h>

void layout_choose_axes(const Grid *grid, Layout *layout) {
    int live[3] = {-1, -1, -1}, count = 0;
    for (int axis = 0; axis < 3; axis++)
        if (grid->n[axis] > 1 || !grid->periodic[axis])
            live[count++] = axis;
    layout->axis[ALONG_X] = live[0];
    layout->axis[ALONG_M] = count == 3 ? live[1] : -1;
    layout->axis[ALONG_S] = count >= 2 ? live[count - 1] : -1;
    for (int along = 0; along < 3; along++) {
        const int axis = layout->axis[along];
        layout->n[along] = axis < 0 ? 1 : grid->n[axis];
        layout->walls[along] = axis >= 0 && !grid->periodic[axis];
    }
}

static void push_tap(Layout *layout, int *count, MemoryTap tap) {
    assert(*count < MAX_MEMORY_TAPS);
    layout->taps[(*count)++] = tap;
}

/* Along a stretched axis, a population that moves takes all three neighbours. */
static void push_population_tap(Layout *layout, int *count, const Tap *tap) {
    MemoryTap base = {.weight = tap->weight};
    bool spreads[3] = {false};
    for (int along = 0; along < 3; along++) {
        const int axis = layout->axis[along];
        base.offset[along] = axis < 0 ? 0 : tap->offset[axis];
        base.heading[along] = -base.offset[along];
        spreads[along] = base.offset[along] != 0 && layout->grid->stretched[axis];
    }
    for (int code = 0; code < 27; code++) {
        const int digits[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        MemoryTap spread = base;
        bool wanted = true;
        for (int along = 0; along < 3; along++) {
            wanted &= spreads[along] || digits[along] == 0;
            if (spreads[along])
                spread.offset[along] = digits[along];
        }
        if (wanted)
            push_tap(layout, count, spread);
    }
}

static void list_taps(Layout *layout) {
    const Kinetics *kinetics = layout->kinetics;
    int count = 0;
    for (int k = 0; k < kinetics->channel_count; k++) {
        const Channel *channel = &kinetics->channels[k];
        layout->first_tap[k] = count;
        for (int t = 0; t < channel->tap_count; t++)
            push_population_tap(layout, &count, &channel->taps[t]);
        layout->stencil |= count - layout->first_tap[k] > 1;
        for (int side = 0; channel->tap_count == 0 && side < 6; side++) {
            MemoryTap tap = {0};
            tap.offset[side / 2] = side % 2 ? 1 : -1;
            if (layout_has(layout, side / 2))
                push_tap(layout, &count, tap);
        }
    }
    layout->first_tap[kinetics->channel_count] = count;
}

/* 1 if the population moves to higher addresses, -1 if to lower ones, 0 if it stays. */
static int direction_of(const Layout *layout, int k) {
    const int *heading = layout->taps[layout->first_tap[k]].heading;
    for (int along = ALONG_S; along >= ALONG_X; along--)
        if (heading[along])
            return heading[along];
    return 0;
}

/* Two opposite populations share a pair of slots, kept at the higher of the nodes they link. */
static void place_in_pairs(Layout *layout) {
    const Kinetics *kinetics = layout->kinetics;
    int pairs = 0;
    for (int k = 0; k < kinetics->populations; k++) {
        pairs += direction_of(layout, k) > 0;
        if (direction_of(layout, k) == 0)
            layout->held[k] = layout->sent[k] = (Place){.slot = layout->slots++};
    }
    for (int k = 0; k < kinetics->populations; k++) {
        if (direction_of(layout, k) <= 0)
            continue;
        const int *c = layout->taps[layout->first_tap[k]].heading;
        const int opposite = kinetics->channels[k].opposite, slot = layout->slots++;
        layout->held[k] = layout->sent[opposite] = (Place){.slot = slot, .span = pairs};
        layout->held[opposite] = layout->sent[k] =
            (Place){.slot = slot, .span = pairs, .flip = 1, .shift = {c[0], c[1], c[2]}};
    }
    layout->slots += pairs;
}

/* Channels [begin, end) stay at their node, in one copy or in two that take turns. */
static void place_in_copies(Layout *layout, int begin, int end, int copies, int sent_flip) {
    for (int k = begin; k < end; k++) {
        layout->held[k] =
            (Place){.slot = layout->slots + k - begin, .span = (copies - 1) * (end - begin)};
        layout->sent[k] = layout->held[k];
        layout->sent[k].flip = sent_flip;
    }
    layout->slots += copies * (end - begin);
}

/* Slots that are nearly a whole number of pages apart compete for cache sets, and a CPU mistakes a
 * load from one for a load of what it has just stored in another. */
static bool slots_alias(size_t pitch_bytes) {
    enum { PAGE = 4096, CLEARANCE = 160 };
    for (size_t apart = 1; apart <= 4 && pitch_bytes >= PAGE / 2; apart++)
        if ((apart * pitch_bytes + CLEARANCE) % PAGE < 2 * CLEARANCE)
            return true;
    return pitch_bytes % 512 == 0;
}

void layout_create(const Grid *grid, const Scheme *scheme, int alignment, Layout *layout) {
    const Kinetics *kinetics = &scheme->kinetics;
    const Precision precision = scheme->choice.precision;
    *layout = (Layout){.grid = grid, .kinetics = kinetics};
    layout->scalar_size = precision == PRECISION_DOUBLE ? 8 : 4;
    layout->value_size = precision == PRECISION_HALF ? 2 : layout->scalar_size;
    layout_choose_axes(grid, layout);
    layout->staggered = grid->hexagonal && layout_has(layout, ALONG_S);
    list_taps(layout);

    if (layout->stencil)
        place_in_copies(layout, 0, kinetics->populations, 2, 0);
    else
        place_in_pairs(layout);
    /* A single stage reads the neighbours' side values while they write the next ones. */
    place_in_copies(layout, kinetics->populations, kinetics->channel_count,
                    kinetics->stages == 1 ? 2 : 1, 1);

    layout->pitch = (layout->n[ALONG_X] + 2 + alignment - 1) / alignment * alignment;
    while (slots_alias((size_t)layout->pitch * layout->value_size))
        layout->pitch += alignment;
}

int64_t layout_stride(const Layout *layout, int along) {
    const int64_t row = (int64_t)layout->slots * layout->pitch;
    const int rows = layout_has(layout, ALONG_M) ? layout->n[ALONG_M] + 2 : 1;
    return along == ALONG_X ? 1 : along == ALONG_M ? row : row * rows;
}

int64_t layout_offset(const Layout *layout, const int shift[3], const Place *place, int parity) {
    int64_t offset = (int64_t)(place->slot + (parity ^ place->flip) * place->span) * layout->pitch;
    for (int along = 0; along < 3; along++)
        offset += (shift[along] + place->shift[along]) * layout_stride(layout, along);
    return offset;
}

int64_t layout_plane_start(const Layout *layout, int plane) {
    return MARGIN + layout_has(layout, ALONG_M) * layout_stride(layout, ALONG_M) +
           (plane + layout_has(layout, ALONG_S)) * layout_stride(layout, ALONG_S);
}

size_t layout_bytes(const Layout *layout, int planes) {
    const size_t with_ghosts = (size_t)planes + (layout_has(layout, ALONG_S) ? 2 : 0);
    return (with_ghosts * (size_t)layout_stride(layout, ALONG_S) + 2 * (size_t)MARGIN) *
           layout->value_size;
}
