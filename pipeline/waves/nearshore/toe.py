"""A site's toe: its depth, and the bed that leads to it, at the water level of each return period."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import pandas as pd

from pipeline.errors import ConfigError
from pipeline.waves.nearshore.checks import check_ranges
from pipeline.waves.nearshore.linear import by_linear_theory
from pipeline.waves.nearshore.profile import LEAST_DEPTH, Profile, plane, surveyed
from pipeline.waves.nearshore.settings import Nearshore
from pipeline.waves.nearshore.surf import by_energy_balance
from pipeline.waves.nearshore.survey import Survey, SurveyOptions

# By return period. The level under None serves every return period that has none of its own.
WaterLevels = Mapping[float | None, float]


@dataclass(frozen=True)
class Site:
    """As the options of the same names."""

    depth: float | None = None
    facing: float | None = None
    slope: float | None = None
    profile: Path | None = None
    water_levels: WaterLevels = field(default_factory=dict)
    survey: SurveyOptions = field(default_factory=SurveyOptions)
    toe_level: float | None = None
    datum: str | None = None  # of the levels, if a list of sites names one


@dataclass(frozen=True, eq=False)
class Toe:
    water_level: float | None
    depth: float  # of still water; negative above it
    profile: Profile | None  # None for the linear method


def one_in(text: str) -> float:
    """The N of a slope of 1:N. A spreadsheet takes 1:50 for a time, and saves it as 01:50:00.

    >>> [one_in(text) for text in ("50", "1:50", "1 in 50", "1V:50H", "01:50:00", "2%")]
    [50.0, 50.0, 50.0, 50.0, 50.0, 50.0]
    """
    match = re.fullmatch(
        r"(?:0?1 *v? *(?::|/|in) *(?=.*[^%]$))?(\d*[.,]?\d+)(?: *h|(?<=:\d\d):00| *(%))?",
        re.sub(r",(?=\d{3}\b)", "", text.strip().lower()),
    )
    if not match or not (number := float(match[1].replace(",", "."))):
        raise ValueError(text)
    return 100 / number if match[2] else number


def years_text(years: float) -> str:
    return f"{years:g} year{'s' * (years != 1)}"


def periods_of(levels: WaterLevels) -> list[float]:
    return sorted(years for years in levels if years is not None)


def unused_levels(levels: WaterLevels, sites: Collection[Mapping[float, Toe]]) -> Iterator[str]:
    """A sentence for each of the water levels that serves no toe of these sites."""
    used = {(key, toe.water_level) for toes in sites for years, toe in toes.items() for key in (years, None)}
    asked = {years for years, _ in used}
    for years, level in levels.items():
        if (years, level) not in used:
            when = "" if years is None else f" for {years_text(years)}"
            why = (
                "another level takes its place" if years in asked else "that return period was not asked for"
            )
            yield f"The water level of {level:g} m{when} was not used, because {why}."


def check_site(site: Site) -> None:
    """What is wrong with any value that is given, whether or not others are missing."""
    check_ranges(depth=site.depth, facing=site.facing, slope=site.slope, toe_level=site.toe_level)
    for level in site.water_levels.values():
        check_ranges(water_level=level)
    if site.depth is not None and site.toe_level is not None:
        raise ConfigError("give either --depth, or --toe-level with --water-level, but not both")
    stated = [name for name, value in vars(site.survey).items() if value is not None]
    if stated and not site.profile:
        raise ConfigError(f"--{stated[0].replace('_', '-')} goes with --profile")


def find_toes(
    site: Site, return_periods: Sequence[float], node: pd.Series, survey: Callable[[float | None], Survey]
) -> dict[float, Toe]:
    """By return period, the shortest first. `survey` reads the site's profile at a water level."""
    check_site(site)
    _check_complete(site)
    offshore = float(node["depth_m"])

    @cache
    def toe(water_level: float | None) -> Toe:
        depth, given = site.depth, f"--depth {site.depth or 0:g}"
        if site.toe_level is not None and water_level is not None:
            depth, given = round(water_level - site.toe_level, 4), f"--toe-level {site.toe_level:g}"
        if depth is not None and depth > offshore:
            raise ConfigError(
                f"{given}: the site is deeper than node {node['node_id']}, which is in {offshore:g} m of "
                "water. Use the node's own waves, from cfb-swell query"
            )
        if site.profile:
            bed = survey(water_level)
            if site.datum and bed.datum and site.datum != bed.datum:
                raise ConfigError(
                    f"the list's levels are above {site.datum}, but {bed.path.name} is on {bed.datum}; put "
                    "the list and the survey on one datum"
                )
            profile = surveyed(bed, offshore, depth, site.slope, site.toe_level)
            return Toe(water_level, round(float(profile.depth[-1]), 3), profile)
        assert depth is not None
        if not site.slope and depth < LEAST_DEPTH:
            raise ConfigError(
                f"{given}: the toe is at or above the water's edge, where only the surf-zone model gives "
                "waves. Add --slope or --profile"
            )
        return Toe(water_level, depth, plane(offshore, depth, site.slope) if site.slope else None)

    return {years: toe(level) for years, level in _water_levels(site.water_levels, return_periods).items()}


def carried(
    seas: pd.DataFrame, toes: Mapping[float, Toe], offshore: float, settings: Nearshore
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """Each sea at the toe of its return period; and along the profile, if there is one.

    `seas` is as `approach` gives them, and both results have its index. Where the model's bed is dry there is
    no height, since 0 would be read as a calm.
    """
    ends, alongs = [], []
    for toe in dict.fromkeys(toes.values()):
        theirs = [years for years in toes if toes[years] is toe]
        own = seas[seas["arrives"] & seas["return_period"].isin(theirs)]
        if toe.profile:
            end, along = by_energy_balance(own, toe.profile, settings)
            alongs.append(along)
        else:
            end = by_linear_theory(own, offshore, toe.depth, settings)
        ends.append(end)
    end = pd.concat(ends).reindex(seas.index)
    wet = {name: end[name].where(end[name] > 0) for name in ("height", "upper")}
    return end.assign(**wet, is_dry=end["height"] == 0), pd.concat(alongs) if alongs else None


def _check_complete(site: Site) -> None:
    if site.toe_level is not None:
        if not site.water_levels:
            raise ConfigError("--toe-level needs --water-level, in metres above the same datum")
    elif not site.profile:
        if site.depth is None:
            raise ConfigError(
                "give the --depth of water at the site, or its --toe-level and --water-level, or a "
                "--profile; for a SWAN case, give --swan DIR"
            )
        if site.water_levels:
            raise ConfigError(
                "--water-level goes with --profile or --toe-level; --depth already includes tide and surge"
            )
    elif site.depth is not None and len(set(site.water_levels.values())) > 1:
        raise ConfigError("with several water levels, one --depth would move the toe; give its --toe-level")


def _water_levels(levels: WaterLevels, return_periods: Collection[float]) -> dict[float, float | None]:
    found = {years: levels.get(years, levels.get(None)) for years in sorted(return_periods)}
    if levels and (lacking := [years for years, level in found.items() if level is None]):
        others = ", ".join(f"{years:g}" for years in lacking[:-1])
        raise ConfigError(
            f"there is no water level for {f'{others} or ' if others else ''}{years_text(lacking[-1])}; add "
            f"{'one for each, as in ' if others else ''}--water-level {lacking[0]:g}=LEVEL, or leave "
            f"{'those' if others else 'that'} out of --return-period"
        )
    return found
