"""What to know before using one place's answer, the gravest first. Every command takes these."""

from collections.abc import Collection, Iterable, Iterator, Sequence

import pandas as pd

from gis_out.glossary import DESIGN_STATUSES, FEW_EVENTS, FLAGS, SEA_NAMES
from pipeline.extremes.design.period_and_direction import HIGHEST_STORMS
from pipeline.extremes.design.sea_states import CASES, POWERS
from pipeline.extremes.design.storm_checks import EDGE_DEGREES, HEAVY_TAIL_Z
from pipeline.extremes.sectors import ALL
from pipeline.query.exposure import EXPOSURE_COLUMNS
from pipeline.query.governing import DESIGN, SHELTERED
from pipeline.query.levels import LONGEST_YEARS, STATUSES
from pipeline.query.tables import AnswerTables
from pipeline.query.text.summary import Summary, site_summary
from pipeline.query.text.wording import Row, origin

# These judge the 2011 method's fits, and say nothing of the design values.
FLAGS_OF_2011 = {"unsound_fit", "few_storms", "poor_fit", "above_all", "below_record"}
# These are said in other words, with their numbers.
SAID_OTHERWISE = {"below_record", "design_below_record", "out_of_line", *STATUSES}
# These leave ALL as it is.
FLAGS_OF_DIRECTIONS = {"missing_directions", "rounded_directions"}
# A return period this many times the record's length is worth a word.
FAR_BEYOND = 10
# In metres: heights are good to no less.
NOTABLY_HIGHER = 0.1
# Of T·√H.
NOTABLY_LONGER = 1.05
FEW_STORMS = 20
# So many of the highest storms, at a sector's edge or renamed, are worth a word.
SEVERAL = 2
NOT_CALM = "A sheltered site is not calm: swell bends round headlands, as a model such as SWAN can show."
COMMON_COMMENTS = {
    "wide_interval": "Every node of this dataset has wide 2011 storm bounds in some sector.",
    FEW_EVENTS: "Every node of this dataset has a sector with too few events for the 2011 method.",
}


def cautions(summary: Summary, full: bool = False, brief: bool = False) -> list[str]:
    """Those that bear on the return periods and sectors asked for, or else on those that reach the site.

    `full` adds those on every sector and on the 2011 values, and names each flag. `brief` is for a
    calculation sheet: of the sectors that do not lead, it keeps only the doubts about their design heights.
    """
    sectors = [
        row["sector"] for row in summary.shown_rows if full or summary.sectors or row["exposure"] != SHELTERED
    ]
    if summary.lead:
        sectors = [summary.lead["sector"], *sectors]
    shown = summary.levels[summary.levels["sector"].isin(sectors or [ALL])]
    if not full:
        shown = shown[shown["return_period"].isin(summary.return_periods)]
    levels = shown[shown["sector"] == sectors[0]] if brief and summary.lead else shown
    of_design = summary.basis is DESIGN
    of_2011 = full or not of_design
    found = [*_short_record(summary), *summary.notes, *_exposure(summary, brief)]
    if of_design:
        found += _no_design_value(levels, full)
        found += _below_record(shown, summary.years, "design", "Design heights")
    found += sea_cautions(summary)
    if of_2011:
        found += _no_2011_value(levels, of_design, full)
        found += _below_record(levels, summary.years, "2011", "The 2011 method's heights")
    flagged = set((shown if of_design else levels)["sector"])
    found += _flags(summary, flagged, () if of_2011 else FLAGS_OF_2011, full)
    found += _comments(summary, levels, full)
    found += _correction(summary, levels)
    return list(dict.fromkeys(found))


def sea_cautions(summary: Summary) -> list[str]:
    """Those on the sea states that lead. They go with the sea states in every output."""
    found = [*_short_record(summary)]
    found += [caution for seas in summary.seas for caution in _of_sea_states(summary, seas)]
    if summary.basis is DESIGN:
        found += [*_above_the_total(summary), *_sectors_together(summary)]
    return list(dict.fromkeys(found))


