/* Warping in a narrow band, anti-diagonal by anti-diagonal. See dtw_band_lanes.h. */
#include "dtw_band.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each pair that shares the vector pays for this much radius. In a wider band, strips are faster.
 */
#define RADIUS_PER_PAIR 16

int gmsim_band_suits(const dtw_table *table, size_t pairs) {
    const gmsim_dtw_settings *settings = &table->settings;
    return settings->components == 1 && table->first_cost != DTW_LARGEST && !settings->open_start &&
           !settings->open_end && settings->radius <= RADIUS_PER_PAIR * pairs &&
           settings->radius < table->longest / 2;
}

/* Samples beyond the ends are infinite, and of opposite signs in rows and columns, so that every
 * cell outside the table costs infinity. */
int gmsim_band_open(dtw_band *band, dtw_table *table, const gmsim_series *series, size_t count) {
    const ptrdiff_t lanes = table->lanes, margin = table->band.high + 1;
    const ptrdiff_t span = (ptrdiff_t)table->longest + 2 * margin;
    *band = (dtw_band){.table = table, .series = series, .count = count};
    band->memory =
        malloc((size_t)((1 + 2 * margin + 2 * span) * lanes) * sizeof(double) + DTW_LINE);
    if (!band->memory) {
        table->status = GMSIM_OUT_OF_MEMORY;
        return 0;
    }
    band->cells = line_start(band->memory) + lanes;
    band->columns = band->cells + 3 * margin * lanes;
    band->rows = band->columns + span * lanes;
    fill(band->rows, -margin * lanes, 0, -INFINITY);
    fill(band->columns, -margin * lanes, (span - margin) * lanes, INFINITY);
    for (size_t lane = 0; lane < count; lane++)
        for (size_t j = 0; j < series[lane].length; j++)
            band->columns[j * (size_t)lanes + lane] = series[lane].values[j];
    return 1;
}

void gmsim_band_close(dtw_band *band) { free(band->memory); }

/* How many passes reach the last cell of a pair's table. Pass n begins on anti-diagonal
 * 2 n - radius, so those before radius / 2 lie outside it. */
static ptrdiff_t passes_for(const dtw_band *band, size_t lane, ptrdiff_t length) {
    return (length + (ptrdiff_t)band->series[lane].length + band->table->band.high) / 2;
}

/* One past the last row that a pass may read. */
static ptrdiff_t rows_end(const dtw_band *band) {
    return (ptrdiff_t)band->table->longest + band->table->band.high + 1;
}

/* Match the rows that have been laid out, which in each lane have a length of their own. */
static void match(dtw_band *band, ptrdiff_t pitch, const ptrdiff_t *lengths, double *distances) {
    dtw_table *table = band->table;
    const ptrdiff_t lanes = table->lanes, radius = table->band.high;
    for (size_t lane = 0; lane < band->count; lane++)
        require_path(table, lengths[lane], (ptrdiff_t)band->series[lane].length);
    if (table->status != GMSIM_OK) return;

    /* Paths start from a zero on the main diagonal, before its first cell. */
    fill(band->cells, 0, (2 * radius + 2) * lanes, INFINITY);
    fill(band->cells, radius * lanes, (radius + 1) * lanes, 0);

    /* Stop wherever a lane's table ends, before the next pass overwrites its last cell. */
    ptrdiff_t done = radius / 2;
    for (size_t left = band->count; left;) {
        ptrdiff_t next = PTRDIFF_MAX;
        for (size_t lane = 0; lane < band->count; lane++)
            if (passes_for(band, lane, lengths[lane]) > done)
                next = lesser(next, passes_for(band, lane, lengths[lane]));
        table->kernels->warp_band(table->first_cost, band->cells, radius, band->rows + done * pitch,
                                  pitch, band->columns + (done - radius) * lanes, next - done);
        done = next;
        for (size_t lane = 0; lane < band->count; lane++) {
            if (passes_for(band, lane, lengths[lane]) != done) continue;
            const ptrdiff_t diagonal =
                radius + (ptrdiff_t)band->series[lane].length - lengths[lane];
            const double cost = band->cells[diagonal * lanes + (ptrdiff_t)lane];
            distances[lane] = distance_of(&table->strip, cost);
            left--;
        }
    }
    gmsim_table_count_work(table, (double)done * (double)((2 * radius + 1) * lanes));
}

void gmsim_band_match(dtw_band *band, gmsim_series other, double *distances) {
    ptrdiff_t lengths[DTW_MAX_LANES];
    for (size_t lane = 0; lane < DTW_MAX_LANES; lane++) lengths[lane] = (ptrdiff_t)other.length;
    memcpy(band->rows, other.values, other.length * sizeof(double));
    fill(band->rows, lengths[0], rows_end(band), -INFINITY);
    match(band, 1, lengths, distances);
}

void gmsim_band_match_own(dtw_band *band, size_t shift, double *distances) {
    const ptrdiff_t lanes = band->table->lanes, end = rows_end(band);
    ptrdiff_t lengths[DTW_MAX_LANES];
    /* Moving every value along at once is right for all but the lanes that count round the end. */
    memcpy(band->rows, band->columns + shift, ((size_t)(end * lanes) - shift) * sizeof(double));
    for (size_t lane = 0; lane < band->count; lane++) {
        const gmsim_series own = band->series[(lane + shift) % band->count];
        double *rows = band->rows + lane;
        lengths[lane] = (ptrdiff_t)own.length;
        if (lane + shift >= band->count)
            for (ptrdiff_t i = 0; i < lengths[lane]; i++) rows[i * lanes] = own.values[i];
        for (ptrdiff_t i = lengths[lane]; i < end; i++) rows[i * lanes] = -INFINITY;
    }
    match(band, lanes, lengths, distances);
}
