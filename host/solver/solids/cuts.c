#include "solver/solids/cuts.h"

#include "solver/solids/slant.h"

#include <math.h>
#include <string.h>

int cuts_fluid_channels(const Kinetics *kinetics) {
    int count = 0;
    while (count < kinetics->populations && kinetics->channels[count].kind == CARRIES_FLUID)
        count++;
    return count;
}

void cuts_way(const Kinetics *kinetics, int channel, int way[3]) {
    for (int axis = 0; axis < 3; axis++)
        way[axis] = -kinetics->channels[channel].taps[0].offset[axis];
}

/* Who sends what a node reads through a tap. A wall may pass it on from another node. */
typedef struct {
    int node[3], channel;
    int offset[3]; /* from the reader */
} Sender;

static Sender sender_of(const Ghosts *ghosts, const int reader[3], int channel,
                        const MemoryTap *tap) {
    const Layout *layout = ghosts->layout;
    Sender sender = {.channel = channel};
    int ghost[3];
    bool behind_wall = false;
    for (int along = 0; along < 3; along++) {
        ghost[along] = reader[along] + tap->offset[along];
        sender.node[along] = (ghost[along] + layout->n[along]) % layout->n[along];
        sender.offset[along] = tap->offset[along];
        if (layout->walls[along] && sender.node[along] != ghost[along]) {
            behind_wall = true;
            sender.offset[along] = 0;
        }
    }
    Origin origin;
    if (behind_wall && ghosts_origin(ghosts, ghost, channel, 0, &origin)) {
        memcpy(sender.node, origin.node, sizeof sender.node);
        sender.channel = origin.channel;
    }
    return sender;
}

/* The field streams through solids. */
static bool is_stopped(const Layout *layout, int channel) {
    return layout->kinetics->channels[channel].kind != CARRIES_FIELD;
}

static const MemoryTap *taps_of(const Layout *layout, int channel) {
    return layout->taps + layout->first_tap[channel];
}

/* From a node to its neighbour along a grid axis. */
static double step_along(const Grid *grid, const int index[3], int axis, int offset) {
    const int n = grid->n[axis], other = (index[axis] + offset + n) % n;
    return offset * (grid->width[axis][index[axis]] + grid->width[axis][other]) / 2;
}

/* By channel: how much of what arrives comes from solids, and how much of what leaves goes there.
 */
typedef struct {
    double share[MAX_CHANNELS], loss[MAX_CHANNELS];
    int body[MAX_CHANNELS];
    /* Along the grid's axes: the solid node that sends most, and the way to the mean of all. */
    int offset[MAX_CHANNELS][3];
    double reach[MAX_CHANNELS][3];
} Traffic;

static void count_arrivals(const Ghosts *ghosts, const Solids *solids, const int node[3],
                           Traffic *traffic) {
    const Layout *layout = ghosts->layout;
    int index[3];
    grid_index(layout->grid, layout_node(layout, node), index);
    for (int k = 0; k < layout->kinetics->populations; k++) {
        if (!is_stopped(layout, k))
            continue;
        double most = -1, all = 0;
        for (const MemoryTap *tap = taps_of(layout, k); tap < taps_of(layout, k + 1); tap++) {
            const Sender sender = sender_of(ghosts, node, k, tap);
            const int body = solids_body(solids, layout_node(layout, sender.node));
            if (body == 0)
                continue;
            const double weight = ghosts_tap_weight(layout, node, tap);
            traffic->share[k] += weight;
            int offset[3] = {0};
            for (int along = 0; along < 3; along++)
                if (layout_has(layout, along))
                    offset[layout->axis[along]] = sender.offset[along];
            all += fabs(weight);
            for (int axis = 0; axis < 3 && all > 0; axis++) {
                double *mean = &traffic->reach[k][axis];
                *mean += fabs(weight) / all *
                         (step_along(layout->grid, index, axis, offset[axis]) - *mean);
            }
            if (fabs(weight) <= most)
                continue;
            most = fabs(weight);
            traffic->body[k] = body;
            memcpy(traffic->offset[k], offset, sizeof offset);
        }
    }
}

static void count_losses(const Ghosts *ghosts, const int node[3], const int reader[3], int body,
                         Traffic *traffic) {
    const Layout *layout = ghosts->layout;
    for (int k = 0; k < layout->kinetics->populations; k++) {
        if (!is_stopped(layout, k))
            continue;
        for (const MemoryTap *tap = taps_of(layout, k); tap < taps_of(layout, k + 1); tap++) {
            const Sender sender = sender_of(ghosts, reader, k, tap);
            if (memcmp(sender.node, node, sizeof sender.node) != 0)
                continue;
            const int in = layout->kinetics->channels[sender.channel].opposite;
            traffic->loss[sender.channel] +=
                ghosts_tap_weight(layout, reader, tap) * ghosts_volume(layout, reader);
            traffic->body[in] = traffic->body[in] ? traffic->body[in] : body;
        }
    }
}

