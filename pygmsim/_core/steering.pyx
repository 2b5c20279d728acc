"""Steered motions."""

import numpy as np

from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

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


cdef struct Task:
    const gmsim_steering *steering
    size_t cells, bands
    gmsim_aims aims
    gmsim_frame frame
    gmsim_partner partner
    const float *carrier
    double *acceleration


cdef class Job:
    """A motion to be steered. `run` fills in its acceleration."""

    cdef Task task
    cdef object borrowed  # What the task points into.
    cdef readonly object acceleration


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

    def job(self, aims, frame, const float[:, ::1] carrier, partner=None):
        if <size_t>carrier.shape[0] != self.cells or <size_t>carrier.shape[1] != self.bands:
            raise ValueError("The carrier has not the plan's cells and bands.")
        cdef Job job = Job.__new__(Job)
        cdef Task *task = &job.task
        task.steering, task.cells, task.bands = self.steering, self.cells, self.bands
        task.aims, task.frame, task.carrier = self.as_aims(aims), as_frame(frame), &carrier[0, 0]
        if partner is not None:
            task.partner.acceleration = first_of(partner[0], task.frame.live_count)
            task.partner.correlation = partner[1]
        job.borrowed = self, aims, carrier, partner
        job.acceleration = np.empty(task.frame.live_count)
        cdef double[::1] out = job.acceleration
        task.acceleration = &out[0]
        return job


def run(list jobs, rebuild=None):
    """Steer the jobs in order. The GIL is released once for them all, unless to call `rebuild`."""
    cdef size_t count = len(jobs), most = 1, n
    cdef gmsim_status status = GMSIM_OK
    cdef float[::1] memory
    cdef Task *tasks = <Task *>malloc((count + 1) * sizeof(Task))
    if not tasks:
        raise MemoryError
    try:
        for n in range(count):
            tasks[n] = (<Job?>jobs[n]).task
            most = max(most, floats_for(&tasks[n]))
        memory = np.empty(most, np.float32)
        with nogil:
            for n in range(count):
                if status == GMSIM_OK:
                    status = <gmsim_status>steer(&tasks[n], &memory[0], rebuild)
    finally:
        free(tasks)
    check(status)


cdef size_t floats_for(const Task *task) noexcept:
    return 2 * task.cells * task.bands + 2 + gmsim_steering_work_count(task.steering)


cdef int steer(const Task *task, float *packets, rebuild) except -1 nogil:
    cdef size_t length = task.cells * task.bands
    cdef float *guess = packets + length
    cdef float *work = guess + length + 2
    cdef gmsim_status status = gmsim_steering_packets(
        task.steering, &task.frame, &task.aims, task.carrier, work, packets)
    if status != GMSIM_OK:
        return status
    if rebuild is None:
        status = gmsim_steering_guess(task.steering, packets, work, guess)
    else:
        with gil:
            guess_by(rebuild, task, packets, guess)
    if status != GMSIM_OK:
        return status
    return gmsim_steer(
        task.steering, &task.frame, &task.aims, guess,
        &task.partner if task.partner.acceleration else NULL, work, task.acceleration)


cdef guess_by(rebuild, const Task *task, const float *packets, float *guess):
    given = np.empty((task.cells, task.bands), np.float32)
    cdef float[:, ::1] cells = given
    memcpy(&cells[0, 0], packets, given.nbytes)
    cdef const float[::1] spectrum = rebuild(given).astype(np.complex64).view(np.float32)
    if spectrum.shape[0] != given.size + 2:
        raise ValueError("The spectrum has not the plan's length.")
    memcpy(guess, &spectrum[0], spectrum.nbytes)
