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
