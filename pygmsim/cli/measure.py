"""Print the intensity measures and response spectra of records, as CSV.

There is a row for each channel. Spectra are pseudo-accelerations at 5 % damping.
"""

import argparse
import sys

from .._errors import listing, warn
from .._parallel.progress import counted
from ..io.records.reading import read_records
from ..io.tables.csv_writer import write_csv
from ..records.measures import TABLE_PERIODS, measure_names, measure_row
from ..records.processing import Processing, process_together, velocity_drifts
from . import options
from .terminal import counter, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("files", nargs="+", metavar="FILE", help="records, in any format")
    parser.add_argument(
        "--periods",
        type=options.positive_numbers,
        default=TABLE_PERIODS,
        metavar="T,T,...",
        help=f"periods in s (default: {','.join(f'{period:g}' for period in TABLE_PERIODS)})",
    )
    options.add_record_options(parser, process="never")


def run(arguments: argparse.Namespace) -> None:
    """Print the table once every file has been read, so that a part never passes for the whole."""
    periods = list(dict.fromkeys(arguments.periods))
    corners = (arguments.highpass, arguments.lowpass)
    processing = Processing("always" if any(corners) else arguments.process, *corners)
    rows, drifting = [], []
    with counter("Measuring") as progress:
        for file in counted(arguments.files, progress):
            for record in read_records(file, dt=arguments.dt, units=arguments.units):
                if processing.applies_to([record]):
                    record = process_together([record], processing)[0]
                    say(f"{file}, {record.component or 'record'}: {record}.")
                elif velocity_drifts(record):
                    drifting.append(file)
                rows.append(
                    [file, record.component, len(record), record.dt, *measure_row(record, periods)]
                )
    if drifting:
        warn(
            "Measured as they are, though their velocity drifts, which spoils PGV: "
            f"{listing(dict.fromkeys(drifting), 3)}. To filter them first, add --process auto."
        )
    header = ["file", "component", "npts", "dt_s", *measure_names(periods)]
    write_csv(sys.stdout, header, rows, digits=7)
