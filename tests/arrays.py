"""The two dense arrays among the real data."""

import warnings
from functools import cache

import pygmsim as gm

if __package__:
    from . import real_data
else:
    import real_data

ARRAYS = ("smart-1", "upsar")
RECORDED = {
    "smart-1": [[0.17, 0.20, 0.49], [0.33, 0.38, 0.86], [0.69, 0.70, 1.01]],
    "upsar": [[0.20, 0.65, 1.24], [0.57, 1.12, 1.37], [0.91, 1.15, 1.39]],
}
"""The fault-normal records' differences by distance and band, as measured by another program."""


def table_of(name):
    """Return the path of an array's table of stations. Its event.json lies beside it."""
    if name == "smart-1":
        return real_data.earthquake("smart1_event40") / "stations.csv"
    table = real_data.earthquake("parkfield") / "upsar.csv"
    if not table.exists():
        table.write_bytes((real_data.ROOT / "data" / "parkfield" / "upsar.csv").read_bytes())
    return table


@cache
def dense_array(name, component="fault-normal"):
    """Return an array's event and stations; SMART-1's without the one outside its rings."""
    table = table_of(name)
    event = gm.read_event(table.with_name("event.json"))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gm.InputWarning)
        stations = gm.read_stations(table, event=event, component=component)
    return event, stations.without({"E01": "outside the rings"} if name == "smart-1" else {})
