"""What holds for every test, and for the examples in docstrings."""

import copy
import socket

import pytest

from pipeline import data
from pipeline.records import hindcast


@pytest.fixture(autouse=True)
def _loopback_only(monkeypatch):
    """No test may so much as look up an outside host."""
    look_up = socket.getaddrinfo

    def guarded(host, *arguments, **options):
        assert host in (None, "", "localhost", "127.0.0.1", "::1"), f"a test tried to reach {host}"
        return look_up(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Tests leave the user's own cache alone."""
    folder = tmp_path_factory.mktemp("cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pipeline.running.runner.user_cache_path", lambda *_, **__: folder)
        patch.setenv("XDG_CACHE_HOME", str(folder))
        yield


@pytest.fixture(scope="session", autouse=True)
def _bundled_record_read_once():
    """Dozens of tests and examples start from it, and its 96,000 rows take a second or two to read."""
    read_table, kept = hindcast.read_table, {}

    def read_once(path, options, label):
        if path != data.NORA3:
            return read_table(path, options, label)
        if (key := repr((options, label))) not in kept:
            kept[key] = read_table(path, options, label)
        return copy.deepcopy(kept[key])

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hindcast, "read_table", read_once)
        yield


@pytest.fixture(autouse=True)
def _examples_write_elsewhere(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
