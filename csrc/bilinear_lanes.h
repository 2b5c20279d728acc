/* Vector kernel: step a bank of bilinear oscillators and keep their peaks.
 *
 * The step is Newmark's with gamma = 1/2 and beta = 1/12, whose error in the period is of fourth
 * order. Its implicit equation is piecewise linear and monotonic in the spring's force, so clamping
 * the elastic solution solves it exactly, with no iteration and no branch. */

#define NEWMARK_BETA (1.0 / 12)

/* The factors of one vector's step. */
typedef struct {
    lanes angle, half_angle, by_old, by_new, per_mass, keep, by_load, upper, lower;
} newmark_step;

KERNEL newmark_step newmark_step_for(const bilinear_bank *bank, int first) {
    const lanes one = lanes_splat(1), angle = lanes_load(bank->angle + first);
    const lanes squared = lanes_mul(angle, angle);
    newmark_step step;
    step.angle = angle;
    step.half_angle = lanes_mul(angle, lanes_splat(0.5));
    step.by_old = lanes_mul(squared, lanes_splat(0.5 - NEWMARK_BETA));
    step.by_new = lanes_mul(squared, lanes_splat(NEWMARK_BETA));
    const lanes mass = lanes_fma(lanes_splat(bank->hardening), step.by_new,
                                 lanes_fma(lanes_splat(bank->damping), angle, one));
    step.per_mass = lanes_div(one, mass);
    const lanes spring = lanes_mul(lanes_splat(1 - bank->hardening), step.by_new);
    step.keep = lanes_div(mass, lanes_add(mass, spring));
    step.by_load = lanes_div(spring, lanes_add(mass, spring));
    step.upper = lanes_load(bank->limit + first);
    step.lower = lanes_sub(lanes_splat(0), step.upper);
    return step;
}

/* `vectors` is a constant at each call, so the loops unroll. */
KERNEL GMSIM_ALWAYS_INLINE void shake_bilinear_vectors(bilinear_bank *bank, const double *ground,
                                                       size_t steps, const int vectors) {
    const lanes by_rate = lanes_splat(-2 * bank->damping), by_y = lanes_splat(-bank->hardening);
    const lanes yielding = lanes_splat(1 - bank->hardening);
    newmark_step factors[BANK_VECTORS];
    lanes y[BANK_VECTORS], rate[BANK_VECTORS], acceleration[BANK_VECTORS], z[BANK_VECTORS];
    lanes peak[BANK_VECTORS];
    for (int v = 0; v < vectors; v++) {
        factors[v] = newmark_step_for(bank, v * LANES);
        y[v] = lanes_load(bank->y + v * LANES);
        rate[v] = lanes_load(bank->rate + v * LANES);
        acceleration[v] = lanes_load(bank->acceleration + v * LANES);
        z[v] = lanes_load(bank->z + v * LANES);
        peak[v] = lanes_load(bank->peak + v * LANES);
    }
    for (size_t n = 0; n < steps; n++) {
        const lanes push = lanes_splat(-ground[n]);
        GMSIM_UNROLL
        for (int v = 0; v < vectors; v++) {
            const newmark_step *step = factors + v;
            const lanes move =
                lanes_fma(step->by_old, acceleration[v], lanes_mul(step->angle, rate[v]));
            const lanes coasting = lanes_fma(step->half_angle, acceleration[v], rate[v]);
            const lanes load =
                lanes_fma(by_y, move, lanes_fma(by_rate, coasting, lanes_fma(by_y, y[v], push)));
            const lanes elastic = lanes_fma(step->by_load, load,
                                            lanes_mul(step->keep, lanes_fma(yielding, move, z[v])));
            z[v] = lanes_min(lanes_max(elastic, step->lower), step->upper);
            acceleration[v] = lanes_mul(lanes_sub(load, z[v]), step->per_mass);
            rate[v] = lanes_fma(step->half_angle, acceleration[v], coasting);
            y[v] = lanes_fma(step->by_new, acceleration[v], lanes_add(y[v], move));
            peak[v] = lanes_max(peak[v], lanes_abs(y[v]));
        }
    }
    for (int v = 0; v < vectors; v++) {
        lanes_store(bank->y + v * LANES, y[v]);
        lanes_store(bank->rate + v * LANES, rate[v]);
        lanes_store(bank->acceleration + v * LANES, acceleration[v]);
        lanes_store(bank->z + v * LANES, z[v]);
        lanes_store(bank->peak + v * LANES, peak[v]);
    }
}

/* Take `steps` steps. `ground` holds the ground's acceleration at the end of each. */
KERNEL void shake_bilinear(bilinear_bank *bank, const double *ground, size_t steps) {
    switch ((bank->count + LANES - 1) / LANES) {
    case 1:
        shake_bilinear_vectors(bank, ground, steps, 1);
        break;
    case 2:
        shake_bilinear_vectors(bank, ground, steps, 2);
        break;
    default:
        shake_bilinear_vectors(bank, ground, steps, BANK_VECTORS);
    }
}
