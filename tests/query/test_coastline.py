import gzip

import pytest
import shapely

import cfb_swell
from chainage.exposure import Coast
from gis_out import layout
from gis_out.errors import DatasetError
from gis_out.reading import open_dataset
from pipeline import data
from pipeline.query.coastline import bundled_coast, dataset_coast


def test_a_dataset_of_another_coast_uses_its_own_land(island):
    dataset = open_dataset(island.parent / "out")
    (dataset.folder / layout.GEOPACKAGE).unlink()
    assert dataset_coast(dataset).exposure((-29.7, 0.02)).facing == pytest.approx(86, abs=10)
    (dataset.folder / layout.SHORES).write_bytes(b"edited")
    assert "Exposure is not judged" in cfb_swell.query(dataset.folder, lon=-29.7, lat=0.02).notes[0]


def test_an_earlier_format_of_another_coast_uses_the_land_in_its_geopackage(island):
    dataset = open_dataset(island.parent / "out")
    del dataset.manifest["outputs"][layout.SHORES]
    assert dataset_coast(dataset).exposure((-29.7, 0.02)).facing == pytest.approx(86, abs=10)
    (dataset.folder / layout.GEOPACKAGE).unlink()
    with pytest.raises(DatasetError, match="its land cannot be read"):
        dataset_coast(dataset)


@pytest.mark.parametrize("site", [(1.30, 52.93), (0.49, 52.94), (1.75, 52.47), (0.34, 53.14)])
def test_the_stored_shores_give_the_view_that_the_whole_coastline_gives(norfolk, site):
    stored, whole = dataset_coast(open_dataset(norfolk)).exposure(site), bundled_coast().exposure(site)
    assert stored.facing == pytest.approx(whole.facing, abs=0.5)
    assert stored.open_km == pytest.approx(whole.open_km, abs=0.05)


def test_the_quick_reading_of_the_bundled_coast_loses_nothing():
    whole = Coast(shapely.from_geojson(gzip.decompress(data.LAND.read_bytes())))
    assert shapely.equals_exact(bundled_coast().parts, whole.parts).all()


def test_a_format_1_dataset_has_a_coast(format_1):
    assert dataset_coast(open_dataset(format_1)).exposure((1.30, 52.93)).facing == pytest.approx(20, abs=10)
