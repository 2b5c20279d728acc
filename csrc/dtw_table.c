/* Filling the warping table strip by strip, within the band and under the limit. */
#include "dtw_table.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

/* A strip enters and leaves the table at a slant, so each array has this many spare vectors at
 * both ends. */
#define MARGIN (2 * DTW_DEPTH * DTW_MAX_LANES + 4)
#define STEPS_BETWEEN_PRUNINGS 16
#define WORK_BETWEEN_POLLS 4e8

gmsim_dtw_settings gmsim_dtw_defaults(void) {
    return (gmsim_dtw_settings){.p = 2, .components = 1, .radius = GMSIM_NO_RADIUS};
}

/* Whether every series has samples. Raises *longest to the length of the longest. */
static int have_samples(const gmsim_series *series, size_t count, size_t *longest) {
    for (size_t i = 0; i < count; i++) {
        if (!series[i].values || !series[i].length) return 0;
        if (series[i].length > *longest) *longest = series[i].length;
    }
    return 1;
}

gmsim_status gmsim_table_open(dtw_table *table, const gmsim_dtw_settings *settings,
                              const gmsim_series *series, size_t count, size_t longest) {
    *table = (dtw_table){.settings = settings ? *settings : gmsim_dtw_defaults()};
    const double p = table->settings.p;
    const size_t components = table->settings.components, radius = table->settings.radius;
    if (!series || !components || !(p > 0) || !have_samples(series, count, &longest))
        return GMSIM_INVALID_ARGUMENT;
    table->kernels = gmsim_kernels_for(table->settings.isa);
    if (!table->kernels) return GMSIM_UNSUPPORTED_ISA;

    const size_t lanes = table->kernels->lane_count;
    if (((double)longest + 4 * MARGIN) * ((double)components + 3) * 64 > (double)PTRDIFF_MAX)
        return GMSIM_OUT_OF_MEMORY;
    const size_t span = (longest + 2 * MARGIN) * lanes, rows = DTW_DEPTH * components * lanes;
    const size_t widest = radius < longest ? 2 * radius : longest / DTW_TRIAL_SHARE;
    const size_t walls = (widest + 2 * MARGIN) * lanes;
    table->memory = malloc((rows + span * (components + 1) + walls) * sizeof(double) + DTW_LINE);
    if (!table->memory) return GMSIM_OUT_OF_MEMORY;

    dtw_strip *strip = &table->strip;
    strip->rows = line_start(table->memory);
    strip->columns = strip->rows + rows + MARGIN * lanes * components;
    strip->edge = strip->rows + rows + span * components + MARGIN * lanes;
    table->wall_memory = strip->rows + rows + span * (components + 1);
    strip->components = components;
    strip->p = p;
    strip->cost = table->first_cost = p == 1 ? DTW_ABSOLUTE : p == 2 ? DTW_SQUARE : DTW_LARGEST;
    table->longest = longest;
    table->lanes = (ptrdiff_t)lanes;
    table->band.high = (ptrdiff_t)(radius < longest ? radius : longest);
    table->band.low = -table->band.high;
    return GMSIM_OK;
}

gmsim_status gmsim_table_close(dtw_table *table) {
    free(table->memory);
    return table->status;
}

/* How many rows each lane is below the lane before it. */
static ptrdiff_t stagger(const dtw_table *table) { return table->strip.chained ? DTW_DEPTH : 0; }

static ptrdiff_t strip_height(const dtw_table *table) {
    return DTW_DEPTH + (table->lanes - 1) * stagger(table);
}

void gmsim_table_set_columns(dtw_table *table, const dtw_view *series, size_t count) {
    const ptrdiff_t lanes = table->lanes, components = (ptrdiff_t)table->strip.components;
    const ptrdiff_t pitch = components * lanes;
    const dtw_view last = table->chained;
    table->chained = count == 1 ? series[0] : (dtw_view){0};
    /* Laying a series out takes a sixth as long as a pruned sweep, and it is often swept again. */
    if (count == 1 && last.values == series->values && last.length == series->length &&
        last.stride == series->stride)
        return;

    table->strip.chained = count == 1;
    table->width = 0;
    for (size_t i = 0; i < count; i++) table->width = greater(table->width, series[i].length);

    /* Infinite samples keep every path out of the columns beyond a series' ends. */
    fill(table->strip.columns, -DTW_DEPTH * pitch, (table->width + strip_height(table)) * pitch,
         INFINITY);
    for (ptrdiff_t lane = 0; lane < lanes; lane++) {
        const dtw_view view = series[count == 1 ? 0 : lane];
        double *first = table->strip.columns + lane * stagger(table) * pitch + lane;
        for (ptrdiff_t c = 0; c < components; c++)
            for (ptrdiff_t j = 0; j < view.length; j++)
                first[j * pitch + c * lanes] = view.values[j * view.stride + c];
    }
}

