/* What a face of the box imposes on a node. A wall's values are in a table. An active face works
 * its own out at each step, from its mover, the node and what it remembers; records.h has the
 * layouts.
 */

typedef struct {
    const global Link *links;
    const global int *groups; /* [phase][class][group] → first link; a group ends at the next */
    const global scalar *wall_values;
    constant scalar *constants;
    const global scalar *axes;
    global scalar *memory;
} Boundary;

/* A run of nodes on a face. */
typedef struct {
    const Boundary *boundary;
    const Frame *frame;
    const Run *run;
    int face, bits;
    long step;
    FaceTable values, kept;
} FaceNode;

/* In the slab's memory, among the blocks from `sections` on. */
INLINE FaceTable memory_of(const FaceNode *here, int sections, int values) {
    return face_table(here->boundary->memory +
                          of_face(here->frame->memory_start + sections, here->face),
                      here->face, values, here->frame, here->run);
}

INLINE FaceTable values_of(const FaceNode *here) {
    const Frame *frame = here->frame;
    return face_table(here->boundary->wall_values + of_face(frame->wall_start, here->face),
                      here->face, of_face(frame->wall_values, here->face), frame, here->run);
}

INLINE FaceTable kept_of(const FaceNode *here) {
    return memory_of(here, MEMORY_FACES, FACE_MEMORY);
}

/* A CPU finds its tables once, to compile quickly; a GPU at each use, to spare registers. */
#define TABLE(name, here) (WIDTH > 1 ? (here)->name : name##_of(here))

INLINE void turn_to_face(FaceNode *here, int face) {
    here->face = face;
    here->bits = of_face(here->frame->wall_bits, face);
    if (WIDTH > 1)
        here->values = values_of(here);
    if (WIDTH > 1 && ACTIVE_FACES)
        here->kept = kept_of(here);
}

INLINE bool face_is(const FaceNode *here, int bit) {
    return here->bits & bit;
}

INLINE real face_value(const FaceNode *here, int name) {
    return read_on_face(TABLE(values, here), name, here->run);
}

INLINE scalar inward_of(int face) {
    return face % 2 ? -1 : 1;
}

INLINE real inward_part(const real u[3], int face) {
    const int normal = grid_axis(face / 2);
    const real x = u[0], y = u[1], z = u[DIMENSIONS - 1];
    return inward_of(face) * (normal == 0 ? x : normal == 1 ? y : z);
}

#if ACTIVE_FACES
enum { EDGES = 2 * (DIMENSIONS - 1) };

/* What the fluid's links bring beyond the wall's equilibrium: a density, and the change of the
 * velocity between the two ends of a link. */
typedef struct {
    real excess;
    real change[3][3]; /* [along this axis][of this component] */
} Supply;

INLINE real kept(const FaceNode *here, int name) {
    return read_on_face(TABLE(kept, here), name, here->run);
}

INLINE void keep(const FaceNode *here, int name, real value) {
    write_on_face(value, TABLE(kept, here), name, here->run);
}

/* The value that was `now` at the first step. */
INLINE real kept_from_start(const FaceNode *here, int name, real now) {
    if (here->step > 0)
        return kept(here, name);
    keep(here, name, now);
    return now;
}

INLINE int edge_of(int face, int axis, int side) {
    return 2 * (axis - (axis > grid_axis(face / 2))) + side;
}

INLINE void motion_of_point(real u[3], const FaceNode *here, int point, const Site *site) {
    EACH(axis, 3) u[axis] = ZERO;
#if MOTION_TERMS
    if (!face_is(here, WALL_IS_DRIVEN))
        return;
    real place[MOTION_TERMS];
    EACH(i, MOTION_TERMS) place[i] = face_value(here, FACE_TERMS + point * MOTION_TERMS + i);
    const int mover = 2 * grid_axis(here->face / 2) + here->face % 2;
    motion_at(u, (real)((scalar)mover), place, here->frame, here->boundary->axes, site->constants,
              here->step);
    /* A solid node has terms too, which may be anything. */
    EACH(axis, SOLIDS ? DIMENSIONS : 0) u[axis] = face_value(here, FACE_FLUID) > 0 ? u[axis] : ZERO;
#endif
}

