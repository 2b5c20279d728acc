"""The library of records: many crustal earthquakes, none of which validates the method."""

import csv
from functools import cache
from itertools import groupby
from operator import itemgetter

import numpy as np

import pygmsim as gm

from .real_data import ROOT

FOLDER = ROOT / "data/library"
CHANNELS = {"h1": "h1", "h2": "h2", "vertical": "v"}


def number(row, name):
    return float(row[name] or "nan")


def record(samples, row, channel):
    if (key := f"{row['rsn']}_{channel}") not in samples:
        return None
    in_g = samples[key] / 32767 * number(row, f"peak_g_{channel}")
    return gm.Record(in_g, number(row, f"dt_{channel}"), "g", vertical=channel == "v")


def earthquake(samples, rows):
    """Return an event and its stations. One with no coordinates is put at its distance."""
    first = rows[0]
    latitude, longitude = np.nan_to_num([number(first, f"event_{k}itude") for k in ("lat", "long")])
    hypocenter = gm.Hypocenter(
        latitude, longitude, np.nan_to_num(number(first, "event_depth_km"), nan=10)
    )
    rake = float(first["rake_deg"]) if first["rake_deg"] else None
    event = gm.Event(
        number(first, "magnitude"), hypocenter, name=first["earthquake"], rake_deg=rake
    )
    names = "latitude", "longitude", "rrup_km", "rjb_km", "rhyp_km", "vs30", "lowest_usable_hz"
    columns = {name: np.array([number(row, name) for row in rows]) for name in names}
    turns = 2.4 * np.arange(len(rows))
    guessed = event.plane.unproject((columns["rjb_km"] * [np.cos(turns), np.sin(turns)]).T)
    known = ~np.isnan(columns["latitude"] + number(first, "event_latitude"))
    places = np.where(known, [columns.pop("latitude"), columns.pop("longitude")], guessed)
    columns["rjb_km"] = np.minimum(columns["rjb_km"], columns["rrup_km"])
    columns["rhyp_km"] = np.fmax(columns["rhyp_km"], columns["rrup_km"])
    lowest = columns.pop("lowest_usable_hz")
    records = {k: [record(samples, row, each) for row in rows] for k, each in CHANNELS.items()}
    sites = gm.Sites([row["rsn"] for row in rows], *places, **columns)
    records = {name: channel for name, channel in records.items() if any(channel)}
    return event, gm.Stations(sites, records, lowest_usable_hz=np.where(lowest > 0, lowest, np.nan))


@cache
def library(farthest_km=200):
    """Return each earthquake by name, with the stations that have two horizontals and a Vs30."""
    with (FOLDER / "index.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["dt_h2"] and row["vs30"]]
    rows = [row for row in rows if number(row, "rrup_km") <= farthest_km]
    groups = groupby(sorted(rows, key=itemgetter("earthquake")), itemgetter("earthquake"))
    with np.load(FOLDER / "records.npz") as samples:
        return {name: earthquake(samples, list(own)) for name, own in groups}
