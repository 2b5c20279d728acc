/* Internal: matching one pair by sweeps of the warping table. */
#ifndef GMSIM_DTW_MATCH_H
#define GMSIM_DTW_MATCH_H

#include "dtw_table.h"

/* The best path of a pair. It ends at sample `end` of one series and at the last of the other. */
typedef struct {
    double distance;
    int swapped; /* Whether `end` is a sample of a, rather than of b. */
    ptrdiff_t end;
} dtw_match;

/* Match a pair under the table's settings. `rest` is as in dtw_sweep, for a at `first_cost`. */
dtw_match gmsim_table_match(dtw_table *table, gmsim_series a, gmsim_series b, double cutoff,
                            const double *rest);

/* Whether matching begins with a trial in a narrow band, whose distance bounds the true one. */
int gmsim_table_has_trial(const dtw_table *table, gmsim_series a, gmsim_series b);

#endif
