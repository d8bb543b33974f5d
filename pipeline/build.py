"""The whole job: select cells, order chainages, read records, fit, publish."""

from functools import cache, partial
from itertools import accumulate

from chainage.chains import order_chainages
from chainage.projection import check_area
from gis_out.atomic import replacing
from gis_out.dataset import Dataset
from gis_out.shapefiles import check_fits_format
from gis_out.writing import write_dataset
from pipeline.buoys.calibration import check_component
from pipeline.buoys.stage import BuoyStage
from pipeline.config.schema import Config
from pipeline.extremes.sectors import ALL, SECTORS
from pipeline.records.files import find_files
from pipeline.running.machine import workers_with_room
from pipeline.running.progress import Progress, silent
from pipeline.running.runner import running
from pipeline.stages.assemble import assemble
from pipeline.stages.cells import select_cells
from pipeline.stages.fit import BATCH, joined
from pipeline.stages.maps import draw_maps
from pipeline.stages.national_fit import fit_points
from pipeline.stages.portable import with_portable_notes
from pipeline.stages.provenance import provenance, source_name
from pipeline.stages.records import find_sources, open_source
from pipeline.stages.trends import TrendJob

# Starting workers takes about a second, which a hindcast smaller than this does not repay.
LARGE_HINDCAST_BYTES = 50_000_000
MIN_BATCHES_A_WORKER = 3


def build_dataset(config: Config, progress: Progress = silent, *, use_cores: bool = False) -> Dataset:
    """Write the dataset to `config.output.folder`. On any failure, what was there stays.

    With `use_cores`, a large job is shared among the machine's cores unless `config.run` says otherwise.
    """
    _check_settings(config)
    trend = TrendJob.of(config) if config.trend.enabled else None
    workers = _useful_workers(config) if use_cores else 1
    with replacing(config.output.folder) as staging:
        with running(config.run, progress, fit_points.__module__, workers) as runner:
            progress("Selecting cells", 0, 1)
            seabed = select_cells(config)

            progress("Ordering chainages", 0, 1)
            chainages = order_chainages(seabed, config.chainages)
            check_area(config.output.crs, *chainages.nodes[["lon", "lat"]].to_numpy().T)

            hindcast = open_source(config, seabed, runner)
            progress("Matching points", 0, 1)
            sources = find_sources(hindcast, chainages.nodes, seabed, config)
            buoys = BuoyStage(hindcast, chainages.nodes, seabed, config) if config.buoys.is_wanted else None
            maps = cache(partial(draw_maps, seabed, chainages.nodes, config))
            batches = fit_points(
                hindcast, sources.points, config.analysis, config.design, trend, seabed.land, runner, maps
            )
            origin = provenance(config, runner)

        progress("Publishing", 0, 1)
        # Joining copies the results, so it waits until the workers have given back their memory.
        dataset = assemble(maps(), chainages, sources, joined(batches), origin, config)
        dataset = with_portable_notes(dataset, config)
        if buoys:
            dataset = dataset.with_tables(buoys.tables(dataset.nodes, dataset.levels), buoys.notes)
            buoys.write_page(staging)
        write_dataset(dataset, staging, geojson=config.output.geojson)
    return dataset


def _useful_workers(config: Config) -> int:
    """They are started first, to load their libraries while the chainages are drawn."""
    if config.hindcast.files:
        files = (file for path in find_files(config.hindcast.files) for file in (path, *path.rglob("*")))
        if not any(size >= LARGE_HINDCAST_BYTES for size in accumulate(f.stat().st_size for f in files)):
            return 1
    nodes = sum(config.grid.shape)  # roughly, for a coast that goes round within the grid
    return max(1, min(nodes // (MIN_BATCHES_A_WORKER * BATCH), workers_with_room()))


def _check_settings(config: Config) -> None:
    if config.buoys.calibrate:
        check_component(config.analysis.component, config.buoys)
    names = [route.name for route in config.chainages]
    names += [region.name for route in config.chainages for region in route.regions]
    check_fits_format(config.analysis.return_periods, [*SECTORS, ALL], [*names, source_name(config)])
