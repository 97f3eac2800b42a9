"""Kinds of table. Nearly all spell the same record: two stations, three hours, one gap."""

import datetime as dt
import gzip
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import gapfield
from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.report import ReadWarning, SeveralVariablesError

VALUES = np.array([[1.5, 4.0], [np.nan, 5.5], [3.0, 6.0]])
TIMES = pd.date_range("2020-01-13 22:00", periods=3, freq="h")
WIDE = "time,A,B\n2020-01-13 22:00,1.5,4\n2020-01-13 23:00,,5.5\n2020-01-14 00:00,3,6\n"


def wide(header, row, gap="", mark="."):
    cells = [[gap if np.isnan(v) else str(v).replace(".", mark) for v in pair] for pair in VALUES]
    return "\n".join([header, *(row.format(*pair, t=t) for pair, t in zip(cells, TIMES))]) + "\n"


def long(header, *rows, ids="AB", gap=""):
    lines = [
        row.format(t=t, s=name, v=gap if np.isnan(value) else value)
        for name, column in zip(ids, VALUES.T)
        for t, value in zip(TIMES, column)
        for row in rows
    ]
    return "\n".join([header, *lines]) + "\n"


def assert_is_the_record(data, ids="AB"):
    assert data.dims == ("time", "station")
    assert data["station"].values.tolist() == list(ids)
    assert_array_equal(data["time"], TIMES)
    assert_array_equal(data, VALUES[:, : len(ids)])


