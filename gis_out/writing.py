"""Every file of a dataset."""

from pathlib import Path

import geopandas
import numpy as np
import shapely

from gis_out import glossary, layout
from gis_out.csv_files import write_node_files, write_tables
from gis_out.dataset import Dataset
from gis_out.geopackage import write_geopackage
from gis_out.manifest import write_manifest
from gis_out.qgis.project import write_project
from gis_out.qgis.styles import layer_qml, styles_for, write_styles
from gis_out.report.page import write_report
from gis_out.shapefiles import (
    coverage_attributes,
    design_attributes,
    line_attributes,
    node_attributes,
    sea_state_attributes,
    write_coverage,
    write_shapefiles,
)
from gis_out.templating import render

SHAPEFILES = {
    "nodes": layout.NODES,
    "design": layout.DESIGN_NODES,
    "chainages": layout.LINES,
    "coverage": layout.COVERAGE,
}


def write_dataset(dataset: Dataset, folder: Path, *, geojson: bool = False) -> None:
    """Into an empty folder; `atomic.replacing` provides one."""
    nodes, design, lines = node_attributes(dataset), design_attributes(dataset), line_attributes(dataset)
    write_shapefiles(nodes, design, lines, folder)
    # A shapefile that holds every return period has no room for these fields.
    design = design.join(sea_state_attributes(dataset))
    coverage = coverage_attributes(dataset, design)
    write_coverage(coverage, folder)
    write_tables(dataset, folder)
    write_node_files(dataset, folder)
    np.savez_compressed(folder / layout.SEA_MAP, **dataset.sea_map)
    (folder / layout.SHORES).write_bytes(shapely.to_wkb(shapely.multipolygons(dataset.backdrop.shores)))
    np.savez(folder / layout.SEA_STATE_STORMS, **dataset.storms)

    styles = styles_for(dataset)
    qml = layer_qml(styles, has_towns=len(dataset.backdrop.towns) > 0)
    write_styles(qml["design"] | qml["nodes"], folder / layout.STYLES)
    # QGIS loads the style that has a shapefile's name.
    write_styles(
        {Path(name).stem: next(iter(qml[layer].values())) for layer, name in SHAPEFILES.items()}, folder
    )
    layers = {
        "nodes": nodes,
        "design": design,
        "chainages": lines,
        "land": dataset.backdrop.land,
        "contours": dataset.backdrop.contours,
        "coverage": coverage,
        **({"towns": dataset.backdrop.towns} if len(dataset.backdrop.towns) else {}),
    }
    tidy = (
        name
        for name in dataset.tables
        if name not in (layout.NODE_TABLE, layout.PEAKS, layout.SEA_STATE_FITS)
    )
    layers |= {Path(name).stem: dataset.tables[name] for name in tidy}
    # Every return period would make most of the file, and of the time that it takes to write.
    seas = dataset.tables[layout.SEA_STATES]
    layers[Path(layout.SEA_STATES).stem] = seas[
        seas["return_period"] == dataset.map_return_period
    ].reset_index(drop=True)
    write_geopackage(folder / layout.GEOPACKAGE, layers, qml)
    write_project(dataset, styles, folder)
    if geojson:
        in_degrees = nodes.set_geometry(geopandas.points_from_xy(nodes["LON"], nodes["LAT"], crs=4326))
        (folder / layout.GEOJSON).write_bytes(in_degrees.to_json(drop_id=True, ensure_ascii=False).encode())

    _write_descriptions(dataset, folder)
    write_report(dataset, folder)
    write_manifest(dataset.provenance, folder)


def _write_descriptions(dataset: Dataset, folder: Path) -> None:
    periods, sectors = dataset.return_periods, dataset.sectors
    about = {"dataset": dataset, "about": dataset.provenance, "glossary": glossary}
    (folder / layout.README).write_bytes(render("README.txt", **about).encode())
    for name, fields in (
        (layout.NODES, glossary.field_meanings(periods, sectors, dataset.map_return_period)),
        (layout.DESIGN_NODES, glossary.design_field_meanings(periods, sectors)),
        (
            layout.COVERAGE,
            glossary.design_field_meanings([dataset.map_return_period], sectors)
            | glossary.sea_field_meanings(dataset.map_return_period, sectors),
        ),
    ):
        layer = {
            "name": Path(name).stem,
            "is_design": name != layout.NODES,
            "is_coverage": name == layout.COVERAGE,
        }
        text = render("metadata.xml", **about, **layer, fields=fields, flags=glossary.FLAGS)
        (folder / f"{name}.xml").write_bytes(text.encode())
