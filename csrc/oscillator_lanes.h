/* Vector kernel: step a bank of oscillators and keep their peaks. */

/* `vectors` is a constant at each call, so the loops unroll and the state stays in registers. */
KERNEL GMSIM_ALWAYS_INLINE void shake_vectors(oscillator_bank *bank, const double *ground,
                                              size_t steps, double *trace, const int vectors) {
    lanes last[BANK_VECTORS], before_last[BANK_VECTORS], peak[BANK_VECTORS];
    for (int v = 0; v < vectors; v++) {
        last[v] = lanes_load(bank->last + v * LANES);
        before_last[v] = lanes_load(bank->before_last + v * LANES);
        peak[v] = lanes_load(bank->peak + v * LANES);
    }
    for (size_t n = 0; n < steps; n++) {
        const lanes g2 = lanes_splat(ground[n]), g1 = lanes_splat(ground[n + 1]);
        const lanes g0 = lanes_splat(ground[n + 2]);
        for (int v = 0; v < vectors; v++) {
            lanes y = lanes_mul(lanes_load(bank->gain[0] + v * LANES), g0);
            y = lanes_fma(lanes_load(bank->gain[1] + v * LANES), g1, y);
            y = lanes_fma(lanes_load(bank->gain[2] + v * LANES), g2, y);
            y = lanes_fma(lanes_load(bank->feedback[1] + v * LANES), before_last[v], y);
            y = lanes_fma(lanes_load(bank->feedback[0] + v * LANES), last[v], y);
            before_last[v] = last[v];
            last[v] = y;
            peak[v] = lanes_max(peak[v], lanes_abs(y));
            if (trace) lanes_store(trace + (n * BANK_VECTORS + (size_t)v) * LANES, y);
        }
    }
    for (int v = 0; v < vectors; v++) {
        lanes_store(bank->last + v * LANES, last[v]);
        lanes_store(bank->before_last + v * LANES, before_last[v]);
        lanes_store(bank->peak + v * LANES, peak[v]);
    }
}

KERNEL GMSIM_ALWAYS_INLINE void shake_bank(oscillator_bank *bank, const double *ground,
                                           size_t steps, double *trace) {
    switch ((bank->count + LANES - 1) / LANES) {
    case 1:
        shake_vectors(bank, ground, steps, trace, 1);
        break;
    case 2:
        shake_vectors(bank, ground, steps, trace, 2);
        break;
    case 3:
        shake_vectors(bank, ground, steps, trace, 3);
        break;
    default:
        shake_vectors(bank, ground, steps, trace, BANK_VECTORS);
    }
}

/* Take `steps` steps. `ground` begins with the two samples already passed. Unless it is NULL,
 * `trace` receives the responses: BANK_VECTORS vectors for each step. */
KERNEL void shake(oscillator_bank *bank, const double *ground, size_t steps, double *trace) {
    if (trace)
        shake_bank(bank, ground, steps, trace);
    else
        shake_bank(bank, ground, steps, NULL);
}
