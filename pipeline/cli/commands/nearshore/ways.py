"""The ways in which `nearshore` works, and the options that each one takes."""

from typing import Any

from pipeline.cli.options import pairs
from pipeline.errors import ConfigError

# An option that a way of working does not use is refused, since its user would believe it applied.
POSITION = {"place", "lon", "lat", "easting", "northing", "gridref", "crs"}
NODE = {"node", "chainage", "chain"}
LIST = {"sites", "layer", "encoding"}
LEVEL = set("dataset sector return_period allowance height tp direction period_kind max_km".split())
CASE = {"swan", "depth", "bathymetry", "physics", "water_level", "no_run"}
RECORD = {"record", "component", "columns", "offshore", "start", "end", "period_kind"}
SURVEY = {"profile_id", "profile_date", "distance_column", "bed_column", "distance_unit", "bed_unit"}
SURVEY |= {"positive", "seaward"}
TOE = {"depth", "toe_level", "water_level", "slope", "profile", "facing"}
RESULTS = {"report", "out", "plot", "sea_states"}
USED = {
    "without --swan": {*POSITION, *NODE, *LIST, *LEVEL, *SURVEY, *TOE, *RESULTS, "decimal"},
    "to a SWAN case for a design storm": {*POSITION, *LEVEL, *CASE, "wind_speed", "wind_direction"},
    "to a SWAN case from a record": {*POSITION, *RECORD, *CASE},
    "to a SWAN case that is already written": {"swan", "no_run"},
}
LINEAR, STORM, HISTORY, WRITTEN = USED
ALWAYS = {"config", "assignments", "output"}
# In --help, each option stands under the first heading that has it.
HEADINGS = {
    "The dataset, and the site or the list of assets": {"dataset", *POSITION, "sites"},
    "The toe": TOE,
    "The design event": {"return_period", "allowance"},
    "The results": {*RESULTS, "output"},
    "Choosing or replacing the offshore sea": LEVEL | NODE,
    "Reading a survey or a list, where the file leaves a doubt": {*SURVEY, *LIST, "decimal"},
    "SWAN, for banks, headlands or a whole record": {*CASE, *RECORD, "wind_speed", "wind_direction"},
}


def check_options(values: dict[str, Any]) -> None:
    given = {name for name, value in values.items() if value is not False and value not in (None, (), [])}
    if {"dataset", "record"} <= given:
        raise ConfigError("give a dataset or --record, not both; quote a pattern, or repeat --record")
    if not given & {"dataset", "swan"}:
        raise ConfigError(
            "name the dataset's folder, as in: cfb-swell nearshore dataset --place Cromer --depth 3 --slope "
            "1:50. For SWAN from a record, give --swan DIR with --record FILE"
        )
    if "swan" not in given:
        way = LINEAR
    else:
        way = STORM if "dataset" in given else HISTORY if "record" in given else WRITTEN
    if unused := sorted(given - USED[way] - ALWAYS):
        raise ConfigError(f"--{unused[0].replace('_', '-')} does not apply {way}")
    has_surf = bool(given & {"slope", "profile", "sites"})
    if "plot" in given and not has_surf:
        raise ConfigError("--plot draws the waves along a profile: give --slope or --profile")
    if "decimal" in given and not given & {"profile", "sites"}:
        raise ConfigError("--decimal goes with --profile or --sites")
    if "encoding" in given and "sites" not in given:
        raise ConfigError("--encoding goes with --sites")
    idle = {LINEAR: "nearshore.swan.", WRITTEN: ""}.get(way)
    for key in pairs(values["assignments"], "--set"):
        if idle is not None and key.lower().startswith(idle) and not key.lower().endswith("executable"):
            raise ConfigError(f"--set {key} does not apply {way}")
        if key.lower().startswith("nearshore.surf.") and not has_surf:
            raise ConfigError(f"--set {key} does not apply without --slope or --profile")
        if key.lower() == "nearshore.breaker_index" and has_surf:
            raise ConfigError(
                f"--set {key} applies only to the linear method; set nearshore.surf.breaker_index"
            )
    if len(given & {"wind_speed", "wind_direction"}) == 1:
        raise ConfigError("give --wind-speed and --wind-direction together")
    if way != WRITTEN and not given & (POSITION | NODE | LIST):
        raise ConfigError(
            "give the site: --place, --gridref, --lon with --lat, or --easting with --northing; or give a "
            "list of them as --sites"
        )
