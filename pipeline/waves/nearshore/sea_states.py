"""A node's design sea states at a toe, and which of them can govern there."""

import numpy as np
import pandas as pd

from pipeline.extremes.design.sea_states import CASES
from pipeline.extremes.sectors import ALL
from pipeline.query.exposure import sector_states
from pipeline.query.governing import NOT_JUDGED, SHELTERED, governs
from pipeline.query.text.wording import sector_of
from pipeline.waves.nearshore.conditions import Choice, Conditions, chosen_rows
from pipeline.waves.nearshore.periods import KINDS, known_kind
from pipeline.waves.nearshore.remarks import flags_of, sea_name
from pipeline.waves.nearshore.toe import Toe
from pipeline.waves.theory.shoaling import peak_period_ratio

# The `case` of a sea that is not one of the dataset's sea states.
GIVEN, PRECAUTIONARY, OF_2011 = "given", "precautionary", "2011"
COLUMNS = {
    "return_period": "years",
    "component": "swell, wind-sea or total",
    "sector": "where the offshore storms come from; ALL is any direction",
    "case": "the design sea state: highest, long or longest. It reads 'given' for a height of your own, and "
    "'precautionary' or '2011' for the levels of a dataset that has no sea states",
    "height": "significant wave height at the toe, Hm0 (m)",
    "tm10": "spectral period at the toe, Tm-1,0, with any long waves (s)",
    "angle": "mean direction at the toe, clockwise from the shore's normal (degrees)",
    "governs_height": "whether this sea is the highest at the toe in its return period",
    "governs_run_up": "whether this sea has the greatest Tm-1,0·√Hm0 at the toe in its return period",
    "water_level": "still water level (m above your datum)",
    "depth": "still-water depth at the toe (m)",
    "short_tm10": "Tm-1,0 of the short waves alone (s)",
    "setup": "rise of the mean water level at the toe (m); do not add it to the water level",
    "breaking": "fraction of the waves that are breaking at the toe",
    "direction": "where the waves at the toe come from (degrees from true north)",
    "upper": "Hm0 at the toe when the offshore height is at its upper bound (m). Only the highest case has "
    "one, so a table of governing seas gives the greatest of the return period, which is that of upper_sea",
    "upper_tm10": "Tm-1,0 at the toe for that upper bound (s)",
    "upper_angle": "angle to the shore's normal for that upper bound (degrees)",
    "offshore_height": "significant wave height at the node, with any allowance (m)",
    "tp": "peak period at the node, with any allowance (s)",
    "offshore_direction": "the direction from which the sea is brought in (degrees from true north)",
    "offshore_upper": "upper bound of the height at the node (m)",
    "upper_tp": "peak period that goes with that upper bound (s)",
    "upper_sea": "the sea that the upper bound is of",
    "exposure": "whether the site is open to the sector, partly open, or sheltered from it",
    "status": "ok, or why there is no value",
    "flags": "breaking, upper_breaking or glancing",
}
OF_UPPER = [name for name in COLUMNS if "upper" in name]
DECIMALS = {name: 1 for name in COLUMNS if name.endswith(("tm10", "tp", "angle", "direction"))}


def offshore_seas(seas: pd.DataFrame, node: pd.Series, choice: Choice, gamma: float) -> pd.DataFrame:
    """From one node's rows of `Answers.sea_states`, at the return periods wanted, as `approach` takes them.

    A period of the user's leaves only the highest case, since the others differ from it by being longer.
    """
    if choice.tp is not None:
        seas = seas[seas["case"] == CASES[0]]
    prefix = "raised_" if "raised_height" in seas else ""
    height, upper, period = (seas[prefix + name].to_numpy(float) for name in ("height", "upper", "period"))
    if choice.tp is None:
        tp = period * _peak_ratios(seas["period_kind"].where(~np.isnan(period)), node, choice, gamma)
        upper_tp = tp * np.sqrt(upper / height)  # at its upper bound a storm is as steep, and so longer
    else:
        tp = upper_tp = np.full(len(seas), float(choice.tp))
    storm_sectors = [
        sector if sector != ALL else None if np.isnan(direction) else sector_of(direction)
        for sector, direction in zip(seas["sector"], seas["direction"], strict=True)
    ]
    states = sector_states(node)
    exposure = np.array([states.get(sector or "", NOT_JUDGED) for sector in storm_sectors])
    years = seas["return_period"].to_numpy()
    table = pd.DataFrame(
        {name: seas[name].to_numpy() for name in ("return_period", "component", "sector", "case", "status")}
        | {"height": height, "upper": upper, "tp": tp, "upper_tp": upper_tp}
        | {"storm_sector": storm_sectors, "exposure": exposure}
        | {"any_reaches": np.isin(years, years[~np.isnan(height) & (exposure != SHELTERED)])}
    )
    return chosen_rows(table, choice).sort_values("return_period", kind="stable", ignore_index=True)


