"""Small record files in every format, laid out from the formats' descriptions.

Each maker returns a file that holds `GAL`, or its first rows, at the same station and time.
"""

import gzip
import io
import struct
import tarfile
import zipfile
from datetime import UTC, datetime

import numpy as np

DT = 0.01
COUNT = 400
G = 980.665
LATITUDE, LONGITUDE = 35.25, 139.5
START = datetime(2020, 3, 4, 5, 6, 7, tzinfo=UTC)


def _motions():
    """Return north, east and up, in gal, smooth, with no mean and three decimals."""
    noise = np.random.default_rng(5).normal(size=(3, COUNT + 14))
    smooth = np.array([np.convolve(row, np.hanning(15), "valid") for row in noise])
    return np.round(60 * (smooth - smooth.mean(axis=1, keepdims=True)), 3)


GAL = NORTH, EAST, UP = _motions()
PEAKS = np.abs(GAL).max(axis=1)


def block(values, per_line, field):
    cells = [field % value for value in values]
    rows = (cells[i : i + per_line] for i in range(0, len(cells), per_line))
    return "".join("".join(row) + "\n" for row in rows)


def slots(count, missing, known):
    return [known.get(slot, missing) for slot in range(1, count + 1)]


def peer(sizes=f"NPTS= {COUNT}, DT= .0100 SEC", title="ACCELERATION TIME SERIES IN UNITS OF G"):
    header = f"PEER NGA STRONG MOTION DATABASE RECORD\nA, Japan, 3/4/2020, Pier, 2, 360\n{title}\n"
    return f"{header}{sizes}\n" + block(NORTH / 980.665, 5, "%15.7E")


def knet(direction="N-S"):
    header = {
        "Origin Time": "2020/03/04 14:06:00",
        "Lat.": 36.0,
        "Long.": 140.0,
        "Depth. (km)": 10,
        "Mag.": 6.0,
        "Station Code": "ABC001",
        "Station Lat.": LATITUDE,
        "Station Long.": LONGITUDE,
        "Station Height(m)": 3,
        "Record Time": "2020/03/04 14:06:22",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": 4,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/2000000",
        "Max. Acc. (gal)": PEAKS[0],
        "Last Correction": "2020/03/04 14:00:00",
        "Memo.": "",
    }
    lines = "".join(f"{key:18}{value}\n" for key, value in header.items())
    return lines + block(np.rint(NORTH * 1000) - 71000, 8, "%8d ")


def esm(**changes):
    header = {
        "EVENT_NAME": "",
        "EVENT_DATE_YYYYMMDD": 20200304,
        "STATION_CODE": "ABC",
        "STATION_LATITUDE_DEGREE": LATITUDE,
        "STATION_LONGITUDE_DEGREE": LONGITUDE,
        "SENSOR_DEPTH_M": "",
        "DATE_TIME_FIRST_SAMPLE_YYYYMMDD_HHMMSS": "20200304_050607.000",
        "DATE_TIME_FIRST_SAMPLE_PRECISION": "milliseconds",
        "SAMPLING_INTERVAL_S": "0.010000",
        "NDATA": COUNT,
        "STREAM": "HNN",
        "UNITS": "cm/s^2",
        "PGA_CM/S^2": -PEAKS[0],
        "DATA_TYPE": "ACCELERATION",
        "USER5": "",
    }
    lines = "".join(f"{key}: {value}\n" for key, value in (header | changes).items())
    return lines + block(NORTH, 1, "%.6f")


def itaca():
    return (
        "Event Date & Time             : 2020-03-04 05:06:00\n"
        "Station Code / Name           : 0042 / Ponte, Italy\n"
        "Orientation                   : NS\n"
        "Time Increment (s)            : 0.01\n"
        f"Number of Data                : {COUNT}\n"
        f"PGA (m/s/s)                   : {PEAKS[0] / 100:.7E}\n"
        "Accelaration time series in m/s/s\n"
    ) + block(NORTH / 100, 5, "%14.7E")


def afad():
    header = (
        "STRONG GROUND MOTION RECORDS OF TURKIYE\nPLACE                   : AYDIN KÖPRÜSÜ\n"
        "STATION ID              : 0042\nSTATION COORDINATES     : 35.25000N-139.50000E\n"
        "RECORD TIME             : 04/03/2020 05:06:07.000000 (GMT)\n"
        f"NUMBER OF DATA          : {COUNT}\nSAMPLING INTERVAL (sec) : 0.01\n"
        f"RAW PGA VALUES (gal)    : (N-S) {PEAKS[0]} (E-W) {PEAKS[1]} (U-D) {PEAKS[2]}\n"
        "       N-S          E-W          U-D\n"
    )
    return (header + block(GAL.T.ravel(), 3, "%13.6f")).encode("cp1254")


