/* The series nearest to a query.
 *
 * Each sample of a candidate costs at least its distance from the range of the query's samples
 * within the radius (Keogh's bound). Candidates are tried in order of that bound, each with the
 * distance to beat as its cutoff, and the bound on the rows still to come tightens the pruning.
 */
#include "dtw_match.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double distance;
    size_t index;
} ranked;

typedef struct {
    dtw_table table;
    double *ceiling, *floor; /* [sample][component]: the query's envelope. */
    double *rest;            /* As in dtw_sweep. */
    ptrdiff_t *queue;
    ranked *bounds;
} search;

static int by_distance(const void *left, const void *right) {
    const ranked *a = left, *b = right;
    if (a->distance != b->distance) return a->distance < b->distance ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Write the largest (sign 1) or least (sign -1) of the samples within the radius of each of
 * `length` positions. The queue holds the samples that could still become it. */
static void write_extremes(const search *work, dtw_view query, ptrdiff_t length, double sign,
                           double *extremes) {
    const ptrdiff_t radius = work->table.band.high, stride = query.stride;
    ptrdiff_t *queue = work->queue, head = 0, tail = 0, next = 0;
    for (ptrdiff_t i = 0; i < length; i++) {
        for (; next < query.length && next <= i + radius; next++) {
            const double value = sign * query.values[next * stride];
            while (tail > head && sign * query.values[queue[tail - 1] * stride] <= value) tail--;
            queue[tail++] = next;
        }
        if (head + 1 < tail && queue[head] < i - radius) head++;
        extremes[i * stride] = query.values[queue[head] * stride];
    }
}

/* Return a lower bound on the candidate's distance, and fill `rest` for it. */
static double lower_bound(const search *work, gmsim_series candidate) {
    const size_t components = work->table.strip.components;
    const dtw_cost cost = work->table.first_cost;
    double sum = 0, largest = 0;
    for (size_t i = candidate.length; i-- > 0;) {
        double square = 0;
        for (size_t k = i * components; k < (i + 1) * components; k++) {
            const double value = candidate.values[k];
            const double below = value < work->ceiling[k] ? value : work->ceiling[k];
            const double gap = value - (below > work->floor[k] ? below : work->floor[k]);
            square += gap * gap;
        }
        work->rest[i] = sum;
        if (cost == DTW_LARGEST)
            largest = square > largest ? square : largest;
        else
            sum += cost == DTW_SQUARE ? square : sqrt(square);
    }
    return cost == DTW_ABSOLUTE ? sum : sqrt(sum + largest);
}

/* Put a candidate in its place among the `wanted` nearest so far, if it has one. */
static void rank(ranked found, size_t wanted, size_t *indices, double *distances) {
    for (size_t place = wanted; place-- > 0;) {
        const ranked held = {distances[place], indices[place]};
        if (by_distance(&found, &held) >= 0) return;
        if (place + 1 < wanted)
            distances[place + 1] = held.distance, indices[place + 1] = held.index;
        distances[place] = found.distance, indices[place] = found.index;
    }
}

static void find_nearest(search *work, gmsim_series query, const gmsim_series *candidates,
                         size_t count, size_t wanted, size_t *indices, double *distances) {
    dtw_table *table = &work->table;
    /* With an open end a sample may go unmatched, and then bounds nothing. */
    const int bounded = !table->settings.open_start && !table->settings.open_end;
    for (size_t i = 0; i < count; i++) {
        require_path(table, (ptrdiff_t)query.length, (ptrdiff_t)candidates[i].length);
        work->bounds[i] = (ranked){bounded ? lower_bound(work, candidates[i]) : 0, i};
    }
    qsort(work->bounds, count, sizeof *work->bounds, by_distance);

    for (size_t place = 0; place < wanted; place++)
        distances[place] = INFINITY, indices[place] = count;
    for (size_t i = 0; i < count && table->status == GMSIM_OK; i++) {
        const size_t index = work->bounds[i].index;
        const double cutoff = distances[wanted - 1];
        if (work->bounds[i].distance > cutoff * DTW_SLACK) return;
        if (bounded) lower_bound(work, candidates[index]);
        const dtw_match match =
            gmsim_table_match(table, candidates[index], query, cutoff, bounded ? work->rest : NULL);
        rank((ranked){match.distance, index}, wanted, indices, distances);
    }
}

gmsim_status gmsim_dtw_nearest(gmsim_series query, const gmsim_series *candidates, size_t count,
                               const gmsim_dtw_settings *settings, size_t wanted, size_t *indices,
                               double *distances) {
    if (!query.values || !query.length || !wanted || wanted > count || !indices || !distances)
        return GMSIM_INVALID_ARGUMENT;
    search work;
    const gmsim_status status =
        gmsim_table_open(&work.table, settings, candidates, count, query.length);
    if (status != GMSIM_OK) return status;

    const size_t longest = work.table.longest, components = work.table.strip.components;
    work.rest = malloc(longest * (1 + 2 * components) * sizeof *work.rest);
    work.queue = malloc(query.length * sizeof *work.queue);
    work.bounds = malloc(count * sizeof *work.bounds);
    if (work.rest && work.queue && work.bounds) {
        work.ceiling = work.rest + longest;
        work.floor = work.ceiling + longest * components;
        dtw_view component = view_of(&work.table, query);
        for (size_t c = 0; c < components; c++) {
            component.values = query.values + c;
            write_extremes(&work, component, (ptrdiff_t)longest, 1, work.ceiling + c);
            write_extremes(&work, component, (ptrdiff_t)longest, -1, work.floor + c);
        }
        find_nearest(&work, query, candidates, count, wanted, indices, distances);
    } else {
        work.table.status = GMSIM_OUT_OF_MEMORY;
    }
    free(work.rest);
    free(work.queue);
    free(work.bounds);
    return gmsim_table_close(&work.table);
}
