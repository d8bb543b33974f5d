"""What a calculation sheet says of one place's waves, whether they are a node's or a record's."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from gis_out.glossary import CHECK_EACH, SEA_NAMES
from gis_out.templating import render
from pipeline.extremes.design.peaks import Peaks
from pipeline.extremes.design.sea_states import CASES, POWERS, REFERENCE_SECONDS, Storms, equivalent_height
from pipeline.extremes.sectors import ALL, SECTORS
from pipeline.query.governing import DESIGN
from pipeline.query.output.charts import INK, NAVY, ORANGE, RED, Axis, Chart
from pipeline.query.text.cautions import cautions
from pipeline.query.text.summary import Summary
from pipeline.query.text.wording import Row, number, period_name, sector_of

Page = dict[str, Any]
# What a page holds.
MOST_PERIODS, LISTED_STORMS = 15, 10
PAGE_MM, FIGURES_MM, TYPE_POINTS = 273, 50, (5.6, 8.5)
COLOURS = {NAVY: "Blue", ORANGE: "Orange"}  # of the component analysed, and of the total sea beside it
WHY_NONE = {"too_few_storms": "too few storms", "tied": "storms too alike", "no_direction": "no directions"}
FITTED = (
    "The storms above each threshold u are fitted with a generalised Pareto distribution of scale σ and "
    "shape ξ. With λ storms a year, the N-year level is about u + σ((λN)^ξ − 1)/ξ. The last column gives "
    "that from the posterior means shown here, as a check; the level that is used is the posterior's "
    "median. For the long and longest seas, the quantity that is fitted is an equivalent height, "
    "(H·(T/{seconds:g})^k)^(1/(1 + k/2)), with k = 2 and 8. Its level is given the median steepness of its "
    "highest storms. A sector's level is capped at that of ALL."
)


def render_sheets(pages: Sequence[Page], warnings: Sequence[str], about: Mapping[str, str]) -> str:
    names = list(dict.fromkeys(page["name"] for page in pages))
    title = names[0] if len(names) == 1 else f"{len(names)} sites"
    pages = [page | {"points": _type_size(page, warnings, about)} for page in pages]
    return render("sheet.html", title=title, pages=pages, warnings=warnings, about=about)


def type_size(rows: float, letters: float, figures_mm: float) -> float:
    """The points of type at which so many table rows and letters of text leave room for a page's figures.

    It allows for the widest font that a browser is likely to use.
    """
    linear, square = 0.6 * rows + 6, max(letters, 1) / 2000
    points = (np.sqrt(linear**2 + 4 * square * (PAGE_MM - figures_mm)) - linear) / (2 * square)
    return round(float(np.clip(points, *TYPE_POINTS)), 1)


def letters_in(paragraphs: Iterable[str]) -> int:
    """With an allowance for the unfilled end of each."""
    return sum(len(text) + 60 for text in paragraphs)


def _type_size(page: Page, warnings: Sequence[str], about: Mapping[str, str]) -> float:
    letters = (
        1.2 * letters_in(warnings)
        + 0.7 * letters_in(about.values())
        + 3 * len(page["name"])
        + len(page["own"])
    )
    if page["evidence"]:
        return type_size(LISTED_STORMS + 12, letters + len(FITTED), 2 * FIGURES_MM)
    if not page["table"]:
        return TYPE_POINTS[1]
    rows = len(page["table"][1]) + 3 + (len(page["stretches"]["rows"]) + 2 if page["stretches"] else 0)
    rows += (len(page["seas"][1]) + 3 if page["seas"] else 5) + (4 if page["by_period"] else 0)
    letters += (
        1.45 * len(page["headline"]) + 1.5 * letters_in(page["facts"].values()) + letters_in(page["cautions"])
    )
    return type_size(rows, letters, FIGURES_MM)


def blank_page(name: str, own: str = "", headline: str = "") -> Page:
    parts = dict.fromkeys(["table", "evidence", "stretches", "map", "rose"])
    return parts | {"kind": "design waves", "name": name, "own": own, "headline": headline}


def answer_page(
    summary: Summary, storms: Mapping[str, Storms], facts: Mapping[str, str], more_cautions: Sequence[str]
) -> Page:
    """`storms` is by component. `summary` has every return period that the page is to show."""
    found = [*cautions(summary, brief=True), *more_cautions]
    if seas := summary.sea_table():
        found.append(f"{CHECK_EACH} Heights are significant wave heights, to be quoted to one decimal place.")
    facts = {**facts, **_greatest(summary, storms)}
    return {
        "headline": summary.headline(),
        "years": f"{summary.lead_years:g}",
        "sea_name": SEA_NAMES[summary.component],
        "facts": facts,
        "seas": seas,
        "scatter": _scatter(summary, storms),
        "table": _sector_table(summary),
        "by_period": _by_period(summary),
        "charts": [_curve(summary, storms, 240 if summary.is_node else 700)] if summary.lead else [],
        "cautions": found,
    }


def evidence_page(summary: Summary, storms: Mapping[str, Storms]) -> Page | None:
    """None if there are no sea states to give evidence for."""
    if summary.sea_fits.empty or not summary.seas:
        return None
    fits = summary.sea_fits.set_index(["component", "sector", "case"])
    listed, rows, charts = {}, [], []
    for seas in summary.seas:
        name = _name(seas[0])
        listed[f"The highest storms: {name}"] = _storm_table(_peaks(storms, seas[0]), seas[0])
        fitted = [(sea, fits.loc[sea["component"], sea["sector"], sea["case"]]) for sea in seas]
        fitted = [(sea, fit) for sea, fit in fitted if fit["status"] == "ok"]
        rows += [[name, sea["case"], *_fit_cells(sea, fit)] for sea, fit in fitted]
        charts.append([_quantile_chart(_peaks(storms, sea), sea, fit) for sea, fit in fitted])
    header = ["Sea", "Sea state", "Threshold\nu (m)", "Storms", "Years\nobserved", "Scale\nσ (m)", "Shape\nξ"]
    header += [f"{summary.lead_years:g}-year\nlevel (m)", "From the\nmeans (m)"]
    evidence = {
        "storms": listed,
        "fits": (header, rows),
        "charts": charts,
        "method": FITTED.format(seconds=REFERENCE_SECONDS),
    }
    return {"kind": "evidence for the design waves", "evidence": evidence}


def record_text(records: pd.DataFrame) -> str:
    """From one place's rows of records.csv. A component whose record differs from the first is named."""
    spans = {
        SEA_NAMES[row.component]: (
            f"{row.first_day} to {row.last_day}, every {_step(row.step_hours)}, with {row.years:g} years "
            "observed"
        )
        for row in records.dropna(subset="first_day").itertuples()
    }
    if len(set(spans.values())) <= 1:
        return next(iter(spans.values()), "There is none")
    return ". ".join(f"{name.capitalize()}: {span}" for name, span in spans.items())


