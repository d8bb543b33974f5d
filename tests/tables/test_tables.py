"""Each way of writing the NORA3 record gives the clean table's series, and so its return levels."""

import gzip
import zipfile
from functools import cache

import numpy as np
import pandas as pd
import pytest

import cfb_swell
from cfb_swell import RecordError
from pipeline.extremes.settings import Analysis
from pipeline.records.components import wave_series
from pipeline.records.hindcast import open_hindcast
from pipeline.records.naming.options import ReadOptions
from pipeline.stages.fit import fit_series
from tests.support import assert_matches, nora3

CLEAN = nora3().iloc[: 2 * 8800 : 3][["time", "total_height", "total_period", "total_direction"]]
CLEAN = CLEAN.set_axis(["time", "Hs", "Tz", "Dir"], axis=1).reset_index(drop=True)
TIME = CLEAN["time"].dt


def csv(table=CLEAN, **options):
    return table.to_csv(index=False, lineterminator="\n", **options)


def timed(**columns):
    return pd.concat([pd.DataFrame(columns), CLEAN.drop(columns="time")], axis=1)


def headed(*names, table=CLEAN, **options):
    return csv(table.set_axis(names, axis=1), **options)


def with_row_below_header(row, text):
    return text.replace("\n", f"\n{row}\n", 1)


def with_missing(code):
    between = CLEAN.iloc[:300].assign(time=CLEAN["time"] + pd.Timedelta("1h"), Hs=code, Tz=code)
    return csv(pd.concat([CLEAN, between]).sort_values("time"))


def ndbc():
    table = pd.DataFrame({"#YY": TIME.year, "MM": TIME.month, "DD": TIME.day, "hh": TIME.hour, "mm": 0})
    table = table.assign(WVHT=CLEAN["Hs"], DPD=99.0, APD=CLEAN["Tz"], MWD=CLEAN["Dir"])
    return (
        with_row_below_header("#yr mo dy hr mn m sec sec degT", table.to_string(index=False).lstrip()) + "\n"
    )


def cco():
    table = timed(time=TIME.strftime("  %d-%b-%Y %H:%M:%S"), Flag=CLEAN.index % 2 * 5)
    bad = table.iloc[:50].assign(
        time=(CLEAN["time"] + pd.Timedelta("1h")).dt.strftime("%d-%b-%Y %H:%M:%S"), Flag=1, Hs=20
    )
    return headed(
        "Date/Time (GMT)",
        "Flag",
        "Hs (Hm0)(m)",
        "Tz (Tm)(s)",
        "Dirp (degrees)",
        table=pd.concat([table, bad]),
        sep="\t",
    )