def sea_cautions_by_site(answers: AnswerTables, sectors: Sequence[str] = ()) -> list[list[str]]:
    """For each row of `answers.sites`. Sites with one node and one exposure share theirs."""
    keys = list(answers.sites[["node_id", *EXPOSURE_COLUMNS.values()]].fillna("").itertuples(index=False))
    rows = {key: row for row, key in enumerate(keys) if key[0]}
    found = {key: sea_cautions(site_summary(answers, row, sectors)) for key, row in rows.items()}
    return [found.get(key, []) for key in keys]


def _short_record(summary: Summary) -> Iterator[str]:
    if summary.lead and summary.lead_years > FAR_BEYOND * summary.years:
        yield (
            f"The {summary.lead_years:g}-year level rests on only "
            f"{summary.years:.{int(summary.years < 2)}f} years of record, so it is uncertain."
        )


def _exposure(summary: Summary, brief: bool) -> Iterator[str]:
    basis = summary.basis
    governing = next((row for row in summary.rows if row["governs"]), None)
    if governing is None:
        return
    lead = governing[basis.height]
    is_shown = not summary.sectors or governing["sector"] in summary.sectors
    if not is_shown:
        name = "The sea from any direction (ALL)" if governing["sector"] == ALL else governing["sector"]
        yield f"{name} governs here, at {lead:.2f} m, and is not among the sectors asked for."
    if not summary.is_judged:
        if is_shown:
            yield (
                "Exposure is not judged here. If land shelters the site from that sea, a lower sector "
                "governs."
            )
        return
    reaching = [row for row in summary.rows[:-1] if row["exposure"] != SHELTERED]
    unknown = [row["sector"] for row in reaching if pd.isna(row[basis.height])]
    if unknown and governing["sector"] != ALL:
        yield f"The site is open to {', '.join(unknown)}, for which there is no value."
    if higher := [row for row in reaching if row[basis.upper] >= governing[basis.upper] + NOTABLY_HIGHER]:
        listed = ", ".join(f"{row['sector']} ({row[basis.upper]:.2f} m)" for row in higher)
        yield f"The upper bound is higher from {listed}, which also reaches the site: test that sea too."
    if hidden := [row for row in summary.rows if row["exposure"] == SHELTERED and row[basis.height] > lead]:
        highest = max(hidden, key=lambda row: row[basis.height])
        yield (
            f"A higher offshore {SEA_NAMES[summary.component]} of {highest[basis.height]:.2f} m "
            f"{origin(highest, basis)} does not govern, because the site is sheltered from it. {NOT_CALM}"
        )
    elif reaching and not brief and any(row["exposure"] == SHELTERED for row in summary.shown_rows):
        yield NOT_CALM


