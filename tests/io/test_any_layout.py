"""A known record, written in seeded random combinations of layouts, is read back as it was."""

import random
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

HOURS = 96
ZONE = "America/Toronto"
STARTS = ["2021-06-27", "2021-03-13", "2021-11-06"]  # the last two span a change of the clocks
WORDS = [  # station, temperature, rain, pressure, remark
    ("site", "temperature", "rain", "pressure", "Sensor cleaned"),
    ("Station", "Lufttemperatur", "Niederschlag", "Luftdruck", "Gerät geprüft"),
    ("estación", "temperatura", "precipitación", "presión", "Revisado"),
    ("測站", "溫度", "雨量", "氣壓", "儀器校正"),
]
DAYS = [  # names, and what stands under each
    (["date"], ["{t:%Y-%m-%d}"]),
    (["Datum"], ["{t:%d.%m.%Y}"]),
    (["fecha"], ["{t:%Y%m%d}"]),
    (["year", "month", "day"], ["{t.year}", "{t.month}", "{t.day}"]),
    (["Nap", "Hónap", "Év"], ["{t:%d}", "{t:%m}", "{t:%Y}"]),
    (["year", "doy"], ["{t.year}", "{t:%j}"]),
]
CLOCKS = [
    (["time"], ["{t:%H:%M}"]),
    (["hour"], ["{t.hour}"]),
    (["LST"], ["{t.hour}00"]),
    (["hour", "minute"], ["{t:%H}", "{t:%M}"]),
]
STAMPS = ["{t:%Y-%m-%dT%H:%M}", "{t:%Y%m%d:%H%M}", "{t:%d-%b-%Y:%H:%M}", "{t:%FT%R}/PT1H"]


@dataclass
class Written:
    text: str
    variable: str | None
    options: dict
    times: pd.DatetimeIndex
    values: np.ndarray


def record(seed, rain, stations):
    rng = np.random.default_rng(seed)
    shape = (HOURS, stations)
    if rain:
        values = np.where(rng.random(shape) < 0.3, 0.2 + rng.gamma(1, 2, shape), 0)
    else:
        values = 12 + 6 * np.sin(np.arange(HOURS) * np.pi / 12)[:, None] + rng.normal(0, 1, shape)
    # Gaps keep clear of the small hours, where one may be a clock change.
    values[rng.choice([9, 10, 11, 37, 38, 60, 61, 85], 5, replace=False), 0] = np.nan
    return values.round(1)


def speller(pick, rain, separator, flagged):
    """How a value is spelt as cells, and the legend that this needs."""
    mark = pick(".,") if separator in ";\t" else "."
    gap = pick(["NA", "-999", "-7999", "6999", "---", "48#", "Calib"] + [""] * (separator != " "))
    nil = pick([("0", "0"), ("0", "T"), ("NR", "NR"), ("0", "-1")]) if rain else ("0", "0")
    estimated = pick(["", "*"])
    legend = ["Values with * are estimated"] * bool(estimated)
    legend += ["-1 means trace"] * ("-1" in nil)

    def cells(value):
        if np.isnan(value):
            return ["33", "N"] if flagged else [gap]
        text = f"{value:g}".replace(".", mark) + pick([estimated] + [""] * 9)
        return [pick(nil) if value == 0 else text] + ["V"] * flagged

    return cells, legend


def surrounded(pick, lines, separator, legend, remark):
    """With titles, a description, notes, remarks and a footer."""
    header, *rows = [separator.join(line) for line in lines]
    if separator != " " and pick([True, False, False]):
        header += separator * 2 + "Notes"
        rows[1] += separator * 2 + "Checked in 2022"
    elif pick([True, False]):
        rows[-1] += separator + remark
    if pick([True, False, False]):
        rows.insert(len(rows) // 2, f"*** {remark} ***")
    prose = [f"Clause {n}: these data are provisional, and may change." for n in range(60)]
    description = [["id", "opened", "height"], ["7", "2001-01-14", "12"], []]
    above = pick([[], prose[:1], [*prose, ""], [separator.join(row) for row in description]])
    below = pick([[], ["End"], ["", *prose], ["", separator.join(["Total", "31"])]])
    return "\n".join([*above, *legend, header, *rows, *below]) + "\n"


def written(seed):
    pick = random.Random(seed).choice
    layout = pick(["one station", "long", "wide", "across"])
    rain, flagged, separator = pick([True, False]), pick([True, False, False]), pick(",;\t| ")
    site, *quantities, other, remark = pick(WORDS)
    name, ids = quantities[rain], ["Ashby"] if layout == "one station" else ["Ashby", "Brill"]
    values = record(seed, rain, len(ids))
    cells, legend = speller(pick, rain, separator, flagged)
    clock = "as written" if layout == "across" else pick(["as written", "option", "column"])
    start = STARTS[0] if clock == "as written" else pick(STARTS[1:])
    times = pd.date_range(start, periods=HOURS, freq="h")
    shown = times if clock == "as written" else times.tz_localize("UTC").tz_convert(ZONE)

    names, forms = pick(DAYS)
    if layout != "across":
        both = [list(day) + more for day, more in zip((names, forms), pick(CLOCKS))]
        names, forms = pick([both, both, (["time"], [pick(STAMPS)])])
    if clock == "column":
        names, forms = [*names, "tz"], [*forms, "{t:%Z}"]
    stamps = [[form.format(t=time) for form in forms] for time in shown]
    flag = ["validity"] * flagged

    if layout == "wide":
        legend.append(f"{name} at each station")
        lines = [names + [cell for station in ids for cell in (station, *flag)]]
        lines += [stamp + cells(a) + cells(b) for stamp, (a, b) in zip(stamps, values)]
        legend.reverse()
    elif layout == "across":
        hours = [cell for h in range(24) for cell in [f"H{h:02}", f"V{h:02}"][: 1 + flagged]]
        lines = [[site, "parameter", *names, *hours]]
        for station, days in zip(ids, values.T.reshape(2, -1, 24)):
            for stamp, day in zip(stamps[::24], days):
                lines.append([station, name, *stamp, *(c for value in day for c in cells(value))])
    else:
        lines = [[site, *names, other, name, *flag]]
        places = [(t, s) for s in range(len(ids)) for t in range(HOURS)]
        for t, s in pick([places, sorted(places)]):
            lines.append([ids[s], *stamps[t], str(1001 + t % 7), *cells(values[t, s])])
    text = surrounded(pick, lines, separator, legend, remark)
    options = {"timezone": ZONE} if clock == "option" else {}
    return Written(text, None if layout == "wide" else name, options, times, values)


@pytest.mark.parametrize("seed", range(80))
def test_the_record_is_read_back(read, write, seed):
    file = written(seed)
    data = read(write(file.text), file.variable, **file.options)
    assert data["station"].values.tolist() == ["Ashby", "Brill"][: file.values.shape[1]]
    np.testing.assert_array_equal(data["time"], file.times)
    np.testing.assert_array_equal(data, file.values)