/* Returns the band as the strips should take it: out of their reach if it shuts out no cell. */
static dtw_range set_walls(dtw_table *table, dtw_range band, ptrdiff_t length) {
    const ptrdiff_t lanes = table->lanes, reach = 2 * strip_height(table) + 2;
    table->strip.walls = NULL;
    if (band.low <= 1 - length && band.high >= table->width - 1)
        return (dtw_range){-length - reach, table->width + reach};

    band = (dtw_range){greater(band.low, -length), lesser(band.high, table->width)};
    double *walls = table->strip.walls = table->wall_memory + (MARGIN - band.low) * lanes;
    fill(walls, (band.low - 2 * DTW_DEPTH) * lanes, (band.high + reach) * lanes, INFINITY);
    for (ptrdiff_t lane = 0; lane < lanes; lane++)
        for (ptrdiff_t offset = band.low; offset <= band.high; offset++)
            walls[(offset + 2 * lane * stagger(table)) * lanes + lane] = 0;
    return band;
}

/* Take up the rows from `top` on, as they stand before step `start`. */
static void begin_strip(dtw_table *table, dtw_view rows, ptrdiff_t top, ptrdiff_t start) {
    dtw_strip *strip = &table->strip;
    const ptrdiff_t lanes = table->lanes, components = (ptrdiff_t)strip->components;
    const ptrdiff_t shift = stagger(table), last = rows.length - 1;
    strip->top = top;
    strip->lag = lesser(strip_height(table) - 1, last - top);
    strip->last_row = (int)(strip->lag % DTW_DEPTH);
    for (ptrdiff_t lane = 0; lane < lanes; lane++)
        for (ptrdiff_t c = 0; c < components; c++)
            for (ptrdiff_t r = 0; r < DTW_DEPTH; r++)
                strip->rows[(r * components + c) * lanes + lane] =
                    rows.values[lesser(top + lane * shift + r, last) * rows.stride + c];

    for (int r = 0; r <= DTW_DEPTH; r++)
        for (int lane = 0; lane < DTW_MAX_LANES; lane++)
            strip->state[0][r][lane] = strip->state[1][r][lane] = INFINITY;
    const double *corner = strip->edge + (start - 1) * lanes;
    if (strip->chained)
        strip->state[1][0][0] = corner[lanes - 1];
    else
        for (ptrdiff_t lane = 0; lane < lanes; lane++) strip->state[1][0][lane] = corner[lane];
}

/* Step from `from` to `to`, or one beyond, with guards outside `clear`. Returns the next step. */
static ptrdiff_t advance(dtw_table *table, ptrdiff_t from, ptrdiff_t to, dtw_range clear) {
    while (from < to) {
        const ptrdiff_t unguarded = from >= clear.low ? lesser(to, clear.high) - from : 0;
        const ptrdiff_t guarded =
            (from < clear.low && clear.low < lesser(to, clear.high) ? clear.low : to) - from;
        const ptrdiff_t steps = ((unguarded > 0 ? unguarded : guarded) + 1) / 2 * 2;
        table->kernels->warp(&table->strip, from, from + steps, unguarded <= 0);
        from += steps;
    }
    return from;
}

static int strip_exceeds(const dtw_table *table, double limit) {
    for (int r = 0; r <= DTW_DEPTH; r++)
        for (ptrdiff_t lane = 0; lane < table->lanes; lane++)
            if (table->strip.state[0][r][lane] <= limit || table->strip.state[1][r][lane] <= limit)
                return 0;
    return 1;
}