/* The share of a smooth start that is still to come. Its slope is a raised cosine. */
INLINE scalar share_to_come(const FaceNode *here) {
    const scalar rate = ((Lanes){face_value(here, FACE_RATE)}).lane[0];
    const scalar left = 1 - rate * ((scalar)here->step + SCALAR(0.5));
    return rate > 0 && left > 0 ? left - sinpi(2 * left) * SCALAR(0.15915494309189535) : 0;
}

/* Each link sees the velocity where it meets the face, and the node gains exactly what the formula
 * lets through its cell, at the reference's density. walls.c explains the layers. */
INLINE void impose_velocity(const FaceNode *here, const Moments *own, Supply *supply, real *source,
                            const Site *site) {
    const int face = here->face, normal = grid_axis(face / 2);
    const int points = MOTION_TIMES && face_is(here, WALL_IS_UNSTEADY) ? EDGES : 1;
    real mean[3] = {ZERO, ZERO, ZERO}, u[3], traded = ZERO, slivers = ZERO;
#pragma unroll 1
    for (int point = 0; point < points; point++) {
        motion_of_point(u, here, EDGES + point, site);
        EACH(b, DIMENSIONS) mean[b] += u[b] * (SCALAR(1.0) / points);
    }
#pragma unroll 1
    for (int edge = 0; edge < EDGES; edge++) {
        const int axis = edge / 2 + (edge / 2 >= normal);
        const scalar sign = is_stretched(axis) ? 0 : -inward_of(edge);
        motion_of_point(u, here, edge, site);
        slivers += face_value(here, FACE_SLIVERS + edge) * inward_part(u, face);
        EACH(a, DIMENSIONS) {
            if (a != axis)
                continue;
            traded -= sign * face_value(here, FACE_LAYERS + edge) * u[a];
            EACH(b, DIMENSIONS) supply->change[a][b] += sign * u[b];
        }
    }
    const scalar density = 1 + site->constants[CONSTANT_EXCESS], to_come = share_to_come(here);
    const real lightness = density / whole_density(own->excess, site);
    real inflow = inward_part(mean, face) + slivers, lag = ZERO;
    if (to_come > 0) {
        const real arriving = face_value(here, FACE_FLUID) * inward_part(own->u, face) / lightness;
        lag = to_come * kept_from_start(here, KEPT_MISMATCH, arriving - inflow);
    }
    inflow = density * face_value(here, FACE_PER_CELL) * (inflow + lag);
    *source = inflow + density * traded;
    keep(here, KEPT_FLUX, inflow);
    EACH(b, DIMENSIONS) {
        EACH(a, DIMENSIONS) supply->change[a][b] *= b == normal ? 1 - to_come : 1;
        const real whole = b == normal ? (mean[b] + inward_of(face) * lag) * lightness : mean[b];
        keep(here, KEPT_VELOCITY + b,
             add_reference_u(whole, b, REAL(-1.0), site) - face_value(here, WALL_U + b));
    }
}

/* The density of the sound that leaves, whose momentum is the departure from a running mean. So
 * none returns, and the density averages to zero. host/solver/faces/outflow.c steers the mean. */
INLINE real leaving_sound(const FaceNode *here, real outward) {
    real mean = kept_from_start(here, KEPT_MEAN, outward), lost = kept(here, KEPT_LOST);
    const real wave = (outward - mean) + lost;
    ADD_COMPENSATED(real, mean, lost, face_value(here, FACE_RATE) * wave + kept(here, KEPT_DRIFT));
    keep(here, KEPT_MEAN, mean);
    keep(here, KEPT_LOST, lost);
    keep(here, KEPT_WAVES, kept(here, KEPT_WAVES) + wave);
    return wave * SCALAR(1.7320508075688772);
}

/* The ghost has the node's momentum, and a density that puts the face's own half way. */
INLINE void impose_pressure(const FaceNode *here, const Moments *own, Supply *supply,
                            const Site *site) {
    const int face = here->face, normal = grid_axis(face / 2);
    const real fluid = face_value(here, FACE_FLUID);
    const real inflow = fluid * whole_density(own->excess, site) * inward_part(own->u, face);
    real pressure[3];
    motion_of_point(pressure, here, 0, site);
    real rise = pressure[0] * (3 * site->constants[CONSTANT_SPEED_SCALE]) - own->excess;
    if (face_is(here, WALL_IS_OUTFLOW)) {
        rise += leaving_sound(here, -inflow);
    } else {
        const scalar to_come = share_to_come(here);
        if (to_come > 0)
            rise -= to_come * kept_from_start(here, KEPT_MISMATCH, rise);
    }
    supply->excess = 2 * fluid * rise;
    /* Fluid that enters with the node's own velocity would feed any swirl there. This drag towards
     * the velocity outside takes back just the energy that it brings. */
    EACH(b, DIMENSIONS) {
        const real swirl = own->u[b] - kept_from_start(here, KEPT_VELOCITY + b, own->u[b]);
        EACH(a, DIMENSIONS) {
            if (a == normal && b != normal)
                supply->change[a][b] = (3 * inward_of(face)) * larger(inflow, REAL(0.0)) * swirl;
        }
    }
}