FORMS = {
    "semicolons and decimal commas": wide("Zeit;A;B", "{t:%d.%m.%Y %H:%M};{};{}", mark=","),
    "quoted decimal commas": wide("time,A,B", '{t},"{}","{}"', mark=","),
    "tabs": WIDE.replace(",", "\t"),
    "bars": WIDE.replace(",", " | "),
    "spaces": wide("time  A B", "{t}   {}  {}", gap="NA"),
    "declared separator": "sep=;\n" + WIDE.replace(",", ";"),
    "old Mac line ends": WIDE.replace("\n", "\r"),
    "titles and footers": f"Report\nExported,2024-05-06\n\n{WIDE}\nTotal,4.5,15.5\nEnd\n",
    "blank rows and columns": ",,,\n" + "".join(f",{line},\n,,,\n" for line in WIDE.splitlines()),
    "units row": WIDE.replace("B\n", "B\n,µg/m³,µg/m³\n"),
    "row of groups": ",North,\n" + WIDE,
    "header repeated": WIDE.replace("5.5\n", "5.5\ntime,A,B\n# serviced\n"),
    "unsorted": "\n".join(np.array(WIDE.splitlines())[[0, 3, 1, 2]]),
    "unnamed index": WIDE.replace("time", ""),
    "row numbers": pd.DataFrame({"time": TIMES, "A": VALUES[:, 0], "B": VALUES[:, 1]}).to_csv(),
    "month first, AM and PM": wide("when,A,B", "{t:%m/%d/%Y %I:%M %p},{},{}"),
    "month names": wide("when,A,B", "{t:%d-%b-%y %H:%M},{},{}"),
    "month names first": wide("when,A,B", '"{t:%a, %B %d, %Y %H:%M}",{},{}'),
    "packed digits": wide("AAAAMMJJHH;A;B", "{t:%Y%m%d%H};{};{}"),
    "packed digits and minutes": wide("x;A;B", "{t:%Y%m%d%H:%M};{};{}"),
    "Chinese dates": wide("时间,A,B", "{t.year}年{t.month}月{t.day}日{t.hour}时,{},{}"),
    "dotted clock": wide("Date;Time;A;B;;", "{t:%d/%m/%Y;%H.%M.%S};{};{};;", "-200", ","),
    "hhmm": wide("date,time,A,B", "{t:%Y%m%d},{t.hour}00,{},{}"),
    "calendar columns": wide("Year,Month,Day,Hour,A,B", "{t:%Y,%m,%d,%H},{},{}"),
    "calendar in another language": wide("v,k,p,tunti,A,B", "{t:%Y,%m,%d,%H},{},{}"),
    "day of year": wide("year,doy,hour,A,B", "{t:%Y,%j,%H},{},{}"),
    "24:00": WIDE.replace("14 00:00", "13 24:00"),
    "periods": wide("date,period,A,B", "{t:%F},{t:%H:%M} - 00:00,{},{}"),
    "start and end": wide("End,Start,A,B", "{t:%F %H}:59,{t},{},{}"),
    "offsets": WIDE.replace("13 22:00", "13T23:00+01:00")
    .replace("13 23:00", "14T04:30+0530")
    .replace("14 00:00", "14T00:00Z"),
    "named zones": WIDE.replace("22:00", "17:00 EST")
    .replace("23:00", "19:00 EDT")
    .replace("14 00:00", "13 20:00 EDT"),
    "AM and PM apart": wide("date,time,half,A,B", "{t:%F,%I:%M,%p},{},{}"),
    "packed day first": wide("date,hour,A,B", "{t:%d%m%Y,%H},{},{}"),
    "packed day of year": wide("date,hour,A,B", "{t:%Y%j,%H},{},{}"),
    "seconds since 1970": "timestamp,A,B\n1578952800,1.5,4\n1578956400,,5.5\n1578960000,3,6\n",
    "spreadsheet days": "Date,A,B\n43843.9166667,1.5,4\n43843.9583333,,5.5\n43844,3,6\n",
    "words for gaps": wide("time,A,B", "{t},{},{}", gap="#N/A"),
    "codes for gaps": wide("time,A,B", "{t},{},{}", gap="-9999.0"),
    "units in cells": wide("time,A,B", "{t},{} mm,{} mm").replace(", mm", ","),
    "long": long("time,station,value", "{t},{s},{v}"),
    "long, reversed and in capitals": long("VALUE,SITE,TIME", "{v},{s},{t}"),
    "long, ids under any name": long("aika,asema,arvo", "{t},{s},{v}"),
    "long, no header": long("", "{s},{t:%Y%m%d%H},{v}"),
    "dates across": f"site,{','.join(map(str, TIMES))}\nA,1.5,,3\nB,4,5.5,6\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_record(read, write, form):
    assert_is_the_record(read(write(FORMS[form])))


SEVERAL = {
    "a column each": long("time,site,NO2,O3", "{t},{s},{v},7"),
    "a row each": long("time,site,parameter,value", "{t},{s},no2,{v}", "{t},{s},O3,7"),
    "a row each, stations across": wide("time,type,A,B", "{t},NO2,{},{}\n{t},O3,7,8"),
    "variables above stations": wide(",NO2,,O3,\ntime,A,B,A,B", "{t},{},{},7,8"),
    "stations above variables": wide("site,A,A,B,B\ntime,O3,NO2,O3,NO2", "{t},7,{},8,{}"),
    "stations below variables": wide("time,NO2,NO2,O3,O3\n,A,B,A,B", "{t},{},{},7,8"),
    "title rows for each column": wide(
        "Site Name,,A,,,,B\nLatitude,,50,,,,51\nLongitude,,1,,,,2\n"
        "Date,Time,NO2,Status,O3,Status,NO2,Status",
        "{t:%F,%T},{},V,7,V,{},V",
    ),
    "no header": long("", "{s},{t:%Y%m%d%H},NO2,{v},,X", "{s},{t:%Y%m%d%H},O3,7,,X"),
}


@pytest.mark.parametrize("form", SEVERAL)
def test_several_variables(read, write, form):
    path = write(SEVERAL[form])
    assert_is_the_record(read(path, "NO2"))
    with pytest.raises(SeveralVariablesError, match="--variable") as caught:
        read(path)
    assert {name.upper() for name in caught.value.variables} == {"NO2", "O3"}
    assert caught.value.reading["separator"] == "comma"


@pytest.mark.parametrize(
    ("encoding", "ids"),
    [
        ("utf-8-sig", ["Zürich", "北京"]),
        ("utf-16", ["Zürich", "北京"]),
        ("utf-16-le", ["Zürich", "Bern"]),
        ("latin-1", ["São João", "Orléans"]),
        ("cp1250", ["Łódź", "Wrocław"]),
        ("cp1251", ["Москва", "Казань"]),
        ("gbk", ["北京", "天津"]),
        ("shift_jis", ["東京", "横浜"]),
        ("big5", ["板橋", "萬華"]),
    ],
)
def test_encodings(read, write, encoding, ids):
    assert_is_the_record(read(write(WIDE.replace("A,B", ",".join(ids)), encoding=encoding)), ids)


def test_header_of_four_rows_with_quality_columns(read, write):
    header = (
        "ダウンロードした時刻:2024/01/01 12:00:00\n\n,東京,東京,東京,横浜,横浜,横浜\n"
        f"年月日時{',気温(℃)' * 6}\n,,,,,,\n{',,品質情報,均質番号' * 2}"
    )
    path = write(wide(header, "{t:%Y/%m/%d %H:%M:%S},{},8,1,{},8,1"), encoding="cp932")
    assert_is_the_record(read(path), ["東京", "横浜"])
    assert read(path, "気温").attrs["units"] == "℃"


def test_ids_that_are_unique_only_within_a_county(read, write):
    header = (
        "State Code,County Code,Site Num,Parameter Code,POC,Latitude,Longitude,Parameter Name,"
        "Date Local,Time Local,Date GMT,Time GMT,Sample Measurement,MDL,Date of Last Change"
    )
    row = "01,00{s},0010,44201,1,3{s}.5,-87.8,Ozone,{t:%F,%H:30,%F,%H:%M},{v},2,2021-01-01"
    data = read(write(long(header, row, ids="13")))
    assert_is_the_record(data, ["001-0010", "003-0010"])
    assert data["lat"].values.tolist() == [31.5, 33.5]


@pytest.mark.parametrize("ids", [("North Station", "South Station"), ("N", "MO"), ("H", "Unit 2")])
def test_stations_named_like_other_columns(read, write, ids):
    rows = "".join(f"2020-01-{day},5,{day - 12}\n" for day in range(13, 17))
    assert tuple(read(write(f"date,{','.join(ids)}\n{rows}"))["station"].values) == ids


def test_stations_that_share_a_name_are_known_by_their_ids(read, write):
    names = ["Asahi", *"abcdefghij", "Asahi"]
    rows = [f"{n},{name},2020-01-1{d},{n + d}.5" for n, name in enumerate(names) for d in range(4)]
    data = read(write("\n".join(["amd,name,date,temp", *rows])))
    assert data["station"].values.tolist() == [str(n) for n in range(12)]


def test_one_station_with_no_header(read, write):
    data = read(write(long("", "{s},{t:%Y%m%d%H},TMAX,{v},,X,0700", ids="A")))
    assert_is_the_record(data, "A")


def test_a_quality_digit_is_not_a_decimal(read, write):
    text = 'STATION,DATE,TMP\n7,2020-01-01T00:00,"+0056,1"\n7,2020-01-01T01:00,"+9999,9"\n'
    data = read(write(text + '7,2020-01-01T02:00,"-0011,5"\n'), "TMP")
    assert_array_equal(data[:, 0], [56, np.nan, -11])


def test_commented_header_with_units_and_spaces(read, write):
    text = wide(
        "#YY MM DD hh mm WDIR WSPD\n#yr mo dy hr mn degT m/s", "{t:%Y %m %d %H %M} {1} {0}", "MM"
    )
    data = read(write(text, "buoy.txt"), "wspd")
    assert_is_the_record(data, ["buoy"])
    assert data.attrs["units"] == "m/s"


def test_hours_days_and_months_across(read, write):
    hours = ",".join(f"H{h:02},V{h:02}" for h in range(1, 25))
    data = read(write(f"site,date,{hours}\nA,2020-01-13," + ",".join(f"{h},V" for h in range(24))))
    assert_array_equal(data["time"], pd.date_range("2020-01-13 01:00", periods=24, freq="h"))
    assert_array_equal(data[:, 0], range(24))
    days = ",".join(map(str, range(1, 32)))
    data = read(write(f"year,month,{days}\n2021,2,{days}\n2021,3,{days}\n"))
    assert_array_equal(data[:, 0], [*range(1, 29), *range(1, 32)])
    months = ",".join(pd.date_range("2020", periods=12, freq="MS").strftime("%b"))
    data = read(write(f"Year,{months},Annual\n2020,{days[:29]}\n2021,{days[:29]}\n"))
    assert_array_equal(data["time"], pd.date_range("2020", periods=24, freq="MS"))


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        ("1001;999;1003", [1001, 999, 1003]),
        ("-80;-99;-60", [-80, -99, -60]),
        ("8000;9999;9999", [8000, 9999, 9999]),
        ("2;999;3", [2, 999, 3]),
        ("2;-999;-9999;9999", [2, np.nan, np.nan, np.nan]),
        ("1.234,5;2,5;987", [1234.5, 2.5, 987]),
        ("1,234.5;2,345;\u22121e2", [1234.5, 2345, -100]),
        ("0,125;1,250;2,000", [0.125, 1.25, 2]),
        ("1;Calib;Calib;2", [1, np.nan, np.nan, 2]),
    ],
)
def test_numbers_and_codes(read, write, column, expected):
    rows = (f"2020-01-{13 + n};{text}" for n, text in enumerate(column.split(";")))
    assert_array_equal(read(write("date;A\n" + "\n".join(rows)))[:, 0], expected)


