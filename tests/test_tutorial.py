"""docs/tutorial.md, followed as written in an empty folder."""

import re
import shlex

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.slow


def test_the_commands_run_and_print_what_is_shown(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    printed = ""
    for kind, name, body in blocks:
        if kind == "csv":
            (tmp_path / name).write_text(body, encoding="utf-8")
        elif kind == "sh":
            commands = [shlex.split(line) for line in body.splitlines()]
            assert {program for program, *_ in commands} == {"cfb-swell"}
            printed = "".join(run(*arguments).out for _, *arguments in commands)
        else:
            assert body.strip() in printed
    assert [kind for kind, *_ in blocks].count("text") >= 3
    assert "MET Norway" in (tmp_path / "offshore.html").read_text(encoding="utf-8")
    sheets = (tmp_path / "assets.html").read_text(encoding="utf-8")
    assert sheets.count("<section") == 3
    assert "200 years: the greatest waves at the toe have Hm0 3.15 m" in sheets
    assert (tmp_path / "assets.xlsx").is_file()
