"""The geography that is published with the nodes. None of it depends on the waves."""

from dataclasses import dataclass

import geopandas
import numpy as np
import pandas as pd
import shapely

from chainage.backdrop import depth_contours, land_shapes
from chainage.cells import Seabed
from chainage.coverage import coverage
from chainage.exposure import SIGHT, Coast
from chainage.nearest import SeaMap
from chainage.projection import operation_to, project, unprojection_table
from chainage.sea_routes import map_sea_routes
from gis_out.dataset import Backdrop
from pipeline import data
from pipeline.config.schema import Config
from pipeline.places import describe_positions, gazetteer, places_within


@dataclass(frozen=True)
class Maps:
    sea: SeaMap
    coverage: geopandas.GeoSeries  # the area that each node serves
    backdrop: Backdrop


def draw_maps(seabed: Seabed, nodes: pd.DataFrame, config: Config) -> Maps:
    lon, lat = nodes["lon"].to_numpy(), nodes["lat"].to_numpy()
    sea = map_sea_routes(seabed, lon, lat)
    areas = pd.DataFrame({"geometry": coverage(sea, np.column_stack([lon, lat]).round(5))})
    return Maps(sea, projected(areas, config.output.crs).geometry, _backdrop(seabed, nodes, config))


def _backdrop(seabed: Seabed, nodes: pd.DataFrame, config: Config) -> Backdrop:
    land, crs = land_shapes(seabed), config.output.crs
    rows = [(town.name, town.population, *town.position) for town in places_within(*seabed.grid.bounds)]
    towns = pd.DataFrame(rows, columns=["name", "population", "lon", "lat"])
    towns["geometry"] = shapely.points(towns.pop("lon").to_numpy(float), towns.pop("lat").to_numpy(float))
    return Backdrop(
        land=projected(pd.DataFrame({"geometry": land}), crs),
        contours=projected(depth_contours(seabed, nodes["target_m"]), crs),
        land_in_degrees=land,
        to_degrees=unprojection_table(operation_to(crs), seabed.grid.bounds),
        # A user's coastline may be of any detail and size, so its simplified copy serves.
        shores=Coast(seabed.land if config.land == data.LAND else land).parts,
        sight=SIGHT,
        towns=projected(towns, crs),
        gazetteer=gazetteer() if rows else [],
        node_places=describe_positions(nodes["lon"], nodes["lat"]) if rows else [""] * len(nodes),
    )


def projected(table: pd.DataFrame, crs: str) -> geopandas.GeoDataFrame:
    """Rounded to a millimetre or less, beyond which machines differ."""

    def moved(points: np.ndarray) -> np.ndarray:
        xy = project(operation_to(crs), *points.T).T
        return xy.round(3 if np.abs(xy).max(initial=0) > 360 else 8)

    return geopandas.GeoDataFrame(
        table, geometry=shapely.transform(table["geometry"].to_numpy(), moved), crs=crs
    )
