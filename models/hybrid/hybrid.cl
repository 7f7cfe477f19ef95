/* The hybrid model: lattice Boltzmann for the flow, finite differences for the induction equation.
 * A step has three stages: the collision, then the two halves of the midpoint rule for B. */

enum { RATE_FLUID, RATE_RESISTIVITY };

#define FORCE_SHIFT SCALAR(0.0)

#define FIELD(a) (POPULATIONS + (a))
#define VELOCITY(a) (POPULATIONS + DIMENSIONS + (a))
#define MIDPOINT(a) (POPULATIONS + 2 * DIMENSIONS + (a))

INLINE Moments moments_of(const real f[CHANNELS]) {
    Moments m = fluid_moments(f);
    EACH(a, DIMENSIONS) m.b[a] = f[FIELD(a)];
    return m;
}

INLINE Split flow_equilibrium(const Moments *m, const real j[3]) {
    const Stress stress = reynolds_stress(j, m);
    return fluid_expansion(m->excess, j, &stress);
}

INLINE void equilibrium_of(const Moments *m, real f[CHANNELS]) {
    real j[3];
    momentum_of(m, j);
    const Split balanced = flow_equilibrium(m, j);
    fluid_assign(f, &balanced);
    EACH(a, DIMENSIONS) {
        f[FIELD(a)] = f[MIDPOINT(a)] = m->b[a];
        f[VELOCITY(a)] = m->u[a];
    }
}

/* f ← f − ω (f − f⁰) + 3 (c − u)·a f⁰, with a = J×B/ρ plus the body force */
INLINE void collide(real f[CHANNELS], const Site *site) {
    const scalar omega = site->constants[RATE_FLUID];
    const Moments m = moments_of(f);
    const real volume = 1 / (1 + m.excess);
    real j[3], push[3]; /* push is 3a */
    fluid_momentum(f, j);
    EACH(a, DIMENSIONS) {
        real lorentz = ZERO;
        EACH(b, DIMENSIONS) {
            if (b != a)
                lorentz += m.b[b] * (side_slope(site, b, FIELD(a)) - side_slope(site, a, FIELD(b)));
        }
        push[a] = 3 * (lorentz * volume + site->force[a]);
    }
    const real work = dot_product(m.u, push);
    Split gain = flow_equilibrium(&m, j);
    gain.rest = omega * gain.rest - work * (gain.rest + FLUID_REST_WEIGHT);
    EACH(p, FLUID_PAIRS) {
        real along = ZERO;
        EACH(a, DIMENSIONS) along = add_times(along, fluid_c[p][a], push[a]);
        const real even = gain.even[p] + fluid_weight[p], odd = gain.odd[p];
        gain.even[p] = omega * gain.even[p] + (along * odd - work * even);
        gain.odd[p] = omega * odd + (along * even - work * odd);
    }
    fluid_mix(f, 1 - omega, &gain);
    EACH(a, DIMENSIONS) f[VELOCITY(a)] = m.u[a];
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

INLINE void update(int stage, real f[CHANNELS], const Site *site) {
    if (stage == 0)
        collide(f, site);
    EACH(b, DIMENSIONS) {
        if (stage == 1)
            f[MIDPOINT(b)] = f[FIELD(b)] + SCALAR(0.5) * induction(f, site, FIELD(0), b);
        if (stage == 2)
            f[FIELD(b)] += induction(f, site, MIDPOINT(0), b);
    }
}
