"""Passes over a series of samples that NumPy would take several for."""

import numpy as np

from libc.math cimport INFINITY, M_PI, fabs, sin, tan


def running_integral(const double[:] values, double dt):
    result = np.zeros(values.shape[0])
    cdef double[::1] out = result
    cdef double total = 0, half = dt / 2
    cdef Py_ssize_t n
    with nogil:
        for n in range(1, values.shape[0]):
            total += (values[n] + values[n - 1]) * half
            out[n] = total
    return result


def running_energy(const double[:] values):
    result = np.empty(values.shape[0])
    cdef double[::1] out = result
    cdef double total = 0
    cdef Py_ssize_t n
    with nogil:
        for n in range(values.shape[0]):
            total += values[n] * values[n]
            out[n] = total
    return result


def moving_sums(const double[:] values, Py_ssize_t width):
    """Return the sum of each run of so many successive values."""
    result = np.zeros(values.shape[0] - width + 1)
    cdef double[::1] out = result
    cdef Py_ssize_t n, k
    for n in range(out.shape[0]):
        for k in range(n, n + width):
            out[n] += values[k]
    return result


def moving_maxima(const double[:] values, Py_ssize_t width):
    """Return the largest of each run of so many successive values."""
    result = np.empty(values.shape[0] - width + 1)
    cdef double[::1] out = result
    cdef Py_ssize_t n, k
    for n in range(out.shape[0]):
        out[n] = -INFINITY
        for k in range(n, n + width):
            out[n] = max(out[n], values[k])
    return result


def sizes(const double[:] values):
    """Return the largest magnitude, the sum of the magnitudes and the sum of the squares."""
    cdef double peak = 0, total = 0, squares = 0, size
    cdef Py_ssize_t n
    with nogil:
        for n in range(values.shape[0]):
            size = fabs(values[n])
            peak = size if size > peak else peak
            total += size
            squares += size * size
    return peak, total, squares


def strongest_cycle(const double[:] values):
    """Return the largest sum of squares of two successive runs of one sign, and their samples."""
    cdef double earlier = 0, run, best = -1, total = 0
    cdef Py_ssize_t n = 0, earlier_start = 0, start, samples = 0, count = values.shape[0]
    cdef bint positive
    with nogil:
        while n < count:
            start, positive, run = n, values[n] > 0, 0
            while n < count and (values[n] > 0) == positive:
                run += values[n] * values[n]
                n += 1
            if earlier + run > best:
                best, samples = earlier + run, n - earlier_start
            earlier, earlier_start = run, start
            total += run
    return best, total, samples


def high_pass(double[::1] values, double cycles):
    """Run a fourth-order Butterworth filter each way, in place. Its corner is `cycles` a sample."""
    cdef double warped = tan(M_PI * cycles)
    cdef Section first = section(warped, sin(3 * M_PI / 8)), second = section(warped, sin(M_PI / 8))
    cdef Section a = first, b = second
    cdef Py_ssize_t n
    with nogil:
        for n in range(values.shape[0]):
            values[n] = stepped(&b, stepped(&a, values[n]))
        a, b = first, second
        for n in range(values.shape[0] - 1, -1, -1):
            values[n] = stepped(&b, stepped(&a, values[n]))


cdef struct Section:
    double gain, by_last, by_earlier, last_in, last_change, last, earlier


cdef Section section(double warped, double damping) noexcept nogil:
    cdef double square = warped * warped, gain = 1 / (1 + 2 * damping * warped + square)
    return Section(
        gain=gain, by_last=2 * (1 - square) * gain,
        by_earlier=(2 * damping * warped - 1 - square) * gain,
        last_in=0, last_change=0, last=0, earlier=0)


cdef inline double stepped(Section *s, double value) noexcept nogil:
    cdef double change = value - s.last_in
    cdef double out = s.gain * (change - s.last_change) + s.by_earlier * s.earlier
    out += s.by_last * s.last
    s.last_in, s.last_change, s.earlier, s.last = value, change, s.last, out
    return out
