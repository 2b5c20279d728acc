"""Linear and bilinear oscillators."""

import numpy as np

from .common cimport check, chosen_isa, gmsim_isa, gmsim_status

cdef extern from "gmsim.h" nogil:
    size_t gmsim_oscillator_substeps(double dt, double period)
    gmsim_status gmsim_response_spectrum(
        const double *ground, size_t length, double dt, const double *periods,
        size_t period_count, double damping, gmsim_isa isa, double *spectrum)
    gmsim_status gmsim_oscillator_response(
        const double *ground, size_t length, double dt, double period, double damping,
        double *response)
    enum: GMSIM_DIRECTIONS
    gmsim_status gmsim_directional_peaks(
        const double *x, const double *y, size_t length, gmsim_isa isa, double *peaks)
    gmsim_status gmsim_directional_spectra(
        const double *x, const double *y, size_t length, double dt, const double *periods,
        size_t period_count, double damping, gmsim_isa isa, double *spectra)
    gmsim_status gmsim_ductile_spectrum(
        const double *ground, size_t length, double dt, const double *periods,
        const double *strengths, size_t count, double damping, double hardening, gmsim_isa isa,
        double *spectrum)


def spectrum(const double[::1] ground, double dt, const double[::1] periods, double damping):
    result = np.empty(periods.shape[0])
    cdef double[::1] out = result
    cdef gmsim_isa isa = chosen_isa()
    cdef gmsim_status status
    with nogil:
        status = gmsim_response_spectrum(
            &ground[0], ground.shape[0], dt, &periods[0], periods.shape[0], damping, isa, &out[0])
    check(status)
    return result


def response(const double[::1] ground, double dt, double period, double damping):
    result = np.empty((ground.shape[0] - 1) * gmsim_oscillator_substeps(dt, period) + 1)
    cdef double[::1] out = result
    cdef gmsim_status status
    with nogil:
        status = gmsim_oscillator_response(
            &ground[0], ground.shape[0], dt, period, damping, &out[0])
    check(status)
    return result


def directional_peaks(const double[::1] x, const double[::1] y):
    if x.shape[0] != y.shape[0]:
        raise ValueError("The two components differ in length.")
    result = np.empty(GMSIM_DIRECTIONS)
    cdef double[::1] out = result
    cdef gmsim_isa isa = chosen_isa()
    cdef gmsim_status status
    with nogil:
        status = gmsim_directional_peaks(&x[0], &y[0], x.shape[0], isa, &out[0])
    check(status)
    return result


def directional_spectra(
    const double[::1] x, const double[::1] y, double dt, const double[::1] periods, double damping
):
    if x.shape[0] != y.shape[0]:
        raise ValueError("The two components differ in length.")
    result = np.empty((periods.shape[0], GMSIM_DIRECTIONS))
    cdef double[:, ::1] out = result
    cdef gmsim_isa isa = chosen_isa()
    cdef gmsim_status status
    with nogil:
        status = gmsim_directional_spectra(
            &x[0], &y[0], x.shape[0], dt, &periods[0], periods.shape[0], damping, isa, &out[0, 0])
    check(status)
    return result


def ductile_spectrum(
    const double[::1] ground, double dt, const double[::1] periods, const double[::1] strengths,
    double damping, double hardening,
):
    if strengths.shape[0] != periods.shape[0]:
        raise ValueError("Each period needs one strength.")
    result = np.empty(periods.shape[0])
    cdef double[::1] out = result
    cdef gmsim_isa isa = chosen_isa()
    cdef gmsim_status status
    with nogil:
        status = gmsim_ductile_spectrum(
            &ground[0], ground.shape[0], dt, &periods[0], &strengths[0], periods.shape[0],
            damping, hardening, isa, &out[0])
    check(status)
    return result
