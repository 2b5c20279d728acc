/* Vector kernel: move a strip of the warping table along its columns. See dtw_strip.h. */
#include <math.h>

/* What a step heeds: nothing, walls that are there, or any walls and the strip's `last_row`. */
typedef enum { WARP_FREE, WARP_WALLED, WARP_GUARDED } warp_care;

/* What is a constant at each call of warp_as, so that the compiler leaves out the rest. */
typedef struct {
    dtw_cost cost;
    size_t components;
    warp_care care;
} warp_variant;

KERNEL lanes whole_power(lanes base, unsigned exponent) {
    lanes product = exponent & 1 ? base : lanes_splat(1);
    while (exponent >>= 1) {
        base = lanes_mul(base, base);
        if (exponent & 1) product = lanes_mul(product, base);
    }
    return product;
}

KERNEL GMSIM_ALWAYS_INLINE lanes real_power(lanes base, double p) {
    if (p < 1024 && p == (int)p) return whole_power(base, (unsigned)p);
    if (p < 1024 && 2 * p == (int)(2 * p)) return whole_power(lanes_sqrt(base), (unsigned)(2 * p));
    double values[LANES];
    lanes_store(values, base);
    for (int lane = 0; lane < LANES; lane++) values[lane] = pow(values[lane], p);
    return lanes_load(values);
}

/* The cell for the samples at `a` and `b`, whose cheapest neighbour is `least`. */
KERNEL GMSIM_ALWAYS_INLINE lanes warp_cell(const dtw_strip *strip, warp_variant variant,
                                           const double *a, const double *b, lanes least) {
    lanes gap = lanes_sub(lanes_load(a), lanes_load(b));
    if (variant.components == 1 && variant.cost == DTW_SQUARE) return lanes_fma(gap, gap, least);

    lanes square = lanes_mul(gap, gap);
    for (size_t c = 1; c < variant.components; c++) {
        gap = lanes_sub(lanes_load(a + c * LANES), lanes_load(b + c * LANES));
        square = lanes_fma(gap, gap, square);
    }
    if (variant.cost == DTW_SQUARE) return lanes_add(square, least);

    const lanes distance = variant.components == 1 ? lanes_abs(gap) : lanes_sqrt(square);
    if (variant.cost == DTW_ABSOLUTE) return lanes_add(distance, least);
    if (variant.cost == DTW_LARGEST) return lanes_max(distance, least);
    return lanes_add(real_power(lanes_div(distance, lanes_splat(strip->unit)), strip->p), least);
}

/* Take step t. The new cells replace `older`, from the bottom up, as each falls out of use. */
KERNEL GMSIM_ALWAYS_INLINE void warp_step(const dtw_strip *strip, warp_variant variant, ptrdiff_t t,
                                          lanes *newer, lanes *older) {
    const ptrdiff_t width = (ptrdiff_t)variant.components * LANES;
    const double *above = strip->edge + t * LANES;
    double *below = strip->edge + (t - strip->lag) * LANES;
    newer[0] = strip->chained ? lanes_push(above + LANES - 1, newer[DTW_DEPTH]) : lanes_load(above);
    GMSIM_UNROLL
    for (int r = DTW_DEPTH - 1; r >= 0; r--) {
        const lanes least = lanes_min(lanes_min(older[r], newer[r]), newer[r + 1]);
        lanes cell = warp_cell(strip, variant, strip->rows + r * width,
                               strip->columns + (t - r) * width, least);
        if (variant.care == WARP_WALLED || (variant.care == WARP_GUARDED && strip->walls))
            cell = lanes_max(cell, lanes_load(strip->walls + (t - strip->top - 2 * r) * LANES));
        if (r == (variant.care == WARP_GUARDED ? strip->last_row : DTW_DEPTH - 1))
            lanes_store(below, cell);
        older[r + 1] = cell;
    }
}

KERNEL GMSIM_ALWAYS_INLINE void warp_as(dtw_strip *strip, ptrdiff_t from, ptrdiff_t to,
                                        warp_variant variant) {
    /* A vector store may alias anything, so the loop reads a copy that none can reach. */
    const dtw_strip local = *strip;
    lanes even[DTW_DEPTH + 1], odd[DTW_DEPTH + 1];
    GMSIM_UNROLL
    for (int r = 0; r <= DTW_DEPTH; r++) {
        even[r] = lanes_load(strip->state[0][r]);
        odd[r] = lanes_load(strip->state[1][r]);
    }
    for (ptrdiff_t t = from; t < to; t += 2) {
        warp_step(&local, variant, t, even, odd);
        warp_step(&local, variant, t + 1, odd, even);
    }
    GMSIM_UNROLL
    for (int r = 0; r <= DTW_DEPTH; r++) {
        lanes_store(strip->state[0][r], even[r]);
        lanes_store(strip->state[1][r], odd[r]);
    }
}

KERNEL GMSIM_ALWAYS_INLINE void warp_with(dtw_strip *strip, ptrdiff_t from, ptrdiff_t to,
                                          dtw_cost cost, warp_care care) {
    if (strip->components == 1)
        warp_as(strip, from, to, (warp_variant){cost, 1, care});
    else if (strip->components == 2)
        warp_as(strip, from, to, (warp_variant){cost, 2, care});
    else if (strip->components == 3)
        warp_as(strip, from, to, (warp_variant){cost, 3, care});
    else
        warp_as(strip, from, to, (warp_variant){cost, strip->components, care});
}

/* Take an even number of steps. Only guarded ones heed `walls` and `last_row`. */
KERNEL void warp(dtw_strip *strip, ptrdiff_t from, ptrdiff_t to, int guarded) {
    const int only_walls = strip->walls && strip->last_row == DTW_DEPTH - 1;
    if (strip->cost == DTW_SQUARE && !guarded)
        warp_with(strip, from, to, DTW_SQUARE, WARP_FREE);
    else if (strip->cost == DTW_SQUARE && only_walls && strip->components == 1)
        warp_as(strip, from, to, (warp_variant){DTW_SQUARE, 1, WARP_WALLED});
    else if (strip->cost == DTW_SQUARE)
        warp_with(strip, from, to, DTW_SQUARE, WARP_GUARDED);
    else if (strip->cost == DTW_ABSOLUTE && !guarded)
        warp_with(strip, from, to, DTW_ABSOLUTE, WARP_FREE);
    else if (strip->cost == DTW_ABSOLUTE)
        warp_with(strip, from, to, DTW_ABSOLUTE, WARP_GUARDED);
    else if (strip->cost == DTW_LARGEST)
        warp_as(strip, from, to, (warp_variant){DTW_LARGEST, strip->components, WARP_GUARDED});
    else
        warp_as(strip, from, to, (warp_variant){DTW_POWER, strip->components, WARP_GUARDED});
}
