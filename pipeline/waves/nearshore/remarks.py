"""What an engineer must be told with the heights inshore."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from chainage.angles import turn
from gis_out.glossary import SEA_NAMES
from pipeline.extremes.sectors import ALL
from pipeline.query.governing import SHELTERED
from pipeline.query.text.wording import Row
from pipeline.waves.nearshore.accuracy import accuracy_sentence, slope_warnings, toe_warnings
from pipeline.waves.nearshore.conditions import Choice
from pipeline.waves.nearshore.profile import Profile
from pipeline.waves.nearshore.settings import Nearshore
from pipeline.waves.nearshore.surf import BREAKING
from pipeline.waves.nearshore.toe import Toe, years_text

# Beyond this angle the result hangs on the shore's bearing and on the spreading.
GLANCING_DEGREES = 60
HEAD_ON_DEGREES = 15
LONGEST_LIKELY_TP = 25
# Up to this height over the depth, the linear method is within a tenth of SWAN on plane slopes.
NEAR_BREAKING = 0.5
# Tm-1,0 over that of the short waves, from which it needs explaining.
MOSTLY_LONG_WAVES = 1.3
WITHHELD = {
    "out_of_reach": "its storms come from a sector that does not reach this shore directly, so it is not "
    "brought inshore. Design with the separate sectors.",
    "heads_offshore": "these waves head away from this shore, so the method gives no height. That is not "
    "a calm: waves may still bend round to the shore.",
    "no_period": "the dataset has no period for this sea; give one with --tp.",
}
FLAGGED = {
    "breaking": "the depth limits the height, so the water level matters more than the offshore height.",
    "upper_breaking": "the depth limits the upper bound.",
    "glancing": f"the waves arrive over {GLANCING_DEGREES}° from head-on, where a real coast may let in "
    "much more than a straight one.",
}
LONG_WAVES = (
    "Tm-1,0 is so long because breaking removes the short waves and leaves long (infragravity) waves. It is "
    "the period that EurOtop's formulas take. The waves that one would see have the short-wave period."
)


def flags_of(seas: pd.DataFrame, inshore: pd.DataFrame) -> list[str]:
    breaks, upper_breaks = inshore["is_breaking"].eq(True), inshore["is_upper_breaking"].eq(True)
    glances = seas["arrives"] & (seas["angle"].abs() > GLANCING_DEGREES)
    names = np.array(list(FLAGGED))
    return [" ".join(names[row]) for row in np.column_stack([breaks, upper_breaks & ~breaks, glances])]


def explained(seas: pd.DataFrame, facing: float, choice: Choice) -> list[str]:
    """The statuses and flags of some seas, and whatever else is odd about them."""
    words = [f"{status} {flags}".split() for status, flags in zip(seas["status"], seas["flags"], strict=True)]
    having = {
        meaning: np.array([word in own for own in words], bool)
        for word, meaning in (WITHHELD | FLAGGED).items()
    }
    is_found, sector = seas["height"].notna().to_numpy(), seas["sector"].to_numpy()
    tp, upper_tp = seas["tp"].to_numpy(float), seas["upper_tp"].to_numpy(float)
    doubts = {
        "the site is sheltered from these waves. The method ignores the land in their way, so their heights "
        "are only bounds, and they do not govern while another sea reaches the site.": (
            seas["exposure"] == SHELTERED
        ).to_numpy(),
        f"an offshore Tp over {LONGEST_LIKELY_TP} s is rare in a storm. Check it against the record, or give "
        "your own with --tp.": tp > LONGEST_LIKELY_TP,
        f"the upper bound has a Tp over {LONGEST_LIKELY_TP} s, which is rare in a storm. A period given with "
        "--tp is used for the upper bound too.": (tp <= LONGEST_LIKELY_TP) & (upper_tp > LONGEST_LIKELY_TP),
    }
    if choice.direction is None:
        is_oblique = np.abs(turn(seas["offshore_direction"].to_numpy(float), facing)) > HEAD_ON_DEGREES
        is_beaten = ~seas["governs"].to_numpy(bool) | bool(choice.sectors)
        oblique = "its storms arrive at an angle, so a sector that meets the shore squarely can be higher."
        doubts[oblique] = (sector == ALL) & is_oblique & is_beaten
    having |= {doubt: rows & is_found for doubt, rows in doubts.items()}
    return _by_sector(sector, having)


def of_method(seas: pd.DataFrame, profile: Profile | None, along: pd.DataFrame | None) -> list[str]:
    """Where the method in use is least sure. `along` is indexed by the rows of `seas`."""
    if profile is None or along is None:
        is_near = np.fmax(seas["height"], seas["upper"]) > NEAR_BREAKING * seas["depth"]
        doubts = {
            "the waves are breaking, or near it, where the linear method can be low as well as high. Give "
            "--slope (such as 1:50) or --profile.": is_near | seas["flags"].str.contains("breaking")
        }
    else:
        is_joined = (along["x"] <= profile.surveyed_from + 1e-3) & (profile.surveyed_from > 0)
        doubts = {
            "every wave is breaking at the site, as on a steep bed, where the model is least sure.": (
                np.fmax(seas["breaking"], seas["upper_breaking"]) >= 1
            ),
            "the waves break before they reach the survey, so the slope seaward of it matters. Give that "
            "slope as --slope, or extend the survey.": seas.index.isin(
                along.index[is_joined & (along["breaking"] >= BREAKING)]
            ),
        }
    return _by_sector(seas["sector"].to_numpy(), doubts)


def of_leading_seas(
    seas: pd.DataFrame,
    leading: pd.DataFrame,
    toes: Mapping[float, Toe],
    along: pd.DataFrame | None,
    facing: float,
    choice: Choice,
    settings: Nearshore,
) -> Iterator[str]:
    """What bears on the `leading` rows of the sea states, the gravest first."""
    yield from of_accuracy(seas, leading, toes, settings)
    unsure = leading.assign(upper_breaking=np.nan, upper_tp=np.nan, governs=True)
    yield from of_method(unsure, toes[max(toes)].profile, along)
    # A sea that reaches the site, and yet has no height there, might have governed.
    lost = seas[seas["status"].isin(["no_period"] if len(leading) else WITHHELD)]
    yield from explained(
        pd.concat([unsure, lost.assign(governs=False)]) if len(lost) else unsure, facing, choice
    )


def of_accuracy(
    seas: pd.DataFrame, leading: pd.DataFrame, toes: Mapping[float, Toe], settings: Nearshore
) -> list[str]:
    """How the surf-zone model compares with measurements, naming the return periods and seas if not all."""
    if toes[max(toes)].profile is None:
        return []
    surf, rows = settings.surf, leading.to_dict("records")
    # For each sentence, the seas that it is true of, by return period.
    warned: dict[str, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    measured: dict[str, dict[float, list[str]]] = defaultdict(lambda: defaultdict(list))
    for years in toes.keys() - set(leading["return_period"]):
        if (seas["status"][seas["return_period"] == years] == "dry").any():
            warned[toe_warnings(1, toes[years].depth, 0, surf)[0]][years] = []
    for sea in rows:
        years, offshore = sea["return_period"], sea["offshore_height"]
        toe, is_swell = toes[years], sea["component"] == "swell"
        assert toe.profile
        found = toe_warnings(offshore, toe.depth, sea["height"], surf, is_swell)
        for warning in found + slope_warnings(offshore, *toe.profile.stepped, surf):
            warned[warning][years].append(sea_name(sea))
        measured[accuracy_sentence(offshore, toe.depth, surf)][years].append(sea_name(sea))
    counts = Counter(sea["return_period"] for sea in rows)
    said = [_for_seas(text, own, {t: counts[t] for t in toes}) for text, own in (warned | measured).items()]
    return said + [LONG_WAVES] * any(map(has_long_waves, rows))


def sea_name(sea: Row) -> str:
    """Such as "total sea, long, N". A level has no case."""
    return ", ".join(filter(None, [SEA_NAMES[sea["component"]], sea.get("case"), sea["sector"]]))


def has_long_waves(sea: Row) -> bool:
    return bool(sea["tm10"] > MOSTLY_LONG_WAVES * sea["short_tm10"])


def of_water_levels(toes: Mapping[float, Toe]) -> Iterator[str]:
    """What may be a mistake in the water levels or in the survey."""
    for (shorter, low), (longer, high) in pairwise(toes.items()):
        if (
            low.water_level is not None
            and high.water_level is not None
            and high.water_level < low.water_level
        ):
            yield (
                f"The water level for {years_text(longer)} ({high.water_level:g} m) is lower than that for "
                f"{years_text(shorter)} ({low.water_level:g} m). Check that you meant this."
            )
    profiles = [toe.profile for toe in toes.values() if toe.profile]
    yield from dict.fromkeys(warning for profile in profiles for warning in profile.warnings)
    if len(places := dict.fromkeys(profile.ends_at for profile in profiles)) > 1:
        yield (
            f"The toe is at {' or '.join(places)} of the survey, according to the water level, because a "
            "crest seaward of it dries. End the survey at the toe, and leave out --toe-level."
        )


def assumptions(
    components: Collection[str],
    period_basis: str | None,
    choice: Choice,
    settings: Nearshore,
    profile: Profile | None,
    years: float,
) -> tuple[str, ...]:
    """`period_basis` is that of the levels, where they stand in for the sea states."""
    surf = settings.surf
    if profile:
        absent = [name for name, has in (("set-up", surf.setup), ("long waves", surf.long_waves)) if not has]
        method = (
            f"A spectral energy balance carries the waves, with breaking after Battjes and Janssen (index "
            f"{surf.breaker_index:g}) and JONSWAP friction ({surf.friction:g} m²/s³)."
            + " Wave set-up adds to the depth." * surf.setup
            + " Long waves lengthen Tm-1,0, after Hofland et al. (2017)." * surf.long_waves
        )
    else:
        absent = ["friction", "set-up", "long waves"]
        method = (
            f"Linear theory carries the waves, and breaking caps Hm0 at {settings.breaker_index:g} times the "
            "depth. Steep foreshores can carry more. Tm-1,0 is taken to be the same as offshore."
        )
    *others, last = "wind", "currents", "diffraction", "reflection", *absent
    period = period_basis or ("Tp is as given." if choice.tp is not None else "")
    alone = [SEA_NAMES[name] for name in components if "total" not in components]
    return (
        "The water level is that of still water, and must include tide, surge and sea-level rise. Measure "
        "freeboard from it" + (", and do not add set-up to it." if profile and surf.setup else "."),
        f"The {years:g}-year sea on the {years:g}-year water level is rarer than once in "
        f"{years_text(years)}, unless the two always come together.",
        "The depth contours are straight and parallel to the shore, all the way from the node. Banks, "
        "headlands and channels can focus or shelter waves, and need a model such as SWAN.",
        f"{method} The model leaves out {', '.join(others)} and {last}.",
        f"Offshore, each sea is a JONSWAP spectrum with γ = {settings.peak_enhancement:g}, spread by "
        f"{settings.spreading:g}°. {_direction_basis(choice)}",
        *filter(None, [period]),
        *(f"This is the {name} alone, not the total sea, which must be checked too." for name in alone),
    )


def _direction_basis(choice: Choice) -> str:
    if choice.direction is not None:
        return "Its direction is as given."
    of_all = "from the sector that holds its storms" if choice.height is None else "head-on"
    return f"It comes from the direction in its sector that is nearest to head-on; ALL comes {of_all}."


def _by_sector(sector: np.ndarray, having: Mapping[str, np.ndarray]) -> list[str]:
    named = {text: ", ".join(dict.fromkeys(sector[np.asarray(rows)])) for text, rows in having.items()}
    return [f"Sector{'s' * (',' in names)} {names}: {text}" for text, names in named.items() if names]


def _for_seas(text: str, seas: Mapping[float, list[str]], counts: Mapping[float, int]) -> str:
    """`counts` is how many seas lead at each return period. They are named where `text` is of only some."""
    whole = sorted(years for years, names in seas.items() if len(names) == counts[years])
    if len(whole) == len(counts):
        return text
    named = {years: " and ".join(map(repr, names)) for years, names in sorted(seas.items())}
    parts = [f"at {years_text(years)} only to {named[years]}" for years in named if years not in whole]
    if whole:
        others = ", ".join(f"{years:g}" for years in whole[:-1])
        parts.insert(0, "at " + f"{others} and " * bool(others) + years_text(whole[-1]))
    return f"{text} This applies {', and '.join(parts)}."
