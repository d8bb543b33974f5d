"""Read and fit every point of a hindcast, a batch at a time, wherever the runner's workers are."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
import shapely

from pipeline.extremes.design.settings import Design
from pipeline.extremes.settings import Analysis
from pipeline.records.hindcast import Hindcast
from pipeline.records.record import Record
from pipeline.running.runner import Runner
from pipeline.stages.fit import BATCH, Results, fit_places
from pipeline.stages.records import components_beside, needed_components, ready_with_beside
from pipeline.stages.trends import TrendJob


def fit_points(
    hindcast: Hindcast,
    points: np.ndarray,
    settings: Analysis,
    design: Design,
    trend: TrendJob | None,
    land: shapely.Geometry,
    runner: Runner,
    meanwhile: Callable[[], object] = lambda: None,
) -> list[Results]:
    """Each batch's results. Last comes a series with no data, which stands for every node without a point.

    The batches are the same for any number of workers, and so are the results. `meanwhile` is called
    once the workers are busy.
    """
    beside = components_beside(hindcast.components, settings, design)
    batches = hindcast.batches(points, needed_components(settings), BATCH, beside)
    shelter = None if settings.swell_filter.min_open_water_km is None else land  # megabytes to send
    fit = partial(_fit, settings=settings, design=design, trend=trend, land=shelter, beside=beside)
    fitting = runner.each("Fitting", fit, batches)
    first = next(fitting)
    meanwhile()
    return [first, *fitting, fit_places([(None, dict.fromkeys(beside))], settings, design, trend)]


def _fit(
    read: Callable[[], Iterable[Record]],
    settings: Analysis,
    design: Design,
    trend: TrendJob | None,
    land: shapely.Geometry | None,
    beside: Sequence[str],
) -> Results:
    shapely.prepare(land)
    places = (ready_with_beside(record, settings, land, beside) for record in read())
    return fit_places(places, settings, design, trend)
