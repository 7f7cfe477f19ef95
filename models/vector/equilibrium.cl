/* The vector model (Dellar, J. Comput. Phys. 179, 95, 2002): scalar populations f for the fluid,
 * and vector populations g for the field, laid out like f after them. */

enum {
    RATE_FLUID,
    RATE_FIELD,
    RATE_GHOST,
    RATE_BULK,
    RATE_THIRD,
    RATE_HIGHER,
    RATE_BLEND,
    RATE_FIELD_BLEND
};

#define FORCE_SHIFT SCALAR(0.5)

/* Component b of field population q, and the side values of the blended collision. */
#define G(q, b) (2 * FLUID_PAIRS + 1 + (q)*DIMENSIONS + (b))
#define LAST_U(a) (POPULATIONS + (a))
#define LAST_B(a) (POPULATIONS + DIMENSIONS + (a))

typedef struct {
    real at[3][3]; /* [direction of the flux][component of B] */
} Flux;

INLINE Moments moments_of(const real f[CHANNELS]) {
    Moments m = fluid_moments(f);
    EACH(b, DIMENSIONS) {
        m.b[b] = f[G(0, b)];
        EACH(p, FIELD_PAIRS) m.b[b] += f[G(2 * p + 1, b)] + f[G(2 * p + 2, b)];
    }
    return m;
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
INLINE Flux ideal_flux(const Moments *m, scalar share) {
    Flux flux;
    EACH_ENTRY(a, b) {
        flux.at[a][b] = a == b ? ZERO : m->u[a] * (share * m->b[b]) - (share * m->b[a]) * m->u[b];
        flux.at[b][a] = a == b ? ZERO : -flux.at[a][b];
    }
    return flux;
}

/* share · Π⁰, where Π⁰ = ρuu + ½B² I − BB; j is share · ρu */
INLINE Stress ideal_stress(const Moments *m, const real j[3], scalar share) {
    real shared[3];
    EACH(a, 3) shared[a] = share * m->b[a];
    const real pressure = dot_product(shared, m->b) * SCALAR(0.5);
    Stress stress;
    EACH_ENTRY(a, b) {
        stress.at[a][b] = j[a] * m->u[b] + ((a == b ? pressure : ZERO) - shared[a] * m->b[b]);
    }
    return stress;
}

/* share · f⁰ */
INLINE Split fluid_equilibrium(const Moments *m, const real momentum[3], scalar share) {
    real j[3];
    EACH(a, 3) j[a] = share * momentum[a];
    const Stress stress = ideal_stress(m, j, share);
    return fluid_expansion(share * m->excess, j, &stress);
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

INLINE void equilibrium_of(const Moments *m, real f[CHANNELS]) {
    real j[3];
    momentum_of(m, j);
    const Split fluid = fluid_equilibrium(m, j, 1);
    fluid_assign(f, &fluid);
    const Flux flux = ideal_flux(m, 1);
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

/* P = Π − Π⁰ */
INLINE Stress stress_departure(const real f[CHANNELS], const Moments *m, const Stress *ideal) {
    Stress stress = fluid_stress(f, m->excess);
    EACH_ENTRY(a, b) stress.at[a][b] -= ideal->at[a][b];
    return stress;
}

/* tr Λ ≈ −θ τb ∇·B */
INLINE real divergence_of(const real f[CHANNELS], const Site *site) {
    const Flux flux = field_flux(f);
    real trace = ZERO;
    EACH(a, DIMENSIONS) trace += flux.at[a][a];
    return trace * (-site->constants[RATE_FIELD] / THETA);
}

/* Half of Guo's force term. A collision between two such halves has the force to second order,
 * whatever its rates, since the moments that it sees are already those of u + a/2. */
INLINE Split half_force(const Moments *m, const Site *site) {
    real push[3];
    EACH(a, 3) push[a] = (1 + m->excess) * site->force[a] * SCALAR(0.5);
    Stress work;
    EACH_ENTRY(a, b) work.at[a][b] = m->u[a] * push[b] + push[a] * m->u[b];
    return fluid_expansion(ZERO, push, &work);
}

/* The moments that a collision relaxes towards, with the first half of the force applied to f. */
INLINE Moments begin_collision(real f[CHANNELS], const Site *site, real j[3]) {
    Moments m = moments_of(f);
    if (FORCED) {
        EACH(a, DIMENSIONS) m.u[a] += FORCE_SHIFT * site->force[a];
        const Split force = half_force(&m, site);
        fluid_mix(f, 1, &force);
    }
    fluid_momentum(f, j);
    return m;
}
