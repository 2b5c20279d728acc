/* Vector kernel: raise an envelope's peaks to take in some points, a direction in each lane. */
#include <math.h>

KERNEL void widen(orbit_envelope *envelope, const orbit_compass *compass, const orbit_point *points,
                  size_t count) {
    lanes least = lanes_splat(INFINITY);
    for (int first = 0; first < ORBIT_DIRECTIONS; first += ORBIT_VECTORS * LANES) {
        lanes cosine[ORBIT_VECTORS], sine[ORBIT_VECTORS], peak[ORBIT_VECTORS];
        GMSIM_UNROLL
        for (int v = 0; v < ORBIT_VECTORS; v++) {
            cosine[v] = lanes_load(compass->cosine + first + v * LANES);
            sine[v] = lanes_load(compass->sine + first + v * LANES);
            peak[v] = lanes_load(envelope->peaks + first + v * LANES);
        }
        for (size_t n = 0; n < count; n++) {
            const lanes x = lanes_splat(points[n].x), y = lanes_splat(points[n].y);
            GMSIM_UNROLL
            for (int v = 0; v < ORBIT_VECTORS; v++) {
                const lanes along = lanes_fma(x, cosine[v], lanes_mul(y, sine[v]));
                peak[v] = lanes_max(peak[v], lanes_abs(along));
            }
        }
        GMSIM_UNROLL
        for (int v = 0; v < ORBIT_VECTORS; v++) {
            lanes_store(envelope->peaks + first + v * LANES, peak[v]);
            least = lanes_min(least, peak[v]);
        }
    }
    double each[LANES];
    lanes_store(each, least);
    envelope->least = each[0];
    for (int lane = 1; lane < LANES; lane++)
        if (each[lane] < envelope->least) envelope->least = each[lane];
}