def _step(hours: float) -> str:
    return "hour" if hours == 1 else f"{hours:g} hours" if hours > 1 else f"{hours * 60:.0f} minutes"


def _name(sea: Row) -> str:
    source = "any direction" if sea["sector"] == ALL else sea["sector"]
    return f"{SEA_NAMES[sea['component']]} from {source}"


def _peaks(storms: Mapping[str, Storms], sea: Row) -> Peaks:
    return storms[sea["component"]][sea["case"]][(*SECTORS, ALL).index(sea["sector"])]


def _time(hours: float) -> str:
    return str(np.datetime64(round(hours * 60), "m")).replace("T", " ")


def _greatest(summary: Summary, storms: Mapping[str, Storms]) -> dict[str, str]:
    found = []
    for highest, *_ in summary.seas:
        peaks = _peaks(storms, highest)
        top = peaks.height.argmax()
        found.append(
            f"{peaks.height[top]:.2f} m of {_name(highest)} was recorded on {_time(peaks.hours[top])[:10]}"
        )
    return {"Greatest": ", and ".join(found)} if found else {}


def _sector_table(summary: Summary) -> tuple[list[str], list[list[str]]]:
    """The last cell also says where a level is capped at ALL's, and why one is not given."""
    header, rows = summary.table()
    if summary.basis is DESIGN:
        of_all, marks = (
            summary.rows[-1],
            {DESIGN.height: "capped at ALL", "total_height": "total capped at ALL"},
        )
        for row, cells in zip(summary.shown_rows, rows, strict=True):
            same = [
                name for name in marks if row["sector"] != ALL and row.get(name, np.nan) == of_all.get(name)
            ]
            capped = marks[same[0]] if same else ""
            cells[-1] = ", ".join(filter(None, [cells[-1], capped, WHY_NONE.get(row[DESIGN.status])]))
    return header, rows


