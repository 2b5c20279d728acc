/* Dynamic time warping against a plain full table, on every instruction set. */
#include "check.h"

#include <math.h>

#define LONGEST 130
#define MOST_COMPONENTS 4
#define COUNT 19
#define TRIALS (QUICK ? 150 : 600)

static double samples[COUNT][LONGEST * MOST_COMPONENTS];

static size_t random_below(size_t bound) { return (size_t)(uniform() * (double)bound); }

static size_t difference(size_t a, size_t b) { return a > b ? a - b : b - a; }

static int close_to(double value, double expected) {
    return fabs(value - expected) <= 1e-11 * expected;
}

static double extended(const gmsim_dtw_settings *settings, double cost, gmsim_series a, size_t i,
                       gmsim_series b, size_t j) {
    const size_t width = settings->components;
    double square = 0;
    for (size_t c = 0; c < width; c++)
        square += pow(a.values[i * width + c] - b.values[j * width + c], 2);
    return isinf(settings->p) ? fmax(cost, sqrt(square)) : cost + pow(square, settings->p / 2);
}

static double root(const gmsim_dtw_settings *settings, double cost) {
    return isinf(settings->p) ? cost : pow(cost, 1 / settings->p);
}

static double plain_whole(gmsim_series whole, gmsim_series other,
                          const gmsim_dtw_settings *settings) {
    static double table[LONGEST + 1][LONGEST + 1];
    double best = INFINITY;
    for (size_t i = 0; i <= whole.length; i++)
        for (size_t j = 0; j <= other.length; j++) {
            table[i][j] = i == 0 && (j == 0 || settings->open_start) ? 0 : INFINITY;
            if (i == 0 || j == 0 || difference(i, j) > settings->radius) continue;
            const double least = fmin(table[i - 1][j - 1], fmin(table[i - 1][j], table[i][j - 1]));
            table[i][j] = extended(settings, least, whole, i - 1, other, j - 1);
            if (i == whole.length && (j == other.length || settings->open_end))
                best = fmin(best, table[i][j]);
        }
    return root(settings, best);
}

static double plain(gmsim_series a, gmsim_series b, const gmsim_dtw_settings *settings) {
    return fmin(plain_whole(a, b, settings), plain_whole(b, a, settings));
}

/* Draw settings, and series that they allow. Coarse samples make many paths tie. */
static gmsim_dtw_settings draw(size_t longest, gmsim_series *series) {
    static const double powers[] = {2, 2, 2, 1, 1, 3, 0.5, 1.7, INFINITY};
    gmsim_dtw_settings settings = gmsim_dtw_defaults();
    settings.isa = isa;
    settings.p = powers[random_below(sizeof powers / sizeof *powers)];
    settings.components = random_below(2) ? 1 : 1 + random_below(MOST_COMPONENTS);
    settings.open_start = !random_below(5);
    settings.open_end = !random_below(5);
    const size_t length = 1 + random_below(longest),
                 spread = 1 + random_below(1 + random_below(length));
    const size_t levels = random_below(4) ? 1000 : 3;
    if (random_below(3))
        settings.radius =
            (settings.open_end ? 0 : spread - 1) + random_below(1 + random_below(length));
    for (size_t k = 0; k < COUNT; k++) {
        series[k] = (gmsim_series){samples[k], length - random_below(spread)};
        for (size_t i = 0; i < length * settings.components; i++)
            samples[k][i] =
                (double)random_below(levels) / (double)levels + (i ? 0.8 * samples[k][i - 1] : 0);
    }
    return settings;
}

static double distance(gmsim_series a, gmsim_series b, const gmsim_dtw_settings *settings,
                       double cutoff) {
    double found = NAN;
    CHECK(gmsim_dtw(a, b, settings, cutoff, &found) == GMSIM_OK);
    return found;
}

