"""The node that serves each site, and any doubts about the site's position."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from chainage.following import Shores
from chainage.nearest import Ranking, SeaMap, rank_nodes
from gis_out import layout
from gis_out.errors import DatasetError
from gis_out.reading import StoredDataset
from pipeline.query.coastline import dataset_coast
from pipeline.query.sites.positions import Fault, Sites

FAR_KM = 60
INLAND_KM = 10
SITES_AT_A_TIME = 20_000
LAND_BETWEEN = "Land lies between the site and this node, which is the nearest by sea: check the map."


OUTSIDE = "If the position is right, this dataset does not cover that coast, so build one that does."


@dataclass(frozen=True)
class Placer:
    dataset: StoredDataset

    @cached_property
    def nodes(self) -> pd.DataFrame:
        return self.dataset.table(layout.NODE_TABLE)

    @cached_property
    def shores(self) -> Shores | None:
        """None if the dataset's own coastline is lost, which need not stop an answer."""
        try:
            return Shores(dataset_coast(self.dataset), self._positions)
        except DatasetError:
            return None

    @cached_property
    def _positions(self) -> np.ndarray:
        return self.nodes[["lon", "lat"]].to_numpy()

    @cached_property
    def _sea(self) -> SeaMap:
        return SeaMap.from_arrays(self.dataset.sea_map())

    def rank(self, lon: np.ndarray, lat: np.ndarray) -> Ranking:
        spans = [slice(start, start + SITES_AT_A_TIME) for start in range(0, len(lon), SITES_AT_A_TIME)]
        parts = [
            vars(rank_nodes(self._sea, self._positions, lon[span], lat[span])).values() for span in spans
        ]
        return Ranking(*map(np.concatenate, zip(*parts, strict=True)))

    def place(self, sites: Sites, max_km: float) -> tuple[Sites, np.ndarray, Ranking, dict[int, list[str]]]:
        """The sites, with remarks on any out of range; the rows that have a node; and notes by row."""
        rows = np.flatnonzero(np.isfinite(sites.lon))
        ranking = self.rank(sites.lon[rows], sites.lat[rows])
        if (beyond := ranking.km.min(axis=1) > max_km).any():
            sites = self._out_of_range(sites, rows[beyond], ranking.km[beyond].min(axis=1), max_km)
            rows, ranking = rows[~beyond], Ranking(*(values[~beyond] for values in vars(ranking).values()))
        return sites, rows, ranking, self._doubts(sites, rows, ranking)

    def _out_of_range(self, sites: Sites, rows: np.ndarray, km: np.ndarray, max_km: float) -> Sites:
        faults = {
            row: Fault(
                f"is {away:,.0f} km from the nearest node, and the limit is {max_km:g} km (--max-km)",
                hint.strip() or OUTSIDE,
            )
            for row, away, hint in zip(rows.tolist(), km.tolist(), self._hints(sites, rows), strict=True)
        }
        if len(rows) == np.isfinite(sites.lon).sum():
            first = faults[rows[0]]
            others = "Every other site is too far away as well." if len(rows) > 1 else ""
            raise replace(first, cure=f"{first.cure} {others}".strip()).error(sites.places[rows[0]])
        remarks = {
            row: f"{fault.remark()} {sites.remarks.get(row, '')}".strip() for row, fault in faults.items()
        }
        return replace(sites, remarks={**sites.remarks, **remarks})

    def _doubts(self, sites: Sites, rows: np.ndarray, ranking: Ranking) -> dict[int, list[str]]:
        ids, km = self.nodes["node_id"].to_numpy()[ranking.node], ranking.km
        notes = defaultdict(list)
        doubtful = np.flatnonzero((km[:, 0] > FAR_KM) | (ranking.inland_km > INLAND_KM))
        for at, hint in zip(doubtful.tolist(), self._hints(sites, rows[doubtful]), strict=True):
            inland = ranking.inland_km[at]
            far = (
                f"The site is {inland:.0f} km inland."
                if inland > INLAND_KM
                else f"The node is {km[at, 0]:.0f} km away."
            )
            notes[rows[at]].append(far + hint)
        for at in np.flatnonzero((km[:, 1:2] < km[:, :1]).any(axis=1)).tolist():
            notes[rows[at]].append(f"{ids[at, 1]} is nearer ({km[at, 1]:.1f} km), but land lies between.")
        for row in rows[~ranking.in_sight[:, 0]]:
            notes[row].append(LAND_BETWEEN)
        return notes

    def _hints(self, sites: Sites, rows: np.ndarray) -> list[str]:
        """Whether a common slip would explain why each of these sites is so far from its node."""
        if not rows.size:
            return []
        slips: dict[str, ArrayLike] = {
            " Are its two coordinates swapped?": sites.swapped[:, rows],
            " Should its longitude have the other sign? West is negative.": [
                -sites.lon[rows],
                sites.lat[rows],
            ],
        }
        hints = np.full(len(rows), "", dtype=object)
        for question, position in slips.items():
            lon, lat = np.nan_to_num(position, posinf=0, neginf=0).clip([[-360], [-90]], [[360], [90]])
            mended = self.rank(lon, lat)
            hints[(mended.km[:, 0] <= FAR_KM) & (mended.inland_km <= INLAND_KM) & (hints == "")] = question
        # A slip seldom lands on the shore, so a site there is right as typed: up an estuary, say.
        for at in np.flatnonzero(hints != "").tolist():
            if self.shores and self.shores.is_on_followed_shore((sites.lon[rows[at]], sites.lat[rows[at]])):
                hints[at] = ""
        return hints.tolist()


def runners_up(ranking: Ranking, nodes: pd.DataFrame, rows: np.ndarray) -> pd.DataFrame:
    others = ranking.node[:, 1:]
    table = nodes[["node_id", "chain", "chain_km", "flags"]].iloc[others.ravel()].reset_index(drop=True)
    table.insert(0, "site_row", np.repeat(rows, others.shape[1]))
    return table.assign(
        distance_km=ranking.km[:, 1:].ravel().round(1), across_land=~ranking.in_sight[:, 1:].ravel()
    )
