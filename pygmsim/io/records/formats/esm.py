"""The DYNA format of ESM, ITACA and AFAD, and ITACA's earlier headers of the same kind."""

from dataclasses import replace

from ..channel import Channel, not_acceleration
from ..parsing.labels import quantities, stamp_time, unit_quantity
from ..parsing.places import at_depth
from ..parsing.text import Text


def recognizes(text: Text) -> bool:
    """Return whether the header has the format's keys."""
    keys = {line.partition(":")[0].strip().upper() for line in text.opening}
    return {"EVENT_NAME", "STATION_CODE"} <= keys or "EVENT_DATE_YYYYMMDD" in keys


def read(text: Text) -> list[Channel]:
    """Return the file's channel."""
    header = text.header()
    units = header.text("UNITS") or None
    for quantity in (*quantities(header.text("DATA_TYPE"))[:1], unit_quantity(units or "")):
        if quantity not in (None, "acceleration"):
            raise not_acceleration(str(quantity))
    samples = text.numbers(header.number("NDATA"), "samples")
    text.finish()
    in_gal = (units or "").lower().startswith("cm")
    channel = Channel(
        samples,
        header.number("SAMPLING_INTERVAL_S") if header.text("SAMPLING_INTERVAL_S") else None,
        units,
        station=header.text("STATION_CODE"),
        component=header.text("STREAM", "COMPONENT"),
        latitude=header.optional("STATION_LATITUDE"),
        longitude=header.optional("STATION_LONGITUDE"),
        start_time=stamp_time(header.text("DATE_TIME_FIRST_SAMPLE_Y"), day_first=True),
        peak=header.optional("PGA_CM") if in_gal else None,
        placement=replace(
            at_depth(header.optional("SENSOR_DEPTH_M")), code=header.text("LOCATION")
        ),
        corner_hz=header.optional("LOW_CUT_FREQUENCY"),
    )
    return [channel]
