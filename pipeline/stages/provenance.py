"""What a dataset was made from, for its manifest."""

import re
from functools import partial
from importlib.metadata import version
from itertools import takewhile
from pathlib import Path
from typing import Any

from chainage.projection import operation_to
from gis_out.glossary import DEMONSTRATION_WARNING
from gis_out.layout import DEMONSTRATION
from gis_out.manifest import checksum
from gis_out.names import legible
from pipeline import data
from pipeline.config.schema import Config
from pipeline.errors import ConfigError
from pipeline.records.files import find_files, kept_checksum
from pipeline.records.modelled import MODELLED, is_modelled
from pipeline.running.runner import Runner
from pipeline.stages.origin import hindcast_credits, origins
from pipeline.stages.portable import portable_settings

SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj")


def source_name(config: Config) -> str:
    """Generated waves are always called so, and real ones never."""
    if not config.hindcast.files:
        return DEMONSTRATION
    files = find_files(config.hindcast.files)
    names = [re.sub(r"(\.\w{2,5})?(\.gz)?$", "", legible(path.name)) for path in files]
    shared = "".join(
        letters[0] for letters in takewhile(lambda c: len(set(c)) == 1, zip(*names, strict=False))
    )
    shared = shared.rstrip("0123456789_-. ") if len(names) > 1 else shared
    name = config.hindcast.name or _provider_name(files, shared) or f"{len(names)} files"
    if name == DEMONSTRATION:
        raise ConfigError(f"hindcast.name: {DEMONSTRATION} is kept for generated waves; choose another")
    return f"{MODELLED} {name}" if any(map(is_modelled, files)) else name


def _provider_name(files: list[Path], shared: str) -> str:
    """The product if we know it; otherwise what the files' names share, and whose they say they are."""
    found = origins(files)
    if found and all(origin.name for origin in found):
        return " + ".join(origin.name for origin in found)
    makers = ", ".join(dict.fromkeys(filter(None, (origin.name or origin.institution for origin in found))))
    if len(makers) > 60:
        makers = f"{makers[:57]}..."
    return f"{shared[:60]} ({makers})" if shared and makers else shared[:60] or makers


def provenance(config: Config, runner: Runner) -> dict[str, Any]:
    land = (
        [config.land.with_suffix(part) for part in SHAPEFILE_PARTS]
        if config.land.suffix == ".shp"
        else [config.land]
    )
    files = find_files(config.hindcast.files)
    inputs = {
        "bathymetry": [config.bathymetry.file],
        "land": filter(Path.exists, land),
        "hindcast": files,
        "buoys": find_files(
            [file for station in config.buoys.stations for file in station.files]
            if config.buoys.is_wanted
            else []
        ),
        "covariates": [config.trend.covariates] if config.trend.enabled and config.trend.covariates else [],
    }
    task = partial(kept_checksum, cache=runner.cache)
    sums = dict(zip(files, runner.each("Checksumming", task, files), strict=True)) if files else {}
    used = {config.bathymetry.file, config.land, *config.hindcast.files}
    if any(path.name == data.NORA3.name and sums[path] == checksum(data.NORA3) for path in files):
        used.add(data.NORA3)  # a copy, from `init --example`
    return {
        "kind": "dataset",
        "software": "cfb-swell",
        "software_version": version("cfb-swell"),
        "source": source_name(config),
        **({} if config.hindcast.files else {"warning": DEMONSTRATION_WARNING}),
        "config": portable_settings(config),
        "projection": operation_to(config.output.crs),
        "credits": [
            *hindcast_credits(files),
            *(credit for path, credit in data.CREDITS.items() if path in used),
        ],
        "inputs": [
            {"role": role, "name": legible(path.name), "sha256": sums.get(path) or checksum(path)}
            for role, paths in inputs.items()
            for path in paths
        ],
    }
