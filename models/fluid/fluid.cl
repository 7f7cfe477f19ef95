/* The fluid's populations on a lattice of opposite pairs, shared by the vector and hybrid models.
 *
 * f[0] is at rest; pair p is f[2p + 1], moving along fluid_c[p], and f[2p + 2], moving against it.
 * The first pairs are the axes. What is kept is f − w, so that single precision keeps its digits.
 */

/* Symmetric: only the entries with a ≤ b are used. */
typedef struct {
    real at[3][3];
} Stress;

#define EACH_ENTRY(a, b) EACH(a, DIMENSIONS) EACH(b, DIMENSIONS) if (a <= b)

/* The same populations, as half the sum and half the difference of each pair. */
typedef struct {
    real rest, even[FLUID_PAIRS], odd[FLUID_PAIRS];
} Split;

INLINE real stress_trace(const Stress *stress) {
    real trace = ZERO;
    EACH(a, DIMENSIONS) trace += stress->at[a][a];
    return trace;
}

INLINE real fluid_excess(const real f[CHANNELS]) {
    real sums[2] = {f[0], ZERO};
    EACH(p, FLUID_PAIRS) sums[(p + 1) % 2] += f[2 * p + 1] + f[2 * p + 2];
    return sums[0] + sums[1];
}

INLINE void fluid_momentum(const real f[CHANNELS], real j[3]) {
    EACH(a, 3) {
        j[a] = ZERO;
        EACH(p, FLUID_PAIRS) j[a] = add_times(j[a], fluid_c[p][a], f[2 * p + 1] - f[2 * p + 2]);
    }
}

/* Π = Σ f cc − ρ cs² I */
INLINE Stress fluid_stress(const real f[CHANNELS], real excess) {
    Stress stress;
    EACH_ENTRY(a, b) {
        real sum = a == b ? -SOUND_SPEED_SQUARED * excess : ZERO;
        EACH(p, FLUID_PAIRS) {
            sum = add_times(sum, fluid_c[p][a] * fluid_c[p][b], f[2 * p + 1] + f[2 * p + 2]);
        }
        stress.at[a][b] = sum;
    }
    return stress;
}

/* ρ − 1 and u; B is zero. */
INLINE Moments fluid_moments(const real f[CHANNELS]) {
    Moments m;
    real j[3];
    m.excess = fluid_excess(f);
    fluid_momentum(f, j);
    const real volume = 1 / (1 + m.excess);
    EACH(a, 3) {
        m.u[a] = a < DIMENSIONS ? j[a] * volume : ZERO;
        m.b[a] = ZERO;
    }
    return m;
}

INLINE void momentum_of(const Moments *m, real j[3]) {
    EACH(a, 3) j[a] = m->u[a] + m->excess * m->u[a];
}

/* The populations that have these moments and no others. On the square and cubic lattices,
 *
 *     f = w [ρ + 3 j·c + 9/2 Π : (cc − I/3)].
 *
 * The rest population closes the mass, so that rounded weights cannot make it drift. */
INLINE Split fluid_expansion(real excess, const real j[3], const Stress *stress) {
    const real isotropic = excess - TRACE_SHARE * stress_trace(stress);
    Split split;
    real moving = ZERO;
    EACH(p, FLUID_PAIRS) {
        real flux = ZERO, normal = ZERO, shear = ZERO;
        EACH(a, DIMENSIONS) flux = add_times(flux, fluid_c[p][a], j[a]);
        EACH_ENTRY(a, b) {
            const scalar cc = fluid_c[p][a] * fluid_c[p][b];
            if (a == b)
                normal = add_times(normal, cc, stress->at[a][b]);
            else
                shear = add_times(shear, cc, stress->at[a][b]);
        }
        const real diagonal = fluid_stress_weight[p] * normal + fluid_weight[p] * isotropic;
        split.even[p] = add_times(diagonal, p < DIMENSIONS ? 0 : 2 * fluid_stress_weight[p], shear);
        split.odd[p] = fluid_flux_weight[p] * flux;
        moving += split.even[p];
    }
    split.rest = excess - 2 * moving;
    return split;
}

/* f ← split */
INLINE void fluid_assign(real f[CHANNELS], const Split *split) {
    f[0] = split->rest;
    EACH(p, FLUID_PAIRS) {
        f[2 * p + 1] = split->even[p] + split->odd[p];
        f[2 * p + 2] = split->even[p] - split->odd[p];
    }
}

/* f ← keep·f + split */
INLINE void fluid_mix(real f[CHANNELS], scalar keep, const Split *split) {
    f[0] = keep * f[0] + split->rest;
    EACH(p, FLUID_PAIRS) {
        f[2 * p + 1] = keep * f[2 * p + 1] + (split->even[p] + split->odd[p]);
        f[2 * p + 2] = keep * f[2 * p + 2] + (split->even[p] - split->odd[p]);
    }
}

/* Π⁰ = ρuu */
INLINE Stress reynolds_stress(const real j[3], const Moments *m) {
    Stress stress;
    EACH_ENTRY(a, b) stress.at[a][b] = j[a] * m->u[b];
    return stress;
}
