"""A calculation's results, in the sentences and tables that the terminal, notebooks and the sheet share."""

import math
from collections.abc import Sequence

import pandas as pd

from gis_out.glossary import SEA_NAMES
from gis_out.layout import MISSING_TEXT
from pipeline.extremes.sectors import ALL, SECTORS
from pipeline.query.governing import SHELTERED
from pipeline.query.text.wording import Row, number
from pipeline.waves.nearshore.calculation import Calculation
from pipeline.waves.nearshore.remarks import has_long_waves, sea_name
from pipeline.waves.nearshore.toe import years_text

Table = tuple[list[str], list[list[str]]]  # titles, whose second line follows a line break, and cells
ROLES = {(True, True): "both", (True, False): "height", (False, True): "run-up", (False, False): "neither"}
LOOKS = {
    "water_level": ("Water\nlevel (m)", ".2f"),
    "depth": ("Depth\n(m)", ".2f"),
    "offshore_height": ("Node\nHs (m)", ".2f"),
    "tp": ("Node\nTp (s)", ".1f"),
    "height": ("Hm0\n(m)", ".2f"),
    "tm10": ("Tm-1,0\n(s)", ".1f"),
    "short_tm10": ("Short-wave\nTm-1,0 (s)", ".1f"),
    "angle": ("Angle\n(°)", ".0f"),
}
IN_A_LIST = ("depth", "height", "tm10", "short_tm10", "angle")
# A drawing starts where the water is this many times as deep as the offshore waves are high.
DEPTHS_SHOWN = 2.5
KEY = (
    "Each sea listed governs the height at the toe (it has the greatest Hm0), the run-up (it has the "
    "greatest Tm-1,0·√Hm0), or both. Calculate overtopping for every one. The angle is measured from the "
    "shore's normal. ALL is the sea from any direction."
)
UPPER = (
    "The last column gives Hm0 and Tm-1,0 for the worst of the 'highest' sea states at its upper bound. Test "
    "the design with that as well. It can be the lower of the two, because longer seas have no upper bound."
)


def toe_text(calculation: Calculation) -> str:
    """Such as "a toe at 0.5 m, over a 1:50 slope, on a shore facing 21°"."""
    level, toe = calculation.site.toe_level, calculation.toe
    if level is None and toe.water_level is not None:
        level = round(toe.water_level - toe.depth, 2)
    where = f"a toe in {toe.depth:g} m of water" if level is None else f"a toe level of {level:g} m"
    method = f"over {toe.profile.name}" if toe.profile else "by linear theory"
    return f"{where}, {method}, on a shore facing {calculation.shore.facing:g}°"


def title(calculation: Calculation) -> str:
    raised = "" if calculation.allowance is None else f", with an allowance of {calculation.allowance:g}%"
    return f"{calculation.values} for {toe_text(calculation)}{raised}"


def site_name(site: pd.Series) -> str:
    """For a row of `Answers.sites`."""
    stretch = "" if pd.isna(site["stretch"]) else f", km {site['from_km']:.1f} to {site['to_km']:.1f}"
    return site["site"] + stretch


def headline(calculation: Calculation, years: float) -> str:
    when = years_text(years)
    rows = [sea for sea in calculation.governing.to_dict("records") if sea["return_period"] == years]
    if not rows:
        return f"{when}: {why_none(calculation, years)}"
    highest, *longer = rows
    sentences = [f"{when}: the greatest waves at the toe have {_waves(highest)} ({sea_name(highest)})."]
    sentences += [f"Another sea ({sea_name(sea)}) gives more run-up, with {_waves(sea)}." for sea in longer]
    if (upper := calculation.upper_bounds.get(years)) and upper["upper"] > highest["height"]:
        sentences.append(
            f"The upper bound of the offshore height gives Hm0 {upper['upper']:.2f} m and Tm-1,0 "
            f"{upper['upper_tm10']:.1f} s ({sea_name(upper)})."
        )
    elif upper:
        sentences.append("The upper bound of the offshore height gives no greater Hm0.")
    if highest["exposure"] == SHELTERED:
        sentences.append("No sea reaches the site directly, so this is only a bound.")
    return " ".join(sentences)


def why_none(calculation: Calculation, years: float) -> str:
    seas = calculation.sea_states[calculation.sea_states["return_period"] == years]
    if (seas["status"] == "dry").any():
        above = -calculation.toes[years].depth
        where = f"is {above:.2f} m above still water" if above > 0 else "is at the water's edge"
        return f"the toe {where}, and the model brings no waves to it. Swash may still reach it."
    if seas["height"].notna().any():
        return "no sea governs, because those that reach the site were not asked for, or head away from it."
    return f"the waves at the toe are {MISSING_TEXT}; the cautions say why."


