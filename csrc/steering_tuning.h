/* Internal: every constant that shapes a steered motion. */
#ifndef GMSIM_STEERING_TUNING_H
#define GMSIM_STEERING_TUNING_H

#define ROUNDS 4
#define DAMPING 0.05

/* ---- The first guess ---- */

#define STEPS_A_CELL 8
/* How many seconds the energy takes to rise before the first mark, and to fall after the last. */
#define RISE_S 1.0
#define FALL_S 3.0
#define VELOCITY_RISE_S 2.0
#define VELOCITY_FALL_S 8.0
/* By then the logarithm of its rate has dropped so far; and before it, so far below its peak. */
#define EDGE_DROP 3.0
#define ONSET_DROP 7.0

/* ---- Filters ---- */

/* Nothing passes below the first, and all above the second, up to a share of Nyquist. */
#define STOP_HZ 0.015
#define PASS_HZ 0.035
#define TOP_TAPER 0.94
/* The deep part lies below this, and is steered in full once its share of the velocity's energy,
 * times a gain, reaches 1. */
#define DEEP_HZ 1.0
#define DEEP_GAIN 1.3

/* ---- Envelopes ---- */

/* An envelope overshoots, as it acts on only part of the motion. */
#define OVERSHOOT 1.4
#define LEAST_LOG_GAIN (-1.2)
#define MOST_LOG_GAIN 1.1
/* A share of the energy that is too small to steer by. */
#define FAINT_SHARE 2e-4
/* A part is cut in full once its share of the energy, times this, reaches 1. */
#define BLAME 1.5
/* The first knot precedes the first mark by no more than this. */
#define LONGEST_LEAD_S 1.0
/* Each corner is rounded off over this time, or it would be a step in the acceleration. */
#define CORNER_S 0.16

/* ---- Peaks ---- */

/* A sample is stretched as its square's share of the peak's, to the power of the order. */
#define PGV_ORDER 2
#define PGA_ORDER 3
#define MOST_PGV_SQUEEZE 0.15
#define MOST_PGA_SQUEEZE 0.12
#define MOST_STRETCH 0.25
/* A record's high frequencies come in bursts, so the treble's crests are stretched in each round.
 */
#define TREBLE_ORDER 1
#define TREBLE_STRETCH 0.14
/* The velocity that a stretched acceleration adds dies away at this rate, per second and per hertz
 * of the central frequency, which is held between two bounds. */
#define FADING 4.0
#define LEAST_FADING_HZ 1.0
#define MOST_FADING_HZ 20.0

/* ---- The gain in frequency ---- */

/* Its logarithm is linear in ln f between nodes: the lowest band edge, each period down to the
 * shortest, and the top ones. */
#define SHORTEST_NODE_S 0.05
#define TOP_NODES_HZ 28, 40, 70
#define SLICES_AN_OCTAVE 12
/* The weights of the misfits, where an oscillator's is 1. */
#define PGA_WEIGHT 0.8
#define PGV_WEIGHT 1.0
#define FOURIER_WEIGHT 0.5
#define ENERGY_WEIGHT 1.2
/* No oscillator speaks for a band above this, so its Fourier amplitude counts as one. */
#define UNWATCHED_HZ 50.0
/* The penalties on a rough gain, and on one that departs from a constant. */
#define ROUGHNESS 0.08
#define UNEVENNESS 0.05
#define LARGEST_STEP 2.0

#endif
