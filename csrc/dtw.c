/* Warping distances: of a pair, and of a block of a matrix. */
#include "dtw_band.h"
#include "dtw_match.h"

#include <math.h>

/* Where pruning leaves more of the table than this, a lane for each pair is faster. */
#define MOST_LEFT_BY_PRUNING 0.8

gmsim_status gmsim_dtw(gmsim_series a, gmsim_series b, const gmsim_dtw_settings *settings,
                       double cutoff, double *distance) {
    if (!distance || !(cutoff >= 0)) return GMSIM_INVALID_ARGUMENT;
    const gmsim_series pair[] = {a, b};
    dtw_table table;
    const gmsim_status status = gmsim_table_open(&table, settings, pair, 2, 0);
    if (status != GMSIM_OK) return status;
    *distance = gmsim_table_match(&table, a, b, cutoff, NULL).distance;
    return gmsim_table_close(&table);
}

typedef struct {
    const gmsim_series *series;
    size_t count;
    double *distances;
} matrix;

static void set_distance(matrix to, size_t i, size_t j, double distance) {
    to.distances[i * to.count + j] = to.distances[j * to.count + i] = distance;
}

/* The fill functions take a block of at most one column for each lane, and skip its diagonal. */

/* The pairs among the band's own series, in half the passes that a row at a time would take. */
static void fill_triangle(dtw_band *band, matrix to, size_t column) {
    for (size_t shift = 1; 2 * shift <= band->count; shift++) {
        double distances[DTW_MAX_LANES];
        gmsim_band_match_own(band, shift, distances);
        if (band->table->status != GMSIM_OK) return;
        for (size_t lane = 0; lane < band->count; lane++)
            set_distance(to, column + (lane + shift) % band->count, column + lane, distances[lane]);
    }
}

static void fill_in_band(dtw_table *table, matrix to, gmsim_block part) {
    dtw_band band;
    const size_t column = part.first_column;
    if (!gmsim_band_open(&band, table, to.series + column, part.end_column - column)) return;
    if (part.first_row <= column && part.end_row >= part.end_column) {
        fill_triangle(&band, to, column);
        part.end_row = column;
    }
    for (size_t i = part.first_row; i < part.end_row && i + 1 < part.end_column; i++) {
        double distances[DTW_MAX_LANES];
        gmsim_band_match(&band, to.series[i], distances);
        if (table->status != GMSIM_OK) break;
        for (size_t j = i < column ? column : i + 1; j < part.end_column; j++)
            set_distance(to, i, j, distances[j - column]);
    }
    gmsim_band_close(&band);
}

/* Returns the first row that it leaves unfilled. */
static size_t fill_side_by_side(dtw_table *table, matrix to, gmsim_block part) {
    const size_t lanes = (size_t)table->lanes, column = part.first_column;
    dtw_view columns[DTW_MAX_LANES];
    for (size_t lane = 0; lane < lanes; lane++)
        columns[lane] = view_of(table, to.series[column + lane]);
    gmsim_table_set_columns(table, columns, lanes);
    size_t i = part.first_row;
    for (; i < column && i < part.end_row && table->status == GMSIM_OK; i++) {
        const dtw_view rows = view_of(table, to.series[i]);
        gmsim_table_sweep(table, (dtw_sweep){.rows = rows, .band = table->band, .limit = INFINITY});
        for (size_t lane = 0; lane < lanes; lane++) {
            const double cost = gmsim_table_cell(table, lane, columns[lane].length - 1);
            require_path(table, rows.length, columns[lane].length);
            set_distance(to, i, column + lane, distance_of(&table->strip, cost));
        }
    }
    return i;
}

static void fill_one_by_one(dtw_table *table, matrix to, gmsim_block part) {
    for (size_t j = part.first_column; j < part.end_column; j++)
        for (size_t i = part.first_row; i < j && i < part.end_row && table->status == GMSIM_OK;
             i++) {
            const dtw_match match =
                gmsim_table_match(table, to.series[i], to.series[j], INFINITY, NULL);
            set_distance(to, i, j, match.distance);
        }
}

/* Whether these series can have a lane each, and are then matched sooner than one at a time. */
static int fit_side_by_side(const dtw_table *table, const gmsim_series *first, size_t count) {
    const gmsim_dtw_settings *settings = &table->settings;
    const int single_sweep = table->first_cost != DTW_LARGEST || isinf(settings->p);
    if (count != (size_t)table->lanes || !single_sweep || settings->open_start ||
        settings->open_end)
        return 0;
    /* Count the steps for a strip: across the band or the series, and the slant at each side. */
    ptrdiff_t chained = 0, widest = 0;
    for (size_t i = 0; i < count; i++) {
        const ptrdiff_t width = lesser((ptrdiff_t)first[i].length, 2 * table->band.high);
        chained += width + 2 * DTW_DEPTH * table->lanes;
        widest = greater(widest, width);
    }
    return (widest + 2 * DTW_DEPTH) * table->lanes <= chained;
}

/* A pair by itself can be pruned, which for some kinds of series saves more than a lane each does.
 * The first row shows whether these are such. The distances are the same either way. */
static void fill_in_strips(dtw_table *table, matrix to, gmsim_block part) {
    const gmsim_series *columns = to.series + part.first_column;
    const size_t count = part.end_column - part.first_column, row = part.first_row;
    int side_by_side =
        row < part.first_column && row < part.end_row && fit_side_by_side(table, columns, count);
    if (side_by_side && gmsim_table_has_trial(table, to.series[row], columns[0])) {
        const ptrdiff_t width = lesser((ptrdiff_t)columns[0].length, 2 * table->band.high);
        const double unpruned = (double)to.series[row].length * (double)width * (double)count;
        const double before = table->cells;
        fill_one_by_one(table, to, (gmsim_block){row, row + 1, part.first_column, part.end_column});
        side_by_side = table->cells - before > MOST_LEFT_BY_PRUNING * unpruned;
        part.first_row++;
    }
    if (side_by_side) part.first_row = fill_side_by_side(table, to, part);
    fill_one_by_one(table, to, part);
}

gmsim_status gmsim_dtw_matrix(const gmsim_series *series, size_t count,
                              const gmsim_dtw_settings *settings, const gmsim_block *block,
                              double *distances) {
    const gmsim_block part = block ? *block : (gmsim_block){0, count, 0, count};
    if (!distances || part.end_row > count || part.end_column > count)
        return GMSIM_INVALID_ARGUMENT;
    dtw_table table;
    const gmsim_status status = gmsim_table_open(&table, settings, series, count, 0);
    if (status != GMSIM_OK) return status;

    const matrix to = {series, count, distances};
    for (size_t column = part.first_column; column < part.end_column;
         column += (size_t)table.lanes) {
        const size_t group = (size_t)lesser(table.lanes, (ptrdiff_t)(part.end_column - column));
        const gmsim_block slice = {part.first_row, part.end_row, column, column + group};
        if (gmsim_band_suits(&table, group))
            fill_in_band(&table, to, slice);
        else
            fill_in_strips(&table, to, slice);
        for (size_t j = column; j < column + group; j++)
            if (j >= part.first_row && j < part.end_row) set_distance(to, j, j, 0);
    }
    return gmsim_table_close(&table);
}