/* Returns whether the node has a solid neighbour. Only a stencil needs the losses. */
static bool visit_neighbours(const Ghosts *ghosts, Surroundings *around, const int node[3],
                             Traffic *losses) {
    const Layout *layout = ghosts->layout;
    bool found = false;
    for (int code = 0; code < 27; code++) {
        const int offset[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
        int reader[3];
        bool distinct = true;
        for (int along = 0; along < 3; along++) {
            const int n = layout->n[along];
            reader[along] = (node[along] + offset[along] + n) % n;
            distinct &= layout->walls[along] || offset[along] == 0 || n > 2 - (offset[along] > 0);
        }
        const int body = distinct ? surroundings_body(around, node[ALONG_X], offset) : 0;
        found |= body > 0;
        if (body > 0 && losses)
            count_losses(ghosts, node, reader, body, losses);
    }
    return found;
}

/* The weights are rounded so that they sum to exactly 1. In a gap one node wide, nothing arrives
 * from behind. Returns the distance at which the weights put the surface. */
static double interpolate(double distance, bool gap, CutLink *link) {
    if (distance < 0.5 && gap)
        distance = 0.5;
    const double sent = distance < 0.5 ? 2 * distance : 1 / (2 * distance);
    link->sent = (float)multiple_of(0x1p-22, sent);
    *(distance < 0.5 ? &link->behind : &link->back) = 1 - link->sent;
    link->wall = distance < 0.5 ? 1 : link->sent;
    link->loss = 1;
    return distance;
}

/* From the centroid. A body that crosses a periodic face is taken whole. */
static double arm_along(const Grid *grid, const SolidBody *body, int axis, double position) {
    const double arm = position - body->centroid[axis];
    const bool spans = body->extent[axis] > grid->size[axis] - grid->dx;
    if (grid->periodic[axis] && grid->n[axis] == 1)
        return 0;
    return grid->periodic[axis] && !spans ? remainder(arm, grid->size[axis]) : arm;
}

/* The point lies the given share of the way to the mean of the link's solid senders. It is on the
 * solid's side of any periodic face, where its velocity is defined. */
static void locate(const Grid *grid, const Solids *solids, size_t node, const int offset[3],
                   const double reach[3], double distance, Cut *cut) {
    int index[3];
    grid_index(grid, node, index);
    for (int axis = 0; axis < 3; axis++) {
        const int n = grid->n[axis], other = (index[axis] + offset[axis] + n) % n;
        cut->point[axis] = grid->position[axis][other] -
                           step_along(grid, index, axis, offset[axis]) + distance * reach[axis];
        const double at = grid->position[axis][index[axis]];
        cut->link.arm[axis] =
            (float)(arm_along(grid, &solids->bodies[cut->link.body - 1], axis, at) / grid->dx);
    }
}

static bool is_held(const Ghosts *ghosts, const CutLink *link) {
    return thermal_kind(ghosts->thermal, FACE_COUNT - 1 + link->body) == WALL_HELD;
}

/* A held temperature turns the interpolated bounce-back into anti-bounce-back. Any other surface is
 * a staircase, which conserves heat: each step of it lets in the flux that its slant shows it. */
static void suit_heat(const Ghosts *ghosts, const Solids *solids, size_t node, const int offset[3],
                      Cut *cut) {
    CutLink *link = &cut->link;
    const Grid *grid = ghosts->layout->grid;
    const Channel *channel = &ghosts->layout->kinetics->channels[link->in];
    if (is_held(ghosts, link)) {
        cut->heat = 2 * channel->weight * link->wall;
        link->sent = -link->sent;
        link->behind = -link->behind;
        link->wall = 0;
        return;
    }
    if (thermal_kind(ghosts->thermal, FACE_COUNT - 1 + link->body) == WALL_INSULATED)
        return;
    int index[3];
    grid_index(grid, node, index);
    const double diffusivity = channel->weight * (2 * ghosts->tau_thermal - 1);
    for (int axis = 0; axis < 3; axis++)
        if (offset[axis] != 0 && offset[axis] == channel->taps[0].offset[axis])
            cut->heat = -diffusivity * slant_at_link(solids, grid, node, axis, offset[axis]) *
                        grid->dx / grid->width[axis][index[axis]];
}

int cuts_find(const Ghosts *ghosts, Surroundings *around, int x, Cut cuts[MAX_CHANNELS]) {
    const Layout *layout = ghosts->layout;
    const int node[3] = {x, around->m, around->s};
    if (!visit_neighbours(ghosts, around, node, NULL))
        return 0;
    Traffic traffic = {0};
    count_arrivals(ghosts, around->solids, node, &traffic);
    if (layout->stencil)
        visit_neighbours(ghosts, around, node, &traffic);
    int count = 0;
    for (int in = 0; in < layout->kinetics->populations; in++) {
        if (traffic.body[in] == 0)
            continue;
        const Channel *channel = &layout->kinetics->channels[in];
        Cut *cut = &cuts[count++];
        CutLink *link = &cut->link;
        *link = (CutLink){.in = in, .out = channel->opposite, .body = traffic.body[in]};
        const int *offset = traffic.offset[in];
        double distance = 0.5;
        if (layout->stencil) {
            link->sent = link->wall = (float)traffic.share[in];
            link->loss = (float)traffic.loss[link->out];
        } else {
            distance = solids_distance(around->solids, layout_node(layout, node), offset);
            const bool halfway = channel->kind == CARRIES_HEAT && !is_held(ghosts, link);
            const double taken =
                interpolate(halfway ? 0.5 : distance, traffic.body[link->out] != 0, link);
            distance = halfway ? distance : taken;
        }
        cut->heat = 0;
        if (channel->kind == CARRIES_HEAT)
            suit_heat(ghosts, around->solids, layout_node(layout, node), offset, cut);
        else
            link->wall *= (float)(6 * channel->weight);
        locate(layout->grid, around->solids, layout_node(layout, node), offset, traffic.reach[in],
               distance, cut);
    }
    return count;
}
