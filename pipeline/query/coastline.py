"""The coastline that goes with a dataset."""

import gzip
from functools import cache, lru_cache
from itertools import chain

import numpy as np
import shapely
from pydantic_core import from_json

from chainage.exposure import Coast
from gis_out import layout
from gis_out.errors import DatasetError
from gis_out.reading import StoredDataset
from pipeline import data


def dataset_coast(dataset: StoredDataset) -> Coast:
    """Its own. A dataset of format 1 or 2 has the bundled coastline, or else the land in its GeoPackage."""
    if shores := dataset.shores():
        return _stored_coast(shores)
    if dataset.manifest["config"]["land"] is None:
        return bundled_coast()
    import geopandas  # slow to load

    path = dataset.folder / layout.GEOPACKAGE
    try:  # no checksum, since a GIS may add an index to the file
        land = geopandas.read_file(path, layer="land")
    except RuntimeError as error:
        raise DatasetError(f"{path}: its land cannot be read; restore it, or build it again") from error
    return Coast(land.geometry.to_crs(4326).to_numpy())


@lru_cache(maxsize=1)
def _stored_coast(shores: bytes) -> Coast:
    return Coast(shapely.from_wkb(shores), is_prepared=True)


@cache
def bundled_coast() -> Coast:
    """Its polygons have no holes. Shapely's own reader would take a tenth of a query's time."""
    features = from_json(gzip.decompress(data.LAND.read_bytes()))["features"]
    rings = [feature["geometry"]["coordinates"][0] for feature in features]
    points = np.fromiter(chain.from_iterable(chain.from_iterable(rings)), float).reshape(-1, 2)
    ring = np.repeat(np.arange(len(rings)), list(map(len, rings)))
    return Coast(shapely.polygons(shapely.linearrings(points, indices=ring)))