void gmsim_table_count_work(dtw_table *table, double cells) {
    const dtw_strip *strip = &table->strip;
    table->cells += cells;
    table->work += cells * ((double)strip->components + (strip->cost == DTW_POWER ? 100 : 0));
    if (table->work < WORK_BETWEEN_POLLS || !table->settings.interrupted) return;
    table->work = 0;
    if (table->settings.interrupted(table->settings.context)) table->status = GMSIM_INTERRUPTED;
}

static double limit_at(const dtw_sweep *sweep, ptrdiff_t row) {
    return sweep->limit - (sweep->rest ? sweep->rest[row] : 0);
}

/* Fill the strip that begins at row `top`. Returns the first column that it left unwritten. */
static ptrdiff_t fill_strip(dtw_table *table, const dtw_sweep *sweep, ptrdiff_t top) {
    const dtw_range band = sweep->band;
    const ptrdiff_t start = greater(greater(table->live.low, 0), top + band.low);
    begin_strip(table, sweep->rows, top, start);
    const ptrdiff_t lag = table->strip.lag, bottom = top + lag;
    const ptrdiff_t end = lesser(table->width - 1, bottom + band.high) + lag + 1;
    const int full = lag == strip_height(table) - 1;
    const dtw_range clear = {top + band.low + 2 * lag, full ? top + band.high : -1};

    /* Past the live columns of the row above, a path can only come from within the strip. */
    const int pruning = sweep->limit < INFINITY;
    ptrdiff_t t = advance(table, start, pruning ? lesser(table->live.high + 2, end) : end, clear);
    while (t < end && !strip_exceeds(table, limit_at(sweep, bottom)))
        t = advance(table, t, lesser(t + STEPS_BETWEEN_PRUNINGS, end), clear);
    gmsim_table_count_work(table, (double)((t - start) * DTW_DEPTH * table->lanes));

    dtw_range *live = &table->live;
    *live = (dtw_range){start, lesser(t, end) - 1 - lag};
    if (pruning) {
        const double limit = limit_at(sweep, bottom);
        while (live->low <= live->high && gmsim_table_cell(table, 0, live->low) > limit)
            live->low++;
        while (live->low <= live->high && gmsim_table_cell(table, 0, live->high) > limit)
            live->high--;
    }
    return t - lag;
}

/* Set some columns of the row above the strip. Chained lanes read only the last of each vector. */
static void fill_edge(dtw_table *table, ptrdiff_t from, ptrdiff_t to, double value) {
    const ptrdiff_t lanes = table->lanes, step = table->strip.chained ? lanes : 1;
    double *edge = table->strip.edge;
    for (ptrdiff_t i = from * lanes + step - 1; i < to * lanes; i += step) edge[i] = value;
}

void gmsim_table_sweep(dtw_table *table, dtw_sweep sweep) {
    const ptrdiff_t height = strip_height(table);
    sweep.band = set_walls(table, sweep.band, sweep.rows.length);

    /* Paths start from zeros in a row before the first. */
    table->live = (dtw_range){-1, sweep.open_start ? table->width - 1 : -1};
    ptrdiff_t written = table->live.high + 1;
    fill_edge(table, -1, written, 0);
    fill_edge(table, written, table->width + height, INFINITY);

    for (ptrdiff_t top = 0; top < sweep.rows.length; top += height) {
        if (table->status != GMSIM_OK || table->live.low > table->live.high ||
            top + sweep.band.low >= table->width) {
            table->live = (dtw_range){0, -1};
            return;
        }
        const ptrdiff_t stale = written;
        written = fill_strip(table, &sweep, top);
        fill_edge(table, written, stale, INFINITY);
    }
}

double gmsim_table_cell(const dtw_table *table, size_t series, ptrdiff_t column) {
    const ptrdiff_t lane = table->strip.chained ? table->strip.lag / DTW_DEPTH : (ptrdiff_t)series;
    if (column < table->live.low || column > table->live.high) return INFINITY;
    return table->strip.edge[column * table->lanes + lane];
}

ptrdiff_t gmsim_table_cheapest(const dtw_table *table) {
    ptrdiff_t best = table->live.low;
    for (ptrdiff_t column = best + 1; column <= table->live.high; column++)
        if (gmsim_table_cell(table, 0, column) < gmsim_table_cell(table, 0, best)) best = column;
    return best;
}