def _of_sea_states(summary: Summary, seas: list[Row]) -> Iterator[str]:
    """`seas` is the three of one component's leading sector."""
    highest, long, longest = seas
    component, sector = highest["component"], highest["sector"]
    name = SEA_NAMES[component] + ("" if sector == ALL else f" from {sector}")
    if long["status"] == "needs_rebuild":
        if summary.lead and pd.notna(period := summary.lead[DESIGN.period]):
            yield (
                "That period is only the typical one, and a longer sea can govern overtopping. Until the "
                f"dataset is rebuilt, test the design height with its precautionary period of {period:.1f} s."
            )
        return
    for status in dict.fromkeys(sea["status"] for sea in seas if sea["status"] != "ok"):
        yield f"Some sea states of the {name} are not given, because {DESIGN_STATUSES[status]}."
    yield from _longer_sea(summary, seas)
    if longest["period"] < long["period"]:
        yield (
            f"The 'longest' {name} has a shorter period than the 'long' one, because its storms are all "
            "about as steep. It adds no new case."
        )
    fits = summary.sea_fits
    fit = fits[(fits["component"] == component) & (fits["sector"] == sector)].iloc[0]
    if fit["renamed_storms"] >= SEVERAL:
        yield (
            f"In {fit['renamed_storms']} of the {HIGHEST_STORMS} highest storms, the swell doubled within "
            "hours while the total sea stayed steady. Those peaks are local storm waves that the model "
            "relabelled as swell, so the highest swell may overstate true swell."
        )
    if fit["storms"] < FEW_STORMS:
        yield (
            f"The {name} rests on only {fit['storms']} storms. With so few, one more year of record can "
            "change its height by 30%."
        )
    if fit["storms_at_edge"] >= SEVERAL:
        yield (
            f"Of the {HIGHEST_STORMS} highest storms of the {name}, {fit['storms_at_edge']} lie within "
            f"{EDGE_DEGREES}° of the sector's edge. An error of {EDGE_DEGREES}° in the record's "
            "directions can change the height of such a sector by 30%."
        )
    if component == summary.component:
        return  # its flags say the rest
    if fit["prior_z"] > HEAVY_TAIL_Z:
        yield (
            f"The highest storms of the {name} stand further above the rest than the fit expects, so its "
            "height may be too low. Design with its upper bound."
        )
    if (
        summary.lead_years > fit["design_years"]
        and round(highest["height"], 2) < fit["greatest_recorded"] - 0.01
    ):
        yield f"The {name} is below a height already recorded, {fit['greatest_recorded']:.2f} m."


def _longer_sea(summary: Summary, seas: list[Row]) -> Iterator[str]:
    """The sector with the highest sea need not be the one with the greatest run-up."""

    def run_up(sea: Row) -> float:
        return (sea["height"] * sea["period"] ** POWERS[CASES[1]]) ** 0.5 if sea["status"] == "ok" else 0

    rivals = [
        sea
        for sea in summary.sea_rows
        if sea["component"] == seas[0]["component"] and sea["exposure"] != SHELTERED and sea["sector"] != ALL
    ]
    worst = max(rivals, key=run_up, default=None)
    if worst and not summary.sectors and run_up(worst) > NOTABLY_LONGER * max(map(run_up, seas)) > 0:
        yield (
            f"A lower, longer {SEA_NAMES[worst['component']]} from {worst['sector']} also reaches the site, "
            f"and gives more run-up: check {worst['height']:.2f} m with {worst['period']:.1f} s too."
        )


def _above_the_total(summary: Summary) -> Iterator[str]:
    """The two are fitted apart, so a part can come out higher than the whole."""
    if len(summary.seas) == 2:
        part, total = (seas[0] for seas in summary.seas)
        if part["height"] >= total["height"] + NOTABLY_HIGHER:
            yield (
                f"The {SEA_NAMES[part['component']]} comes out higher than the total sea, which is "
                "impossible, because the two are fitted separately. Take the total sea as at least "
                f"{part['height']:.2f} m."
            )


def _sectors_together(summary: Summary) -> Iterator[str]:
    if summary.lead is None or summary.lead["sector"] == ALL:
        return
    rows = (row for row in summary.shown_rows if row["sector"] != ALL and pd.notna(row[DESIGN.height]))
    if (count := sum(row["exposure"] != SHELTERED for row in rows)) > 1:
        years = summary.lead_years
        or_all = "" if summary.rows[-1]["exposure"] == SHELTERED else " or for ALL"
        yield (
            f"{count} sectors reach the site, and each exceeds its own height once in {years:g} years, so "
            "together they do so more often. If any of them can cause failure, design for "
            f"{min(count * years, LONGEST_YEARS):g} years{or_all}."
        )


def _no_design_value(levels: pd.DataFrame, named: bool) -> Iterator[str]:
    for status, rows in levels[levels["design_status"] != "ok"].groupby("design_status", sort=False):
        sectors = rows.drop_duplicates("sector")
        names = sectors["sector"]
        if status in ("too_few_storms", "tied"):
            names = names + sectors["greatest_recorded"].map(" (greatest recorded {:.2f} m)".format)
        why = DESIGN_STATUSES[str(status)] + (f" ({status})" if named else "")
        yield f"No design value for {', '.join(names)}: {why}."


