/* Boundaries. Every node reads its neighbours in the same way, real or ghost. After a node at a
 * boundary is updated, it follows a list of links that the host has made, which put what it sent
 * outwards where a ghost would have sent it inwards. */

INLINE int class_along(int index, int count) {
    return index == 0 ? 0 : index == count - 1 ? 2 : 1;
}

/* The groups of the row's first node. Those of its inner nodes follow, then those of its last. */
INLINE const global int *row_groups(const Boundary *boundary, const Frame *frame, Where at,
                                    int stage, int parity) {
    const int m = class_along(at.m, frame->rows);
    const int s = class_along(frame->first_plane + at.s, frame->all_planes);
    const int category = ((row_parity(frame, at) * 3 + s) * 3 + m) * 3;
    return boundary->groups + ((2 * stage + parity) * LINK_CLASSES + category) * LINK_GROUPS;
}

#if WALLS
/* The moments of what the nodes have just sent, if the wall needs them. */
INLINE Moments node_moments(const FaceNode *here, const global stored *node, int stage,
                            const Site *site) {
    const Moments none = {ZERO, {ZERO, ZERO, ZERO}, {ZERO, ZERO, ZERO}};
    if (stage != 0 || !face_is(here, WALL_READS_NODE))
        return none;
    const int parity = here->step & 1;
    real f[CHANNELS];
    EACH(k, CHANNELS) f[k] = ZERO;
    if (is_single(here->run)) {
        EACH(k, POPULATIONS) f[k] = load(place_of(node, here->frame, sent_to[k], parity), 1);
    } else {
#pragma unroll 1
        for (int k = 0; k < POPULATIONS; k++)
            f[k] = load_run(place_of(node, here->frame, sent_to[k], parity), here->run);
    }
    return moments_of(f, site);
}

/* The state at the wall: the wall's own u and B where it holds them, and otherwise the node's. Also
 * the inward slopes of the components of B that it does not hold, and the inflow. */
INLINE Moments wall_moments(const FaceNode *here, Moments wall, real slopes[SLOPE_COUNT]) {
    EACH(axis, DIMENSIONS) {
        if (face_is(here, WALL_HOLDS_VELOCITY << axis))
            wall.u[axis] = face_value(here, WALL_U + axis);
        slopes[axis] = HAS_FIELD ? face_value(here, WALL_B + axis) : ZERO;
        if (face_is(here, WALL_HOLDS_FIELD << axis))
            wall.b[axis] = slopes[axis];
    }
    slopes[SLOPE_INFLOW] = face_value(here, WALL_INFLOW);
    return wall;
}

/* values[index], of `count`. A GPU would keep an array that is indexed so in memory, and not in
 * registers, so there the bits of the index choose between pairs. */
INLINE real entry_of(const real *values, int count, int index) {
#if WIDTH > 1
    return values[index];
#else
    real chosen[CHANNELS];
    EACH(i, CHANNELS) chosen[i] = i < count ? values[i] : ZERO;
    EACH(bit, 6) EACH(pair, CHANNELS / 2) {
        const int low = 2 * pair << bit, high = low + (1 << bit);
        if (high < count) {
            const real if_set = chosen[high], if_clear = chosen[low];
            chosen[low] = index >> bit & 1 ? if_set : if_clear;
        }
    }
    return chosen[0];
#endif
}

/* What a wall adds to the values that it returns. */
typedef struct {
    real leaving[CHANNELS]; /* its equilibrium */
#if COMBINED || ACTIVE_FACES
    real returning[CHANNELS];
#endif
    real slopes[SLOPE_COUNT], source;
} WallTerms;

INLINE void find_wall_terms(WallTerms *terms, const FaceNode *here, const global stored *node,
                            const Moments *own, int stage, const Site *site) {
    EACH(i, SLOPE_COUNT) terms->slopes[i] = ZERO;
    Moments wall = wall_moments(here, *own, terms->slopes);
    terms->source = face_value(here, WALL_SOURCE);
#if ACTIVE_FACES
    const Supply supply = supply_of(here, stage, &wall, &terms->source, own, site);
#endif
#if HAS_TEMPERATURE
    const real given = face_temperature(here);
    terms->slopes[SLOPE_TEMPERATURE] = given;
    wall.temperature = face_is(here, WALL_HOLDS_TEMPERATURE) ? given : ZERO;
    if (stage == 0)
        keep_heat(here, node, given, &wall, site);
#endif
#if COMBINED
    /* Where reflection leaves the normal field free, it returns as the node's mirror image. */
    Moments image = wall;
    EACH(axis, DIMENSIONS) {
        if (face_is(here, WALL_PINS_NORMAL) && memory_axis(axis) == here->face / 2) {
            image.b[axis] = 2 * wall.b[axis] - own->b[axis];
            wall.b[axis] = own->b[axis];
        }
    }
    equilibrium_of(&image, terms->returning, site);
#endif
    equilibrium_of(&wall, terms->leaving, site);
#if ACTIVE_FACES
    add_supply(terms->returning, terms->leaving, &supply);
    if (face_is(here, WALL_IS_OPEN) && stage == 0)
        add_lag(terms->returning, here, node);
#endif
}

INLINE real term_of(const global Link *link, const WallTerms *terms) {
#if COMBINED || ACTIVE_FACES
    const real *returning = terms->returning;
#else
    const real *returning = terms->leaving;
#endif
    return (entry_of(returning, CHANNELS, link->in) -
            (scalar)link->sign * entry_of(terms->leaving, CHANNELS, link->out)) +
           (scalar)link->slope *
               entry_of(terms->slopes, SLOPE_TEMPERATURE + HAS_TEMPERATURE, link->component);
}

