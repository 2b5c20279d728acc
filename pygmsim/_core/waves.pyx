"""Plane waves at a point."""

import numpy as np

# Adding this and taking it away again rounds to a whole number, in loops that vectorize.
cdef double ROUNDER = 1.5 * 2.0**52


def packets(
    double east, double north, const double[:, :, ::1] waves, Py_ssize_t low, Py_ssize_t each
):
    """Return (cells, bands) sums of waves, of unit variance.

    `waves` is (cells, 3, waves): cycles per km east and north, and phases in turns. The `low`
    lowest bands have `each` waves, in as many runs; the others follow with one.
    """
    cdef Py_ssize_t count = waves.shape[2], extra = low * (each - 1), cell, n, band
    if waves.shape[1] != 3 or low < 0 or each < 1 or low * each > count or not count:
        raise ValueError("The waves do not fit the bands.")
    result = np.empty((waves.shape[0], count - extra), np.float32)
    cdef float[:, ::1] out = result
    cdef float[::1] values = np.empty(count, np.float32)
    cdef float scale = (<double>each) ** -0.5
    with nogil:
        for cell in range(waves.shape[0]):
            write_waves(east, north, &waves[cell, 0, 0], count, &values[0])
            for band in range(count - extra):
                out[cell, band] = values[extra + band]
            for band in range(low):
                for n in range(each - 1):
                    out[cell, band] += values[n * low + band]
                out[cell, band] *= scale
    return result


cdef void write_waves(
    double east, double north, const double *waves, Py_ssize_t count, float *values
) noexcept nogil:
    """Write each wave's cosine, times the root of 2."""
    cdef double turns
    cdef float x, square, sine
    cdef Py_ssize_t n
    for n in range(count):
        turns = east * waves[n] + north * waves[count + n] + waves[2 * count + n]
        values[n] = <float>(turns - ((turns + ROUNDER) - ROUNDER))
    for n in range(count):
        # Taylor's series gives the sine of half the angle.
        x = values[n] * <float>3.141592653589793
        square = x * x
        sine = <float>(1.0 / 362880) - square * <float>(1.0 / 39916800)
        sine = <float>(1.0 / 120) - square * (<float>(1.0 / 5040) - square * sine)
        sine = x * (<float>1 - square * (<float>(1.0 / 6) - square * sine))
        values[n] = <float>1.4142135623730951 * (<float>1 - <float>2 * sine * sine)
