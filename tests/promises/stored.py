"""Write a small sample of each stored format, from made-up data, with the pygmsim Python finds.

Usage, with a release installed: python tests/promises/stored.py tests/promises/NAME
"""

import csv
import json
import re
import sys
import tempfile
import warnings
import zipfile
from contextlib import chdir
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

import pygmsim as gm
from pygmsim.cli import main

TIME = datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC)
EVENT = gm.Event(
    6.5,
    gm.Hypocenter(35, -118, 5),
    name="Made up",
    strike_deg=30,
    segments=[gm.Segment(34.95, -118.06, 1, 30, 60, 20, 10)],
    origin_time=TIME,
)
EARLIER = gm.Event(6.1, gm.Hypocenter(35.1, -118.1, 9), name="Earlier", strike_deg=30)
AZIMUTHS = {"fault-normal": 120, "fault-parallel": 30}
SITES = gm.Sites(["Pier 1", "橋"], [35.25, 35.251], -118, vs30=[400, 500])
RUNS = {
    "simulate": "--model coherent.zip --sites sites.csv --realizations 1 --seed 3",
    "validate": "--event event.json --stations stations.csv --method kriging --realizations 2",
    "map": "--event event.json --stations stations.csv --spacing 10",
    "map_sites": "--event event.json --stations stations.csv --sites sites.csv",
}


def samples(number):
    """Return 12 s of shaking. No random generator is used, since those change."""
    t, hz = 0.02 * np.arange(600), np.geomspace(0.3, 20, 40)[:, None]
    waves = np.sin(2 * np.pi * hz * t + (number + 1) * np.arange(40)[:, None] ** 2)
    return 0.3 * np.hanning(600) ** 2 * waves.sum(axis=0)


def stations(count):
    rows = np.arange(count)
    sites = gm.Sites(
        list("ABCD")[:count], 35.25 - 0.05 * rows, -118.001 + 0.1 * (rows % 2), vs30=400 + 50 * rows
    )
    records = {
        name: [
            gm.Record(
                samples(2 * row + turn),
                0.02,
                station=sites.ids[row],
                component=name,
                latitude=sites.latitude[row],
                longitude=sites.longitude[row],
                azimuth=azimuth,
                start_time=TIME,
                start_s=2,
            )
            for row in rows
        ]
        for turn, (name, azimuth) in enumerate(AZIMUTHS.items())
    }
    notes = {"excluded": {"X": "clipped"}, "processing": {"A": "filtered"}}
    return gm.Stations(sites, records, lowest_usable_hz=0.25, **notes)


def measures():
    sites = gm.Sites(["M", "N", "O"], [35.1, 35.2, 35.3], -117.9, vs30=[300, 450, 600])
    horizontal = {"pga_g": [0.2, 0.12, 0.07], "psa_1s_g": [0.17, np.nan, 0.05]}
    return gm.StationMeasures(
        sites,
        horizontal,
        vertical={"pga_g": [0.15, 0.08, np.nan]},
        lowest_usable_hz=[0.2, np.nan, 0.5],
        excluded={"Y": "no value"},
    )


def models():
    """Return the models that are saved, by name."""
    others = [(EARLIER, stations(3)), (EARLIER, measures())]
    regional = gm.RegionalModel(EVENT, "huang-wang", preset="chichi").fit(stations(4))
    coherent = gm.CoherentModel(EVENT, coherency="luco-wong", apparent_velocity=3000, direction=10)
    return {
        "regional": regional,
        "coherent": coherent.fit(stations(1)),
        "scenario": gm.ScenarioModel(EVENT, region="chichi", component="both"),
        "spectral": gm.RegionalModel(EVENT).fit(stations(4), measures=measures(), others=others),
        "measures": gm.RegionalModel(EVENT).fit(measures=measures(), component="all"),
        "future": gm.ScenarioModel(EVENT, gmm="bssa14", others=others, component="all"),
    }


class Source:
    """Motions that follow from no model, so that they are the same in every release."""

    def make(self, realization, rows):
        return [
            gm.Motion(
                samples(2 * row + turn)[: 300 + 50 * row],
                0.02,
                site_id=SITES.ids[row],
                realization=realization,
                station=SITES.ids[row],
                component=name,
                azimuth=azimuth,
                start_s=3.5 + row,
            )
            for row in range(len(SITES))[rows]
            for turn, (name, azimuth) in enumerate(AZIMUTHS.items())
        ]


def motions():
    model = gm.ScenarioModel(EVENT)
    return gm.Motions(Source(), EVENT.with_distances(SITES), 1, list(AZIMUTHS), model=model, seed=3)


def write_inputs():
    """Write, in the current folder, what the commands of RUNS read."""
    hypocenter = {"latitude": 35, "longitude": -118, "depth_km": 5}
    Path("event.json").write_text(json.dumps({"magnitude": 6.5, "hypocenter": hypocenter}))
    sites = "site_id,latitude,longitude,vs30\nPier 1,35.25,-118,400\n"
    Path("sites.csv").write_text(sites)
    lines, network = ["station_id,latitude,longitude,vs30,file"], stations(4)
    for record, vs30 in zip(network.records, network.sites.vs30, strict=True):
        gm.write_record(record, name := f"{record.station}.AT2")
        lines.append(f"{record.station},{record.latitude},{record.longitude},{vs30},{name}")
    Path("stations.csv").write_text("\n".join(lines) + "\n")
    gm.save_model(models()["coherent"], "coherent.zip")


def run(name, *more):
    """Run one of RUNS in the current folder, into a folder of its name."""
    assert main([name.partition("_")[0], *RUNS[name].split(), "--out", name, *more]) == 0


def write_samples(folder):
    folder.mkdir()
    for name, model in models().items():
        gm.save_model(model, folder / f"{name}.zip")
    gm.write_motions(motions(), folder / "motions.zarr")
    with tempfile.TemporaryDirectory() as work, chdir(work):
        write_inputs()
        for name in RUNS:
            run(name)
            report = Path(name, "report.html")  # Its pictures are large, and no program reads them.
            report.write_bytes(re.sub(rb"base64,[^\"]*", b"base64,", report.read_bytes()))
            for path in filter(Path.is_file, Path(name).rglob("*")):
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(path.read_bytes())


def fields(path):
    """Return the name of all that a file or a folder holds: files, columns, keys and variables."""
    if path.is_dir():
        return {f"{part.name}/{name}" for part in path.iterdir() for name in ("", *fields(part))}
    if path.suffix == ".csv":
        return set(next(csv.reader(path.read_text(encoding="utf-8").splitlines())))
    if path.suffix == ".nc":
        from scipy.io import netcdf_file

        with netcdf_file(path, mmap=False) as file:
            arrays = {name: array._attributes for name, array in file.variables.items()}
            return set(_keys(file._attributes | arrays))
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return set(_keys(json.loads(archive.read("model.json"))))
    if path.suffix == ".json" or path.name == ".zattrs":
        return set(_keys(json.loads(path.read_bytes())))
    return set()


def _keys(value):
    if isinstance(value, str) and value.startswith("{"):
        value = json.loads(value)
    if isinstance(value, list):
        yield from (key for item in value for key in _keys(item))
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from (name, *(f"{name}.{key}" for key in _keys(item)))


if __name__ == "__main__":
    warnings.simplefilter("ignore", gm.InputWarning)
    write_samples(Path(sys.argv[1]).resolve())
