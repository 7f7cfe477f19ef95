/* The regularized collision, with the shear stress first mixed with its estimate from the previous
 * step's velocity, and the bulk stress reset:
 *
 *     P ← σ P − (1 − σ) (ρτ/3) (∇u + ∇uᵀ),  less the trace.
 *
 * The two agree on smooth flow and differ at the grid scale, where the difference is damped.
 * A carried field does the same for its flux. */

INLINE Outcome collide_fluid(const Arrival *in, const Site *site) {
    const scalar omega = site->constants[RATE_FLUID], sigma = site->constants[RATE_BLEND];
    const scalar own = (1 - omega) * sigma;
    const real estimated = whole_density(in->m.excess, site) *
                           ((omega - 1) * (1 - sigma) * SOUND_SPEED_SQUARED / omega);
    Hermite next = fluid_equilibrium(&in->m, in->sums.j, 1, site), shear;
    EACH_ENTRY(a, b) {
        const real strain = side_slope(site, a, LAST_U(b)) + side_slope(site, b, LAST_U(a));
        shear.stress[a][b] = own * (in->sums.stress[a][b] - next.stress[a][b]) + estimated * strain;
    }
    const real mean = stress_trace(&shear) * (SCALAR(1.0) / DIMENSIONS);
    EACH_ENTRY(a, b) next.stress[a][b] += a == b ? shear.stress[a][b] - mean : shear.stress[a][b];
    return outcome_of(next);
}
