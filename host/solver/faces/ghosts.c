#include "solver/faces/ghosts.h"

#include "solver/setup/axes.h"

#include <limits.h>
#include <string.h>

static bool outside(const Ghosts *ghosts, const int node[3], int along) {
    if (along == ALONG_S && ghosts->open)
        return false;
    return node[along] < 0 || node[along] >= ghosts->layout->n[along];
}

static bool is_real(const Ghosts *ghosts, const int node[3]) {
    return !outside(ghosts, node, 0) && !outside(ghosts, node, 1) && !outside(ghosts, node, 2);
}

static bool behind_wall(const Ghosts *ghosts, const int node[3], int along) {
    return ghosts->layout->walls[along] && outside(ghosts, node, along);
}

static const Wall *wall_at(const Ghosts *ghosts, int face) {
    return &ghosts->walls[2 * ghosts->layout->axis[face / 2] + face % 2];
}

static bool holds(const Ghosts *ghosts, int face, ChannelKind kind, int component) {
    const Wall *wall = wall_at(ghosts, face);
    const int axis = ghosts->layout->axis[face / 2];
    const bool normal = component == axis;
    if (kind == CARRIES_HEAT)
        return thermal_kind(ghosts->thermal, 2 * axis + face % 2) == WALL_HELD;
    return kind == CARRIES_VELOCITY ? wall_holds_velocity(*wall, normal)
                                    : wall_holds_field(*wall, normal);
}

static bool lets_pass(const Ghosts *ghosts, int face, const Channel *channel) {
    const Wall *wall = wall_at(ghosts, face);
    if (channel->kind == CARRIES_HEAT)
        return wall_is_crossed(wall->velocity) && !holds(ghosts, face, CARRIES_HEAT, 0);
    return channel->kind == CARRIES_FIELD ? wall->magnetic == WALL_OPEN
                                          : wall_is_open(wall->velocity);
}

static void claim(Claims *claims, int face, int rank) {
    if (rank > claims->rank)
        *claims = (Claims){.rank = rank};
    if (rank == claims->rank)
        claims->faces[claims->count++] = face;
}

Claims ghosts_exits(const Ghosts *ghosts, const int node[3], int channel) {
    const Layout *layout = ghosts->layout;
    const int *heading = layout->taps[layout->first_tap[channel]].heading;
    Claims exits = {0};
    for (int face = 0; face < FACE_COUNT; face++) {
        const int along = face / 2, side = face % 2;
        if (layout->walls[along] && node[along] == side * (layout->n[along] - 1) &&
            wall_is_open(wall_at(ghosts, face)->velocity))
            claim(&exits, face, heading[along] == 2 * side - 1);
    }
    return exits;
}

/* A mirror returns the fluid whatever its density and speed. The field is another matter, where
 * part of it is free, or where it streams aslant. */
static bool mirror_reads_node(const Kinetics *kinetics, const Wall *wall) {
    for (int k = 0; k < kinetics->channel_count; k++) {
        const Channel *channel = &kinetics->channels[k];
        bool aslant = false;
        for (const Tap *tap = channel->taps; tap < channel->taps + channel->tap_count; tap++)
            aslant |= !!tap->offset[0] + !!tap->offset[1] + !!tap->offset[2] > 1;
        if (channel->kind == CARRIES_FIELD && (aslant || wall->magnetic != WALL_FIXED))
            return true;
    }
    return ghosts_states_are_combined(kinetics);
}

int ghosts_wall_bits(const Ghosts *ghosts, int face) {
    const Wall *wall = wall_at(ghosts, face);
    int bits = 0;
    for (int component = 0; component < 3; component++) {
        bits |= holds(ghosts, face, CARRIES_VELOCITY, component) * WALL_HOLDS_VELOCITY << component;
        bits |= holds(ghosts, face, CARRIES_FIELD, component) * WALL_HOLDS_FIELD << component;
    }
    /* At a wall at rest, the density and the free components of a separate field drop out of the
     * reflection. */
    const bool combined = ghosts_states_are_combined(ghosts->layout->kinetics);
    const bool slips = wall->velocity == WALL_FREE_SLIP;
    if (slips ? mirror_reads_node(ghosts->layout->kinetics, wall)
              : wall->velocity != WALL_NO_SLIP || (wall->magnetic != WALL_FIXED && combined))
        bits |= WALL_READS_NODE;
    if (combined && wall->magnetic == (slips ? WALL_FIXED : WALL_CONDUCTING))
        bits |= WALL_PINS_NORMAL;
    bits |= holds(ghosts, face, CARRIES_HEAT, 0) * WALL_HOLDS_TEMPERATURE;
    bits |= wall_is_crossed(wall->velocity) * WALL_IS_CROSSED;
    bits |= wall_is_open(wall->velocity) * WALL_IS_OPEN;
    bits |= (wall->velocity == WALL_OUTFLOW) * WALL_IS_OUTFLOW;
    return bits;
}

