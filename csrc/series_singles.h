/* Vector kernels: passes over series of floats. singles.h says what each computes. */

#define EACH_VECTOR(n, count) for (size_t n = 0; n < (count); n += SINGLES)

/* Far below any result, and far above the subnormal numbers that slow some processors down. */
#define FAINT 1e-20f

KERNEL singles counting_from(size_t first) {
    static const float steps[SINGLES] = {0, 1, 2, 3, 4, 5, 6, 7};
    return singles_add(singles_splat((float)(int)first), singles_load(steps));
}

KERNEL void combine(float *out, const float *a, float a_weight, const float *b, float b_weight,
                    size_t count) {
    EACH_VECTOR(n, count) {
        const singles first = singles_mul(singles_load(a + n), singles_splat(a_weight));
        singles_store(out + n, singles_fma(singles_load(b + n), singles_splat(b_weight), first));
    }
}

KERNEL void multiply(float *out, const float *a, const float *b, size_t count) {
    EACH_VECTOR(n, count) {
        singles_store(out + n, singles_mul(singles_load(a + n), singles_load(b + n)));
    }
}

KERNEL void add_squares(float *out, const float *a, size_t count) {
    EACH_VECTOR(n, count) {
        const singles x = singles_load(a + n);
        singles_store(out + n, singles_fma(x, x, singles_load(out + n)));
    }
}

KERNEL void line(float *out, float offset, float slope, size_t count) {
    const singles start = singles_splat(offset), step = singles_splat(slope);
    EACH_VECTOR(n, count) { singles_store(out + n, singles_fma(counting_from(n), step, start)); }
}

/* 2^x, for x below 128, and at least 2^-40, whose products are still normal numbers. Adding
 * `rounder` leaves the nearest whole number, biased as an exponent, in the lowest bits. Taylor's
 * series gives the rest. */
KERNEL singles power_of_two(singles x) {
    static const float terms[] = {
        1.5403530e-4f, 1.3333558e-3f, 9.6181291e-3f, 5.5504109e-2f, 0.24022651f, 0.69314718f, 1};
    const singles rounder = singles_splat(12582912.0f + 127);
    x = singles_max(x, singles_splat(-40));
    const singles whole = singles_add(x, rounder);
    const singles rest = singles_sub(x, singles_sub(whole, rounder));
    singles series = singles_splat(terms[0]);
    GMSIM_UNROLL
    for (int k = 1; k < 7; k++) series = singles_fma(series, rest, singles_splat(terms[k]));
    return singles_mul(series, singles_to_exponent(whole));
}

KERNEL void exponential(float *out, const float *a, float offset, float slope, size_t count) {
    const float log2_e = 1.44269504f;
    const singles start = singles_splat(offset * log2_e), step = singles_splat(slope * log2_e);
    EACH_VECTOR(n, count) {
        singles_store(out + n, power_of_two(singles_fma(singles_load(a + n), step, start)));
    }
}

/* The sum of a, or of a b. Four running sums hide the latency of each. */
KERNEL GMSIM_ALWAYS_INLINE double total_of(const float *a, const float *b, size_t count,
                                           const int products) {
    const singles one = singles_splat(1);
    singles sums[4];
    for (int v = 0; v < 4; v++) sums[v] = singles_splat(0);
    size_t n = 0;
    while (n + 4 * SINGLES <= count) {
        GMSIM_UNROLL
        for (int v = 0; v < 4; v++, n += SINGLES) {
            const singles weight = products ? singles_load(b + n) : one;
            sums[v] = singles_fma(singles_load(a + n), weight, sums[v]);
        }
    }
    float each[SINGLES];
    singles_store(each, singles_add(singles_add(sums[0], sums[1]), singles_add(sums[2], sums[3])));
    double total = 0;
    for (int i = 0; i < SINGLES; i++) total += each[i];
    for (; n < count; n++) total += products ? (double)a[n] * b[n] : a[n];
    return total;
}

KERNEL double sum(const float *a, size_t count) { return total_of(a, a, count, 0); }

KERNEL double dot(const float *a, const float *b, size_t count) { return total_of(a, b, count, 1); }

KERNEL float peak(const float *a, size_t count) {
    singles largest = singles_splat(0);
    EACH_VECTOR(n, count) { largest = singles_max(largest, singles_abs(singles_load(a + n))); }
    float each[SINGLES], result = 0;
    singles_store(each, largest);
    for (int i = 0; i < SINGLES; i++) result = each[i] > result ? each[i] : result;
    return result;
}

KERNEL void shake(const peak_bank *bank, const float *ground, size_t count, float *peaks) {
    singles y[PEAK_VECTORS], change[PEAK_VECTORS], largest[PEAK_VECTORS];
    for (int v = 0; v < PEAK_VECTORS; v++) y[v] = change[v] = largest[v] = singles_splat(0);
    for (const float *g = ground; g < ground + count; g++) {
        GMSIM_UNROLL
        for (int v = 0; v < PEAK_VECTORS; v++) {
            const int at = v * SINGLES;
            singles push = singles_splat(FAINT);
            GMSIM_UNROLL
            for (int k = 0; k < PEAK_TAPS; k++)
                push = singles_fma(singles_load(bank->taps[k] + at), singles_splat(g[-k]), push);
            push = singles_fma(singles_load(bank->inertia + at), change[v], push);
            change[v] = singles_fms(singles_load(bank->stiffness + at), y[v], push);
            y[v] = singles_add(y[v], change[v]);
            largest[v] = singles_max(largest[v], singles_abs(y[v]));
        }
    }
    for (int v = 0; v < PEAK_VECTORS; v++) singles_store(peaks + v * SINGLES, largest[v]);
}
