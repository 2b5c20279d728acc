/* Make a motion that matches a design spectrum, and print its times in s and accelerations in g.
 *
 *   cc -std=c99 -O2 -Icsrc examples/design_motion.c csrc/[a-z]*.c -lm
 *   ./a.out [SEED] > motion.txt
 */
#include "gmsim.h"

#include <stdio.h>
#include <stdlib.h>

static void require(gmsim_status status) {
    if (status == GMSIM_OK) return;
    fprintf(stderr, "gmsim: %s\n", gmsim_status_message(status));
    exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
    /* The corners are enough: a PGA, a plateau, then constant velocity and constant displacement.
     */
    const double periods[] = {0, 0.15, 0.5, 2, 8}, psa_g[] = {0.4, 1, 1, 0.25, 0.0156};
    const gmsim_motion_request request = {.periods = periods,
                                          .spectrum = psa_g,
                                          .count = 5,
                                          .duration = 15,
                                          .seed = argc > 1 ? strtoull(argv[1], NULL, 10) : 1};
    size_t length;
    require(gmsim_simulate_motion(&request, NULL, &length, NULL));
    double *acceleration = malloc(length * sizeof(double)), misfit;
    require(acceleration ? gmsim_simulate_motion(&request, acceleration, &length, &misfit)
                         : GMSIM_OUT_OF_MEMORY);

    for (size_t n = 0; n < length; n++) printf("%.2f %.9e\n", 0.01 * (double)n, acceleration[n]);
    fprintf(stderr, "%lu samples, misfit %.2f\n", (unsigned long)length, misfit);
    free(acceleration);
    return EXIT_SUCCESS;
}
