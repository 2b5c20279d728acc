"""Steered motions."""

import numpy as np

from .common cimport GMSIM_OK, check, chosen_isa, gmsim_isa, gmsim_status

cdef extern from "gmsim.h" nogil:
    ctypedef struct gmsim_steering:
        pass
    ctypedef struct gmsim_axis:
        const double *values
        size_t count
    ctypedef struct gmsim_steering_axes:
        gmsim_axis periods, band_edges, fractions, velocity_fractions, treble_fractions
    ctypedef struct gmsim_aims:
        double log_pga, log_pgv, log_energy
        const double *log_spectrum
        const double *log_fourier
        const double *times
        const double *velocity_times
        const double *treble_times
        double centre_hz, crossover_hz, treble_hz
        double rise[2]
        double fall[2]
    ctypedef struct gmsim_frame:
        double start, delay
        size_t first_live, live_count
    ctypedef struct gmsim_partner:
        const double *acceleration
        double correlation

    gmsim_status gmsim_steering_create(
        const gmsim_steering_axes *axes, size_t cells, size_t bands, double dt, gmsim_isa isa,
        gmsim_steering **steering)
    void gmsim_steering_free(gmsim_steering *steering)
    size_t gmsim_steering_work_count(const gmsim_steering *steering)
    gmsim_status gmsim_steering_packets(
        const gmsim_steering *steering, const gmsim_frame *frame, const gmsim_aims *aims,
        const float *carrier, float *work, float *packets)
    gmsim_status gmsim_steering_guess(
        const gmsim_steering *steering, const float *packets, float *work, float *guess)
    gmsim_status gmsim_steer(
        const gmsim_steering *steering, const gmsim_frame *frame, const gmsim_aims *aims,
        const float *guess, const gmsim_partner *partner, float *work, double *acceleration)


cdef gmsim_axis as_axis(const double[::1] values) noexcept:
    return gmsim_axis(values=&values[0], count=values.shape[0])


cdef const double *first_of(const double[::1] values, size_t count) except NULL:
    if <size_t>values.shape[0] != count:
        raise ValueError(f"There are {values.shape[0]} values where {count} are needed.")
    return &values[0]


cdef gmsim_frame as_frame(frame) except *:
    cdef double start = frame.first * frame.dt
    return gmsim_frame(
        start=start, delay=frame.carrier_s - start, first_live=frame.live.start,
        live_count=frame.live.stop - frame.live.start)


cdef class Plan:
    cdef gmsim_steering *steering
    cdef size_t cells, bands, periods, fourier_bands, fractions, velocity_fractions, treble_fractions

    def __cinit__(
        self, const double[::1] periods, const double[::1] band_edges, const double[::1] fractions,
        const double[::1] velocity_fractions, const double[::1] treble_fractions, size_t cells,
        size_t bands, double dt,
    ):
        cdef gmsim_steering_axes axes = gmsim_steering_axes(
            periods=as_axis(periods), band_edges=as_axis(band_edges), fractions=as_axis(fractions),
            velocity_fractions=as_axis(velocity_fractions),
            treble_fractions=as_axis(treble_fractions))
        cdef gmsim_isa isa = chosen_isa()
        cdef gmsim_status status
        with nogil:
            status = gmsim_steering_create(&axes, cells, bands, dt, isa, &self.steering)
        check(status)
        self.cells, self.bands = cells, bands
        self.periods, self.fourier_bands = periods.shape[0], band_edges.shape[0] - 1
        self.fractions, self.velocity_fractions = fractions.shape[0], velocity_fractions.shape[0]
        self.treble_fractions = treble_fractions.shape[0]

    def __dealloc__(self):
        gmsim_steering_free(self.steering)

    cdef gmsim_aims as_aims(self, aims) except *:
        # The arrays are fields of `aims`, and so last as long as it does.
        cdef gmsim_aims c
        c.log_pga, c.log_pgv, c.log_energy = aims.log_pga, aims.log_pgv, aims.log_energy
        c.log_spectrum = first_of(aims.log_spectrum, self.periods)
        c.log_fourier = first_of(aims.log_fourier, self.fourier_bands)
        c.times = first_of(aims.times, self.fractions)
        c.velocity_times = first_of(aims.velocity_times, self.velocity_fractions)
        c.treble_times = first_of(aims.treble_times, self.treble_fractions)
        c.centre_hz, c.crossover_hz, c.treble_hz = aims.centre_hz, aims.crossover_hz, aims.treble_hz
        c.rise[0], c.rise[1] = aims.rise
        c.fall[0], c.fall[1] = aims.fall
        return c

    def steered(self, aims, frame, const float[:, ::1] carrier, partner=None, rebuild=None):
        if <size_t>carrier.shape[0] != self.cells or <size_t>carrier.shape[1] != self.bands:
            raise ValueError("The carrier has not the plan's cells and bands.")
        cdef gmsim_aims c_aims = self.as_aims(aims)
        cdef gmsim_frame c_frame = as_frame(frame)
        cdef gmsim_partner c_partner = gmsim_partner(acceleration=NULL, correlation=0)
        if partner is not None:
            c_partner.acceleration = first_of(partner[0], c_frame.live_count)
            c_partner.correlation = partner[1]

        cdef size_t length = self.cells * self.bands
        result = np.empty(c_frame.live_count)
        memory = np.empty(2 * length + 2 + gmsim_steering_work_count(self.steering), np.float32)
        cdef double[::1] out = result
        cdef float[::1] floats = memory
        cdef float *packets = &floats[0]
        cdef float *guess = packets + length
        cdef float *work = guess + length + 2
        cdef bint meyer = rebuild is None
        cdef gmsim_status status
        with nogil:
            status = gmsim_steering_packets(
                self.steering, &c_frame, &c_aims, &carrier[0, 0], work, packets)
            if status == GMSIM_OK and meyer:
                status = gmsim_steering_guess(self.steering, packets, work, guess)
            elif status == GMSIM_OK:
                with gil:
                    spectrum = rebuild(memory[:length].reshape(self.cells, self.bands))
                    memory[length : 2 * length + 2].view(np.complex64)[:] = spectrum
            if status == GMSIM_OK:
                status = gmsim_steer(
                    self.steering, &c_frame, &c_aims, guess,
                    &c_partner if c_partner.acceleration else NULL, work, &out[0])
        check(status)
        return result
