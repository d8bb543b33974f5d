"""Where a variable's values are."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from chainage.geodesy import cartesian_km
from pipeline.errors import RecordError
from pipeline.records.positions import signed_longitude

MAX_POINTS = 50_000_000
MAX_DRIFT_DEGREES = 0.05
AXIS_NAMES = {
    "longitude": ("longitude", "lon", "long", "nav_lon", "lon_rho", "xlon"),
    "latitude": ("latitude", "lat", "nav_lat", "lat_rho", "xlat"),
}
AXIS_UNITS = {"longitude": r"degrees?_?e(ast)?", "latitude": r"degrees?_?n(orth)?"}


@dataclass(frozen=True, eq=False)
class Points:
    """A variable's positions, flattened in the order of its spatial dimensions."""

    lon: np.ndarray
    lat: np.ndarray
    shape: tuple[int, ...]

    @cached_property
    def key(self) -> bytes:
        return hashlib.sha1(self.lon.tobytes() + self.lat.tobytes() + repr(self.shape).encode()).digest()

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree  # it is slow to load, and workers seldom need it

        return KDTree(np.nan_to_num(cartesian_km(self.lon, self.lat), nan=1e9))

    def nearest(self, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distance in km to the nearest of these points, and its index."""
        return self._tree.query(np.nan_to_num(cartesian_km(lon, lat), nan=-1e9))


def unpacked(raw: np.ndarray, attrs: dict) -> np.ndarray:
    """Apply a variable's own packing, with NaN for its fill values."""
    fills = [fill for key in ("_FillValue", "missing_value") for fill in np.ravel(attrs.get(key, []))]
    blanks = [raw == fill for fill in np.array(fills).astype(raw.dtype)]
    if str(attrs.get("_Unsigned")).lower() == "true":
        raw = raw.view(raw.dtype.str.replace("i", "u"))
    values = np.array(raw, np.float64)
    if "scale_factor" in attrs:
        values *= np.squeeze(attrs["scale_factor"])
    values += np.squeeze(attrs.get("add_offset", 0))
    for blank in blanks:
        values[blank] = np.nan
    return values


def find_points(
    dataset: xr.Dataset, variable: xr.DataArray, label: str
) -> tuple[tuple[str, ...], Points | None]:
    """The variable's spatial dimensions and its points; None if the file gives no position."""
    lon, lat = (_position(dataset, variable, axis) for axis in AXIS_NAMES)
    if lon is None or lat is None:
        return _projected(dataset, variable, label)
    _check_size(variable, tuple(str(dim) for dim in variable.dims if dim in lon.dims + lat.dims), label)
    lon, lat = (_fixed(xr.Variable(a.dims, unpacked(a.values, a.attrs)), variable, label) for a in (lon, lat))
    dims = tuple(str(dim) for dim in variable.dims if dim in lon.dims + lat.dims)
    sizes = {dim: variable.sizes[dim] for dim in dims}
    return dims, _points(lon.set_dims(sizes).values, lat.set_dims(sizes).values)


def _position(dataset: xr.Dataset, variable: xr.DataArray, axis: str) -> xr.Variable | None:
    def is_axis(name: str, candidate: xr.Variable) -> bool:
        if "standard_name" in candidate.attrs:  # a rotated grid's are grid_longitude and grid_latitude
            return candidate.attrs["standard_name"] == axis
        has_units = re.fullmatch(AXIS_UNITS[axis], str(candidate.attrs.get("units")).lower())
        # A wave direction may be in "degrees_N" too.
        return name.lower() in AXIS_NAMES[axis] or bool(has_units and candidate.dims != variable.dims)

    found = [v for name, v in dataset.variables.items() if is_axis(str(name), v) and "bnds" not in str(name)]
    return max(found, key=lambda v: (set(v.dims) <= set(variable.dims), v.ndim), default=None)


def _fixed(axis: xr.Variable, variable: xr.DataArray, label: str) -> xr.Variable:
    """Buoys, and some models' stations, report their position with each record."""
    repeats = [dim for dim in axis.dims if dim not in variable.dims or "time" in str(dim).lower()]
    if repeats and (axis.quantile(0.95, repeats) - axis.quantile(0.05, repeats)).max() > MAX_DRIFT_DEGREES:
        raise RecordError(
            f"{label}: its position changes with time, as a ship's does; a fixed point is needed"
        )
    return axis.median(repeats) if repeats else axis


def _projected(
    dataset: xr.Dataset, variable: xr.DataArray, label: str
) -> tuple[tuple[str, ...], Points | None]:
    """A rotated or projected grid that gives only its own axes and a grid mapping."""
    from pyproj import CRS, Transformer

    mapping = variable.attrs.get("grid_mapping")
    axes = {str(dataset[dim].attrs.get("standard_name")): dataset[dim] for dim in variable.dims}
    x = axes.get("grid_longitude", axes.get("projection_x_coordinate"))
    y = axes.get("grid_latitude", axes.get("projection_y_coordinate"))
    if mapping not in dataset.variables or x is None or y is None:
        return (), None
    dims = tuple(str(dim) for dim in variable.dims if dim in (x.name, y.name))
    _check_size(variable, dims, label)
    metres = 1000 if x.attrs.get("units") == "km" else 1
    to_wgs84 = Transformer.from_crs(CRS.from_cf(dataset[mapping].attrs), 4326, always_xy=True)
    x, y = (axis.transpose(*dims) for axis in xr.broadcast(x, y))
    return dims, _points(*to_wgs84.transform(x.values * metres, y.values * metres))


def _check_size(variable: xr.DataArray, dims: tuple[str, ...], label: str) -> None:
    if np.prod([float(variable.sizes[dim]) for dim in dims]) > MAX_POINTS:
        raise RecordError(
            f"{label}: has over {MAX_POINTS:,} cells, the limit; cut it to the area that you need"
        )


def _points(lon: np.ndarray, lat: np.ndarray) -> Points:
    placed = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    lon, lat = (np.where(placed, axis, np.nan).ravel().round(5) for axis in (signed_longitude(lon), lat))
    return Points(lon, lat, np.shape(placed))
