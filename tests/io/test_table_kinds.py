"""Awkward tables of each kind, in other languages and with other codes. All spell one record."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from gapfield.core.errors import InputError
from gapfield.io.report import SeveralVariablesError

STEPS = np.arange(120)
NOISE = np.random.default_rng(0)
GAP = np.isin(STEPS, [5, 6, 7, 50, 99])
WARMTH = (14 + 6 * np.sin(STEPS * np.pi / 12) + NOISE.normal(0, 0.7, 120)).round(1)
RAIN = np.where(NOISE.random(120) < 0.3, 0.2 + NOISE.gamma(1, 4, 120), 0).round(1)
HOURS, DAYS = (pd.date_range("2021-06-13", periods=120, freq=step) for step in "hD")
MINUTES = pd.date_range("2021-06-13 12:00", periods=120, freq="10min")
MONTHS = pd.date_range("1991", periods=120, freq="MS")
AUTUMN = pd.date_range("2021-10-30 20:00", periods=120, freq="10min")
LOCAL = AUTUMN.tz_localize("UTC").tz_convert("Europe/Berlin")
PROSE = "".join(f"Note {n}: these data, of 2021, are provisional; see {n}.2\n" for n in range(600))


def rows(form, times=HOURS, gap="", values=WARMTH):
    """`v` is a value or the `gap`, `x` a value even there, and `g` tells which."""
    return "".join(
        form.format(t=t, v=gap if g else x, x=x, g=int(g), u=int(90 - 2.5 * w)) + "\n"
        for t, x, g, w in zip(times, values, GAP, WARMTH)
    )


def inserted(text, line, row):
    lines = text.splitlines()
    return "\n".join([*lines[:row], line, *lines[row:]]) + "\n"


def assert_record(data, times=HOURS, values=WARMTH):
    assert_array_equal(data["time"], times)
    assert_array_equal(data, np.where(GAP, np.nan, values)[:, None])


PLAIN = "time,temp\n" + rows("{t},{v}")
SURROUNDINGS = {
    "a long title": PROSE + PLAIN,
    "a long footer": PLAIN + "\n" + PROSE,
    "both, and spaces": PROSE + "date time temp\n" + rows("{t} {v}", gap="NA") + PROSE,
    "a description": "id,start,lat,lon\n7,2001-01-01,50.1,4.2\n" + PLAIN,
    "dates in the title": "seit;Höhe\n01.01.1976;154\nWerte:\n" + rows("{t:%d.%m.%Y %R};{v}"),
    "a shorter table below": PLAIN + "\ntime,highest\n" + rows("{t:%F},20", DAYS[:5]),
    "notes on the left": "Notes,,time,temp\nSite A" + rows(",,{t},{v}"),
    "a remark after a row": PLAIN.replace("\n2021-06-14 01", ",fuse 2, ok\n2021-06-14 01"),
    "a remark in a cell": PLAIN.replace("\n2021-06-14 01", " (cleaned)\n2021-06-14 01"),
    "an event": inserted(PLAIN, "2021-06-13 02:23:11,Battery replaced (12.1 V)", 4),
    "an event long before": inserted(PLAIN, "2021-01-02 13:00,Configured", 1),
    "a subtotal": inserted(PLAIN, "Total for Sunday,55.1", 25),
    "row numbers": "Probe,time,temp\n"
    + "".join(f"{n},{r}\n" for n, r in enumerate(PLAIN.splitlines()) if n),
    "a page break": inserted(PLAIN, "\nPage 2\ntime,temp", 60),
    "blanks in fixed columns": "date       time      temp  hum\n" + rows("{t} {v:>5} {u:>4}"),
}


@pytest.mark.parametrize("kind", SURROUNDINGS)
def test_the_table_is_found(read, write, kind):
    assert_record(read(write(SURROUNDINGS[kind]), "temp" if "fixed" in kind else None))


def assert_times_are_read(read, write, header, form, times):
    assert_record(read(write(header + "\n" + rows(form + ";{v}", times, "NA"))), times)


@pytest.mark.parametrize(
    ("header", "form"),
    {
        "Nap;Hónap;Év;Óra;T": "{t.day};{t.month};{t.year};{t.hour}",
        "Year;MMDD;HHMM;T": "{t:%Y;%m%d;%H%M}",
        "FECHA (YYMMDD);HORA;T": "{t:%y%m%d;%H%M}",
        "date;period;T": "{t:%F;%R-%H}:59",
        "": "{t:%Y;%j;%m;%d;%H}",
    }.items(),
)
def test_hours_over_several_columns(read, write, header, form):
    assert_times_are_read(read, write, header, form, HOURS)


@pytest.mark.parametrize(
    "form",
    [
        "{t:%y%m%d%H%M}",
        "{t:%Y%m%dT%H%M}/PT1H",
        "{t:%d/%m/%Y %R} - {t:%d/%m/%Y %H}:59 (CET/CEST)",
        "{t.day}. {t.month}. {t.year} {t.hour}:00",
        "{t.day} de junio de 2021 {t:%R}",
    ],
)
def test_hours_in_one_column(read, write, form):
    assert_times_are_read(read, write, "time;T", form, HOURS)


@pytest.mark.parametrize(
    ("header", "form", "times"),
    [
        ("YIL;AY;GUN;SAAT;DAKIKA;T", "{t:%Y;%m;%d;%H;%M}", MINUTES),
        ("Date;Czas;T", "{t:%Y%m%d;%H%M%S}", MINUTES),
        ("LST;DOY;Year;T", "{t:%H%M;%j;%Y}", MINUTES),
        ("yearmonth;day;T", "{t:%Y%m;%d}", DAYS),
        ("", "{t:%m;%d;%Y}", DAYS),
        ("year;week;T", "{t:%G;%V}", pd.date_range("2019-12-30", periods=120, freq="7D")),
        ("time;T", "{t.year}-Q{t.quarter}", pd.date_range("1950", periods=120, freq="QS")),
    ],
)
def test_other_steps(read, write, header, form, times):
    assert_times_are_read(read, write, header, form, times)


def test_a_date_holds_until_the_next(read, write):
    lines = [n if ",00:00" in n else n[10:] for n in rows("{t:%F,%R},{v}").splitlines()]
    assert_record(read(write("\n".join(["date,time,temp", *lines]))))


def test_a_clock_with_absent_rows_is_no_station(read, write):
    lines = rows("{t:%F,%H%M},{x}", MINUTES).splitlines()
    data = read(write("\n".join(["date,PST,temp", *lines[::3], *lines[2::3]])))
    assert (data.shape, data.count()) == ((120, 1), 80)


@pytest.mark.parametrize("ids", [(1, 2, 3), (100, 200, 300), (2, 8, 14), "ABC"])
def test_ids_under_an_unknown_name_are_no_clock_and_no_flag(read, write, ids):
    form = "\n".join(f"{{t:%F}},{station},{{v}}" for station in ids)
    assert read(write("date,punkt,temp\n" + rows(form, DAYS))).shape == (120, 3)


@pytest.mark.parametrize(
    ("names", "form", "times"),
    [
        (range(24), "{:%F}", HOURS),
        ([f"godz. {hour}" for hour in range(24)], "{:%F}", HOURS),
        ([f"{hour:02}:00-{hour + 1:02}:00" for hour in range(24)], "{:%F}", HOURS),
        ("I II III IV V VI VII VIII IX X XI XII".split(), "{:%Y}", MONTHS),  # noqa: SIM905
    ],
)
def test_time_along_the_row(read, write, names, form, times):
    cells = np.where(GAP, "", WARMTH.astype(str)).reshape(-1, len(names))
    lines = [",".join([form.format(t), *row]) for t, row in zip(times[:: len(names)], cells)]
    assert_record(read(write("\n".join([",".join(["Kdy", *map(str, names)]), *lines]))), times)


@pytest.mark.parametrize(
    ("header", "form", "options"),
    [
        ("Zeit,Zone,T", "{t:%F %R,%Z},{v}", {}),
        ("time,T,zona", "{t:%F %R},{v},{t:%z}", {}),
        ("time,T,tz", "{t:%F %R},{v},Europe/Berlin", {}),
        ("time,T", "{t:%F %R},{v}", {"timezone": "europe/berlin"}),
        ("time,T", "{t:%F %R%z},{v}", {"timezone": "Europe/Berlin"}),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_local_clocks_become_utc(read, write, header, form, options, order):
    lines = rows(form, LOCAL).splitlines()[::order]
    assert_record(read(write("\n".join([header, *lines])), **options), AUTUMN)


def test_one_zone_stays_as_written_and_an_offset_moves_it(read, write):
    path = write("time,tz,temp\n" + rows("{t},EST,{v}"))
    assert_record(read(path))
    assert_record(read(path, timezone="-05:00"), HOURS + pd.Timedelta("5h"))


@pytest.mark.parametrize(
    ("zone", "message"), [("Europe/Berlin", "line 4.*never showed"), ("Mars", "--timezone cannot")]
)
def test_a_zone_that_does_not_fit_is_refused(read, write, zone, message):
    text = "time,temp\n" + rows("{t},{v}", pd.date_range("2021-03-28", periods=9, freq="30min")[2:])
    with pytest.raises(InputError, match=message):
        read(write(text), timezone=zone)


@pytest.mark.parametrize(
    ("title", "name", "word", "all_dry"),
    [
        ("", "Precipitación", "Ip", False),
        ("", "Niederschlag", "Spur", False),
        ("", "降水量", "微量", False),
        ("", "HourlyPrecipitation", "<0.1", False),
        ("", "Wind speed", "Calm", False),
        ("", "Srážky", "-", True),
        ("", "Úrkoma (mm)", "þurrt", True),
        ("8888: data tidak terukur\n", "RR", "8888", False),
        ("Legend: S = trace\n", "P", "S", False),
        ("- = kein Niederschlag\n", "NS", "-", True),
    ],
)
def test_words_for_none_and_for_a_trace(read, write, title, name, word, all_dry):
    cells = np.where((RAIN == 0) & (all_dry | (STEPS % 4 == 0)), word, RAIN.astype(str))
    text = f"{title}date;{name}\n" + rows("{t:%F};{v}", DAYS, "NA", cells)
    assert_record(read(write(text), name), DAYS, RAIN)


@pytest.mark.parametrize(
    ("title", "gap"),
    [
        *[("", code) for code in ("-7999", "6999", "-1234", "850", "3276.7", "ERR01", "45.1?")],
        ("Missing values are coded as 88\n", "88"),
        ("Fehlwerte sind mit -1 gekennzeichnet\n", "-1"),
        ("# 0 = no data\n", "0"),
    ],
)
def test_codes_for_a_gap(read, write, title, gap):
    data = read(write(title + "time,level\n" + rows("{t},{v}", gap=gap)))
    assert_record(data)
    assert "(5 cells)" in data.encoding["warnings"][0]


def test_a_code_may_be_most_of_a_column(read, write):
    data = read(write("time,temp\n" + rows("{t},{x}", values=np.where(STEPS < 3, WARMTH, -7999))))
    assert_array_equal(data.dropna("time")[:, 0], WARMTH[:3])


@pytest.mark.parametrize(
    "values",
    [
        np.where(STEPS % 7, 200 + STEPS % 40, 0),  # calm among directions
        np.where(STEPS % 7, 10 + STEPS % 30, 360),
        np.where(STEPS % 24 < 8, 0, 50 + STEPS % 30 / 10),  # a pump
        np.where(STEPS % 50 == 7, 50.8, STEPS % 4 / 5),  # showers in tips of a bucket
        np.where(STEPS % 5, 10_000, 100 + STEPS % 3 * 100),  # visibility
        np.full(120, 1013),
    ],
)
def test_repeated_values_that_are_no_codes(read, write, values):
    assert_array_equal(read(write("time,x\n" + rows("{t},{x}", values=values)))[:, 0], values)


@pytest.mark.parametrize(
    ("title", "name", "flags"),
    [
        ("", "quality", ("Good", "Bad")),
        ("", "validité", ("1", "-1")),
        ("", "Gültig", ("ja", "nein")),
        ("", "Zustand", ("valid", "invalid")),
        ("# QC: 1 = good, 4 = bad\n", "temp_qc", ("1", "4")),
    ],
)
def test_flags_make_gaps_unless_declared_valid(read, write, title, name, flags):
    body = rows("{t},{x},@{g}").replace("@0", flags[0]).replace("@1", flags[1])
    path = write(f"{title}time,temp,{name}\n{body}")
    assert_record(read(path))
    assert read(path, valid=flags[1]).count() == 120


def test_a_flag_belongs_to_its_own_column_and_an_unknown_one_to_the_user(read, write):
    path = write("time,temp,wind,wind_flag\n" + rows("{t},{x},{x},{g}"))
    assert read(path, "temp", invalid=1).count() == 120
    assert "--invalid" in read(path, "wind").encoding["warnings"][0]
    assert_record(read(path, "wind", invalid=1))


def test_brackets_are_estimates_only_if_someone_says_so(read, write):
    text = PLAIN.replace(f",{WARMTH[0]}\n", f",({WARMTH[0]})\n")
    with pytest.raises(InputError, match="or negative; give --valid"):
        read(write(text))
    assert_record(read(write(text), valid="()"))
    assert_record(read(write("Figures in brackets are estimates\n" + text)))


@pytest.mark.parametrize(
    ("names", "form"), [("Lämpö,Kosteus", "{t},{v},{u}"), ("MaxTemp,MinTemp", "{t},{v},{x}")]
)
def test_variables_are_no_stations_unless_the_user_says_so(read, write, names, form):
    path = write(f"time,{names}\n" + rows(form))
    with pytest.raises(SeveralVariablesError, match="--layout wide"):
        read(path)
    assert read(path, layout="wide").shape == (120, 2)


def test_rivers_of_any_size_are_stations(read, write):
    lines = [f"{t},{flow},{50 * flow:.0f}" for t, flow in zip(DAYS, WARMTH)]
    assert read(write("\n".join(["date,Ahr,Rhine", *lines]))).shape == (120, 2)


def test_one_letter_tells_the_half_of_the_day(read, write):
    text = "date,time,temp\n" + rows("{t:%Y-%m-%d},{t:%I:%M %p},{v}")
    assert_record(read(write(text.replace(" AM", " a").replace(" PM", " p"))))