/* Brings the wall's velocity and its source of mass up to date, if they change. */
INLINE Supply supply_of(const FaceNode *here, int stage, Moments *wall, real *source,
                        const Moments *own, const Site *site) {
    Supply supply;
    supply.excess = ZERO;
    EACH(a, DIMENSIONS) EACH(b, DIMENSIONS) supply.change[a][b] = ZERO;
    if (face_is(here, WALL_IS_OPEN)) {
        if (stage == 0)
            impose_pressure(here, own, &supply, site);
    } else if (face_is(here, WALL_IS_ACTIVE)) {
        if (stage == 0)
            impose_velocity(here, own, &supply, source, site);
        EACH(b, DIMENSIONS) wall->u[b] += kept(here, KEPT_VELOCITY + b);
    }
    return supply;
}

INLINE void add_supply(real returning[CHANNELS], const real leaving[CHANNELS],
                       const Supply *supply) {
    EACH(k, CHANNELS) returning[k] = leaving[k];
    EACH(moving, FLUID_CHANNELS - 1) {
        const int k = 1 + moving;
        real change = ZERO;
        EACH(a, DIMENSIONS) EACH(b, DIMENSIONS) {
            change = add_times(change, fluid_ways[k][a] * fluid_ways[k][b], supply->change[a][b]);
        }
        returning[k] += fluid_shares[k] * (supply->excess - 3 * change);
    }
}

/* The lattice has modes that alternate from step to step, which no collision damps, and which a
 * flow along an open face would feed. A ghost that lags by an eighth of a step absorbs them, and
 * changes no steady flow. From a half on, the lag makes an outflow unstable. */
INLINE void add_lag(real returning[CHANNELS], const FaceNode *here, const global stored *node) {
    const int normal = grid_axis(here->face / 2);
    const FaceTable last = memory_of(here, MEMORY_SENT, FLUID_CHANNELS);
#if WIDTH > 1
#pragma unroll 1
#else
#pragma unroll
#endif
    for (int k = 1; k < FLUID_CHANNELS; k++) {
        const scalar heading = fluid_ways[k][normal] * inward_of(here->face);
        if (heading == 0 || (heading < 0 && !STENCIL))
            continue;
        const real sent =
            load_run(place_of(node, here->frame, sent_to[k], here->step & 1), here->run);
        if (here->step > 0)
            returning[k] += SCALAR(0.125) * (read_on_face(last, k, here->run) - sent);
        write_on_face(sent, last, k, here->run);
    }
}

/* To what the links of an open face bring, adds the layer that the faces beside it carry. Two
 * open faces share the link through their corner, so each has half of the other's layer. */
INLINE void keep_flux(const FaceNode *here, const global int *groups, const Moments *own,
                      real flux) {
#pragma unroll 1
    for (int other = 0; other < 6; other++) {
        if (other / 2 == here->face / 2 || groups[1 + other] == groups[2 + other])
            continue;
        FaceNode beside = *here;
        turn_to_face(&beside, other);
        const int name = grid_axis(here->face / 2);
        real speed = face_value(&beside, WALL_U + name) * inward_of(here->face);
        if (face_is(&beside, WALL_IS_OPEN))
            speed = (inward_part(own->u, here->face) - inward_part(own->u, other)) * SCALAR(0.5);
        else if (face_is(&beside, WALL_IS_ACTIVE))
            speed += kept(&beside, KEPT_VELOCITY + name) * inward_of(here->face);
        const int edge = edge_of(here->face, grid_axis(other / 2), other % 2);
        flux += face_value(here, FACE_LAYERS + edge) * speed;
    }
    keep(here, KEPT_FLUX, flux);
}
#endif
