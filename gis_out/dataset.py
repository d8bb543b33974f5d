"""A dataset in memory, ready to write."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import geopandas
import numpy as np
import pandas as pd

from gis_out import columns, layout
from gis_out.source_warnings import SourceWarning, source_label, warnings_of


@dataclass(frozen=True)
class Backdrop:
    land: geopandas.GeoDataFrame
    contours: geopandas.GeoDataFrame
    land_in_degrees: np.ndarray  # polygons, for the report's map
    to_degrees: Mapping[str, list]  # a lattice from the dataset's coordinates, for the report's search
    shores: np.ndarray  # the polygons by which `query` and the report judge exposure
    sight: Mapping[str, float]  # and the limits that it judges by
    towns: geopandas.GeoDataFrame  # those within the grid, with `name` and `population`; there may be none
    gazetteer: Sequence[Sequence]  # every place that the report's search knows, largest first
    node_places: Sequence[str]  # each node by a place nearby, such as "12 km NE of Cromer"; or empty


@dataclass(frozen=True)
class Dataset:
    """docs/dataset.md describes each table's columns."""

    nodes: geopandas.GeoDataFrame
    lines: geopandas.GeoDataFrame
    coverage: geopandas.GeoSeries  # the area that each node serves
    levels: pd.DataFrame
    fits: pd.DataFrame
    periods: pd.DataFrame
    comments: pd.DataFrame
    peaks: pd.DataFrame
    sea_states: pd.DataFrame
    sea_state_fits: pd.DataFrame
    records: pd.DataFrame
    storms: Mapping[str, Any]  # an array for each node, in the order of its `sea_state_fits`
    extras: Mapping[str, pd.DataFrame]  # the optional stages' tables, by file name
    plots: Sequence[Mapping[str, Any]]  # each node's rose and fit plots
    backdrop: Backdrop
    map_return_period: float
    events_in_words: str
    distribution_title: str
    sea_map: Mapping[str, Any]  # arrays
    generated: bool
    provenance: Mapping[str, Any]  # for the manifest

    @property
    def title(self) -> str:
        title = f"Design {self.provenance['config']['analysis']['component']} waves"
        return (
            f"{layout.DEMONSTRATION}: generated waves, not for design"
            if self.generated
            else f"{title} from {self.source}"
        )

    @property
    def warnings(self) -> list[SourceWarning]:
        return warnings_of(self.provenance)

    @property
    def source(self) -> str:
        """The hindcast's name, with its warnings in brief."""
        return source_label(self.provenance["source"], self.warnings)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tidy tables as they are published, by file name."""
        tables = {
            layout.NODE_TABLE: pd.DataFrame(self.nodes.drop(columns="geometry")),
            layout.LEVELS: self.levels,
            layout.FITS: self.fits,
            layout.PERIODS: self.periods,
            layout.COMMENTS: self.comments,
            layout.PEAKS: self.peaks.assign(**layout.DESIGN_METHOD),
            **self.extras,
        }
        analysis = self.provenance["config"]["analysis"]
        label = {"source": self.source} if self.warnings else {}
        published = {}
        for name, table in tables.items():
            labelled = columns.with_methods(
                table.assign(**label), analysis["method"], analysis["distribution"]
            )
            # Of the nodes, format 1 gave the kind of period.
            published[name] = columns.added_last(
                labelled, ["period_kind"] if name == layout.NODE_TABLE else []
            )
        of_seas = {
            layout.SEA_STATES: self.sea_states,
            layout.SEA_STATE_FITS: self.sea_state_fits,
            layout.RECORDS: self.records,
        }
        return published | {
            name: table.assign(**label, **layout.DESIGN_METHOD) for name, table in of_seas.items()
        }

    def with_tables(self, extras: Mapping[str, pd.DataFrame], notes: Sequence[str]) -> "Dataset":
        provenance = {**self.provenance, "notes": [*self.provenance["notes"], *notes]}
        return replace(self, extras={**self.extras, **extras}, provenance=provenance)

    def wide(self, column: str) -> np.ndarray:
        """A column of `levels` as (nodes, sectors, return periods)."""
        return self.levels[column].to_numpy().reshape(len(self.nodes), len(self.sectors), -1)

    def wide_seas(self, column: str) -> np.ndarray:
        """A column of `sea_states` as (nodes, components, sectors, return periods, cases)."""
        shape = len(self.nodes), len(self.components), len(self.sectors), len(self.return_periods), -1
        return self.sea_states[column].to_numpy().reshape(shape)

    @cached_property
    def components(self) -> list[str]:
        """The one analysed, and then the total sea if it stands beside that."""
        return self.records["component"].unique().tolist()

    @cached_property
    def sectors(self) -> list[str]:
        return self.levels["sector"].unique().tolist()

    @cached_property
    def return_periods(self) -> list[float]:
        return self.levels["return_period"].unique().tolist()