static void test_pair(gmsim_series a, gmsim_series b, const gmsim_dtw_settings *settings) {
    const double found = distance(a, b, settings, INFINITY);
    CHECK(close_to(found, plain(a, b, settings)));
    CHECK(distance(b, a, settings, INFINITY) == found);
    CHECK(distance(a, b, settings, found) == found);
    CHECK(distance(a, b, settings, 1.3 * found) == found);
    CHECK(found == 0 || isinf(distance(a, b, settings, nextafter(found, 0))));
    CHECK(found == 0 || isinf(distance(a, b, settings, 0.5 * found)));
}

static void test_path(gmsim_series a, gmsim_series b, const gmsim_dtw_settings *settings) {
    size_t path[4 * LONGEST], length = 0;
    double found = NAN, cost = 0;
    CHECK(gmsim_dtw_path(a, b, settings, path, &length, &found) == GMSIM_OK && length > 0);
    for (const size_t *at = path; at < path + 2 * length; at += 2) {
        CHECK(difference(at[0], at[1]) <= settings->radius);
        CHECK(at == path ||
              (at[0] - at[-2] <= 1 && at[1] - at[-1] <= 1 && at[0] + at[1] > at[-2] + at[-1]));
        cost = extended(settings, cost, a, at[0], b, at[1]);
    }
    const int starts[] = {path[0] == 0, path[1] == 0};
    const int ends[] = {path[2 * length - 2] == a.length - 1, path[2 * length - 1] == b.length - 1};
    CHECK((starts[0] && ends[0]) || (starts[1] && ends[1]));
    CHECK(settings->open_start || (starts[0] && starts[1]));
    CHECK(settings->open_end || (ends[0] && ends[1]));
    CHECK(found == distance(a, b, settings, INFINITY) && close_to(root(settings, cost), found));
}

static void test_matrix_and_nearest(const gmsim_series *series,
                                    const gmsim_dtw_settings *settings) {
    double matrix[COUNT * COUNT], distances[3];
    size_t indices[3];
    CHECK(gmsim_dtw_matrix(series, COUNT, settings, NULL, matrix) == GMSIM_OK);
    for (size_t i = 0; i < COUNT; i++)
        for (size_t j = 0; j <= i; j++) {
            CHECK(matrix[i * COUNT + j] == distance(series[i], series[j], settings, INFINITY));
            CHECK(matrix[i * COUNT + j] == matrix[j * COUNT + i]);
        }

    const double *row = matrix + 1;
    CHECK(gmsim_dtw_nearest(series[0], series + 1, COUNT - 1, settings, 3, indices, distances) ==
          GMSIM_OK);
    for (size_t place = 0; place < 3; place++) {
        size_t before = 0;
        for (size_t j = 0; j < COUNT - 1; j++)
            before +=
                row[j] < distances[place] || (row[j] == distances[place] && j < indices[place]);
        CHECK(before == place && distances[place] == row[indices[place]]);
    }
}

/* Blocks of any shape tile a matrix, and each writes only its own elements. */
static void check_blocks(const gmsim_series *series, const gmsim_dtw_settings *settings) {
    double whole[COUNT * COUNT], part[COUNT * COUNT];
    const size_t row = random_below(COUNT), column = random_below(COUNT);
    const gmsim_block block = {row, row + 1 + random_below(COUNT - row), column, COUNT};
    for (size_t i = 0; i < COUNT * COUNT; i++) part[i] = -1;
    CHECK(gmsim_dtw_matrix(series, COUNT, settings, NULL, whole) == GMSIM_OK);
    CHECK(gmsim_dtw_matrix(series, COUNT, settings, &block, part) == GMSIM_OK);
    for (size_t j = 0; j < COUNT; j++)
        for (size_t i = 0; i <= j; i++) {
            const int inside = i >= row && i < block.end_row && j >= column;
            CHECK(part[i * COUNT + j] == (inside ? whole[i * COUNT + j] : -1));
            CHECK(close_to(whole[j * COUNT + i], plain(series[i], series[j], settings)));
        }
}

