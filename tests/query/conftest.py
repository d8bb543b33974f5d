import io

import pandas as pd
import pytest


@pytest.fixture
def as_csv(run):
    def as_csv(*arguments, **reading):
        return pd.read_csv(io.StringIO(run("query", *arguments, "--format", "csv").out), **reading)

    return as_csv


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "sites.csv").write_text(text, encoding="utf-8")
        return tmp_path / "sites.csv"

    return saved