def csmip(time="Start time:  3/04/20, 05:06:07.0 UTC (GPS)", location="", step=DT):
    def channel(number, name, gal):
        lines = [f"Corrected accelerogram   12345    Chan {number:2}: {name}", *[""] * 24]
        lines[4] = f"12345-A1       {time}"
        lines[5] = "Station No. 12345   35.250N, 139.500E    Etna"
        lines[7] = f"Chan {number:2}: {name}    {location}"
        lines[17] = f"Peak acceleration = {np.abs(gal).max():9.3f}    cm/sec/sec  at 1.000 sec."
        text = "\n".join(lines) + "\n" + block([0] * 100, 16, "%5d")
        text += block(slots(100, 0, {61: step}), 8, "%10.7f")
        for kind, unit, values in (("accel", "cm/sec2", gal), ("veloc", "cm/sec", gal / 9)):
            text += f"{COUNT:6} points of {kind} data equally spaced at {step:.3f} sec, "
            text += f"in {unit}. (8f10.5)\n" + block(values, 8, "%10.5f")
        return text + f"/&  ----------  End of data for channel {number:2}  ----------\n"

    return "".join(map(channel, (1, 2, 3), ("360 Deg", " 90 Deg", " Up"), GAL))


def cosmos_channel(gal, azimuth, title="Corrected acceleration", unit="cm/sec2(04)", more=None):
    lines = [f"{title:26}(Format v01.20 with 13 text lines)", *["."] * 12]
    lines[4] = "Statn No: 01-000001 Code:XX-ABC     USGS Pier"
    lines[7] = "Rcrd start time: 2020/03/04 05:06:07.000 UTC (Q=5)"
    lines[8] = "Sta Chan   1:Other   (Rcrdr Chan  1) Location:"
    integers = {3: int(unit[-3:-1]), 54: azimuth, **(more or {})}
    reals = {1: LATITUDE, 2: LONGITUDE, 34: 0.04, 62: 10, 64: np.abs(gal).max()}
    return (
        "\n".join(lines)
        + "\n 100 Integer-header values follow on  10 lines, Format= (10I8)\n"
        + block(slots(100, -999, integers), 10, "%8d")
        + " 100 Real-header values follow on  20 lines, Format= (5F15.6)\n"
        + block(slots(100, -999, reals), 5, "%15.6f")
        + '   1 Comment line(s) follow, each starting with a "|":\n| 12 remarks\n'
        + f"{COUNT:8} {title.split()[-1]} pts, approx 4 secs, units={unit},Format=(8F10.5)\n"
        + block(gal, 8, "%10.5f")
        + "End-of-data for channel\n"
    )


def cosmos():
    return "".join(map(cosmos_channel, GAL, (360, 90, 400)))


def smc(kind="2 CORRECTED ACCELEROGRAM", values=NORTH, rate=100, longitude=LONGITUDE):
    lines = [kind, *["*"] * 10]
    lines[5] = "station = Pier                           component=    360"
    integers = {2: 2020, 3: 64, 4: 5, 5: 6, 6: 7, 13: 90, 14: 360, 16: 1, 17: len(values)}
    reals = {2: rate, 4: np.sign(LONGITUDE) * 140, 11: LATITUDE, 12: longitude}
    return (
        "\n".join(lines)
        + "\n"
        + block(slots(48, -32768, integers), 8, "%10d")
        + block(slots(50, 1.7e38, reals), 5, "%15.7E")
        + "| NPTS, DT: see above\n"
        + block(values, 8, "%10.5f")
    )


def geonet():
    def channel(name, gal):
        lines = ["Corrected accelerogram 20200304_050600_ABC_20 GNS Science", *["."] * 15]
        lines[1], lines[12] = "Site ABC       35 15 00S  139 30 00E", f"Component {name}"
        start = {9: 2020, 10: 3, 19: 4, 20: 5, 39: 6, 40: 8000, 32: 100}
        integers = {21: 35, 22: 15, 24: 139, 25: 30, 34: COUNT, 35: COUNT, 36: COUNT, **start}
        header = block(slots(40, 0, integers), 10, "%8d") + block(
            slots(60, 0, {26: DT}), 10, "%8.4f"
        )
        series = (block(values, 10, "%8.2f") for values in (10 * gal, gal, gal / 10))
        return "\n".join(lines) + "\n" + header + "".join(series)

    return "".join(map(channel, ("N00E", "S90E", "Up"), GAL))


def cwb():
    return (
        f"#Earthquake Information\n\n#StationCode: ABC\n#StationLongitude(E): {LONGITUDE}\n"
        f"#StationLatitude(N): {LATITUDE}\n#StartTime(GMT+08): 2020/03/04-13:06:07.000\n"
        "#RecordLength(sec): 4\n#SampleRate(Hz): 100\n#AmplitudeUnit:  gal. DCoffset(corr)\n"
        f"#AmplitudeMAX. U: {UP.max():8.3f}~ {UP.min():8.3f}\n"
        "#DataSequence: Time N(+); E(+); U(+)\n#Data: 4F10.3\n"
    ) + block(timed(*GAL).ravel(), 4, "%10.3f")


