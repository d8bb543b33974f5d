"""Making a dataset, and reading it."""

from pathlib import Path

from cfb_swell.api.inputs import Settings, plain
from cfb_swell.api.messages import with_python_messages
from gis_out.checking import check_dataset
from gis_out.comparing import Comparison, compare_datasets
from pipeline.build import build_dataset
from pipeline.config.loading import load_config
from pipeline.query import lookup

query = with_python_messages(lookup.query)


@with_python_messages
def build(
    config: str | Path | None = None, *, out: str | Path | None = None, settings: Settings = None
) -> Path:
    """Build a dataset of design waves along a coast, from a hindcast.

    Args:
        config: a config file. With no hindcast files in it or in `settings`, the waves are generated.
        out: the folder to write, in place of the one in the config.
        settings: any config settings by their dotted keys, such as {"analysis.min_years": 1}.

    Returns:
        The dataset's folder, to pass to `query`.

    >>> import cfb_swell
    >>> folder = cfb_swell.build(cfb_swell.example("norfolk"), out="norfolk")
    >>> cfb_swell.query(folder, place="Cromer").governing["design_height"].round(1).tolist()
    [4.0]
    """
    resolved = load_config(config, plain(settings or {}) | ({"output.folder": out} if out else {}))
    build_dataset(resolved)
    return resolved.output.folder


@with_python_messages
def check(path: str | Path) -> list[str]:
    """Check that none of a dataset's files is missing or changed, and that they agree with each other.

    Args:
        path: the dataset's folder.

    Returns:
        A sentence for each problem. The list is empty if the dataset is whole and its files agree.

    >>> import cfb_swell
    >>> folder = cfb_swell.build(cfb_swell.example("norfolk"), out="norfolk")
    >>> cfb_swell.check(folder)
    []
    """
    return check_dataset(path)


@with_python_messages
def compare(old: str | Path, new: str | Path) -> Comparison:
    """Find what changed between two datasets, node by node.

    Args:
        old: the earlier dataset's folder.
        new: the later dataset's folder.

    Returns:
        The result, which prints as a short table and has a `plot()` method. The `design_change` column of its
        `changes` is the new design height less the old, in metres.

    >>> import cfb_swell
    >>> folder = cfb_swell.build(cfb_swell.example("norfolk"), out="norfolk")
    >>> float(cfb_swell.compare(folder, folder).changes["design_change"].max())
    0.0
    """
    return compare_datasets(old, new)