def _by_period(summary: Summary) -> dict[str, Any] | None:
    """The leading sector at the dataset's return periods, and at those asked for."""
    if summary.lead is None:
        return None
    levels, basis = summary.levels[summary.levels["sector"] == summary.lead["sector"]], summary.basis
    asked_first = levels.iloc[(~levels["return_period"].isin(summary.return_periods)).argsort(kind="stable")]
    levels = asked_first.head(MOST_PERIODS).sort_values("return_period")
    titles = {basis.height: "Height (m)", basis.upper: "Upper bound (m)"}
    if "raised_height" in levels:
        titles["raised_height"] = f"With {summary.lead['allowance_percent']:g}% (m)"
    if basis is DESIGN:
        titles["height"] = "2011 method (m)"
    return {
        "header": [
            f"Return period, {summary.lead['sector']}",
            *(f"{years:g}" for years in levels["return_period"]),
        ],
        "rows": [
            [title, *(number(value, ".2f") for value in levels[name])]
            for name, title in titles.items()
            if levels[name].notna().any()
        ],
    }


def _scatter(summary: Summary, storms: Mapping[str, Storms]) -> Chart | None:
    """The sea states, over the peaks of the storms that were fitted for them."""
    drawn = []
    for seas, colour in zip(summary.seas, COLOURS, strict=False):
        if seas := [sea for sea in seas if sea["status"] == "ok"]:
            peaks = np.hstack([[_peaks(storms, sea).period, _peaks(storms, sea).height] for sea in seas])
            states = np.array([[sea["period"], sea["height"]] for sea in seas]).T
            drawn.append((seas, colour, np.unique(peaks, axis=1), states))
    if not drawn:
        return None
    period, height = np.hstack([points for *_, peaks, states in drawn for points in (peaks, states)])
    kinds = " or ".join(dict.fromkeys(period_name(seas[0]["period_kind"]) for seas, *_ in drawn))
    key = " ".join(f"{COLOURS[colour]}: {SEA_NAMES[seas[0]['component']]}." for seas, colour, *_ in drawn)
    chart = Chart(
        "Sea states and recorded storms",
        Axis(f"{kinds} (s)", 0.9 * np.nanmin(period), 1.08 * np.nanmax(period)),
        Axis("Height (m)", 0, 1.12 * height.max()),
        f"{key} Rings: storm peaks. Dots: the sea states.",
    )
    for _, colour, peaks, _ in drawn[::-1]:
        chart.dots(peaks[0], peaks[1], colour, is_open=True)
    for _, colour, _, states in drawn[::-1]:
        chart.line(states[0], states[1], colour, 1, "3 2")
        chart.dots(states[0], states[1], colour, radius=4.2)
    return chart


