"""What the report's scripts draw from. N/A is null."""

import base64
import zlib
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
import shapely

from gis_out import classes, columns, glossary, layout
from gis_out.dataset import Dataset
from gis_out.source_warnings import in_brief

SHORE_DEGREES = 1e-5


def report_data(dataset: Dataset) -> dict[str, Any]:
    nodes = _rows(pd.DataFrame(dataset.nodes.drop(columns=["geometry", "comments"])))
    levels = {
        c.name: _rounded(dataset.wide(c.name), c.shown)
        for c in (*columns.LEVEL, *columns.DESIGN)
        if c.shown is not None
        and c.name not in ("greatest_recorded", "design_typical_period", "design_precautionary_period")
    }
    levels["status"] = dataset.wide("status").tolist()
    levels["design_status"] = dataset.wide("design_status").tolist()
    levels["greatest_recorded"] = _rounded(dataset.wide("greatest_recorded")[:, :, 0], 2)
    if (corrected := dataset.extras.get(layout.CORRECTED)) is not None:
        shape = dataset.wide("height").shape
        levels |= {
            c.name: _rounded(corrected[c.name].to_numpy().reshape(shape), c.shown)
            for c in (*columns.CORRECTED, *columns.DESIGN_CORRECTED)
            if c.shown
        }
    # By node, component, sector, return period and case. A direction is the same at every return period.
    levels["sea_height"], levels["sea_period"] = (
        _rounded(dataset.wide_seas(name), places) for name, places in (("height", 2), ("period", 1))
    )
    # Of the highest sea. The headline's one decimal is rounded here, since rounding twice can add 0.1 m.
    levels["sea_quoted"], levels["sea_upper"] = (
        _rounded(dataset.wide_seas(name)[..., 0], 1) for name in ("height", "upper")
    )
    levels["sea_direction"] = _rounded(np.fmax.reduce(dataset.wide_seas("direction"), axis=3), 0)
    levels["sea_period_kind"] = [
        [kind if isinstance(kind, str) else None for kind in own]
        for own in dataset.wide_seas("period_kind")[:, :, 0, 0, 0].tolist()
    ]
    periods = _by_node(dataset.periods)
    comments = _by_node(dataset.comments)
    flagged = _by_node(dataset.fits.loc[dataset.fits["flags"] != "", ["node_id", "sector", "flags"]])
    for row, node in enumerate(nodes):
        node |= {name: values[row] for name, values in levels.items()} | dict(dataset.plots[row])
        node["periods"] = periods[node["node_id"]]
        node["comments"], node["sector_flags"] = comments[node["node_id"]], flagged[node["node_id"]]
        node["place"] = dataset.backdrop.node_places[row]
        node["trust"] = classes.trust_of(node["flags"])
        node["files"] = {
            link.file: layout.result_file(node["node_id"], link.file)
            for link in (columns.DESIGN_LINK, *columns.LINKS)
        }
    return {
        "generated": dataset.generated,
        "warnings": in_brief(dataset.warnings),
        "seaNames": [glossary.SEA_NAMES[component] for component in dataset.components],
        "cases": dataset.sea_states["case"][:3].tolist(),
        "sectors": dataset.sectors,
        "returnPeriods": dataset.return_periods,
        "mapReturnPeriod": dataset.map_return_period,
        "periodBands": dataset.periods.columns[4:].tolist(),
        "chains": [
            {"name": line["chain"], "km": round(line["length_km"], 1), "isLoop": line["is_loop"]}
            for line in dataset.lines.to_dict("records")
        ],
        "nodes": nodes,
        "places": dataset.backdrop.gazetteer,
        "land": _outlines(dataset.backdrop.land_in_degrees),
        "shores": _rings(dataset.backdrop.shores),
        "sight": dataset.backdrop.sight,
        "toDegrees": dataset.backdrop.to_degrees,
        "isNationalGrid": dataset.nodes.crs.to_epsg() == 27700,
        "seaMap": {name: _packed(values) for name, values in dataset.sea_map.items()},
        "colours": classes.COLOURS,
        "ramp": classes.VIRIDIS,
        "trustClasses": [vars(look) for look in classes.trust_classes()],
        "statuses": glossary.STATUSES,
        "designStatuses": glossary.DESIGN_STATUSES,
        "flags": glossary.FLAGS,
    }


def _rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    return table.round(5).astype(object).where(table.notna(), None).to_dict("records")


def _by_node(table: pd.DataFrame) -> dict[str, list[list]]:
    groups = defaultdict(list)
    for row in _rows(table):
        groups[row.pop("node_id")].append(list(row.values()))
    return groups


def _rounded(values: np.ndarray, decimals: int) -> list:
    """By Python's rounding, as in the CSV files and `query`."""
    distinct, which = np.unique(values, return_inverse=True)
    rounded = [None if value != value else round(value, decimals) for value in distinct.tolist()]
    return np.array(rounded, dtype=object)[which].reshape(values.shape).tolist()


def _outlines(polygons: np.ndarray) -> dict[str, list]:
    """One line, broken by nulls."""
    rings = [shapely.get_coordinates(ring).round(3).tolist() for ring in shapely.get_exterior_ring(polygons)]
    points = [point for ring in rings for point in (*ring, (None, None))]
    return {"lon": [lon for lon, _ in points], "lat": [lat for _, lat in points]}


def _rings(polygons: np.ndarray) -> dict[str, Any]:
    """Each point as a step from the last, which packs well. The land is on the left."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons))
    points = np.rint(shapely.get_coordinates(rings) / SHORE_DEGREES)
    steps, sizes = np.diff(points, axis=0, prepend=0), shapely.get_num_coordinates(rings)
    return {
        "steps": _packed(steps.astype("int32")),
        "sizes": _packed(sizes.astype("int32")),
        "unit": SHORE_DEGREES,
    }


def _packed(values: np.ndarray) -> dict[str, str]:
    content = zlib.compress(values.astype(values.dtype.newbyteorder("<")).tobytes())
    return {"type": values.dtype.name, "deflated": base64.b64encode(content).decode()}
