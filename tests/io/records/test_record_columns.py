"""Plain columns, as people and programs save them."""

import numpy as np
import pytest
from record_files import COUNT, DT, EAST, GAL, NORTH, block, rows, save, timed

import pygmsim as gm

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

PAIRS, SINGLE = rows(timed(NORTH)), rows(NORTH[:, None])
VELOCITY = gm.Record(NORTH, DT).velocity
WITH_INTEGRALS = timed(NORTH, VELOCITY, gm.Record(VELOCITY, DT).velocity)
UNIT, STEP = {"units": "gal"}, {"dt": DT}

LAYOUTS = {
    "bare pairs": (PAIRS, UNIT),
    "one column": (SINGLE, UNIT | STEP),
    "one line": (block(NORTH, COUNT, "%.3f "), UNIT | STEP),
    "folded": (block(NORTH, 5, "%12.3f"), UNIT | STEP),
    "folded, last row short": (block(NORTH, 7, "%12.3f"), UNIT | STEP),
    "folded and touching": (block(NORTH, 8, "%14.7E"), UNIT | STEP),
    "fortran exponents": (SINGLE.replace("e", "D"), UNIT | STEP),
    "count and step": (f"a name\n{COUNT} 0.0100\n{SINGLE}", UNIT),
    "count and step, then pairs": (f"{COUNT} 0.01\n{PAIRS}", UNIT),
    "count and step, then folded": (f"{COUNT} 1.0E-02 0 0\n" + block(NORTH, 6, "%10.3f"), UNIT),
    "npts, then pairs": (f"Units: gal\nNPTS= {COUNT}, DT= 0.01 SEC\n{PAIRS}", {}),
    "numbered samples": (rows(np.column_stack([np.arange(COUNT) + 1, NORTH])), UNIT | STEP),
    "late start": (rows(np.column_stack([DT * np.arange(COUNT) + 20, NORTH / 1e3]), field="%g")
                   .replace("\n", "e3\n").replace("e-05e3", "e-2"), UNIT),
    "semicolons and commas": ("t (s);a (gal)\n" + rows(timed(NORTH), ";").replace(".", ","), {}),
    "tabs and commas": (rows(timed(NORTH), "\t", "%.3f").replace(".", ","), UNIT),
    "one column with commas": (rows(NORTH[:, None], field="%.3f").replace(".", ","), UNIT | STEP),
    "quoted": ('"time","acc_cm_s2"\n' + rows(timed(NORTH), ",", '"%.3f"'), {}),
    "milliseconds": ("Time (ms)\tAcc (gal)\n" + rows(timed(NORTH) * [1000, 1], "\t"), {}),
    "units in a second row": ("Time,Acceleration\n(s),(cm/s^2)\n" + rows(timed(NORTH), ","), {}),
    "time last": ("Acc （gal）,Time [s]\ns,\n" + rows(timed(NORTH)[:, ::-1], ","), {}),
    "lone title": (f"Acceleration (cm/s²)\n{SINGLE}", STEP),
    "prose": (f"Shear wave velocity 300 m/s\n1994\nPeak = 0.3 g\nThe units are (gal)\n"
              f"{COUNT} points at equal spacing of 0.01 sec\n{SINGLE}*** End Data ***\n", {}),
    "rate": (f"# Sampling rate: 100 Hz\n# Acceleration in cm/s/s\n{SINGLE}", {}),
    "titled integrals": ("t [s],Acc [gal],Vel [cm/s],Disp [cm]\n" + rows(WITH_INTEGRALS, ","), {}),
    "untitled integrals": (rows(WITH_INTEGRALS), UNIT),
    "listed titles": ("# Column 1: Time (s)\n# Column 2: North acceleration (cm/s/s) (+ is N)\n"
                      + PAIRS, {}),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    content, options = LAYOUTS[layout]
    path = save(tmp_path, content)
    record = gm.read_record(path, **options)
    assert record.dt == DT
    np.testing.assert_allclose(record.acceleration, NORTH / 100, atol=1e-9)
    for needed in options:
        others = {name: value for name, value in options.items() if name != needed}
        with pytest.raises(gm.InputError, match=f"{needed}= in Python, --{needed}"):
            gm.read_record(path, **others)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (rows(timed(*GAL)), ["column 2", "column 3", "column 4"]),
        (rows(GAL.T), ["column 1", "column 2", "column 3"]),
        ("NS EW UD\n" + rows(GAL.T), ["NS", "EW", "UD"]),
        ("time,acc_N_gal,acc_E_gal,acc_Z_gal\n" + rows(timed(*GAL), ","), ["N", "E", "Z"]),
    ],
    ids=range(4),
)
def test_several_channels(tmp_path, content, names):
    records = gm.read_records(save(tmp_path, content), **UNIT, **STEP)
    assert [record.component for record in records] == names
    np.testing.assert_allclose([record.acceleration for record in records], GAL / 100)


