"""The setting that each named option of the commands stands for."""

SETTING_OF_OPTION = {
    "trend_threshold": "trend.threshold",
    **{name: f"buoys.{name}" for name in ("stations", "window_hours", "statistic", "error", "bound")},
    **{name: f"wind_waves.{name}" for name in ("fetches", "spreading", "wind_height", "adjust", "mark_up")},
    "out": "output.folder",
    **{name: f"run.{name}" for name in ("workers", "scheduler")},
    "bathymetry": "bathymetry.file",
    "physics": "nearshore.swan.physics",
    "files": "hindcast.files",
    "columns": "hindcast.columns",
    "partition": "spectral.partition",
    **{name: f"analysis.{name}" for name in ("component", "method", "distribution", "threshold")},
    **{
        name: f"trend.{name}"
        for name in ("location", "scale", "covariates", "given", "year", "design_life", "sector")
    },
}
