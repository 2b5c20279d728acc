/* Internal: several pairs in a narrow band, each in a lane of its own. */
#ifndef GMSIM_DTW_BAND_H
#define GMSIM_DTW_BAND_H

#include "dtw_table.h"

typedef struct {
    dtw_table *table; /* For its settings, its kernels and its status. */
    const gmsim_series *series;
    size_t count;
    double *rows, *columns, *cells, *memory;
} dtw_band;

/* Whether the table's settings allow this way, and it is the faster for so many pairs at once. */
int gmsim_band_suits(const dtw_table *table, size_t pairs);

/* Lay out up to one series for each lane. Returns 0, and fails the table, for want of memory. */
int gmsim_band_open(dtw_band *band, dtw_table *table, const gmsim_series *series, size_t count);

/* Write the distance from `other` to each of the band's series, unless the table fails. */
void gmsim_band_match(dtw_band *band, gmsim_series other, double *distances);

/* The same, from the band's own series `shift` places further on, counting round the end. */
void gmsim_band_match_own(dtw_band *band, size_t shift, double *distances);

void gmsim_band_close(dtw_band *band);

#endif
