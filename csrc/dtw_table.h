/* Internal: the warping table, of which only one row is ever held. */
#ifndef GMSIM_DTW_TABLE_H
#define GMSIM_DTW_TABLE_H

#include "kernels.h"

#include <math.h>
#include <stdint.h>

#define DTW_LINE 64

/* A table has room to try any band that is this many times narrower than its longest series. */
#define DTW_TRIAL_SHARE 4

/* A bound on a sum is widened by this factor, so that rounding never prunes the best path. */
#define DTW_SLACK (1 + 1e-8)

/* A stretch of a series: sample i is at values + i * stride, and the stride may be negative. */
typedef struct {
    const double *values;
    ptrdiff_t length, stride;
} dtw_view;

/* The whole numbers from `low` to `high`, inclusive. */
typedef struct {
    ptrdiff_t low, high;
} dtw_range;

typedef struct {
    dtw_view rows;
    dtw_range band;     /* The values of column - row that a path may visit. */
    int open_start;     /* Whether a path may start in any column of the first row. */
    double limit;       /* Paths that cost more may be abandoned. INFINITY when side by side. */
    const double *rest; /* NULL, or for each row a lower bound on the cost of those after it. */
} dtw_sweep;

typedef struct {
    gmsim_dtw_settings settings;
    const gmsim_kernels *kernels;
    gmsim_status status; /* Once this is not GMSIM_OK, sweeps do nothing. */
    dtw_cost first_cost; /* The cost for p, or for DTW_POWER the one that finds its unit. */
    dtw_range band;      /* From the radius. */
    dtw_strip strip;
    dtw_view chained; /* The series along the columns, if it is alone there. */
    size_t longest;
    ptrdiff_t lanes, width;
    dtw_range live; /* The columns of the last row that a path may have reached. */
    double cells;   /* Computed so far. */
    double work;    /* Since the caller was last asked whether to stop. */
    double *memory, *wall_memory;
} dtw_table;

/* Check the settings and the series, and make room for these and any up to `longest`. */
gmsim_status gmsim_table_open(dtw_table *table, const gmsim_dtw_settings *settings,
                              const gmsim_series *series, size_t count, size_t longest);

/* Free the table's memory and return its status. */
gmsim_status gmsim_table_close(dtw_table *table);

/* Lay out one series along the columns, or one for each lane. */
void gmsim_table_set_columns(dtw_table *table, const dtw_view *series, size_t count);

/* Fill the table down to its last row. */
void gmsim_table_sweep(dtw_table *table, dtw_sweep sweep);

/* A cell of the last row, for one of the series along the columns. */
double gmsim_table_cell(const dtw_table *table, size_t series, ptrdiff_t column);

/* The first of the cheapest columns in the last row, for a single series. */
ptrdiff_t gmsim_table_cheapest(const dtw_table *table);

/* Add to the cells computed, and now and then ask the caller whether to stop. */
void gmsim_table_count_work(dtw_table *table, double cells);

static inline double cost_of(const dtw_strip *strip, double distance) {
    if (strip->cost == DTW_POWER) return pow(distance * DTW_SLACK / strip->unit, strip->p);
    return strip->cost == DTW_SQUARE ? distance * distance : distance;
}

static inline double distance_of(const dtw_strip *strip, double cost) {
    if (strip->cost == DTW_POWER) return strip->unit * pow(cost, 1 / strip->p);
    return strip->cost == DTW_SQUARE ? sqrt(cost) : cost;
}

static inline void fill(double *values, ptrdiff_t from, ptrdiff_t to, double value) {
    for (ptrdiff_t i = from; i < to; i++) values[i] = value;
}

/* The first whole cache line in memory that has DTW_LINE bytes to spare. */
static inline double *line_start(double *memory) {
    return memory + (DTW_LINE - (uintptr_t)memory % DTW_LINE) / sizeof(double);
}

static inline dtw_view view_of(const dtw_table *table, gmsim_series series) {
    return (dtw_view){series.values, (ptrdiff_t)series.length, (ptrdiff_t)table->strip.components};
}

static inline ptrdiff_t lesser(ptrdiff_t a, ptrdiff_t b) { return a < b ? a : b; }
static inline ptrdiff_t greater(ptrdiff_t a, ptrdiff_t b) { return a > b ? a : b; }

/* Fail unless the band allows a path between series of these lengths. */
static inline void require_path(dtw_table *table, ptrdiff_t a, ptrdiff_t b) {
    if (!table->settings.open_end && greater(a - b, b - a) > table->band.high)
        table->status = GMSIM_INVALID_ARGUMENT;
}

#endif