bool ghosts_stage_sends(const Kinetics *kinetics, int stage, int channel) {
    if (stage < kinetics->stages)
        return kinetics->channels[channel].stage == stage;
    return channel >= kinetics->populations && channel < kinetics->state_channels;
}

static void reader_of(const Layout *layout, const int node[3], const MemoryTap *tap,
                      int reader[3]) {
    for (int along = 0; along < 3; along++)
        reader[along] = node[along] - tap->offset[along];
    if (layout->staggered) {
        const int half_cells = tap->offset[ALONG_X] + (reader[ALONG_S] & 1);
        reader[ALONG_X] = node[ALONG_X] - (half_cells - (half_cells & 1)) / 2;
    }
}

/* Brings a node inside: round a periodic axis, or to its mirror image in a wall. */
static void bring_inside(const Ghosts *ghosts, int node[3]) {
    for (int along = 0; along < 3; along++) {
        const int n = ghosts->layout->n[along];
        if (behind_wall(ghosts, node, along))
            node[along] = node[along] < 0 ? 0 : n - 1;
        else if (outside(ghosts, node, along))
            node[along] = (node[along] + 2 * n) % n;
    }
}

/* Bounce-back returns a value to the node that sent it. If several nodes read the ghost, the one
 * in their middle speaks for them, or failing that the one in the ghost's own row, or the first. */
static void find_bouncer(const Ghosts *ghosts, const int node[3], int channel, int bouncer[3]) {
    const Layout *layout = ghosts->layout;
    int sum[3] = {0}, count = 0;
    for (int t = layout->first_tap[channel]; t < layout->first_tap[channel + 1]; t++) {
        int reader[3];
        reader_of(layout, node, &layout->taps[t], reader);
        bool enters = true;
        for (int along = 0; along < 3; along++)
            enters &= !behind_wall(ghosts, node, along) || !outside(ghosts, reader, along);
        if (!enters)
            continue;
        if (count++ == 0 || (layout->staggered && reader[ALONG_S] == node[ALONG_S]))
            memcpy(bouncer, reader, sizeof reader);
        for (int along = 0; along < 3; along++)
            sum[along] += reader[along];
    }
    if (count > 1 && sum[0] % count == 0 && sum[1] % count == 0 && sum[2] % count == 0)
        for (int along = 0; along < 3; along++)
            bouncer[along] = sum[along] / count;
}

/* Where a link crosses several walls, those of the highest rank decide: one that holds the
 * channel's component, and among those a wall at rest before a moving one, and that before a free
 * one. */
static int rank_of(const Ghosts *ghosts, int face, const Channel *channel) {
    static const int ranks[] = {[WALL_FREE_SLIP] = 0, [WALL_PRESSURE] = 0, [WALL_OUTFLOW] = 0,
                                [WALL_MOVING] = 1,    [WALL_INLET] = 1,    [WALL_NO_SLIP] = 2};
    const bool held =
        channel->kind != CARRIES_FLUID && holds(ghosts, face, channel->kind, channel->component);
    return ranks[wall_at(ghosts, face)->velocity] + (held ? 3 : 0);
}

/* Where B or T has a slope, a ghost differs from its neighbour by the width of the wall's cell, and
 * from its mirror image also by twice the part that the collision has left out of equilibrium. */
static double slope_share(const Ghosts *ghosts, int face, const Channel *channel, bool mirrored) {
    const double tau = channel->kind == CARRIES_HEAT ? ghosts->tau_thermal : ghosts->tau_magnetic;
    const Grid *grid = ghosts->layout->grid;
    const int axis = ghosts->layout->axis[face / 2];
    double share = grid->width[axis][face % 2 ? grid->n[axis] - 1 : 0] / grid->dx;
    for (const Tap *tap = channel->taps; mirrored && tap < channel->taps + channel->tap_count;
         tap++)
        share += 2 * (tau - 1) * tap->weight * tap->offset[axis] * (face % 2 ? 1 : -1);
    return -channel->weight * share;
}

/* Beyond an open face, a ghost sends what its neighbour sends in the same channel, which keeps the
 * shear stress. A wall that such a link crosses too reflects it as it does further in. */
