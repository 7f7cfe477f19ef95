/* What the engines hand to a model's physics, and what they expect of it. A model works on
 * f[CHANNELS], the values of one node (see models/channel.h), and defines
 *
 *   Moments moments_of(const real f[CHANNELS]);
 *   void equilibrium_of(const Moments *m, real f[CHANNELS], const Site *site);
 *       which reads only the site's constants
 *   void update(int stage, const real f[CHANNELS], const Site *site);
 *       which emits what the stage writes
 *   FORCE_SHIFT
 *       the velocity is that of the moments plus this share of the acceleration
 *
 * and, if its scheme has them,
 *
 *   real gamma_of(const real f[CHANNELS], const Site *site);
 *   real divergence_of(const real f[CHANNELS], const Site *site); */

typedef struct {
    real excess; /* ρ − 1 */
    real u[3], b[3];
} Moments;

typedef struct {
    scalar constants[CONSTANT_COUNT];
    real force[3]; /* the acceleration; meaningful if FORCED */
    /* The side values of the neighbours along each axis. */
    real below[3][CHANNELS], above[3][CHANNELS];
    real central[3]; /* 1 over the distance between them */

    /* The engine's own. */
    global stored *node;
    const Frame *frame;
    int parity, count;
#if HALF
    Chance chance;
#endif
} Site;

/* Hands over the new value of channel k. */
INLINE void emit(real value, int k, const Site *site);

/* f[k] again. A CPU has too few registers for a whole node, and reads a value twice more cheaply
 * than it keeps it. Not valid once the channel or its opposite has been emitted. */
INLINE real recall(const real f[CHANNELS], int k, const Site *site);

INLINE real side_slope(const Site *site, int axis, int channel) {
    return site->central[axis] * (site->above[axis][channel] - site->below[axis][channel]);
}

/* The number, in the whole grid, of the node in the first lane. */
typedef ulong Node;

INLINE uint scramble(uint h) {
    h = (h ^ (h >> 16)) * 0x7feb352du;
    h = (h ^ (h >> 15)) * 0x846ca68bu;
    return h ^ (h >> 16);
}

/* The same numbers as the host's expression evaluator. */
INLINE real noise(uint seed, Node node) {
    Lanes values;
    EACH(lane, WIDTH) {
        const uint low = scramble(scramble(seed + 0x9e3779b9u) ^ (uint)(node + lane));
        const uint h = scramble(low ^ (uint)((node + lane) >> 32));
        values.lane[lane] = (scalar)(h >> 8) * SCALAR(0x1p-23) - 1;
    }
    return values.all;
}

/* CASE_FORCE and CASE_RESISTIVITY are generated from the case's expressions. */

INLINE real case_force(int axis, real x, real y, real z, real t, Node node) {
    return axis == 0 ? (CASE_FORCE_X) : axis == 1 ? (CASE_FORCE_Y) : (CASE_FORCE_Z);
}

#if VARIABLE_RESISTIVITY
/* In lattice units, like its argument. */
INLINE real resistivity_at(real current, const Site *site) {
    const real j = current * (1 / site->constants[CONSTANT_DT]);
    return site->constants[CONSTANT_DIFFUSIVITY_SCALE] * (CASE_RESISTIVITY);
}
#endif