def test_codes_are_reported_and_can_be_overridden(read, write):
    path = write(WIDE.replace(",,", ",-999,"))
    with pytest.warns(ReadWarning, match="-999"):
        assert gapfield.read(path).encoding["reading"]["missing-value codes"] == "-999 (1 cell)"
    assert read(path, missing="none")[1, 0] == -999
    assert read(path, missing=[-999, 6]).count() == 4
    assert_is_the_record(read(write(WIDE.replace(",,", ",<0.5,")), missing="<*"))


@pytest.mark.parametrize(
    ("dates", "step", "frequency"),
    [
        (["2020-01-13 00:00", "2020-01-13 01:00", "2020-01-13 03:00"], "1 hour", "h"),
        (["2020-01", "2020-02", "2020-05"], "1 month", "MS"),
        (["2020-01-31", "2020-03-31", "2020-04-30"], "1 month", "ME"),
        (["2018-01-01", "2019-01-01", "2021-01-01"], "1 year", "YS"),
        (["2020-01-06", "2020-01-13", "2020-01-27"], "7 days", "7D"),
    ],
)
def test_absent_rows_become_gaps(read, write, dates, step, frequency):
    data = read(write("time,A\n" + "".join(f"{date},5\n" for date in dates)))
    assert (data.encoding["reading"]["time step"], data.count()) == (step, 3)
    assert_array_equal(data["time"], pd.date_range(dates[0], dates[-1], freq=frequency))


