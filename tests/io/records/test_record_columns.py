"""Plain columns, as people and programs save them."""

import numpy as np
import pytest
from record_files import COUNT, DT, EAST, GAL, NORTH, block, rows, save, timed

import pygmsim as gm

pytestmark = pytest.mark.filterwarnings("error::pygmsim.InputWarning")

PAIRS, SINGLE = rows(timed(NORTH)), rows(NORTH[:, None])
VELOCITY = gm.Record(NORTH, DT).velocity
WITH_INTEGRALS = timed(NORTH, VELOCITY, gm.Record(VELOCITY, DT).velocity)
CSV, INDEXED = rows(timed(NORTH), ","), np.column_stack([np.arange(COUNT), timed(NORTH)])
HUMP = rows(timed(1 + 5 * np.hanning(COUNT)))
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
    "pairs folded": (block(timed(NORTH).ravel(), 10, "%10.3f"), UNIT),
    "pairs folded, last row short": (block(timed(NORTH).ravel(), 6, "%10.3f"), UNIT),
    "pairs folded and titled": ("t(s) a(gal) t(s) a(gal)\n"
                                + block(timed(NORTH).ravel(), 4, "%10.3f"), {}),
    "a time, then five values": (rows(np.column_stack([timed()[::5], NORTH.reshape(-1, 5)])), UNIT),
    "ends in a bare zero": (rows(timed(NORTH), field="%12.3f")[:-13] + f"{NORTH[-1]:12g}", UNIT),
    "abbreviated prose": (f"% Test, one component.\n% Acc. in cm/sec^2 and dt=0.01 sec.\n{SINGLE}",
                          {}),
    "pandas' index": (",time,acc (gal)\n" + rows(INDEXED, ","), {}),
    "pandas' index, no titles": (",0,1\n" + rows(INDEXED, ","), UNIT),
    "pandas' index, twice saved": ("Unnamed: 0,time,acc (gal)\n" + rows(INDEXED, ","), {}),
    "R's index": ('"","time","acc_gal"\n' + rows(INDEXED, ","), {}),
    "titled index": ("No;Time;Acc (gal)\n" + rows(INDEXED, ";"), {}),
    "index last": ("acc (gal),time,\n" + rows(INDEXED[:, ::-1], ","), {}),
    "remarks under units": ("Time,Acc,Notes\ns,gal,\n\n" + CSV.replace("\n", ',"a\nb"\n'), {}),
    "bare index": (rows(INDEXED), UNIT),
    "remarks": ("Time (s),Acc (gal),Remarks\n" + CSV.replace("\n", ",ok\n"), {}),
    "no remarks": ("Time (s),Acc (gal),Remarks\n" + CSV.replace("\n", ",\n"), {}),
    "one remark": ("Time (s),Acc (gal),Status\n" + CSV.replace("\n", ',"go, at last"\n', 1), {}),
    "a late remark": ("Time (s),Acc (gal),Status\n" + CSV[:-1] + ",ends\n", {}),
    "names first": ("Station,Time,Acc (gal)\n" + "".join(f"P1,{row}\n" for row in CSV.split()), {}),
    "dates": ("Date,Acc (gal)\n" + "".join(f"2020-03-04T05:06:{t:05.2f},{a}\n"
                                           for t, a in timed(NORTH)), {}),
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
    "empty cell": (with_row(PAIRS, 200, "2.0\n"), "line 201: it has 1 number, where a row has 2"),
    "last row cut": (with_row(PAIRS, -1, "3.99\n"), "cut short"),
    "last number cut": (PAIRS[:-5], "cut short in its last number"),
    "fewer than counted": (f"{COUNT + 1} 0.01\n{SINGLE}", "cut short: it has 400 samples, not 401"),
    "two steps": (f"dt = 0.02\n{PAIRS}", "step of 0.02 s, but its times one of 0.01"),
    "velocity title": (f"Time (s)  Velocity (cm/s)\n{PAIRS}", "holds velocity"),
    "velocity prose": (f"Ground velocity at the pier\n{PAIRS}", "holds velocity"),
    "counts prose": (f"Units: counts\n{SINGLE}", "holds raw counts"),
    "counts": (rows(NORTH[:, None] * 1000, field="%.0f"), "raw counts"),
    "spectrum": (f"Period (s),PSA (g)\n{PAIRS}", "holds spectra"),
    "Sa": (f"Period (s),Sa (g)\n{HUMP}", "holds spectra"),
    "Sa against T": (f"T (s) Sa (g)\n{HUMP}", "holds spectra"),
    "Fourier": (f"Frequency [Hz]\tAmplitude [g]\n{HUMP}", "holds spectra"),
    "terse Fourier": (f"Freq Amp\n{HUMP}", "holds spectra"),
    "spectrum in prose": (f"Design spectrum\nUnits: g\n{HUMP}", "holds spectra"),
    "uneven periods": ("Period,Acceleration (g)\n0.1,0.5\n0.2,0.7\n1,0.2\n", "holds spectra"),
    "folded or not": (rows(np.column_stack([EAST, EAST])), "could be channels or one series"),
    "word in the first row": (with_row(PAIRS, 0, "about 0.0 1.5\n"), "its first row"),
    "empty column": ("Time,Acc,Vel\n" + rows(timed(NORTH), ",,"), "3 column titles, but 2 numbers"),
    "thousands": (rows(timed(NORTH), "\t").replace("\t", "\t1,"), "both points and commas"),
    "times alone": ("Time [s]\n" + rows(timed()), "holds only times"),
    "numbered times alone": (rows(INDEXED[:, :2]), "holds only times"),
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