def governing_table(calculation: Calculation, names: Sequence[str] = (), with_upper: bool = False) -> Table:
    """The leading seas of each return period. Three columns of words come before those that are named."""
    toe = calculation.toe
    idle = {"short_tm10"} if toe.profile is None else set()
    idle |= {"water_level"} if toe.water_level is None else set() if with_upper else {"depth"}
    shown = {name: LOOKS[name] for name in names or LOOKS if names or name not in idle}
    uppers = calculation.upper_bounds
    seas, rows = calculation.leading.to_dict("records"), []
    for years, toe in calculation.toes.items():
        blank = {"water_level": toe.water_level, "depth": toe.depth}
        upper = uppers.get(years)
        theirs = [sea for sea in seas if sea["return_period"] == years]
        bound = f"{upper['upper']:.2f}, {upper['upper_tm10']:.1f}" if upper else MISSING_TEXT
        for sea in theirs or [blank]:
            words = ["", "none"]
            if sea is not blank:
                words = [ROLES[sea["governs_height"], sea["governs_run_up"]], sea_name(sea)]
                sea["angle"] = abs(sea["angle"])
            cells = [number(sea.get(name), spec) for name, (_, spec) in shown.items()]
            rows.append([f"{years:g}", *words, *cells, *[bound] * with_upper])
            bound = ""
    titles = ["Years", "Governs", "Sea state", *(title for title, _ in shown.values())]
    return titles + ["Highest sea's\nupper bound"] * with_upper, rows


def every_sea_table(calculation: Calculation) -> Table:
    """The first two columns are words, and the last has any remarks."""
    names = ("offshore_height", "tp", "height", "tm10", "short_tm10", "angle")
    rows = [
        [
            f"{sea['return_period']:g}",
            sea_name(sea),
            *(number(abs(sea[name]), LOOKS[name][1]) for name in names),
            "" if pd.isna(sea["upper"]) else f"{sea['upper']:.2f}",
            _remarks([sea], sea["governs_height"] or sea["governs_run_up"]),
        ]
        for sea in calculation.sea_states.to_dict("records")
    ]
    return ["Years", "Sea state", *(LOOKS[name][0] for name in names), "Upper\nHm0 (m)", ""], rows


def sector_table(calculation: Calculation) -> Table:
    """Each sector's highest seas at the longest return period. The last cell has any remarks."""
    table = calculation.sea_states
    seas = table[table["return_period"] == calculation.years].to_dict("records")
    components, rows = list(dict.fromkeys(sea["component"] for sea in seas)), []
    for sector in (*SECTORS, ALL):
        if not (own := [sea for sea in seas if sea["sector"] == sector]):
            continue
        cells = [sector]
        for component in components:
            theirs = [sea for sea in own if sea["component"] == component]
            cells += [
                number(pd.Series([sea[name] for sea in theirs]).max(), ".2f")
                for name in ("offshore_height", "height")
            ]
        rows.append([*cells, _remarks(own, any(sea["governs_height"] for sea in own))])
    titles = [
        f"{SEA_NAMES[name].capitalize()}\nat {place} (m)" for name in components for place in ("node", "toe")
    ]
    return ["Sector", *titles, ""], rows


def seas_along(calculation: Calculation) -> list[tuple[Row, pd.DataFrame]]:
    """Each leading sea of the longest return period, and its steps along the profile."""
    leading = calculation.leading
    if calculation.along is None:
        return []
    seas = leading[leading["return_period"] == calculation.years].to_dict("index")
    return [(sea, steps_of(calculation, row)) for row, sea in seas.items()]


def steps_of(calculation: Calculation, row: int) -> pd.DataFrame:
    """`out` is metres seaward of the toe."""
    assert calculation.along is not None
    steps = calculation.along[calculation.along.index == row]
    return steps.assign(out=steps["x"].max() - steps["x"])


def metres_shown(calculation: Calculation) -> float:
    """How far seaward of the toe a drawing starts, so that it is mostly of the surf zone."""
    toe, seas = calculation.toe, calculation.leading
    assert toe.profile
    deepest = max(DEPTHS_SHOWN * max(seas["offshore_height"], default=1), 2 * toe.depth)
    x, depth = toe.profile.stepped
    return max(float(x[-1] - x[max(0, int((depth <= deepest).argmax()) - 1)]), 1)


def metres_surveyed(calculation: Calculation) -> float:
    """How far seaward of the toe the bed is as the user gave it. Beyond that, it is assumed."""
    profile = calculation.toe.profile
    assert profile
    return float(profile.x[-1] - profile.surveyed_from) if profile.surveyed_from else math.inf


def _remarks(seas: list[Row], governs: bool) -> str:
    remarks = ["governs"] * governs + [SHELTERED] * all(sea["exposure"] == SHELTERED for sea in seas)
    if all(pd.isna(sea["height"]) for sea in seas):
        remarks.append(seas[0]["status"].replace("_", " "))
    return ", ".join(remarks)


def _waves(sea: Row) -> str:
    short = f" ({sea['short_tm10']:.1f} s without long waves)" * has_long_waves(sea)
    return (
        f"Hm0 {sea['height']:.2f} m and Tm-1,0 {sea['tm10']:.1f} s{short}, at {abs(sea['angle']):.0f}° to "
        "the shore's normal"
    )
