/* Relaxes the stress at ω and rebuilds f from ρ, ρu and the stress, which resets the ghosts. */

INLINE void collide_fluid(real f[CHANNELS], const Moments *m, const real j[3], const Site *site) {
    const scalar omega = site->constants[RATE_FLUID];
    real gained[3];
    EACH(a, 3) gained[a] = omega * j[a];
    const Stress gain = ideal_stress(m, gained, omega);
    Stress stress = fluid_stress(f, m->excess);
    EACH_ENTRY(a, b) stress.at[a][b] = (1 - omega) * stress.at[a][b] + gain.at[a][b];
    const Split rebuilt = fluid_expansion(m->excess, j, &stress);
    fluid_assign(f, &rebuilt);
}