def volume1(lines, numbers, code=0, closed=True):
    """Return a channel in Caltech's layout, given some of its 13 lines of text."""
    text = "\n".join(slots(13, "", lines)) + "\n"
    header = block(slots(100, 0, {27: code}), 16, "%5d") + block([0] * 50, 8, "%10.3f")
    return text + header + numbers + "/&  END OF DATA\n" * closed


def csmip_v1(names=("360 Deg", " 90 Deg", " Up"), codes=(360, 90, 500)):
    def channel(name, code, gal):
        lines = {
            1: "Uncorrected Accelerogram Data",
            4: "12345-A1       Start time:  3/04/20, 05:06:07.0 UTC (GPS)",
            5: "Station No. 12345   35.250N, 139.500E    Etna",
            7: f"Chan  1: {name}",
            11: f"No. of Points =  {COUNT}  Record Length = 4.000 sec",
            12: f"Units of uncor data are sec and g .   Max  = {np.abs(gal).max() / G:.3f} g , at",
        }
        start = f"{COUNT:6} Accelerogram points at 100 pts/sec in units of g .  Format: (8f9.6)\n"
        return volume1(lines, start + block(gal / G, 8, "%9.6f"), code)

    return "".join(map(channel, names, codes, GAL))


def renadic():
    def channel(name, gal):
        lines = {
            1: "UNCORRECTED ACCELEROGRAM DATA",
            4: "         TRIGGER TIME: 1/1/1980 0:00:00.000 GMT",
            5: "STATION NO.          0.000N    0.000E  SMA-1     S/N  456",
            6: "VIÑA DEL MAR S/N 4561",
            7: f"CHAN  1: {name}        (STA CHN:  1)",
            11: f"NO. OF POINTS =   {COUNT}  RECORD LENGTH = 4.000 SEC",
            12: "UNITS OF UNCOR ACCEL ARE SEC AND G/10.",
        }
        return volume1(lines, block(timed(10 * gal / G).ravel(), 10, "%7.3f"))

    return "".join(map(channel, ("NS", "EW", "V"), GAL)).encode("latin-1")


def usc(times=None, name="N00W", code=0):
    lines = {
        1: "FILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:",
        5: f"{'STATION USC# 0057   35 15 00N, 139 30 00E':72}39",
        7: f"{'COMP ' + name:72}9",
        11: f"NO. OF POINTS =   {COUNT}      DURATION =   3.990 SEC",
        12: f"{'UNITS ARE SEC AND G/10':72}22",
    }
    pairs = timed(10 * NORTH / G)
    pairs[:, 0] = pairs[:, 0] if times is None else times
    numbers = "".join(f" {row}\n" for row in block(pairs.ravel(), 10, "%7.3f").splitlines())
    return volume1(lines, numbers, code, closed=False)


def bhrc():
    def channel(name, gal):
        lines = {
            1: "* VOL1DS FILE:  5520/01",
            7: f"COMP {name}",
            8: "Ahar     Station   35.250 N 139.500 E   Altitude 1360m   Azimuth L 360   T 90",
            11: f"NO. OF POINTS =  {COUNT}      DURATION =   4.000",
            12: "UNITS ARE SECONDS AND G/10",
        }
        return volume1(lines, block(10 * gal / G, 10, "%13.5E"))

    return "".join(map(channel, ("L1", "T2", "V3"), GAL))


def unam(vertical="V", origin="2020/03/04 05:06:00", first="05:06:07.00"):
    ruler = "---------+" * 8
    return f"""{"*" * 80}
ARCHIVO ESTANDAR DE ACELERACION:
CLAVE DE LA ESTACION                   : ABC
COORDENADAS DE LA ESTACION             : 35.25 LAT. N
                                       : 139.5 LONG. E
ORIENTACION C1-C6 (rumbo;orientacion)  : /N00E/N90E/{vertical}
ORIENTACION C7-C12 (rumbo;orientacion) :
VEL. DE MUESTREO, C1-C6 (muestras/s)   : /100/100/100
FECHA DEL SISMO [GMT]                  : {origin[:10]}
HORA EPICENTRO (GMT)                   : {origin[11:]}
HORA DE LA PRIMERA MUESTRA (GMT)       : {first}
NUM. TOTAL DE MUESTRAS, C1-C6          : /{COUNT}/{COUNT}/{COUNT}
ACEL. MAX.(Gal), C1-C6                 : /{PEAKS[0]}/{PEAKS[1]}/{PEAKS[2]}
UNIDADES DE LOS DATOS                  : Gal (cm/s/s)
FORMATO DATOS (FORTRAN,10 campos/dato) : 3F10.4
{ruler}
   CANAL-1   CANAL-2   CANAL-3
{ruler}
""" + block(GAL.T.ravel(), 3, "%10.4f")