def seas_of_levels(conditions: Conditions, component: str, choice: Choice) -> pd.DataFrame:
    """As `offshore_seas`, for a height of the user's, or for a dataset that has no sea states."""
    case = GIVEN if choice.height is not None else PRECAUTIONARY if conditions.has_design else OF_2011
    seas = conditions.advised.assign(component=component, case=case)
    return seas.sort_values("return_period", kind="stable", ignore_index=True)


def toe_table(
    seas: pd.DataFrame, inshore: pd.DataFrame, toes: dict[float, Toe], facing: float, gamma: float
) -> pd.DataFrame:
    """With COLUMNS. `seas` is as `approach` gives them, and `inshore` as `carried` does."""
    columns = {name: values for table in (seas, inshore) for name, values in table.items()}
    columns |= {f"offshore_{name}": seas[name] for name in ("height", "upper", "direction")}
    if "tm10" not in inshore:  # the linear method keeps the offshore period
        ratio = peak_period_ratio("Tm-1,0", gamma)
        for tm10, tp, height in (("tm10", "tp", "height"), ("upper_tm10", "upper_tp", "upper")):
            columns[tm10] = (seas[tp] / ratio).where(inshore[height].notna())
    years, height = seas["return_period"].to_numpy(), inshore["height"].to_numpy(float)
    is_sheltered, reaches = (seas["exposure"] == SHELTERED).to_numpy(), seas["any_reaches"].to_numpy()
    measures = {"governs_height": height, "governs_run_up": columns["tm10"].to_numpy(float) * np.sqrt(height)}
    for name, measure in measures.items():
        columns[name] = leads = np.zeros(len(seas), bool)
        for rivals in (years == own for own in toes):
            leads[rivals] = governs(measure[rivals], is_sheltered[rivals], reaches[rivals].any())
    columns |= {
        "water_level": np.array([toes[own].water_level for own in years], float),
        "depth": np.array([toes[own].depth for own in years], float),
        "direction": (facing + inshore["angle"]) % 360,
        "status": seas["status"].mask(inshore["is_dry"], "dry"),
        "upper_sea": np.where(
            inshore["upper"].isna(), "", [sea_name(sea) for sea in seas.to_dict("records")]
        ),
        "flags": flags_of(seas, inshore),
    }
    arrays = {name: np.asarray(columns.get(name, np.full(len(seas), np.nan))) for name in COLUMNS}
    return pd.DataFrame(
        {
            name: values.round(DECIMALS.get(name, 4)) + 0.0 if values.dtype == float else values
            for name, values in arrays.items()
        }
    )


def governing_rows(table: pd.DataFrame) -> pd.DataFrame:
    """For each return period, the highest sea and then any other with the greatest Tm-1,0·√Hm0."""
    rows = table[table["governs_height"] | table["governs_run_up"]]
    return rows.iloc[np.lexsort([~rows["governs_height"], rows["return_period"]])]


def with_upper_bounds(governing: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """A long sea has no upper bound of its own, so each row takes that of its return period."""
    uppers = upper_rows(table).set_index("return_period").reindex(governing["return_period"])
    return governing.assign(**{name: uppers[name].to_numpy() for name in OF_UPPER}).fillna({"upper_sea": ""})


def upper_rows(table: pd.DataFrame) -> pd.DataFrame:
    """For each return period, the sea with the greatest upper bound, of those that could have governed."""
    years, upper = table["return_period"].to_numpy(), table["upper"].to_numpy()
    is_sheltered, rows = (table["exposure"] == SHELTERED).to_numpy(), []
    for lead in np.flatnonzero(table["governs_height"]):
        rivals = np.flatnonzero((years == years[lead]) & (is_sheltered == is_sheltered[lead]) & (upper > 0))
        rows += [rivals[upper[rivals].argmax()]] if len(rivals) else []
    return table.iloc[rows]


def _peak_ratios(kinds: pd.Series, node: pd.Series, choice: Choice, gamma: float) -> np.ndarray:
    """--period-kind is for the levels too, so a sea state that names another kind keeps its own."""
    source = f"node {node['node_id']}"
    known = {
        kind: known_kind(kind, None if kind in KINDS else choice.period_kind, source)
        for kind in kinds.dropna().unique()
    }
    return kinds.map({kind: peak_period_ratio(known[kind], gamma) for kind in known}).to_numpy(float)