@pytest.mark.parametrize(("rate", "field"), [(256, "%.4f"), (60, "%.3f"), (200, "%g")])
def test_rounded_times_give_the_true_step(tmp_path, rate, field):
    table = np.column_stack([np.arange(COUNT) / rate, NORTH])
    assert gm.read_record(save(tmp_path, rows(table, field=field)), **UNIT).dt == 1 / rate


def with_row(content, index, row):
    lines = content.splitlines(keepends=True)
    lines[index] = row
    return "".join(lines)


FAULTS = {
    "missing row": (with_row(PAIRS, 200, ""), "not evenly spaced: 2.01 follows 1.99"),
    "nan": (with_row(PAIRS, 200, "2.0 nan\n"), "line 201: '2.0 nan' is not all numbers"),
    "nan first": (with_row(SINGLE, 0, "NaN\n"), "first row, 'NaN'"),
    "nan second": (with_row(SINGLE, 1, "nan\n"), "line 2: 'nan'"),
    "nan last": (with_row(SINGLE, -1, "#N/A\n"), "line 400: '#N/A'"),
    "overflow": (with_row(SINGLE, 9, "1e999\n"), "sample 10 is inf"),
    "empty cell": (with_row(PAIRS, 200, "2.0\n"), "line 201: it has 1 numbers, where a row has 2"),
    "last row cut": (with_row(PAIRS, -1, "3.99\n"), "cut short"),
    "last number cut": (PAIRS[:-5], "cut short in its last number"),
    "fewer than counted": (f"{COUNT + 1} 0.01\n{SINGLE}", "cut short: it has 400 samples, not 401"),
    "two steps": (f"dt = 0.02\n{PAIRS}", "step of 0.02 s, but its times one of 0.01"),
    "velocity title": (f"Time (s)  Velocity (cm/s)\n{PAIRS}", "holds velocity"),
    "velocity prose": (f"Ground velocity at the pier\n{PAIRS}", "holds velocity"),
    "counts prose": (f"Units: counts\n{SINGLE}", "holds raw counts"),
    "counts": (rows(NORTH[:, None] * 1000, field="%.0f"), "raw counts"),
    "spectrum": (f"Period (s),PSA (g)\n{PAIRS}", "holds spectra"),
    "folded or not": (rows(np.column_stack([EAST, EAST])), "could be channels or one series"),
    "word in the first row": (with_row(PAIRS, 0, "about 0.0 1.5\n"), "its first row"),
    "empty column": ("Time,Acc,Vel\n" + rows(timed(NORTH), ",,"), "3 column titles, but 2 numbers"),
    "thousands": (rows(timed(NORTH), "\t").replace("\t", "\t1,"), "both points and commas"),
    "times alone": ("Time [s]\n" + rows(timed()), "holds only times"),
    "one sample": ("0.5\n", "fewer than two samples"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults_are_named(tmp_path, fault):
    content, message = FAULTS[fault]
    with pytest.raises(gm.InputError, match=message):
        gm.read_records(save(tmp_path, content), **UNIT, **STEP)


@pytest.mark.parametrize("name", ["a.VT2", "a.dt2", "a.vel.txt"])
def test_a_bare_file_that_is_named_as_velocity_or_displacement(tmp_path, name):
    with pytest.raises(gm.InputError, match="by its name"):
        gm.read_record(save(tmp_path, PAIRS, name), units="g")


def test_an_unearthly_peak_casts_doubt_on_the_unit_given(tmp_path):
    with pytest.warns(gm.InputWarning, match="Is that the right unit"):
        gm.read_record(save(tmp_path, PAIRS), units="g")
