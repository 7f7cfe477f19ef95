/* Dellar's vector model: scalar populations f for the fluid,
 * and vector populations g for the field, laid out like f after them. */

#define FORCE_SHIFT SCALAR(0.5)

/* Component b of field population q, and the side values of the blended collision. */
#define G(q, b) (2 * FLUID_PAIRS + 1 + (q)*DIMENSIONS + (b))
#define LAST_U(a) (POPULATIONS + (a))
#define LAST_B(a) (POPULATIONS + DIMENSIONS + (a))

typedef struct {
    real at[3][3]; /* [direction of the flux][component of B] */
} Flux;

INLINE Moments moments_with(const real f[CHANNELS], const Hermite *fluid, const Site *site) {
    Moments m = flow_moments(fluid, site);
    EACH(b, DIMENSIONS) {
        m.b[b] = f[G(0, b)];
        EACH(p, FIELD_PAIRS) m.b[b] += f[G(2 * p + 1, b)] + f[G(2 * p + 2, b)];
    }
    return m;
}

INLINE Moments moments_of(const real f[CHANNELS], const Site *site) {
    const Hermite fluid = hermite_of(f);
    return moments_with(f, &fluid, site);
}

/* Λ = Σ c g */
INLINE Flux field_flux(const real f[CHANNELS]) {
    Flux flux;
    EACH(a, DIMENSIONS) EACH(b, DIMENSIONS) {
        flux.at[a][b] = ZERO;
        EACH(p, FIELD_PAIRS) {
            flux.at[a][b] =
                add_times(flux.at[a][b], field_c[p][a], f[G(2 * p + 1, b)] - f[G(2 * p + 2, b)]);
        }
    }
    return flux;
}

/* share · Λ⁰, where Λ⁰ = uB − Bu */
INLINE Flux ideal_flux(const Moments *m, scalar share, const Site *site) {
    Flux flux;
    EACH_ENTRY(a, b) {
        flux.at[a][b] = a == b ? ZERO : induction_of(m, a, b, share, site);
        flux.at[b][a] = a == b ? ZERO : -flux.at[a][b];
    }
    return flux;
}

/* share · (½B² I − BB) */
INLINE Hermite maxwell_stress(const Moments *m, scalar share, const Site *site) {
    const Moments whole = whole_moments(m, site);
    Hermite h = hermite_zero();
    real shared[3], mean[3];
    EACH(a, 3) {
        shared[a] = share * m->b[a];
        mean[a] = add_reference_b(m->b[a], a, REAL(2.0), site);
    }
    const real pressure = dot_product(shared, mean) * SCALAR(0.5);
    EACH_ENTRY(a, b) {
        h.stress[a][b] = a == b ? pressure - shared[a] * mean[a]
                                : -add_reference_b(shared[a] * whole.b[b], a, shared[b], site);
    }
    return h;
}

/* share times the moments of f⁰, whose stress is Π⁰ = ρuu + ½B² I − BB; j is ρu */
INLINE Hermite fluid_equilibrium(const Moments *m, const real j[3], scalar share,
                                 const Site *site) {
    Hermite h = flow_equilibrium(m, j, share, site);
    const Hermite maxwell = maxwell_stress(m, share, site);
    EACH_ENTRY(a, b) h.stress[a][b] += maxwell.stress[a][b];
    return h;
}

/* The moments of f⁰ itself, given those of its departure. */
INLINE Hermite whole_equilibrium(const Hermite *departure, const Site *site) {
    Hermite h = add_reference_flow(*departure, site);
    h.excess += 1;
    const scalar *field = site->constants + CONSTANT_B;
    const scalar pressure = (field[0] * field[0] + field[1] * field[1] + field[2] * field[2]) / 2;
    EACH_ENTRY(a, b) {
        if (REFERENCE_FIELD)
            h.stress[a][b] += (a == b ? pressure : 0) - field[a] * field[b];
    }
    return h;
}

/* The odd part of component b of pair p, for populations with this flux: W c·Λ/θ, added to `sum`.
 * An ideal flux has no diagonal. */
INLINE real add_field_flux(real sum, scalar sign, int p, int b, const Flux *flux, bool ideal) {
    EACH(a, DIMENSIONS) {
        if (a != b || !ideal)
            sum = add_times(sum, sign * field_flux_weight[p] * field_c[p][a], flux->at[a][b]);
    }
    return sum;
}

INLINE void equilibrium_of(const Moments *m, real f[CHANNELS], const Site *site) {
    real j[3];
    momentum_of(m, j, site);
    const Hermite fluid = fluid_equilibrium(m, j, 1, site);
    EACH(k, 2 * FLUID_PAIRS + 1) f[k] = ZERO;
    fluid_add(f, &fluid);
    const Flux flux = ideal_flux(m, 1, site);
    EACH(b, DIMENSIONS) {
        f[G(0, b)] = FIELD_REST_WEIGHT * m->b[b];
        EACH(p, FIELD_PAIRS) {
            f[G(2 * p + 1, b)] = add_field_flux(field_weight[p] * m->b[b], 1, p, b, &flux, true);
            f[G(2 * p + 2, b)] = add_field_flux(field_weight[p] * m->b[b], -1, p, b, &flux, true);
        }
#if BLENDED
        f[LAST_U(b)] = m->u[b];
        f[LAST_B(b)] = m->b[b];
#endif
    }
}

/* tr Λ ≈ −θ τb ∇·B */
INLINE real divergence_of(const real f[CHANNELS], const Site *site) {
    const Flux flux = field_flux(f);
    real trace = ZERO;
    EACH(a, DIMENSIONS) trace += flux.at[a][a];
    return trace * (-site->constants[RATE_FIELD] / THETA);
}

/* Adds `halves` halves of Guo's force term. A collision between two such halves has the force to
 * second order, whatever its rates, since the moments that it sees are already those of u + a/2. */
INLINE void add_force(Hermite *h, const Moments *m, const Site *site, scalar halves) {
    const Moments whole = whole_moments(m, site);
    real push[3];
    EACH(a, DIMENSIONS) {
        push[a] = (1 + whole.excess) * site->force[a] * (halves / 2);
        h->j[a] += push[a];
    }
    EACH_ENTRY(a, b) h->stress[a][b] += whole.u[a] * push[b] + push[a] * whole.u[b];
}

/* What a fluid collision works on: the populations and their moments, after half of the force. */
typedef struct {
    real f[CHANNELS];
    Hermite sums;
    Moments m;
} Arrival;

INLINE Arrival arrival_of(const real f[CHANNELS], const Site *site) {
    Arrival in;
    EACH(k, 2 * FLUID_PAIRS + 1) in.f[k] = f[k];
    in.sums = hermite_of(f);
    in.m = moments_with(f, &in.sums, site);
    if (FORCED) {
        EACH(a, DIMENSIONS) in.m.u[a] += FORCE_SHIFT * site->force[a];
        Hermite force = hermite_zero();
        add_force(&force, &in.m, site, 1);
        add_force(&in.sums, &in.m, site, 1);
        fluid_add(in.f, &force);
    }
    return in;
}
