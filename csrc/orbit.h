/* Internal: the peaks, in every direction, of a point that moves in a plane. */
#ifndef GMSIM_ORBIT_H
#define GMSIM_ORBIT_H

#define ORBIT_VECTORS 4
/* GMSIM_DIRECTIONS, rounded up to whole groups of the widest vectors. The last repeat the first. */
#define ORBIT_DIRECTIONS 192

typedef struct {
    double x, y;
} orbit_point;

typedef struct {
    double cosine[ORBIT_DIRECTIONS], sine[ORBIT_DIRECTIONS];
} orbit_compass;

typedef struct {
    double peaks[ORBIT_DIRECTIONS];
    double least; /* Of the peaks. No point this near the origin can raise one. */
} orbit_envelope;

#endif
