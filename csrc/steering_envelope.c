/* The smooth gains in time that set how a motion's energy builds up. */
#include "steering.h"

/* Write the energy before the first place, between each two, and after the last. */
static void energies(const motion *m, const float *series, const double *places, size_t count,
                     double *held) {
    const size_t length = m->plan->length;
    size_t first = 0;
    double taken = 0; /* of the sample `first`, by the stretch before */
    for (size_t i = 0; i <= count; i++) {
        const double edge = i < count ? clipped(places[i] + 1, 1, (double)length) : (double)length;
        const size_t end = (size_t)edge;
        const double share = end < length ? (edge - (double)end) * square(series[end]) : 0;
        held[i] = m->kernels->dot(series + first, series + first, end - first) + share - taken;
        first = end;
        taken = share;
    }
}

/* Write the broken line through the knots, after a moving mean, which changes only its corners. */
static void draw(const motion *m, const double *knots, const double *gains, size_t count,
                 float *envelope) {
    const size_t length = m->plan->length;
    double slopes[MOST_MARKS + 2] = {0}; /* before each knot, and after the last */
    for (size_t i = 1; i < count; i++)
        slopes[i] = (gains[i] - gains[i - 1]) / (knots[i] - knots[i - 1]);

    for (size_t i = 0, first = 0; i <= count; i++) {
        const size_t end = i < count ? index_from(knots[i], length) : length, from = i ? i - 1 : 0;
        const double offset = gains[from] + slopes[i] * ((double)first - knots[from]);
        m->kernels->line(envelope + first, (float)offset, (float)slopes[i], end - first);
        first = end;
    }
    const double width = floor(CORNER_S / m->plan->dt + 0.5), reach = (width - 1) / 2;
    for (size_t i = 0; i < count; i++) {
        const double bend = (slopes[i + 1] - slopes[i]) / width;
        const size_t end = index_from(knots[i] + reach, length);
        for (size_t n = index_from(knots[i] - reach, length); n < end; n++) {
            /* How far the mean reaches past the knot, and the number of its samples there. */
            const double past = reach - fabs((double)n - knots[i]), samples = floor(past) + 1;
            envelope[n] += (float)(bend * samples * (past - (samples - 1) / 2));
        }
    }
}

void gmsim_envelope(const motion *m, const float *whole, const float *part, const float *rest,
                    build_up aim, float *envelope) {
    const fraction_list *fractions = aim.fractions;
    const size_t count = fractions->count;
    double places[MOST_MARKS] = {0}, total[MOST_MARKS + 1], own[MOST_MARKS + 1] = {0};
    double others[MOST_MARKS + 1] = {0}, knots[MOST_MARKS + 1], gains[MOST_MARKS + 1], energy = 0;
    for (size_t i = 0; i < count; i++) places[i] = place_of(m, aim.marks[i]);
    energies(m, whole, places, count, total);
    if (rest) {
        energies(m, part, places, count, own);
        energies(m, rest, places, count, others);
    }
    for (size_t i = 0; i <= count; i++) energy += total[i];

    for (size_t i = 0; i <= count; i++) {
        const double due = (i < count ? fractions->at[i] : 1) - (i ? fractions->at[i - 1] : 0);
        const double lack = log((due + FAINT_SHARE) / (total[i] / energy + FAINT_SHARE)) / 2;
        /* Where an excess is the other part's doing, this one is spared. */
        const double blame =
            lack > 0 || !rest ? 1 : fmin(1, BLAME * own[i] / (own[i] + others[i] + 1e-300));
        gains[i] = exp(aim.strength * blame * clipped(lack, LEAST_LOG_GAIN, MOST_LOG_GAIN));
    }

    /* The half sample centres the envelope on the backward differences. */
    for (size_t i = 0; i < count; i++) places[i] += 0.5;
    knots[0] = places[0] - fmin((places[1] - places[0]) / 2, LONGEST_LEAD_S / m->plan->dt);
    for (size_t i = 1; i < count; i++) knots[i] = (places[i - 1] + places[i]) / 2;
    knots[count] = 2 * places[count - 1] - knots[count - 1];
    draw(m, knots, gains, count + 1, envelope);
}
