"""A hindcast against buoys."""

from collections.abc import Iterable

from cfb_swell.api.inputs import Point, Records, Settings, at_site, with_records
from cfb_swell.api.messages import with_python_messages
from pipeline.buoys.calibration import Calibration
from pipeline.buoys.study import calibrate_hindcast, validate_hindcast
from pipeline.buoys.validation import Validation


@with_python_messages
def validate(files: Records, buoys: Iterable[Records] | Records, *, settings: Settings = None) -> Validation:
    """Compare a hindcast's total sea with that measured at buoys.

    Args:
        files: paths, folders or patterns; or a pandas DataFrame or an xarray Dataset whose columns or
            variables have the names that a file would.
        buoys: each buoy's records, in any of those forms.
        settings: any config settings by their dotted keys, such as {"analysis.min_years": 1}.

    Returns:
        The result, which prints as a short table and has a `plot()` method. Its `statistics` has the errors
        at each buoy, as the model less the buoy, in metres, seconds and degrees.

    >>> import cfb_swell, pandas
    >>> record = pandas.read_csv(cfb_swell.example("nora3"), comment="#")[::6]
    >>> model = record[["time", "hs"]].assign(lon=1.34, lat=53.32)
    >>> generated_buoy = model.assign(hs=model["hs"] + 0.2)
    >>> cfb_swell.validate(model, [generated_buoy]).statistics["bias"].round(2).tolist()[0]
    -0.2
    """
    return with_records(validate_hindcast, files, settings, buoys)


@with_python_messages
def calibrate(
    files: Records,
    buoys: Iterable[Records] | Records,
    *,
    near: Point | None = None,
    place: str | None = None,
    region: str | None = None,
    settings: Settings = None,
) -> Calibration:
    """Find the error of a hindcast's return levels from a region's buoys, and correct a site's levels.

    Args:
        files: paths, folders or patterns; or a pandas DataFrame or an xarray Dataset whose columns or
            variables have the names that a file would.
        buoys: each buoy's records, in any of those forms. A region needs at least three buoys.
        near: the site's longitude and latitude, in degrees.
        place: a coastal town to use in place of `near`, such as "Cromer" or "Bangor, Wales".
        region: the site's region, where the buoys are in several.
        settings: any config settings by their dotted keys, such as {"analysis.min_years": 1}.

    Returns:
        The result, which prints as a short table and has a `plot()` method. Its `regions` has the hindcast's
        error at each return period. If a site is given, its `site` has the corrected levels there, in metres.

    >>> import cfb_swell, pandas
    >>> record = pandas.read_csv(cfb_swell.example("nora3"), comment="#")[::6]
    >>> model = record[["time", "hs"]].assign(lon=1.34, lat=53.32)
    >>> generated = [model.assign(hs=model["hs"] * (1 + n / 10), lon=1.3 + n / 20) for n in range(3)]
    >>> cfb_swell.calibrate(model, generated).buoys["buoy"].unique().tolist()
    ['buoy 1', 'buoy 2', 'buoy 3']
    """
    return with_records(
        lambda config: at_site(lambda point: calibrate_hindcast(config, point, region), near, place),
        files,
        settings,
        buoys,
    )