/* Narrow bands of either parity, and no band, for series of one length and of several. */
static void test_pairs_in_lanes(void) {
    for (size_t trial = 0; trial < (QUICK ? 16 : 64); trial++) {
        gmsim_dtw_settings settings = gmsim_dtw_defaults();
        gmsim_series series[COUNT];
        settings.isa = isa;
        settings.p = 1 + (double)random_below(2);
        settings.radius = trial % 4 == 3 ? GMSIM_NO_RADIUS : trial / 4;
        const size_t spread = trial % 4 == 0 ? trial / 4 + 1 : 1;
        for (size_t k = 0; k < COUNT; k++) {
            series[k] = (gmsim_series){samples[k], 40 - random_below(spread)};
            for (size_t i = 0; i < series[k].length; i++) samples[k][i] = uniform();
        }
        check_blocks(series, &settings);
        test_pair(series[0], series[1], &settings);
    }
}

/* Long series are pruned by a trial's bound, but not under a cutoff. Bursts prune well, and noise
 * does not, so that a matrix is filled in each of its two ways. */
static void test_long_series(void) {
    enum { LONG = 1200, FEW = 16 };
    static double values[FEW][LONG];
    for (int kind = 0; kind < (QUICK ? 1 : 4); kind++) {
        gmsim_dtw_settings settings = gmsim_dtw_defaults();
        gmsim_series series[FEW];
        double matrix[FEW * FEW];
        settings.isa = isa;
        settings.p = kind == 1 ? 1 : 2;
        settings.radius = kind == 2 ? 1100 : GMSIM_NO_RADIUS;
        settings.open_start = kind == 3;
        for (size_t k = 0; k < FEW; k++) {
            series[k] = (gmsim_series){values[k], LONG - random_below(90)};
            for (int i = 0; i < LONG; i++)
                values[k][i] = (uniform() - 0.5) * (kind == 1 ? 1 : exp(-i / 200.0));
        }
        const gmsim_block block = {0, 2, FEW - 8, FEW};
        CHECK(gmsim_dtw_matrix(series, FEW, &settings, &block, matrix) == GMSIM_OK);
        for (size_t i = 0; i < block.end_row; i++)
            for (size_t j = block.first_column; j < FEW; j++)
                CHECK(matrix[i * FEW + j] == distance(series[i], series[j], &settings, 1e100));
    }
}

static int always(void *calls) { return ++*(int *)calls; }

static void test_failures(void) {
    static const double zeros[40000];
    const gmsim_series three = {zeros, 3}, six = {zeros, 6}, all = {zeros, 40000};
    gmsim_dtw_settings settings = gmsim_dtw_defaults();
    double found;
    int calls = 0;
    CHECK(gmsim_dtw(three, (gmsim_series){zeros, 0}, NULL, INFINITY, &found) ==
          GMSIM_INVALID_ARGUMENT);
    CHECK(gmsim_dtw(three, six, NULL, NAN, &found) == GMSIM_INVALID_ARGUMENT);
    settings.radius = 2;
    CHECK(gmsim_dtw(three, six, &settings, INFINITY, &found) == GMSIM_INVALID_ARGUMENT);
    settings.p = 0;
    CHECK(gmsim_dtw(six, six, &settings, INFINITY, &found) == GMSIM_INVALID_ARGUMENT);

    settings = gmsim_dtw_defaults();
    settings.interrupted = always;
    settings.context = &calls;
    CHECK(gmsim_dtw(all, all, &settings, INFINITY, &found) == GMSIM_INTERRUPTED && calls == 1);
}

static void test_random_series(void) {
    for (int trial = 0; trial < TRIALS; trial++) {
        gmsim_series series[COUNT];
        const gmsim_dtw_settings settings = draw(trial % 3 ? LONGEST : 30, series);
        test_pair(series[0], series[1], &settings);
        test_path(series[0], series[1], &settings);
        if (trial % 10 == 0) test_matrix_and_nearest(series, &settings);
    }
}

int main(void) {
    on_each_isa(test_random_series);
    on_each_isa(test_pairs_in_lanes);
    on_each_isa(test_long_series);
    test_failures();
    return check_summary();
}