static void reflect(const Ghosts *ghosts, const int node[3], int k, int version, Origin *origin) {
    const Layout *layout = ghosts->layout;
    const Channel *channels = layout->kinetics->channels, *channel = &channels[k];
    bool slips = true;
    int crossed = 0;
    Claims reflecting = {0}, passing = {0};
    for (int along = 0; along < 3; along++) {
        if (!behind_wall(ghosts, node, along))
            continue;
        const int face = 2 * along + (node[along] >= 0);
        if (lets_pass(ghosts, face, channel)) {
            claim(&passing, face, 0);
            continue;
        }
        crossed++;
        slips &= wall_at(ghosts, face)->velocity == WALL_FREE_SLIP;
        origin->channel = channels[origin->channel].mirror[layout->axis[along]];
        claim(&reflecting, face, rank_of(ghosts, face, channel));
    }
    /* A mirror leaves the pressure to the open face. */
    origin->bare = origin->passes =
        passing.count > 0 && (crossed == 0 || (slips && channel->kind == CARRIES_FLUID));
    const Claims *claims = origin->passes ? &passing : &reflecting;
    if (claims->count > 0) {
        origin->face = claims->faces[version];
        origin->versions = claims->count;
    }
    if (origin->passes && channel->kind == CARRIES_HEAT)
        origin->slope = slope_share(ghosts, origin->face, channel, false);
    if (origin->face < 0 || origin->passes)
        return;
    if (!slips && channel->tap_count > 0)
        origin->channel = channel->opposite;
    /* The mirror image of a hexagonal ghost lies between two nodes. Always taking the same one
     * would convey everything along the wall, so there too a value returns to its sender. */
    if ((!slips || layout->staggered) && channel->tap_count > 0)
        find_bouncer(ghosts, node, k, origin->node);
    if (channel->kind != CARRIES_FLUID) {
        origin->sign = holds(ghosts, origin->face, channel->kind, channel->component) ? -1 : 1;
        if (origin->sign > 0 && channel->kind != CARRIES_VELOCITY)
            origin->slope = slope_share(ghosts, origin->face, channel, true);
        return;
    }
    /* Two mirrors reverse it, and neither wall moves that way. One face's equilibrium would count
     * the node's speed towards the other. */
    origin->bare = slips && crossed > 1 && origin->channel == channel->opposite &&
                   !ghosts_states_are_combined(layout->kinetics);
    /* A state that carries both fields: bouncing reverses the tangential field and mirroring keeps
     * it, so where the wall wants the other, the twin returns instead. */
    if (slips != (wall_at(ghosts, origin->face)->magnetic == WALL_CONDUCTING))
        origin->channel = channels[origin->channel].twin;
}

static int index_within(const Layout *layout, const int node[3], int along) {
    return (node[along] + layout->n[along]) % layout->n[along];
}

double ghosts_volume(const Layout *layout, const int node[3]) {
    double volume = 1;
    for (int along = 0; along < 3; along++) {
        const int axis = layout->axis[along];
        if (axis >= 0 && layout->grid->stretched[axis])
            volume *=
                layout->grid->width[axis][index_within(layout, node, along)] / layout->grid->dx;
    }
    return volume;
}

double ghosts_tap_weight(const Layout *layout, const int reader[3], const MemoryTap *tap) {
    double weight = tap->weight;
    for (int along = 0; along < 3; along++) {
        const int axis = layout->axis[along];
        if (tap->heading[along] == 0 || !layout->grid->stretched[axis])
            continue;
        double weights[3];
        axes_weights(layout->grid, axis, index_within(layout, reader, along), tap->heading[along],
                     weights);
        weight *= weights[1 + tap->offset[along]];
    }
    return weight;
}

bool ghosts_origin(const Ghosts *ghosts, const int node[3], int channel, int version,
                   Origin *origin) {
    const Layout *layout = ghosts->layout;
    *origin = (Origin){.node = {node[0], node[1], node[2]},
                       .channel = channel,
                       .face = -1,
                       .sign = 1,
                       .versions = 1,
                       .lowest = INT_MAX,
                       .highest = INT_MIN};
    for (int t = layout->first_tap[channel]; t < layout->first_tap[channel + 1]; t++) {
        const MemoryTap *tap = &layout->taps[t];
        int reader[3];
        reader_of(layout, node, tap, reader);
        if (!is_real(ghosts, reader))
            continue;
        origin->lowest = reader[ALONG_S] < origin->lowest ? reader[ALONG_S] : origin->lowest;
        origin->highest = reader[ALONG_S] > origin->highest ? reader[ALONG_S] : origin->highest;
        if (layout->kinetics->channels[channel].kind == CARRIES_FLUID)
            origin->mass += ghosts_tap_weight(layout, reader, tap) * ghosts_volume(layout, reader);
    }
    if (origin->lowest == INT_MAX)
        return false;
    reflect(ghosts, node, channel, version, origin);
    bring_inside(ghosts, origin->node);
    origin->mass /= ghosts_volume(layout, origin->node) * origin->versions;
    return true;
}
