"""Read records: a hindcast point for each node, and its series ready to fit."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely

from gis_out.glossary import SEA_NAMES
from gis_out.source_warnings import SourceWarning, warnings_among
from pipeline.errors import RecordError
from pipeline.extremes.design.settings import Design
from pipeline.extremes.settings import Analysis
from pipeline.extremes.swell_filter import filter_swell
from pipeline.records.components import require, wave_series, wind_series
from pipeline.records.demonstration import DemonstrationHindcast
from pipeline.records.hindcast import Hindcast, describe
from pipeline.records.naming.vocabulary import BEST_PERIOD_KINDS, PERIOD_KINDS
from pipeline.records.opening import open_records
from pipeline.records.positions import no_position
from pipeline.records.record import Record
from pipeline.running.runner import Runner
from pipeline.series import Series

# Workers load this module, and start a third sooner without the libraries of geography.
if TYPE_CHECKING:
    from chainage.cells import Seabed
    from pipeline.config.schema import Config

BEARINGS = np.arange(0, 360, 10.0)


@dataclass(frozen=True)
class Sources:
    """Nodes that share a hindcast point share its series, which is read and fitted once."""

    points: np.ndarray  # each one used, in order
    of_node: np.ndarray  # each node's place in `points`; len(points) if it has none
    km: np.ndarray
    positions: np.ndarray  # the longitude and latitude of each of `points`


def open_source(config: "Config", seabed: "Seabed", runner: Runner) -> Hindcast:
    if config.hindcast.files:
        return open_records(config.hindcast, config.spectral.partition, runner)
    return DemonstrationHindcast(seabed.grid, seabed.land)


def find_sources(hindcast: Hindcast, nodes: pd.DataFrame, seabed: "Seabed", config: "Config") -> Sources:
    from chainage.matching import NO_POINT, match_points

    component, files = config.analysis.component, config.hindcast.files
    if files:
        require(component, hindcast.components, describe(files), hindcast.accounts)
    if np.isnan(hindcast.lon).all():
        raise RecordError(no_position(describe(files)))
    point, km = match_points(
        nodes[["lon", "lat"]].to_numpy(),
        np.column_stack([hindcast.lon, hindcast.lat]),
        lambda points: hindcast.has_data(points, component),
        seabed.land,
        config.hindcast.max_distance_km,
    )
    points = np.unique(point[point != NO_POINT])
    if not points.size:
        lon, lat = (f"{np.nanmin(axis):g} to {np.nanmax(axis):g}" for axis in (hindcast.lon, hindcast.lat))
        raise RecordError(
            f"{describe(files)}: no point with {component} data is within "
            f"{config.hindcast.max_distance_km:g} km "
            f"of a node, with no land between. The points span longitude {lon} and latitude {lat}; "
            "check them, or raise hindcast.max_distance_km"
        )
    of_node = np.where(point == NO_POINT, len(points), np.searchsorted(points, point))
    return Sources(points, of_node, km, np.column_stack([hindcast.lon, hindcast.lat])[points])


def needed_components(settings: Analysis) -> list[str]:
    needs_wind = settings.component == "swell" and settings.swell_filter.max_wind_change is not None
    return [settings.component, "wind"] if needs_wind else [settings.component]


def components_beside(available: Collection[str], settings: Analysis, design: Design) -> list[str]:
    """Those whose design sea states stand beside the analysed component's: the total sea, if there is one."""
    return ["total"] if design.total_sea and settings.component != "total" and "total" in available else []


def ready_with_beside(
    record: Record, settings: Analysis, land: shapely.Geometry | None, beside: Sequence[str]
) -> tuple[Series | None, dict[str, Series | None]]:
    """The series to analyse, and those `beside` it. Their faults are noted, and never stop the analysis."""
    series, others, notes = ready_series(record, settings, land), dict[str, Series | None](), []
    for component in beside:
        name, others[component] = SEA_NAMES[component], None
        try:
            others[component] = other = _checked_series(record, component, BEST_PERIOD_KINDS)
        except RecordError as error:
            notes.append(f"The {name} has no design sea states: {error}.")
            continue
        if series and other:
            notes += [
                f"In the {name}: {note[0].lower()}{note[1:]}"
                for note in other.notes
                if note not in series.notes
            ]
    return replace(series, notes=(*series.notes, *notes)) if series and notes else series, others


def _checked_series(
    record: Record, component: str, period_kinds: Sequence[str] = PERIOD_KINDS
) -> Series | None:
    """With a warning, if it is too coarse to show the peaks of storms."""
    if (series := wave_series(record, component, period_kinds)) is None:
        return None
    is_averaged = any(warning.code == "time_means" for warning in warnings_among(series.notes))
    series = replace(series, is_averaged=is_averaged)
    if is_averaged or not series.is_coarse or len(series.time) < 2:
        return series
    text = (
        f"The record has a value only every {series.step_hours:.3g} hours. It misses the peaks of storms, so "
        "any height fitted to it is too LOW."
    )
    return replace(
        series, notes=(*series.notes, SourceWarning("coarse_step", "storm peaks are missed", text))
    )


def ready_series(record: Record, settings: Analysis, land: shapely.Geometry | None) -> Series | None:
    """The component to analyse, with false swell set to zero."""
    series = _checked_series(record, settings.component)
    if series is None or settings.component != "swell":
        return series
    limits, open_km = settings.swell_filter, None
    if limits.min_open_water_km is not None and land is not None and record.position:
        from chainage.land import open_water_km

        lon, lat = np.array([record.position]).T
        open_km = open_water_km(land, lon, lat, BEARINGS)[0]
    wind = wind_series(record) if limits.max_wind_change is not None else None
    return filter_swell(series, limits, wind, open_km)
