/* The hybrid model: lattice Boltzmann for the flow, finite differences for the induction equation.
 * A step has three stages: the collision, then the two halves of the midpoint rule for B. */

enum { RATE_FLUID, RATE_RESISTIVITY };

#define FORCE_SHIFT SCALAR(0.0)

#define FIELD(a) (POPULATIONS + (a))
#define VELOCITY(a) (POPULATIONS + DIMENSIONS + (a))
#define MIDPOINT(a) (POPULATIONS + 2 * DIMENSIONS + (a))

INLINE Moments moments_of(const real f[CHANNELS]) {
    const Hermite sums = hermite_of(f);
    Moments m = flow_moments(&sums);
    EACH(a, DIMENSIONS) m.b[a] = f[FIELD(a)];
    return m;
}

INLINE void equilibrium_of(const Moments *m, real f[CHANNELS], const Site *site) {
    real j[3];
    momentum_of(m, j);
    const Hermite balanced = flow_equilibrium(m, j, 1);
    EACH(k, POPULATIONS) f[k] = ZERO;
    fluid_add(f, &balanced);
    EACH(a, DIMENSIONS) {
        f[FIELD(a)] = f[MIDPOINT(a)] = m->b[a];
        f[VELOCITY(a)] = m->u[a];
    }
}

/* f ← f − ω (f − f⁰) + 3 (c − u)·a f⁰, with a = J×B/ρ plus the body force */
INLINE void collide(const real f[CHANNELS], const Site *site) {
    const scalar omega = site->constants[RATE_FLUID];
    const Moments m = moments_of(f);
    const real volume = 1 / (1 + m.excess);
    real push[3]; /* 3a */
    EACH(a, DIMENSIONS) {
        real lorentz = ZERO;
        EACH(b, DIMENSIONS) {
            if (b != a)
                lorentz += m.b[b] * (side_slope(site, b, FIELD(a)) - side_slope(site, a, FIELD(b)));
        }
        push[a] = 3 * (lorentz * volume + site->force[a]);
    }
    const real work = dot_product(m.u, push);
    const Hermite sums = hermite_of(f), balanced = flow_equilibrium(&m, sums.j, 1);
    Split gain = hermite_split(&balanced);
    gain.rest = omega * gain.rest - work * (gain.rest + FLUID_REST_WEIGHT);
    EACH(p, FLUID_PAIRS) {
        real along = ZERO;
        EACH(a, DIMENSIONS) along = add_times(along, fluid_c[p][a], push[a]);
        const real even = gain.pairs[p].even + fluid_weight[p], odd = gain.pairs[p].odd;
        gain.pairs[p].even = omega * gain.pairs[p].even + (along * odd - work * even);
        gain.pairs[p].odd = omega * odd + (along * even - work * odd);
    }
    Outcome outcome = outcome_of_split(&gain);
    outcome.keeps = true;
    outcome.keep = 1 - omega;
    fluid_emit(f, &outcome, site);
    /* The field moves with the velocity after the kick, as in the leapfrog. With the one before
     * it, Alfvén waves gain B² Δt/2 of negative diffusivity. */
    EACH(a, DIMENSIONS) emit(m.u[a] + push[a] * (SCALAR(1.0) / 3), VELOCITY(a), site);
}

/* Component b of η∇²B + ∇×(u×B), for the field that starts at channel `field`. Written as a curl,
 * it keeps the central-difference divergence at round-off. */
INLINE real induction(const real f[CHANNELS], const Site *site, int field, int b) {
    real laplacian = ZERO, transport = ZERO;
    EACH(a, DIMENSIONS) {
        const real *below = site->below[a], *above = site->above[a];
        laplacian += (above[field + b] - f[field + b]) + (below[field + b] - f[field + b]);
        if (a != b)
            transport +=
                (above[VELOCITY(a)] * above[field + b] - above[field + a] * above[VELOCITY(b)]) -
                (below[VELOCITY(a)] * below[field + b] - below[field + a] * below[VELOCITY(b)]);
    }
    return site->constants[RATE_RESISTIVITY] * laplacian - SCALAR(0.5) * transport;
}

INLINE void update(int stage, const real f[CHANNELS], const Site *site) {
    if (stage == 0)
        collide(f, site);
    EACH(b, DIMENSIONS) {
        if (stage == 1)
            emit(f[FIELD(b)] + SCALAR(0.5) * induction(f, site, FIELD(0), b), MIDPOINT(b), site);
        if (stage == 2)
            emit(f[FIELD(b)] + induction(f, site, MIDPOINT(0), b), FIELD(b), site);
    }
}