@pytest.mark.parametrize(("header", "units"), [("", "g"), ("Units: g\n", None)])
def test_an_unearthly_peak_casts_doubt_on_the_unit(tmp_path, header, units):
    with pytest.warns(gm.InputWarning, match="Is that the right unit"):
        gm.read_record(save(tmp_path, header + PAIRS), units=units)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (HUMP, "Is it a spectrum"),
        (f"Scale factor: 0.5\n{PAIRS}", "factor is not applied"),
        (PAIRS + "\0" * 99, "NUL bytes"),
    ],
    ids=range(3),
)
def test_doubts(tmp_path, content, doubt):
    with pytest.warns(gm.InputWarning, match=doubt):
        assert len(gm.read_record(save(tmp_path, content), **UNIT)) == COUNT


def test_a_motion_that_dies_away_to_a_bare_zero_is_whole(tmp_path):
    content = rows(timed(NORTH * np.hanning(COUNT))[:-1], "\t", "%.9f") + "3.99\t0"
    assert len(gm.read_record(save(tmp_path, content), **UNIT)) == COUNT


def test_rows_of_two_times_with_two_channels_each(tmp_path):
    records = gm.read_records(
        save(tmp_path, block(timed(NORTH, EAST).ravel(), 6, "%10.3f")), **UNIT
    )
    np.testing.assert_allclose([record.acceleration for record in records], GAL[:2] / 100)


@pytest.mark.parametrize("form", ["Time (s)\tAcceleration ({})\n", "Units: {}\n", "Data in {}.\n"])
@pytest.mark.parametrize(
    ("unit", "in_m_s2"),
    [
        *((unit, 9.80665e-3) for unit in ("10^-3 g", "x10⁻³ g", "1e-3 g", "0.001 g", "g/1000")),
        *((unit, 9.80665e-3) for unit in ("g x 10^-3", "milli-g", "1/1000 g")),
        ("10^-2 m/s^2", 0.01),
        ("0.1 gal", 0.001),
        ("µg", 9.80665e-6),
    ],
)
def test_a_unit_is_taken_with_its_factor(tmp_path, form, unit, in_m_s2):
    record = gm.read_record(save(tmp_path, form.format(unit) + PAIRS))
    np.testing.assert_allclose(record.acceleration, NORTH * in_m_s2)


@pytest.mark.parametrize(
    "header",
    [
        "Accelerogram: G:\\records\\test.txt",
        "Data in G:/records",
        "Data: G. Smith",
        "Data: G station",
        "Data recorded in G building",
        "Acceleration recorded in M 6.5 quake",
        "District: G",
        "Units: g x 1000",
        "Time (s),Sensor G",
        "Time (s),Acc x 1000 (g)",
        "Time (s),Acc (0.5 g)",
    ],
)
def test_what_is_no_statement_of_a_unit(tmp_path, header):
    path = save(tmp_path, f"{header}\n{CSV}")
    with pytest.raises(gm.InputError, match="does not dependably state its unit"):
        gm.read_record(path)
    np.testing.assert_allclose(gm.read_record(path, **UNIT).acceleration, NORTH / 100)


@pytest.mark.parametrize(
    ("title", "first", "step", "start_s"),
    [("Time [s]", 2, 0.01, 2), ("Time [ms]", -1500, 10, -1.5), ("Time [s]", 1.6e9 + 0.5, 0.01, 0)],
)
def test_a_record_starts_at_its_first_time(tmp_path, title, first, step, start_s):
    lines = [f"{first + step * k:.2f},{np.sin(k / 3):.5f}" for k in range(200)]
    (tmp_path / "a.csv").write_text("\n".join([f"{title},Acceleration [m/s2]", *lines]))
    record = gm.read_record(tmp_path / "a.csv")
    assert (record.start_s, record.dt) == pytest.approx((start_s, 0.01))
    assert (record.start_time and record.start_time.timestamp()) == (None if start_s else first)
