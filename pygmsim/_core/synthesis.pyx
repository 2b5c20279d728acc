"""Motions from seed noise, targets and known waveforms."""

import numpy as np

from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from .common cimport GMSIM_OK, check, chosen_isa, gmsim_isa, gmsim_status

cdef extern from "synthesis.h" nogil:
    enum:
        GMSIM_OCTAVES
    double GMSIM_FIRST_OCTAVE_HZ
    ctypedef struct gmsim_synthesis:
        pass
    ctypedef struct gmsim_axis:
        const double *values
        size_t count
    ctypedef struct gmsim_pulse:
        double time
        double phasor[2]
        double shares[GMSIM_OCTAVES]
    ctypedef struct gmsim_targets:
        double log_pga, log_pgv, log_energy
        const double *log_spectrum
        const double *log_fourier
        const double *times
        size_t time_count
        const double *shares
        gmsim_pulse pulse
        double rise[2]
        double fall[2]
        double prior_cycles
        int rounds
    ctypedef struct gmsim_frame:
        double start, delay
        size_t first_live, live_count
    ctypedef struct gmsim_waveform:
        const float *samples
        size_t count
        double start
        const double *weights
    ctypedef struct gmsim_known:
        const gmsim_waveform *waveforms
        size_t count
        const double *noise_weights

    gmsim_status gmsim_synthesis_create(
        gmsim_axis periods, gmsim_axis band_edges, size_t cells, size_t bands, double dt,
        gmsim_isa isa, gmsim_synthesis **synthesis)
    void gmsim_synthesis_free(gmsim_synthesis *synthesis)
    size_t gmsim_synthesis_work_count(const gmsim_synthesis *synthesis)
    gmsim_status gmsim_synthesize(
        const gmsim_synthesis *synthesis, const gmsim_frame *frame, const gmsim_targets *targets,
        const float *packets, const gmsim_known *known, float *work, double *acceleration,
        double *misfit)

OCTAVES_HZ = GMSIM_FIRST_OCTAVE_HZ * 2.0 ** np.arange(GMSIM_OCTAVES)


cdef gmsim_axis as_axis(const double[::1] values) noexcept:
    return gmsim_axis(values=&values[0], count=values.shape[0])


cdef const double *first_of(const double[::1] values, size_t count) except NULL:
    if <size_t>values.shape[0] != count:
        raise ValueError(f"There are {values.shape[0]} values where {count} are needed.")
    return &values[0]


cdef struct Task:
    const gmsim_synthesis *synthesis
    gmsim_targets targets
    gmsim_frame frame
    gmsim_known known
    const float *packets
    double *acceleration
    double *misfit


cdef class Plan:
    cdef gmsim_synthesis *synthesis
    cdef size_t cells, bands, periods, fourier_bands

    def __cinit__(
        self, const double[::1] periods, const double[::1] band_edges, size_t cells, size_t bands,
        double dt,
    ):
        cdef gmsim_axis period_axis = as_axis(periods), edge_axis = as_axis(band_edges)
        cdef gmsim_isa isa = chosen_isa()
        cdef gmsim_status status
        with nogil:
            status = gmsim_synthesis_create(
                period_axis, edge_axis, cells, bands, dt, isa, &self.synthesis)
        check(status)
        self.cells, self.bands = cells, bands
        self.periods, self.fourier_bands = periods.shape[0], band_edges.shape[0] - 1

    def __dealloc__(self):
        gmsim_synthesis_free(self.synthesis)


cdef class Job:
    """A motion to be made. `run` fills in its acceleration and its misfit."""

    cdef Task task
    cdef gmsim_waveform *waveforms
    cdef object borrowed  # What the task points into.
    cdef readonly object acceleration
    cdef readonly double misfit

    def __cinit__(self, Plan plan, targets, frame, const float[:, ::1] packets, known=None):
        if <size_t>packets.shape[0] != plan.cells or <size_t>packets.shape[1] != plan.bands:
            raise ValueError("The packets have not the plan's cells and bands.")
        self.borrowed = plan, targets, packets, known
        self.acceleration = np.empty(frame.live.stop - frame.live.start)
        cdef double[::1] out = self.acceleration
        cdef double start = frame.first * frame.dt
        self.task.synthesis, self.task.packets = plan.synthesis, &packets[0, 0]
        self.task.acceleration, self.task.misfit = &out[0], &self.misfit
        self.task.frame = gmsim_frame(
            start=start, delay=frame.noise_s - start, first_live=frame.live.start,
            live_count=out.shape[0])
        self.take_targets(plan, targets)
        if known is not None:
            self.take_known(plan, known)

    def __dealloc__(self):
        free(self.waveforms)

    cdef take_targets(self, Plan plan, targets):
        cdef gmsim_targets *c = &self.task.targets
        c.log_pga, c.log_pgv, c.log_energy = targets.log_pga, targets.log_pgv, targets.log_energy
        c.log_spectrum = first_of(targets.log_spectrum, plan.periods)
        c.log_fourier = first_of(targets.log_fourier, plan.fourier_bands)
        c.time_count = len(targets.times)
        c.times = first_of(targets.times, c.time_count)
        c.shares = first_of(targets.shares, GMSIM_OCTAVES * c.time_count)
        c.pulse.time, c.pulse.phasor[0] = targets.pulse_s, targets.phasor.real
        c.pulse.phasor[1] = targets.phasor.imag
        memcpy(c.pulse.shares, first_of(targets.pulse_shares, GMSIM_OCTAVES), sizeof(c.pulse.shares))
        c.rise[0], c.rise[1] = targets.rise
        c.fall[0], c.fall[1] = targets.fall
        c.prior_cycles, c.rounds = targets.prior_cycles, targets.rounds

    cdef take_known(self, Plan plan, known):
        cdef const float[::1] samples
        cdef size_t count = len(known.waveforms), n
        self.waveforms = <gmsim_waveform *>malloc((count + 1) * sizeof(gmsim_waveform))
        if not self.waveforms:
            raise MemoryError
        for n in range(count):
            samples, start, weights = known.waveforms[n]
            self.waveforms[n] = gmsim_waveform(
                samples=&samples[0], count=samples.shape[0], start=start,
                weights=first_of(weights, plan.fourier_bands))
        self.task.known = gmsim_known(
            waveforms=self.waveforms, count=count,
            noise_weights=first_of(known.noise_weights, plan.fourier_bands))


def run(list jobs):
    """Make the motions. The GIL is released once for them all."""
    cdef size_t count = len(jobs), most = 1, n
    cdef gmsim_status status = GMSIM_OK
    cdef float[::1] work
    cdef Task *task
    cdef Task *tasks = <Task *>malloc((count + 1) * sizeof(Task))
    if not tasks:
        raise MemoryError
    try:
        for n in range(count):
            tasks[n] = (<Job?>jobs[n]).task
            most = max(most, gmsim_synthesis_work_count(tasks[n].synthesis))
        work = np.empty(most, np.float32)
        with nogil:
            for n in range(count):
                task = tasks + n
                if status == GMSIM_OK:
                    status = gmsim_synthesize(
                        task.synthesis, &task.frame, &task.targets, task.packets,
                        &task.known if task.known.noise_weights else NULL, &work[0],
                        task.acceleration, task.misfit)
    finally:
        free(tasks)
    check(status)
