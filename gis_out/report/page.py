"""The report's files."""

import re
from importlib.resources import files
from pathlib import Path

from pydantic_core import to_json

from gis_out import glossary, layout
from gis_out.dataset import Dataset
from gis_out.report.data import report_data
from gis_out.templating import render

# In the order in which the page loads them. They are plain scripts, since a browser will not load
# modules from a folder on disk.
SCRIPTS = (
    "common.js",
    "locate.js",
    "exposure.js",
    "names.js",
    "places.js",
    "map.js",
    "answer.js",
    "node.js",
    "profiles.js",
    "main.js",
)


def write_report(dataset: Dataset, folder: Path) -> None:
    report = folder / layout.REPORT
    report.mkdir()
    page = render(
        "report.html",
        dataset=dataset,
        about=dataset.provenance,
        glossary=glossary,
        layout=layout,
        scripts=SCRIPTS,
        town=re.sub(r"^(at|\d+ km \w+ of) ", "", dataset.backdrop.node_places[0]),  # as an example to type
    )
    data = to_json(report_data(dataset), inf_nan_mode="null")  # the json module would take a second
    contents = {
        "index.html": page.encode(),
        "data.js": b"const DATA = %b;\n" % data,
        "plotly.min.js": files("plotly").joinpath("package_data/plotly.min.js").read_bytes(),
        **{name: files("gis_out").joinpath(f"report/scripts/{name}").read_bytes() for name in SCRIPTS},
    }
    for name, content in contents.items():
        (report / name).write_bytes(content)
