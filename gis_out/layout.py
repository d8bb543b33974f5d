"""The names in a dataset's folder. Users' scripts and GIS projects rely on them."""

from collections.abc import Sequence

FORMAT_VERSION = 3

STEM = "CFB_Swell_Waves"
NODES = f"{STEM}.shp"
DESIGN_NODES = "CFB_Swell_Design.shp"
COVERAGE = "CFB_Swell_Coverage.shp"
LINES = "CFB_Swell_Chainages.shp"
GEOPACKAGE = f"{STEM}.gpkg"
GEOJSON = f"{STEM}.geojson"
PROJECT = f"{STEM}.qgz"
STYLES = "styles"
REPORT = "report"
README = "README.txt"
MANIFEST = "manifest.json"
NODE_TABLE = "nodes.csv"
LEVELS = "return_levels.csv"
FITS = "fits.csv"
PERIODS = "periods.csv"
COMMENTS = "comments.csv"
PEAKS = "storm_peaks.csv"
SEA_STATES = "sea_states.csv"
SEA_STATE_FITS = "sea_state_fits.csv"
SEA_STATE_STORMS = "sea_state_storms.npz"
RECORDS = "records.csv"
VALIDATION = "validation.csv"
CALIBRATION = "calibration.csv"
CORRECTED = "corrected_levels.csv"
BUOYS = "buoys"
TRENDS = "trends.csv"
SEA_MAP = "sea_routes.npz"
SHORES = "shores.wkb"

# As the `method` and `distribution` columns name them. The 2011 values' are those of the config.
DESIGN_METHOD = {"method": "bayesian-gpd", "distribution": "gpd"}
TREND_METHOD = {"method": "point-process", "distribution": "gpd"}
DEMONSTRATION = "DEMONSTRATION"
MISSING_NUMBER = -9999  # ArcGIS shows a dBase null as 0, which would read as a calm sea
MISSING_TEXT = "N/A"


def result_file(node_id: str, kind: str) -> str:
    """`kind` is heights, confidence, periods or design."""
    return f"results/{node_id}_{kind}.csv"


def level_field(letter: str, return_period: float, sector: str) -> str:
    """
    >>> level_field("H", 100, "SW"), level_field("C", 2.5, "ALL")
    ('H100_SW', 'C2p5_ALL')
    """
    return f"{letter}{return_period:g}_{sector}".replace(".", "p")


def mapped_period(wanted: float, stored: Sequence[float]) -> float:
    """`output.map_return_period` need not be one of `analysis.return_periods`. A map shows the nearest."""
    return float(min(stored, key=lambda years: abs(years - wanted)))
