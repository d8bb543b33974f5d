"""What a site sees of the sea: open water by bearing, the sectors that reach it, and its shore's facing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from chainage.angles import turn
from chainage.geodesy import EARTH_RADIUS_KM, LonLat, cartesian_km

BEARINGS = np.arange(360)
REACH_KM = 300.0
# Waves arrive directly along a bearing with this much water on it.
OPEN_KM = 100.0
# A sector is open if half of its bearings are. A gap of under 5° lets too little in to count.
OPEN_SHARE, LEAST_GAP_DEGREES = 0.5, 5
# The sea is viewed from this far out, clear of creeks and of the coastline's own jaggedness.
STANDOFF_KM = 0.2
# A site and a coastline may disagree by this much, which is the width of a barrier beach.
POSITION_ERROR_KM = 0.4
# The facing is that of the shore for this far each way; further, for a site further from it.
FRONTAGE_KM = 1.0
SEARCH_KM = (5, 20, 80)
# Swell closes up behind anything smaller, so it counts as sea.
ISLET_KM2 = 0.15
# The same limits, for the report's scripts.
SIGHT = {
    "reachKm": REACH_KM,
    "openKm": OPEN_KM,
    "openShare": OPEN_SHARE,
    "leastGapDegrees": LEAST_GAP_DEGREES,
    "standoffKm": STANDOFF_KM,
    "positionErrorKm": POSITION_ERROR_KM,
    "farthestShoreKm": SEARCH_KM[-1] / 3,
}


@dataclass(frozen=True)
class SectorExposure:
    state: Literal["open", "partly open", "sheltered"]
    open_bearings: np.ndarray  # whole degrees, clockwise through the sector
    longest_km: float


@dataclass(frozen=True)
class Exposure:
    """Lines of sight only. Swell bends round headlands, so a sheltered sector is not a calm one."""

    viewpoint: LonLat  # the site if it is at sea; otherwise just off its shore
    ashore: bool
    shore_km: float  # from the site to the shore that `facing` describes; inf if none is within 26 km
    facing: float  # the true bearing from that shore straight out to sea; NaN likewise
    bend: float  # degrees that the shore turns there: a large one makes `facing` a rough guide
    open_km: np.ndarray  # to the first land on each of BEARINGS, and at most REACH_KM

    def sectors(self, names: Sequence[str], open_km: float = OPEN_KM) -> dict[str, SectorExposure]:
        """For equal sectors, named clockwise from one that is centred on north."""
        spans = np.array_split(np.roll(BEARINGS, 180 // len(names)), len(names))
        return {name: self._sector(span, open_km) for name, span in zip(names, spans, strict=True)}

    def _sector(self, span: np.ndarray, open_km: float) -> SectorExposure:
        clear, longest = span[self.open_km[span] >= open_km], float(self.open_km[span].max())
        if len(clear) >= OPEN_SHARE * len(span):
            return SectorExposure("open", clear, longest)
        return SectorExposure(
            "partly open" if len(clear) >= LEAST_GAP_DEGREES else "sheltered", clear, longest
        )


class Coast:
    """Land polygons in WGS84, made ready for any number of sites. Beyond them, all is taken to be sea.

    `points` are those of its shores, in Cartesian km, and `part_of` says which of `parts` has each.

    >>> view = Coast(shapely.box(-3, 50, 3, 55)).exposure((0, 50.01))
    >>> round(view.facing), view.ashore, view.sectors(["N", "E", "S", "W"])["S"].state
    (180, True, 'open')
    """

    def __init__(self, land: shapely.Geometry | np.ndarray, *, is_prepared: bool = False) -> None:
        """Land `is_prepared` if it is the `parts` of another coast."""
        parts = shapely.get_parts(land)
        self.parts = parts if is_prepared else _prepared(shapely.get_parts(parts))
        self._index = shapely.STRtree(self.parts)
        rings, part = shapely.get_rings(self.parts, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        self.points, self.part_of = cartesian_km(*points.T), part[ring]
        self._edges = np.flatnonzero(ring[:-1] == ring[1:])

    def exposure(self, site: LonLat) -> Exposure:
        """The site may be inland, on the beach or at sea."""
        plane = _Plane(site)
        edges, origin = self._edges_round(plane), shapely.Point(0, 0)
        for km in SEARCH_KM:
            land = self._land_round(plane, km)
            shores = _shores(land)
            if shapely.distance(origin, shores).min(initial=np.inf) < km / 3:
                break
        else:
            ashore = land.intersects(origin)
            open_km = np.zeros(len(BEARINGS)) if ashore else _sight(edges, origin)
            return Exposure(site, ashore, np.inf, np.nan, np.nan, open_km)
        viewpoint = origin if land.distance(origin) >= STANDOFF_KM else _viewpoint(shores, edges)
        facing, bend, foot = _facing(shores, viewpoint)
        shore_km = origin.distance(shapely.get_point(shapely.shortest_line(foot, land), 1))
        here = site if viewpoint is origin else plane.lon_lat(viewpoint)
        return Exposure(here, land.intersects(origin), shore_km, facing, bend, _sight(edges, viewpoint))

    def _edges_round(self, plane: "_Plane") -> np.ndarray:
        """As (edges, two ends, x and y)."""
        near = self.points @ plane.axes[2] > EARTH_RADIUS_KM * np.cos(1.2 * REACH_KM / EARTH_RADIUS_KM)
        first = self._edges[near[self._edges]]
        return np.stack([plane.xy(self.points[first]), plane.xy(self.points[first + 1])], axis=1)

    def _land_round(self, plane: "_Plane", km: float) -> shapely.Geometry:
        lon, lat = plane.site
        north = np.degrees(km / EARTH_RADIUS_KM)
        east = north / np.cos(np.radians(lat))
        window = lon - east, lat - north, lon + east, lat + north
        parts = shapely.clip_by_rect(self.parts[self._index.query(shapely.box(*window))], *window)
        flat = shapely.transform(parts, lambda points: plane.xy(cartesian_km(*points.T)))
        return shapely.union_all(shapely.make_valid(shapely.simplify(flat, STANDOFF_KM / 20)))


def _prepared(parts: np.ndarray) -> np.ndarray:
    """Without islets, and with short edges, since one that is straight in degrees is no great circle."""
    km2_a_degree = np.radians(EARTH_RADIUS_KM) ** 2 * np.cos(np.radians(shapely.bounds(parts)[:, 1]))
    return shapely.segmentize(parts[shapely.area(parts) * km2_a_degree > ISLET_KM2], 0.05)


class _Plane:
    """Kilometres east and north of a site. It is gnomonic, so its straight lines are great circles."""

    def __init__(self, site: LonLat) -> None:
        self.site = lon, lat = site
        self.axes = cartesian_km([lon + 90, lon, lon], [0, lat + 90, lat]) / EARTH_RADIUS_KM

    def xy(self, points: np.ndarray) -> np.ndarray:
        local = points @ self.axes.T
        return EARTH_RADIUS_KM * local[:, :2] / local[:, 2:]

    def lon_lat(self, point: shapely.Point) -> LonLat:
        x, y, z = np.array([point.x, point.y, EARTH_RADIUS_KM]) @ self.axes
        return float(np.degrees(np.arctan2(y, x))), float(np.degrees(np.arctan2(z, np.hypot(x, y))))


def _shores(land: shapely.Geometry) -> np.ndarray:
    """Rings just off the land, each running with the land on its left."""
    return shapely.get_rings(
        shapely.get_parts(shapely.orient_polygons(land.buffer(STANDOFF_KM, quad_segs=4)))
    )


def _viewpoint(shores: np.ndarray, edges: np.ndarray) -> shapely.Point:
    """The nearest water, unless water about as near is far more open: the sea, and not the lagoon behind."""
    origin, lines = shapely.Point(0, 0), shapely.multilinestrings(shores)
    nearest = shapely.get_point(shapely.shortest_line(origin, lines), 1)
    reach = origin.distance(nearest) + POSITION_ERROR_KM
    stretches = shapely.get_parts(shapely.line_merge(lines.intersection(origin.buffer(reach, quad_segs=32))))
    points = [nearest, *shapely.get_point(shapely.shortest_line(origin, stretches), 1)]
    water = [_sight(edges, point).sum() for point in points] if len(stretches) > 1 else [1.0]
    return points[int(np.argmax(water))] if max(water) > 2 * water[0] else nearest


def _facing(shores: np.ndarray, viewpoint: shapely.Point) -> tuple[float, float, shapely.Point]:
    """The normal to a chord of the nearest shore, how far the shore bends, and its nearest point."""
    distances = shapely.distance(viewpoint, shores)
    ring = shores[distances.argmin()]
    half = min(max(FRONTAGE_KM, distances.min()), ring.length / 8)
    along = (ring.project(viewpoint) + np.array([-half, 0, half])) % ring.length
    points = shapely.line_interpolate_point(ring, along)
    before, foot, after = shapely.get_coordinates(points)
    chord, first, second = np.degrees(np.arctan2(*np.array([after - before, foot - before, after - foot]).T))
    return float((chord + 90) % 360), float(abs(turn(second, first))), points[1]


def _sight(edges: np.ndarray, viewpoint: shapely.Point) -> np.ndarray:
    """Each edge is met by the whole bearings between those of its ends; the nearest on each is kept."""
    ends = edges - [viewpoint.x, viewpoint.y]
    start, end = np.degrees(np.arctan2(ends[..., 0], ends[..., 1])).T
    end = start + turn(end, start)
    first = np.ceil(np.minimum(start, end)).astype(int)
    counts = np.ceil(np.maximum(start, end)).astype(int) - first
    edge = np.repeat(np.arange(len(ends)), counts)
    bearing = first[edge] + np.arange(len(edge)) - (counts.cumsum() - counts)[edge]
    (x, y), (dx, dy) = ends[edge, 0].T, (ends[edge, 1] - ends[edge, 0]).T
    km = (x * dy - y * dx) / (np.sin(np.radians(bearing)) * dy - np.cos(np.radians(bearing)) * dx)
    open_km = np.full(len(BEARINGS), REACH_KM)
    np.minimum.at(open_km, bearing % 360, km)
    return open_km