def test_irregular_times_stay_until_a_step_is_given(read, write):
    minutes = ["00:25", "00:55", "01:07", "01:25", "01:55", "02:25"]
    path = write("time,A\n" + "".join(f"2020-01-13 {m},{n}\n" for n, m in enumerate(minutes)))
    assert (read(path).attrs["irregular"], len(read(path))) == (1, 6)
    assert_array_equal(read(path, step="1h")[:, 0], [0.5, 3, 5])


def test_duplicates(read, write):
    path = write(WIDE + "2020-01-14 00:00,5,6\n")
    assert_is_the_record(read(path))
    assert "line 5" in read(path).encoding["warnings"][0]
    assert [read(path, duplicates=policy)[2, 0] for policy in ("last", "mean")] == [5, 4]


def test_options_override_guesses(read, write):
    text = "a!b!c!d!e\n" + "".join(
        f"{n}!0{n}/02/2020!{q}!X!{n},250\n" for n in (1, 2) for q in "yn"
    )
    options = {"separator": "!", "decimal": ",", "header_row": 1, "date_order": "mdy"}
    options |= {"time_column": "b", "station_column": "4", "value_column": "e", "where": "c=y"}
    data = read(write(text), **options)
    assert_array_equal(data["time"], pd.to_datetime(["2020-01-02", "2020-02-02"]))
    assert_array_equal(data.sel(station="X"), [1.25, 2.25])
    path = write(wide("when,A,B", "{t:%Y day %j at %H},{},{}"))
    assert_is_the_record(read(path, time_column="when", date_format="%Y day %j at %H"))


def test_a_file_for_each_station(read, write, tmp_path):
    for name, column in zip("AB", "01"):
        write(wide("time,NO2,O3", "{t},{" + column + "},7"), f"{name}_2020.csv")
    write("name,lat,lon\nB,51,2\nA,50,1\n", "sites.csv")
    data = read(tmp_path, "NO2")
    assert_is_the_record(data)
    assert data["lon"].values.tolist() == [1, 2]


def test_a_file_for_each_hour(read, write, tmp_path):
    for time, (a, b) in zip(TIMES, VALUES):
        write(f"id,lat,lon,temp\nA,50,1,{a}\nB,51,2,{b}\n", f"obs_{time:%Y%m%dT%H}.csv")
    assert_is_the_record(read(tmp_path / "obs_*.csv"))


def test_files_in_turn_are_one_record_and_settle_the_date_order(read, write):
    files = [write(f"date,temp\n{day}/01/2020,{day}\n", f"part{day}.csv") for day in (12, 13)]
    assert_array_equal(read(files), [[12], [13]])


