/* Vector kernel: move along a narrow band of the warping table, with a pair in each lane.
 *
 * `cells` holds the latest cell of each of the band's 2 radius + 1 diagonals. A pass renews the
 * even ones and then the odd ones, each an anti-diagonal whose cells wait for none of the others.
 * Unlike a strip of rows, it computes nothing outside the band.
 *
 * Even cell 2 q matches rows[-q] with columns[q], and odd cell 2 q + 1 matches it with
 * columns[q + 1]. Both pointers move on by one sample a pass. */
#include <math.h>

/* What is a constant at each call of warp_band_as. The rows' `pitch` is LANES if each lane has its
 * own, and 1 if all have the same. */
typedef struct {
    dtw_cost cost;
    ptrdiff_t pitch;
} band_variant;

KERNEL GMSIM_ALWAYS_INLINE lanes band_cell(dtw_cost cost, lanes row, lanes column, lanes least) {
    const lanes gap = lanes_sub(row, column);
    return cost == DTW_SQUARE ? lanes_fma(gap, gap, least) : lanes_add(lanes_abs(gap), least);
}

/* What a pass carries across the band: its last row sample and new even cell, and the old odd cell
 * after that one. */
typedef struct {
    lanes row, even, odd;
} band_front;

KERNEL GMSIM_ALWAYS_INLINE band_front band_enter(void) {
    return (band_front){lanes_splat(0), lanes_splat(INFINITY), lanes_splat(INFINITY)};
}

/* Move on to the next even cell, given its old value and that of the odd cell after it. Returns
 * the new odd cell before it. */
KERNEL GMSIM_ALWAYS_INLINE lanes band_step(band_variant variant, band_front *front,
                                           const double *row, lanes column, lanes even, lanes odd) {
    const band_front last = *front;
    front->row = variant.pitch == 1 ? lanes_splat(*row) : lanes_load(row);
    front->even =
        band_cell(variant.cost, front->row, column, lanes_min(lanes_min(even, last.odd), odd));
    front->odd = odd;
    return band_cell(variant.cost, last.row, column,
                     lanes_min(lanes_min(last.odd, last.even), front->even));
}

/* Take the step to even cell 2 q, and store its two new cells. */
KERNEL GMSIM_ALWAYS_INLINE void band_store_step(band_variant variant, band_front *front,
                                                double *cells, ptrdiff_t q, const double *rows,
                                                const double *columns, lanes even, lanes odd) {
    const lanes before = band_step(variant, front, rows - q * variant.pitch,
                                   lanes_load(columns + q * LANES), even, odd);
    lanes_store(cells + (2 * q - 1) * LANES, before);
    lanes_store(cells + 2 * q * LANES, front->even);
}

KERNEL GMSIM_ALWAYS_INLINE void band_pass(band_variant variant, double *cells, ptrdiff_t radius,
                                          const double *rows, const double *columns) {
    band_front front = band_enter();
    for (ptrdiff_t q = 0; q <= radius; q++)
        band_store_step(variant, &front, cells, q, rows, columns, lanes_load(cells + 2 * q * LANES),
                        lanes_load(cells + (2 * q + 1) * LANES));
}

/* The second pass follows a step behind the first, whose cells so never leave the registers. */
KERNEL GMSIM_ALWAYS_INLINE void band_two_passes(band_variant variant, double *cells,
                                                ptrdiff_t radius, const double *rows,
                                                const double *columns) {
    band_front first = band_enter(), second = band_enter();
    band_step(variant, &first, rows, lanes_load(columns), lanes_load(cells),
              lanes_load(cells + LANES));
    GMSIM_UNROLL_FOUR
    for (ptrdiff_t q = 1; q <= radius; q++) {
        const lanes even = first.even;
        const lanes odd =
            band_step(variant, &first, rows - q * variant.pitch, lanes_load(columns + q * LANES),
                      lanes_load(cells + 2 * q * LANES), lanes_load(cells + (2 * q + 1) * LANES));
        band_store_step(variant, &second, cells, q - 1, rows + variant.pitch, columns + LANES, even,
                        odd);
    }
    band_store_step(variant, &second, cells, radius, rows + variant.pitch, columns + LANES,
                    first.even, lanes_splat(INFINITY));
}

KERNEL GMSIM_ALWAYS_INLINE void warp_band_as(band_variant variant, double *cells, ptrdiff_t radius,
                                             const double *rows, const double *columns,
                                             ptrdiff_t passes) {
    ptrdiff_t n = 0;
    for (; n + 2 <= passes; n += 2)
        band_two_passes(variant, cells, radius, rows + n * variant.pitch, columns + n * LANES);
    if (n < passes)
        band_pass(variant, cells, radius, rows + n * variant.pitch, columns + n * LANES);
}

/* `cost` is DTW_SQUARE or DTW_ABSOLUTE. Before the band's cells comes a spare one, and after them
 * one of infinity. */
KERNEL void warp_band(dtw_cost cost, double *cells, ptrdiff_t radius, const double *rows,
                      ptrdiff_t pitch, const double *columns, ptrdiff_t passes) {
    if (cost == DTW_SQUARE && pitch == 1)
        warp_band_as((band_variant){DTW_SQUARE, 1}, cells, radius, rows, columns, passes);
    else if (cost == DTW_SQUARE)
        warp_band_as((band_variant){DTW_SQUARE, LANES}, cells, radius, rows, columns, passes);
    else if (pitch == 1)
        warp_band_as((band_variant){DTW_ABSOLUTE, 1}, cells, radius, rows, columns, passes);
    else
        warp_band_as((band_variant){DTW_ABSOLUTE, LANES}, cells, radius, rows, columns, passes);
}