def csmnc(kind="UNCORRECTED ACCELERATION   UNIT: CM/SEC/SEC"):
    return f"""051ABC200304130601
STATION: 51ABC 35.250N 139.500E
OBSERVING POINT: GROUND
COMP. NS
{kind}
NO. OF POINTS:  {COUNT}  EQUALLY SPACED INTERVALS OF:  0.01  SEC
PEAK VALUE:    {PEAKS[0]}   AT   1.06 SEC    DURATION:  4 SEC
PRE-EVENT TIME:  2  SEC  RECORDER TIME:  2020-03-4 13:06:07.000 BTM
CSMNC

""" + block(NORTH, 8, "%13.6E ")


def timed(*series):
    return np.column_stack([DT * np.arange(COUNT), *series])


def rows(table, divider=" ", field="%.6e"):
    return "".join(divider.join(field % cell for cell in row) + "\n" for row in table)


def bbp(unit="cm/s/s"):
    titles = f"# stat=ABC\n#    time(sec)      N-S({unit})      E-W({unit})      U-D({unit})\n"
    return titles + rows(timed(*GAL), "\t")


def columns():
    return "A record\nTime [s],Acceleration [cm/s2]\n" + rows(timed(NORTH), ",")


def sac(order="<", values=NORTH / 100, version=6, more=None):
    reals = slots(70, -12345, {1: DT, 4: 428155, 6: -3, 32: LATITUDE, 33: LONGITUDE})
    time = dict(enumerate((2020, 64, 5, 6, 10, 0), 1))
    integers = slots(
        40, -12345, {**time, 7: version, 10: len(values), 16: 1, 36: 1, **(more or {})}
    )
    names = b"".join(slots(24, b"-12345  ", {1: b"ABC     ", 21: b"HNN     ", 22: b"XX      "}))
    header = struct.pack(f"{order}70f40i", *reals, *integers) + names
    return header + np.asarray(values, f"{order}f4").tobytes() + bytes(176 * (version == 7))


def mseed(channel="HNN", pieces=((0, COUNT),)):
    import obspy

    counts = np.rint(NORTH * 1000 + 5000).astype(np.int32)
    codes = {"network": "XX", "station": "ABC", "channel": channel, "delta": DT}
    start = obspy.UTCDateTime(START)
    traces = [obspy.Trace(counts[a:b], {**codes, "starttime": start + a * DT}) for a, b in pieces]
    file = io.BytesIO()
    obspy.Stream(traces).write(file, format="MSEED", encoding="STEIM2", reclen=256)
    return file.getvalue()


def station_xml(sensitivity=1e5, unit="M/S**2", channel="HNN"):
    place = f"<Latitude>{LATITUDE}</Latitude><Longitude>{LONGITUDE}</Longitude>"
    place += "<Elevation>0</Elevation>"

    def epoch(start, end, value):
        return (
            f'<Channel code="{channel}" locationCode="" startDate="{start}-01-01T00:00:00" '
            f'endDate="{end}-01-01T00:00:00">{place}<Depth>0</Depth><Azimuth>0</Azimuth>'
            f"<Dip>0</Dip><Response><InstrumentSensitivity><Value>{value}</Value>"
            f"<Frequency>1</Frequency><InputUnits><Name>{unit}</Name></InputUnits><OutputUnits>"
            "<Name>COUNTS</Name></OutputUnits></InstrumentSensitivity></Response></Channel>"
        )

    return (
        '<?xml version="1.0"?><FDSNStationXML xmlns="http://www.fdsn.org/xml/station/1" '
        'schemaVersion="1.1"><Source>test</Source><Created>2021-01-01T00:00:00</Created>'
        f'<Network code="XX"><Station code="ABC">{place}<Site><Name>Pier</Name></Site>'
        f"{epoch(2000, 2019, 7)}{epoch(2019, 2030, sensitivity)}</Station></Network>"
        "</FDSNStationXML>"
    )


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def tarred(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(as_bytes(content))
            archive.addfile(entry, io.BytesIO(as_bytes(content)))
    return file.getvalue()


def gzipped(content):
    return gzip.compress(as_bytes(content), mtime=0)


def save(folder, content, name="record"):
    (folder / name).write_bytes(as_bytes(content))
    return folder / name


ARCHIVE_MAKERS = (csmip_v1, renadic, usc, bhrc, unam, csmnc)
TEXT_MAKERS = (peer, knet, esm, itaca, afad, csmip, cosmos, smc, geonet, cwb, bbp, columns)
