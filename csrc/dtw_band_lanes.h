/* Vector kernel: move along a narrow band of the warping table, with a pair in each lane.
 *
 * `cells` holds the latest cell of each of the band's 2 radius + 1 diagonals. A pass renews the
 * even ones and then the odd ones, each an anti-diagonal whose cells wait for none of the others.
 * Unlike a strip of rows, it computes nothing outside the band.
 *
 * Even cell 2 q matches rows[-q] with columns[q], and odd cell 2 q + 1 matches it with
 * columns[q + 1]. Both pointers move on by one sample a pass. Every lane has the same rows. */

KERNEL GMSIM_ALWAYS_INLINE lanes band_cell(dtw_cost cost, lanes row, lanes column, lanes least) {
    const lanes gap = lanes_sub(row, column);
    return cost == DTW_SQUARE ? lanes_fma(gap, gap, least) : lanes_add(lanes_abs(gap), least);
}

KERNEL GMSIM_ALWAYS_INLINE void band_pass(dtw_cost cost, double *cells, ptrdiff_t radius,
                                          const double *rows, const double *columns) {
    lanes row = lanes_splat(rows[0]), odd = lanes_load(cells + LANES);
    lanes even = band_cell(cost, row, lanes_load(columns), lanes_min(lanes_load(cells), odd));
    lanes_store(cells, even);
    GMSIM_UNROLL_FOUR
    for (ptrdiff_t q = 1; q <= radius; q++) {
        double *cell = cells + 2 * q * LANES;
        const lanes next_row = lanes_splat(rows[-q]), column = lanes_load(columns + q * LANES);
        const lanes next_odd = lanes_load(cell + LANES);
        const lanes next_even = band_cell(cost, next_row, column,
                                          lanes_min(lanes_min(lanes_load(cell), odd), next_odd));
        lanes_store(cell, next_even);
        lanes_store(cell - LANES,
                    band_cell(cost, row, column, lanes_min(lanes_min(odd, even), next_even)));
        row = next_row, odd = next_odd, even = next_even;
    }
}

/* `cost` is DTW_SQUARE or DTW_ABSOLUTE. After the band's cells comes one of infinity. */
KERNEL void warp_band(dtw_cost cost, double *cells, ptrdiff_t radius, const double *rows,
                      const double *columns, ptrdiff_t passes) {
    if (cost == DTW_SQUARE)
        for (ptrdiff_t n = 0; n < passes; n++)
            band_pass(DTW_SQUARE, cells, radius, rows + n, columns + n * LANES);
    else
        for (ptrdiff_t n = 0; n < passes; n++)
            band_pass(DTW_ABSOLUTE, cells, radius, rows + n, columns + n * LANES);
}