LONDON = TIME.tz_localize("UTC").dt.tz_convert("Europe/London")
FORMS = {
    "utf-8 with a mark": lambda: csv().encode("utf-8-sig"),
    "utf-16 with tabs": lambda: csv(sep="\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda: csv().encode("utf-16-le"),
    "latin-1": lambda: headed("Time", "Hs [m]", "Tz [s]", "Dir [°]").encode("latin-1"),
    "old mac line ends": lambda: csv().replace("\n", "\r"),
    "gzip": lambda: gzip.compress(csv().encode()),
    "decimal commas": lambda: csv(sep=";", decimal=","),
    "quoted decimal commas": lambda: csv(decimal=","),
    "pipes": lambda: csv(sep="|"),
    "spaces": lambda: CLEAN.rename(columns={"Hs": "Hs (m)"}).to_string(index=False),
    "padded": lambda: csv().replace(",", " , "),
    "titles and a footer": lambda: (
        "Wave height, off Norfolk\nsep=,\n\n" + csv() + "\nSource: NORA3\nMean,1.1,3.9,180\n"
    ),
    "empty rows and columns": lambda: csv().replace("\n", ",,\n,,,,,\n\n"),
    "an index column": lambda: CLEAN.to_csv(),
    "joined files": lambda: csv(CLEAN[:900]) + csv(CLEAN[800:]),
    "shuffled and repeated": lambda: csv(pd.concat([CLEAN, CLEAN[::5]]).sample(frac=1, random_state=1)),
    "upper case": lambda: csv().upper(),
    "plain names": lambda: headed("time", "total_height", "total_period", "total_direction"),
    "cefas": lambda: headed(
        "Time (GMT)",
        "Significant wave height (Hm0) (m)",
        "Average (zero crossing) wave period (s)",
        "Dominant (peak) wave direction (degrees)",
    ),
    "feet": lambda: headed(
        "time", "Hm0 (ft)", "Tm02", "MWD", table=CLEAN.assign(Hs=(CLEAN["Hs"] / 0.3048).round(4))
    ),
    "cm": lambda: headed(
        "time", "hs_cm", "tz_s", "dir_deg", table=CLEAN.assign(Hs=(CLEAN["Hs"] * 100).round())
    ),
    "units beside values": lambda: csv(CLEAN.assign(Hs=(CLEAN["Hs"] * 100).map("{:.0f} cm".format))),
    "to directions": lambda: headed(
        "time", "Hs", "Tz", "Direction to", table=CLEAN.assign(Dir=(CLEAN["Dir"] + 180) % 360)
    ),
    "signed directions": lambda: csv(CLEAN.assign(Dir=(CLEAN["Dir"] + 180) % 360 - 180)),
    "erddap": lambda: with_row_below_header(
        "UTC,cm,s,degrees_true",
        headed(
            "time",
            "sea_surface_wave_significant_height",
            "sea_surface_wave_mean_period",
            "sea_surface_wave_from_direction",
            table=CLEAN.assign(Hs=CLEAN["Hs"] * 100),
            date_format="%Y-%m-%dT%H:%M:%SZ",
        ),
    ),
    "a dash among the units": lambda: with_row_below_header(
        "UTC,cm,s,deg,-", csv(CLEAN.assign(Hs=CLEAN["Hs"] * 100, n=0))
    ),
    "a site called Minehead": lambda: csv(
        timed(Site="Minehead", time=[f"{t.day}/{t.month}/{t:%Y %H:%M}" for t in CLEAN["time"]])
    ),
    "unix milliseconds": lambda: csv(timed(time=(CLEAN["time"] - pd.Timestamp(0)) // pd.Timedelta("1ms"))),
    "ndbc": ndbc,
    "cco": cco,
    **{
        f"dates as {spelling}": lambda spelling=spelling: csv(date_format=spelling)
        for spelling in (
            "%d/%m/%Y %H:%M",
            "%m/%d/%Y %I:%M:%S %p",
            "%d.%m.%y %H.%M",
            "%y/%m/%d %H:%M",
            "%d-%b-%y %H:%M",
            "%A, %B %d, %Y %I %p",
            "%d %B %Y %H:%M GMT",
            "%Y/%m/%d %H:%M:%S.%f",
            "%Y%m%d%H",
            "%Y%m%d.%H%M%S",
            "%Y%m%dT%H%M%SZ",
        )
    },
    "midnight without a clock time": lambda: csv().replace(" 00:00:00", ""),
    "24:00": lambda: csv(
        timed(
            time=(CLEAN["time"] - pd.Timedelta("1h")).dt.strftime("%Y-%m-%d ")
            + TIME.hour.replace(0, 24).map("{}:00".format)
        )
    ),
    "date and time apart": lambda: csv(timed(Date=TIME.strftime("%d/%m/%Y"), Time=TIME.strftime("%H:%M"))),
    "date and hhmm": lambda: csv(timed(date=TIME.strftime("%Y%m%d"), time=TIME.hour * 100)),
    "date and hour": lambda: csv(timed(date=TIME.date, hour=TIME.hour)),
    "parts": lambda: csv(timed(Year=TIME.year, Month=TIME.strftime("%b"), Day=TIME.day, Hour=TIME.hour)),
    "excel serials": lambda: csv(
        timed(time=((CLEAN["time"] - pd.Timestamp("1899-12-30")) / pd.Timedelta("1D")).round(5))
    ),
    "unix seconds": lambda: csv(timed(time=(CLEAN["time"] - pd.Timestamp(0)) // pd.Timedelta("1s"))),
    "hours since": lambda: csv(timed(**{"time (hours since 2000-01-01)": CLEAN.index * 3})),
    "offsets": lambda: csv(timed(time=LONDON)),
    "an offset in the header": lambda: csv(timed(**{"Time (UTC+10)": CLEAN["time"] + pd.Timedelta("10h")})),
    **{
        f"missing as {code}": lambda code=code: with_missing(code)
        for code in ("", "NaN", "#N/A", -999, 9999, 99.0)
    },
}
NEEDING_AN_OPTION = {
    "no header": (lambda: csv(header=False), "--columns", {"columns": ("time", "Hs", "Tz", "Dir")}),
    "odd names": (
        lambda: headed("time", "Höhe", "Tz", "Dir"),
        "--columns",
        {"variables": {"total_height": "höhe"}},
    ),
    "two heights": (
        lambda: csv(CLEAN.assign(Hm0=1)),
        "variables.total_height",
        {"variables": {"total_height": "Hs"}},
    ),
    "local time": (
        lambda: csv(timed(**{"Time (local)": LONDON.dt.tz_localize(None)})),
        "time_zone",
        {"time_zone": "Europe/London"},
    ),
    "unstated cm": (
        lambda: csv(CLEAN.assign(Hs=CLEAN["Hs"] * 100)),
        "hindcast.units",
        {"units": {"Hs": "cm"}},
    ),
    "a unit in the title": (
        lambda: "Heights in cm\n" + csv(CLEAN.assign(Hs=CLEAN["Hs"] * 100)),
        "mention 'cm'",
        {"units": {"Hs": "cm"}},
    ),
    "to in the title": (
        lambda: "Directions are going to\n" + csv(CLEAN.assign(Dir=(CLEAN["Dir"] + 180) % 360)),
        "hindcast.directions",
        {"directions": "to"},
    ),
    "whose direction": (
        lambda: csv(CLEAN.assign(wind_speed=5)),
        "wind or of the waves",
        {"variables": {"total_direction": "Dir"}},
    ),
    "radians": (
        lambda: csv(CLEAN.assign(Dir=np.radians(CLEAN["Dir"]))),
        "radians",
        {"units": {"Dir": "rad"}},
    ),
    "a word for missing": (lambda: with_missing("kaputt"), "hindcast.missing", {"missing": ("kaputt",)}),
    "overlaps that differ": (
        lambda: csv(pd.concat([CLEAN.assign(Hs=9), CLEAN])),
        "overlaps",
        {"overlaps": "last"},
    ),
}


def read(path, content=None, **options):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    hindcast = open_hindcast([path], ReadOptions(**options))
    return wave_series(next(hindcast.read([0], ["total"])), "total")


@cache
def clean_levels():
    from benchmarks.simulated_seas import as_series

    return fit_series([as_series(CLEAN["Hs"].to_numpy(), CLEAN["Dir"].to_numpy())], Analysis()).levels


def assert_clean(series):
    np.testing.assert_array_equal(series.time, CLEAN["time"])
    for values, column in ((series.height, "Hs"), (series.period, "Tz"), (series.direction, "Dir")):
        np.testing.assert_allclose(values, CLEAN[column], atol=1e-6)
    assert series.step_hours == 3


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_as_the_clean_table(tmp_path, form):
    assert_clean(read(tmp_path / "waves.txt", FORMS[form]()))


@pytest.mark.parametrize("form", NEEDING_AN_OPTION)
def test_an_ambiguous_form_names_the_option_that_settles_it(tmp_path, form):
    content, message, options = NEEDING_AN_OPTION[form]
    with pytest.raises(RecordError, match=message):
        read(tmp_path / "waves.txt", content())
    assert_clean(read(tmp_path / "waves.txt", **options))


def test_a_workbook_with_a_cover_sheet(tmp_path):
    with pd.ExcelWriter(tmp_path / "waves.xlsx") as book:
        pd.DataFrame({"About": ["Waves off Norfolk"]}).to_excel(book, sheet_name="Cover")
        CLEAN.to_excel(book, sheet_name="Data", index=False, startrow=2, startcol=1)
    assert_clean(read(tmp_path / "waves.xlsx"))


def test_a_zip_of_years_with_its_readme(tmp_path):
    with zipfile.ZipFile(tmp_path / "waves.zip", "w") as archive:
        archive.writestr("README.txt", "Waves off Norfolk.\nAsk before use.")
        for year, rows in CLEAN.groupby(TIME.year):
            archive.writestr(f"../{year}/waves.csv", csv(rows))
    assert_clean(read(tmp_path / "waves.zip"))


def test_day_or_month_first_is_never_guessed(tmp_path):
    path, text = tmp_path / "a.csv", "time,Hs\n01/02/2020 00:00,1\n02/02/2020 00:00,2\n"
    with pytest.raises(RecordError, match=r"line 2.*2020-02-01 or 2020-01-02.*date_order"):
        read(path, text)
    assert str(read(path, date_order="month-first").time[0]) == "2020-01-02T00:00:00"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("time,Hs\n", "no records"),
        ("time,Hs,Tz\n2020-01-01 00:00,1,5\n2020-01-01 03:00,1.", "line 3.*cut short"),
        ("time,Hs,Tz\n2020-01-01 00:00,1,5,5,1\n", "line 2.*quotes"),
        ("time Hs Tz\n2020-01-01T00 1 5\n2020-01-01T03 5\n2020-01-01T06 1 5\n", "line 3.*NA"),
        ("time,Hs\n2020-01-01 00:00,1\n2020-02-30 00:00,1\n", "line 3.*not a date"),
        ("time,Hs\n2020-01-01 00:00,1\n,1\n", "line 3"),
        ("time,Hs\n2020-01-01 25:00,1\n", "clock time"),
        ("time,Hs\n13/01/2020,1\n01/14/2020,1\n", "as the others are"),
        ("time,Hs\n1,1\n2,1\n", "no known date"),
        ("time,Hs\n0101200000,1\n0101200003,1\n0101200006,1\n", "no known date"),
        ("time (days since 0000-01-00),Hs\n730486,1\n", "no known date"),
        ("time,Hs (m)\n2020-01-01,1\ntime,Hs (ft)\n2020-01-02,3\n", "line 3.*other columns"),
        ("time,Hs (kt)\n2020-01-01,1\n", "no unit of height"),
        ('time,Hs\n2020-01-01,"1\n2020-01-02,1\n', "quotation mark"),
        (b"\0\0\2\3" * 100, "not text"),
        (gzip.compress(csv().encode(), mtime=0)[:-500], "truncated"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_broken_table_is_named_with_its_cause(tmp_path, content, message):
    with pytest.raises(RecordError, match=rf"broken\.csv.*{message}"):
        read(tmp_path / "broken.csv", content)


def test_a_misspelt_variable_or_unit_setting_is_refused(tmp_path):
    with pytest.raises(RecordError, match="'Hss'"):
        read(tmp_path / "a.csv", csv(), units={"Hss": "ft"})


def test_one_table_may_hold_several_stations(tmp_path):
    stations = [CLEAN.assign(lon=358.5 + n / 100, lat=50, Hs=CLEAN["Hs"] * (1 + n / 2)) for n in range(2)]
    (tmp_path / "a.csv").write_text(csv(pd.concat(stations).sort_values("time")))
    settings = {"analysis.component": "total"}
    with pytest.raises(RecordError, match="holds 2 points"):
        cfb_swell.site(tmp_path / "a.csv", settings=settings)
    first, second = (
        cfb_swell.site(tmp_path / "a.csv", near=(lon, 50), settings=settings) for lon in (-1.5, -1.49)
    )
    assert_matches(first.levels, clean_levels())
    assert second.fits["threshold"][0] == pytest.approx(1.5 * first.fits["threshold"][0])


def test_asking_for_swell_of_total_sea_offers_the_total(tmp_path):
    (tmp_path / "a.csv").write_text(csv())
    with pytest.raises(RecordError, match='component="total"'):
        cfb_swell.site(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "content",
    [
        "Longitude: 0.5 West\nLatitude: 50.75 N\ntime,Hs\n2020-01-01,1\n",
        "# lat=50°45'N, lon=0,5 deg W\ntime,Hs\n2020-01-01,1\n",
        "time,Hs,Longitude (W),Latitude\n2020-01-01,1,0.5,50.75\n",
        "time,Hs,Longitude (west negative),Latitude\n2020-01-01,1,-0.5,50.75\n",
    ],
)
def test_a_western_position_stays_western(tmp_path, content):
    (tmp_path / "a.csv").write_text(content, encoding="utf-8")
    assert cfb_swell.inspect(tmp_path)["bounds"][:2] == [-0.5, 50.75]