/* Mass for the node's rest population. */
typedef struct {
    real mass;
    bool exists;
} Debt;

/* One rule serves every wall: what returns departs from the wall's equilibrium by as much as what
 * left, or by the opposite. That is bounce-back with its moving-wall term, anti-bounce-back for a
 * held field or temperature, specular reflection with the Maxwell stress, and the mirror image of a
 * side value. Returns the mass that the links bring. Only an open face leaves it at that: any other
 * adds to `owed` what the node has still to get. */
INLINE real reflect(const FaceNode *here, const global int *groups, global stored *node,
                    const WallTerms *terms, bool has_terms, Debt *owed) {
    const global Link *link = here->boundary->links + groups[1 + here->face];
    const global Link *end = here->boundary->links + groups[2 + here->face];
    real gained = ZERO;
    bool carries_mass = false;
    for (; link < end; link++) {
        const real sent = load_run(node + link->from, here->run);
        const real added = has_terms ? term_of(link, terms) : ZERO;
        real value = (scalar)link->sign * sent + added;
        if (link->version > 0) {
            const real mean = load_run(node + link->to, here->run);
            value = mean + (value - mean) * (link->version == 1 ? SCALAR(0.5) : SCALAR(1.0) / 3);
        }
        store_run(value, node + link->to, here->run);
        gained += (scalar)link->mass * added + (scalar)link->surplus * sent;
        carries_mass |= (has_terms ? link->mass : link->surplus) != 0;
    }
    /* The gains cancel along a face, but not at its edges. */
    if (carries_mass && !(ACTIVE_FACES && face_is(here, WALL_IS_OPEN))) {
        owed->mass += (has_terms ? terms->source : ZERO) - gained;
        owed->exists = true;
    }
    return gained;
}

OUTLINED void follow_wall_links(const Boundary *boundary, const Frame *frame, global stored *node,
                                const Run *nodes, const global int *groups, int stage, long step) {
    const Run run = *nodes;
    Site site;
    site_set_constants(&site, boundary->constants);
    Debt owed = {REAL(0.0), false};
#pragma unroll 1
    for (int face = 0; face < 6; face++) {
        if (groups[1 + face] == groups[2 + face])
            continue;
        FaceNode here = {.boundary = boundary, .frame = frame, .run = &run, .step = step};
        turn_to_face(&here, face);
        WallTerms terms;
        const bool has_terms = !face_is(&here, WALL_IS_PLAIN);
        Moments own;
        if (has_terms) {
            own = node_moments(&here, node, stage, &site);
            find_wall_terms(&terms, &here, node, &own, stage, &site);
        }
        const real gained = reflect(&here, groups, node, &terms, has_terms, &owed);
#if ACTIVE_FACES
        if (face_is(&here, WALL_IS_OPEN) && stage == 0)
            keep_flux(&here, groups, &own, gained);
#endif
    }
    /* Only now, so that the faces of an edge all see the same node. */
    global stored *rest = place_of(node, frame, sent_to[0], step & 1);
    if (owed.exists)
        store_run(load_run(rest, &run) + owed.mass, rest, &run);
}
#endif

/* For `count` nodes that lie `gap` apart. */
INLINE void follow_periodic_links(const Boundary *boundary, global stored *node,
                                  const global int *groups, int count, int gap) {
    for (int l = groups[0], end = groups[1]; l < end; l++) {
        const global stored *restrict from = node + boundary->links[l].from;
        global stored *restrict to = node + boundary->links[l].to;
        for (int i = 0; i < count; i++)
            to[i * gap] = from[i * gap];
    }
}

/* Follows the links of some nodes of one class. Along a row, they may be more than a run. */
INLINE void follow_links(const Boundary *boundary, const Frame *frame, global stored *state,
                         Run nodes, int stage, long step) {
    global stored *node = state + node_offset(frame, nodes.at);
    const global int *groups = row_groups(boundary, frame, nodes.at, stage, step & 1) +
                               class_along(nodes.at.x, NX) * LINK_GROUPS;
    follow_periodic_links(boundary, node, groups, nodes.count, nodes.of_ends ? SLOTS * PITCH : 1);
#if WALLS
    if (groups[1] == groups[LINK_GROUPS])
        return;
    for (int i = 0, all = nodes.count; i < all; i += WIDTH, nodes.at.x += WIDTH) {
        nodes.count = min(all - i, WIDTH);
        follow_wall_links(boundary, frame, node + i, &nodes, groups, stage, step);
    }
#endif
}

/* Of a row's nodes from `at` up to `end`, but for its two ends. */
INLINE void follow_inner_links(const Boundary *boundary, const Frame *frame, global stored *state,
                               Where at, int end, int stage, long step) {
    at.x = max(at.x, 1);
    const Run inner = {at, min(end, NX - 1) - at.x, false};
    if (inner.count > 0)
        follow_links(boundary, frame, state, inner, stage, step);
}

/* Of those ends that lie in that range, in up to WIDTH rows of one class. */
INLINE void follow_end_links(const Boundary *boundary, const Frame *frame, global stored *state,
                             Where at, int end, int rows, int stage, long step) {
#pragma unroll 1
    for (int side = at.x > 0; side < 1 + (NX > 1 && end == NX); side++) {
        const Run ends = {{side * (NX - 1), at.m, at.s}, rows, true};
        follow_links(boundary, frame, state, ends, stage, step);
    }
}