def _curve(summary: Summary, storms: Mapping[str, Storms], width: int) -> Chart:
    """The leading sector's height against its return period."""
    assert summary.lead
    basis, sector = summary.basis, summary.lead["sector"]
    levels = summary.levels[summary.levels["sector"] == sector].dropna(subset=basis.height)
    years, banded = levels["return_period"], levels.dropna(subset=[basis.lower, basis.upper])
    across = Axis("Return period (years)", min(1, years.min()), max(10, years.max()), is_log=True)
    recorded = np.empty((2, 0))
    if storms:
        peaks = _peaks(storms, {"component": summary.component, "case": CASES[0], "sector": sector})
        recorded = np.array([peaks.years / np.arange(1, len(peaks.height) + 1), np.sort(peaks.height)[::-1]])
        recorded = recorded[:, (recorded[0] >= across.low) & (recorded[0] <= across.high)]
    greatest = levels.filter([basis.height, "raised_height"]).max(axis=None)
    # A very wide band is cut at the top, so that the curve can still be read.
    top = 1.04 * max(greatest, *recorded[1], np.fmin(banded[basis.upper].max(), 2.2 * greatest))
    caption = "Shaded: 95% bounds." + " Rings: recorded storms." * bool(storms)
    chart = Chart(f"Return levels, {sector}", across, Axis("Height (m)", 0, top), caption, width)
    chart.band(banded["return_period"], banded[basis.lower], banded[basis.upper])
    chart.line(years, levels[basis.height], NAVY)
    if "raised_height" in levels:
        chart.line(years, levels["raised_height"], RED, 1.2, "4 2")
        chart.caption += " Dashed: with the allowance."
    chart.dots(recorded[0], recorded[1], INK, 1.9, is_open=True)
    chart.dots(summary.lead_years, summary.lead[basis.height], NAVY, 3.8)
    return chart


def _storm_table(peaks: Peaks, sea: Row) -> tuple[list[str], list[list[str]]]:
    rows = [
        [
            _time(peaks.hours[at]),
            f"{peaks.height[at]:.2f}",
            number(peaks.period[at], ".1f"),
            number(peaks.direction[at], ".0f")
            + ("" if np.isnan(peaks.direction[at]) else f" ({sector_of(peaks.direction[at])})"),
        ]
        for at in np.argsort(-peaks.height, kind="stable")[:LISTED_STORMS]
    ]
    return ["Peak (UTC)", "Height (m)", f"{period_name(sea['period_kind'])} (s)", "From (°)"], rows


def _fit_cells(sea: Row, fit: pd.Series) -> list[str]:
    level = equivalent_height(np.array(sea["height"]), np.array(sea["period"]), POWERS[sea["case"]])
    from_means = _fitted_height(fit, 1 / (sea["return_period"] * fit["storms"] / fit["design_years"]))
    numbers = (
        fit["threshold"],
        fit["storms"],
        fit["design_years"],
        fit["scale"],
        fit["shape"],
        float(level) or np.nan,
        from_means,
    )
    return [*map(number, numbers, [".3f", "d", ".2f", ".3f", ".3f", ".2f", ".2f"])]


def _fitted_height(fit: pd.Series, chance: Any) -> Any:
    """The height that this share of the storms pass."""
    shape = fit["shape"] or 1e-9
    return fit["threshold"] + fit["scale"] * np.expm1(-shape * np.log(chance)) / shape


def _quantile_chart(peaks: Peaks, sea: Row, fit: pd.Series) -> Chart:
    recorded = np.sort(equivalent_height(peaks.height, peaks.period, POWERS[sea["case"]]))[::-1]
    fitted = _fitted_height(fit, np.arange(1, len(recorded) + 1) / (len(recorded) + 1))
    ends = 0.95 * fit["threshold"], 1.04 * max(recorded[0], fitted[0])
    what = "height" if sea["case"] == CASES[0] else "equivalent height"
    title = f"QQ plot: {SEA_NAMES[sea['component']]}, {sea['case']}"
    chart = Chart(title, Axis(f"Fitted {what} (m)", *ends), Axis("Recorded (m)", *ends))
    chart.line(ends, ends, NAVY, 1)
    chart.dots(fitted, recorded, ORANGE, 2.2)
    return chart