def test_coordinates_from_titles_a_file_or_a_frame(read, write):
    titles = "ESTACAO:;A\nLATITUDE:;-15,5\nLONGITUDE:;47°30'W\n"
    data = read(write(titles + wide("Data;x;y", "{t};{};{}", mark=",")), "x")
    assert_is_the_record(data, "A")
    assert (data["lon"].item(), data["lat"].item()) == (-47.5, -15.5)
    path = write(WIDE.replace("A,B", "001001,002"))
    sites = write("Name;Code;Longitude;Latitude;Elevation (m)\nx;2;1,5;50;7\n", "sites.csv")
    for stations in (sites, pd.DataFrame({"lon": [1.5], "lat": [50], "height": [7]}, ["002"])):
        data = read(path, stations=stations)
        assert_is_the_record(data, ["001001", "002"])
        assert_array_equal([data[c] for c in ("lon", "height")], [[np.nan, 1.5], [np.nan, 7]])


def test_workbooks(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on these data"])
    sheet = book.create_sheet("Hourly")
    for row in (["Title"], [], [None, "DATE", "TIME", "A", "B"]):
        sheet.append(row)
    for time, (a, b) in zip(TIMES, VALUES):
        sheet.append([None, time.date(), dt.time(time.hour), "n/a" if np.isnan(a) else a, str(b)])
    sites = book.create_sheet("Sites")
    for row in (["id", "lon", "lat"], ["A", 1, 50], ["B", 2, 51]):
        sites.append(row)
    book.save(path := tmp_path / "data.xlsx")
    assert_is_the_record(read(path))
    assert read(path)["lat"].values.tolist() == [50, 51]
    book.copy_worksheet(sheet).title = "NO2"
    book.save(path)
    with pytest.raises(InputError, match="--sheet"):
        read(path)
    assert_is_the_record(read(path, sheet=2))
    assert_is_the_record(read(path, "no2"))


def test_parquet_and_packed_text(read, tmp_path):
    index = TIMES.tz_localize("UTC").tz_convert("Asia/Tokyo")
    pd.DataFrame(VALUES, index, ["A", "B"]).to_parquet(tmp_path / "a.parquet")
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(WIDE.encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", WIDE)
    for path in tmp_path.iterdir():
        assert_is_the_record(read(path))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("time,A,B\n", "no rows of data"),
        ("time,A\n2020-01-13,\n2020-01-14,NA\n", "no values"),
        ("date,A\n03/04/2020,1\n04/04/2020,2\n", "line 2.*--date-order dmy or --date-order mdy"),
        ("date;A\n2020-01-13;1,234\n2020-01-14;987\n", "line 2.*--decimal"),
        (WIDE.replace("5.5", "about 5"), "line 3, column 'B'.*--missing"),
        (WIDE.replace("2020-01-13 22:00", "soon"), "line 2.*not a date"),
        (WIDE.replace("01-14", "02-30"), "line 4.*not a date"),
        (WIDE.replace("2020-01-13 23:00", ""), "line 3.*not a date"),
        (WIDE.replace("2020-01-14", "2200-01-14"), "line 4.*mend the date"),
        (WIDE.replace("5.5", "5,5"), "line 3: 4 cells"),
        (WIDE.replace("1.5", '"1.5'), "line 2: a quotation mark"),
        (WIDE.replace("A,B", "A,A"), "two columns are named 'A'"),
        (WIDE.replace("22:00", "22:00+01:00"), "line 3.*offset"),
        ("time,A\n" + "".join(f"2020-01-1{n % 4},{n}.5\n" for n in range(8)), "--duplicates"),
        (long("time,site,value,unit", "{t},{s},{v},pp{s}", ids="mb"), "--where"),
        ("name,A\nx,1\ny,2\n", "--time-column"),
        ("<html><body>Not found</body></html>", "HTML"),
        ("\x01\x02\x03\x04" * 9, "not a table"),
    ],
)
def test_bad_input_names_the_file_the_place_and_the_remedy(read, write, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(write(text))
    assert "data.csv" in str(caught.value)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "option", [{"step": "soon"}, {"encoding": "x"}, {"layout": "tall"}, {"header_row": 99}]
)
def test_bad_options_are_named_as_flags(read, write, option):
    with pytest.raises(InputError, match="--" + next(iter(option)).replace("_", "-")):
        read(write(WIDE), **option)


@pytest.mark.parametrize("limit", ["TEXT_BYTES", "TABLE_CELLS", "STATION_CELLS"])
def test_limits(read, write, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(InputError, match="over the limit of 5"):
        read(write(WIDE))
