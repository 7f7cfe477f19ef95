/* The regularized collision, with the shear stress first mixed with its estimate from the previous
 * step's velocity, and the bulk stress reset:
 *
 *     P ← σ P − (1 − σ) (ρτ/3) (∇u + ∇uᵀ),  less the trace.
 *
 * The two agree on smooth flow and differ at the grid scale, where the difference is damped.
 * field.cl does the same for Λ. */

INLINE void collide_fluid(real f[CHANNELS], const Moments *m, const real j[3], const Site *site) {
    const scalar omega = site->constants[RATE_FLUID], sigma = site->constants[RATE_BLEND];
    const scalar own = (1 - omega) * sigma;
    const real estimated =
        (1 + m->excess) * ((omega - 1) * (1 - sigma) * SOUND_SPEED_SQUARED / omega);
    const Stress ideal = ideal_stress(m, j, 1);
    Stress stress = stress_departure(f, m, &ideal);
    EACH_ENTRY(a, b) {
        const real strain = side_slope(site, a, LAST_U(b)) + side_slope(site, b, LAST_U(a));
        stress.at[a][b] = own * stress.at[a][b] + estimated * strain;
    }
    const real mean = stress_trace(&stress) * (SCALAR(1.0) / DIMENSIONS);
    EACH_ENTRY(a, b) stress.at[a][b] += a == b ? ideal.at[a][b] - mean : ideal.at[a][b];
    const Split rebuilt = fluid_expansion(m->excess, j, &stress);
    fluid_assign(f, &rebuilt);
}
