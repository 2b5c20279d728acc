/* The warping path in linear memory, by Hirschberg's method: sweep the upper half of the table
 * forwards and the lower half backwards, find where the path crosses between them, and recur. */
#include "dtw_match.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    dtw_table table;
    dtw_view rows, columns;
    int swapped;
    double *upper; /* The last row of the upper half. */
    size_t *path, length;
} tracer;

typedef struct {
    dtw_range rows, columns;
} box;

/* Where the path leaves the upper half, and where it enters the lower. */
typedef struct {
    ptrdiff_t from, to;
} crossing;

static ptrdiff_t size_of(dtw_range range) { return range.high - range.low + 1; }

static dtw_view stretch(dtw_view view, dtw_range range, int backwards) {
    return (dtw_view){view.values + (backwards ? range.high : range.low) * view.stride,
                      size_of(range), backwards ? -view.stride : view.stride};
}

/* Sweep a box from its first corner, or from its last. */
static void sweep_box(tracer *trace, box part, int backwards) {
    const dtw_view columns = stretch(trace->columns, part.columns, backwards);
    const ptrdiff_t radius = trace->table.band.high;
    const ptrdiff_t centre =
        backwards ? part.columns.high - part.rows.high : part.rows.low - part.columns.low;
    gmsim_table_set_columns(&trace->table, &columns, 1);
    gmsim_table_sweep(&trace->table, (dtw_sweep){.rows = stretch(trace->rows, part.rows, backwards),
                                                 .band = {centre - radius, centre + radius},
                                                 .limit = INFINITY});
}

/* Of equally cheap crossings, this takes the nearest to the box's diagonal. */
static crossing best_crossing(tracer *trace, box part, ptrdiff_t middle) {
    const dtw_table *table = &trace->table;
    const ptrdiff_t width = size_of(part.columns);
    sweep_box(trace, (box){{part.rows.low, middle - 1}, part.columns}, 0);
    for (ptrdiff_t j = 0; j < width; j++) trace->upper[j] = gmsim_table_cell(table, 0, j);
    sweep_box(trace, (box){{middle, part.rows.high}, part.columns}, 1);

    const double diagonal =
        (double)width * (double)(middle - part.rows.low) / (double)size_of(part.rows);
    crossing best = {0, 0};
    double least = INFINITY, nearest = INFINITY;
    for (ptrdiff_t to = 0; to < width; to++) {
        const ptrdiff_t from = to > 0 && trace->upper[to - 1] <= trace->upper[to] ? to - 1 : to;
        const double upper = trace->upper[from], lower = gmsim_table_cell(table, 0, width - 1 - to);
        const double cost = table->strip.cost == DTW_LARGEST ? fmax(upper, lower) : upper + lower;
        const double stray = fabs((double)to - diagonal);
        if (cost < least || (cost == least && stray < nearest))
            best = (crossing){from, to}, least = cost, nearest = stray;
    }
    return (crossing){part.columns.low + best.from, part.columns.low + best.to};
}

/* Append the best path from the box's first corner to its last. */
static void trace_box(tracer *trace, box part) {
    if (trace->table.status != GMSIM_OK) return;
    if (size_of(part.rows) > 1 && size_of(part.columns) > 1) {
        const ptrdiff_t middle = part.rows.low + size_of(part.rows) / 2;
        const crossing cross = best_crossing(trace, part, middle);
        trace_box(trace, (box){{part.rows.low, middle - 1}, {part.columns.low, cross.from}});
        trace_box(trace, (box){{middle, part.rows.high}, {cross.to, part.columns.high}});
        return;
    }
    for (ptrdiff_t i = part.rows.low; i <= part.rows.high; i++)
        for (ptrdiff_t j = part.columns.low; j <= part.columns.high; j++) {
            size_t *step = trace->path + 2 * trace->length++;
            step[trace->swapped] = (size_t)i;
            step[!trace->swapped] = (size_t)j;
        }
}

static void trace_match(tracer *trace, gmsim_series a, gmsim_series b, dtw_match match) {
    trace->swapped = match.swapped;
    trace->rows = view_of(&trace->table, match.swapped ? b : a);
    trace->columns = view_of(&trace->table, match.swapped ? a : b);
    box all = {{0, trace->rows.length - 1}, {0, match.end}};
    if (trace->table.settings.open_start) {
        sweep_box(trace, all, 1);
        all.columns.low = match.end - gmsim_table_cheapest(&trace->table);
    }
    trace_box(trace, all);
}

gmsim_status gmsim_dtw_path(gmsim_series a, gmsim_series b, const gmsim_dtw_settings *settings,
                            size_t *path, size_t *length, double *distance) {
    if (!path || !length || !distance) return GMSIM_INVALID_ARGUMENT;
    const gmsim_series pair[] = {a, b};
    tracer trace = {.path = path};
    const gmsim_status status = gmsim_table_open(&trace.table, settings, pair, 2, 0);
    if (status != GMSIM_OK) return status;
    trace.upper = malloc((a.length + b.length) * sizeof *trace.upper);
    if (!trace.upper) trace.table.status = GMSIM_OUT_OF_MEMORY;

    const dtw_match match = gmsim_table_match(&trace.table, a, b, INFINITY, NULL);
    if (match.distance < INFINITY) trace_match(&trace, a, b, match);
    *distance = match.distance;
    *length = trace.length;
    free(trace.upper);
    return gmsim_table_close(&trace.table);
}