def _no_2011_value(levels: pd.DataFrame, of_design: bool, named: bool) -> Iterator[str]:
    """What stops both sets of values is said once, with the design ones."""
    said = set(levels["design_status"]) - {"too_few_storms"} if of_design else set()
    withheld = levels[~levels["status"].isin(["ok", *said])]
    for status, rows in withheld.groupby("status", sort=False):
        why = STATUSES[str(status)] + (f" ({status})" if named else "")
        yield f"By the 2011 method, {', '.join(rows['sector'].unique())}: {why}."


def _below_record(levels: pd.DataFrame, years: float, which: str, title: str) -> Iterator[str]:
    """Only a level that looks beyond the record is expected to be above it."""
    low = levels[(levels["return_period"] > years) & levels["below_record"].isin([which, "both"])]
    listed = [
        f"{row.sector} up to {row.return_period:g} years ({row.greatest_recorded:.2f} m)"
        for row in low.drop_duplicates("sector", keep="last").itertuples()
    ]
    if listed:
        yield f"{title} are below a height already recorded: {', '.join(listed)}."


def _flags(summary: Summary, sectors: Collection[str], skipped: Iterable[str], named: bool) -> Iterator[str]:
    """A flag that belongs to some sectors names them, and is left out if none is among `sectors`."""
    owners: dict[str, list[str]] = {}
    for sector, flags in zip(summary.fits["sector"], summary.fits["flags"], strict=True):
        for flag in flags.split():
            owners.setdefault(flag, []).append(sector)
    idle = {*skipped, *SAID_OTHERWISE}
    if not named:
        idle |= FLAGS_OF_DIRECTIONS if set(sectors) == {ALL} else set()
        idle |= set() if summary.steep_share > 0 or summary.basis is not DESIGN else {"period_not_tz"}
    for flag in dict.fromkeys([*owners, *summary.flags]):
        theirs = ", ".join(sector for sector in owners.get(flag, ()) if sector in sectors)
        if flag in idle or (flag in owners and not theirs):
            continue
        whose = theirs or ("every node" if named and flag in summary.everywhere else "")
        label = f"{flag} ({whose})" if named and whose else flag if named else whose
        yield f"{label}: {FLAGS[flag]}" if label else FLAGS[flag]


def _comments(summary: Summary, levels: pd.DataFrame, full: bool) -> Iterator[str]:
    """All are about the 2011 values. But a level that is out of line puts the hindcast itself in doubt."""
    comments = summary.comments[summary.comments["sector"].isin(levels["sector"])]
    # Formats 1 and 2 called a sector with too few events sheltered.
    if (is_old := comments["kind"] == "sheltered").any():
        words = comments["comment"].str.replace("Sheltered: too", "Too")
        comments = comments.assign(kind=comments["kind"].mask(is_old, FEW_EVENTS), comment=words)
    if not full:
        comments = comments[comments["kind"] == "out_of_line"]
    common = [
        kind for kind in COMMON_COMMENTS if kind in summary.everywhere and kind in set(comments["kind"])
    ]
    yield from (COMMON_COMMENTS[kind] for kind in common)
    yield from (f"{row.sector}: {row.comment}" for row in comments.itertuples() if row.kind not in common)


def _correction(summary: Summary, levels: pd.DataFrame) -> Iterator[str]:
    if summary.basis.corrected not in levels:
        return
    if levels[summary.basis.corrected].notna().any():
        uncorrected = " The sea states are not corrected." if summary.seas else ""
        yield f"Corrected by the region's buoys: {levels['correction'].dropna().iloc[0]}.{uncorrected}"
    elif levels["correction"].isna().all():
        yield (
            "The correction by buoys is stored only for the return periods of the build. Rebuild the "
            "dataset with this return period to correct it."
        )
    else:
        yield (
            "There is no correction by buoys here, because the region has too few buoys or the sector has"
            " no value."
        )
