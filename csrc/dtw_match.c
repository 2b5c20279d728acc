/* The best path of one pair, under any settings. */
#include "dtw_match.h"

#include <float.h>
#include <math.h>

/* In a narrower band, pruning saves less than it costs to find a bound. */
#define LEAST_RADIUS_TO_BOUND 100
/* A trial pays only in a table much wider than the strips' slant, which grows with the lanes. */
#define LEAST_TRIAL_WIDTH_PER_LANE 128
/* A trial lets a sample move by its series' length over this. */
#define TRIAL_MARGIN_SHARE 16

/* The best path through all of `whole`, and through as much of `other` as its ends require. */
static dtw_match match_whole(dtw_table *table, gmsim_series whole, gmsim_series other,
                             double cutoff, const double *rest) {
    const dtw_view columns = view_of(table, other);
    gmsim_table_set_columns(table, &columns, 1);
    gmsim_table_sweep(table,
                      (dtw_sweep){.rows = view_of(table, whole),
                                  .band = table->band,
                                  .open_start = table->settings.open_start,
                                  .limit = cost_of(&table->strip, cutoff) * DTW_SLACK + DBL_MIN,
                                  .rest = rest});
    const ptrdiff_t end =
        table->settings.open_end ? gmsim_table_cheapest(table) : columns.length - 1;
    const double distance = distance_of(&table->strip, gmsim_table_cell(table, 0, end));
    return (dtw_match){.distance = distance <= cutoff ? distance : INFINITY, .end = end};
}

static dtw_match match_either(dtw_table *table, gmsim_series a, gmsim_series b, double cutoff,
                              const double *rest) {
    const dtw_match match = match_whole(table, a, b, cutoff, rest);
    if (!table->settings.open_start && !table->settings.open_end) return match;
    dtw_match swapped = match_whole(table, b, a, fmin(cutoff, match.distance), NULL);
    swapped.swapped = 1;
    return swapped.distance < match.distance ? swapped : match;
}

/* An upper bound on the distance for p = 1 or 2: that of the path which runs down the diagonal and
 * then along the edge. Every band allows it. */
static double diagonal_bound(const dtw_strip *strip, gmsim_series a, gmsim_series b) {
    double sum = 0;
    for (size_t i = 0; i < a.length || i < b.length; i++) {
        const double *x = a.values + (i < a.length ? i : a.length - 1) * strip->components;
        const double *y = b.values + (i < b.length ? i : b.length - 1) * strip->components;
        double square = DBL_MIN;
        for (size_t c = 0; c < strip->components; c++) square += (x[c] - y[c]) * (x[c] - y[c]);
        sum += strip->cost == DTW_SQUARE ? square : sqrt(square);
    }
    return distance_of(strip, sum) * DTW_SLACK;
}

/* The diagonals from that of the start to that of the end, and a margin on each side. */
static dtw_range trial_band(const dtw_table *table, gmsim_series a, gmsim_series b) {
    const ptrdiff_t rows = (ptrdiff_t)a.length, columns = (ptrdiff_t)b.length;
    const ptrdiff_t margin = lesser(rows, columns) / TRIAL_MARGIN_SHARE;
    return (dtw_range){greater(lesser(columns - rows, 0) - margin, table->band.low),
                       lesser(greater(columns - rows, 0) + margin, table->band.high)};
}

int gmsim_table_has_trial(const dtw_table *table, gmsim_series a, gmsim_series b) {
    const dtw_range band = trial_band(table, a, b);
    const ptrdiff_t reach = lesser(table->band.high, (ptrdiff_t)b.length);
    return table->first_cost != DTW_LARGEST && !table->settings.open_end &&
           reach >= LEAST_TRIAL_WIDTH_PER_LANE * table->lanes &&
           (band.high - band.low) * DTW_TRIAL_SHARE <= reach;
}

/* A tighter upper bound: the best path near the diagonal. On accelerograms it is close to the
 * distance, and about half of the table can then be pruned. */
static double trial_bound(dtw_table *table, gmsim_series a, gmsim_series b) {
    const dtw_view columns = view_of(table, b);
    gmsim_table_set_columns(table, &columns, 1);
    gmsim_table_sweep(
        table,
        (dtw_sweep){.rows = view_of(table, a), .band = trial_band(table, a, b), .limit = INFINITY});
    return distance_of(&table->strip, gmsim_table_cell(table, 0, columns.length - 1));
}

dtw_match gmsim_table_match(dtw_table *table, gmsim_series a, gmsim_series b, double cutoff,
                            const double *rest) {
    require_path(table, (ptrdiff_t)a.length, (ptrdiff_t)b.length);
    dtw_strip *strip = &table->strip;
    strip->cost = table->first_cost;
    if (strip->cost != DTW_LARGEST && table->band.high >= LEAST_RADIUS_TO_BOUND &&
        !table->settings.open_end && isinf(cutoff))
        cutoff = gmsim_table_has_trial(table, a, b) ? trial_bound(table, a, b)
                                                    : diagonal_bound(strip, a, b);
    const dtw_match first = match_either(table, a, b, cutoff, rest);
    if (strip->cost != DTW_LARGEST || isinf(strip->p) || first.distance == 0 ||
        isinf(first.distance))
        return first;

    /* In units of the distance for infinite p, the best path costs between 1 and its length, so
     * no p can make it overflow or vanish. */
    strip->cost = DTW_POWER;
    strip->unit = first.distance;
    return match_either(table, a, b, cutoff, NULL);
}
