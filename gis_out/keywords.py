"""Messages are written for the command line. This rewrites the options in one as Python's keywords."""

import json
import re
from collections.abc import Mapping
from types import MappingProxyType

OPTIONS = """allowance angle chain chainage component crs decimal depth direction easting encoding end
    exposure facing gridref height lat layer lon max-km node northing out percentile period-kind place profile
    region report seed simulate sites slope start toe-level tp water-level"""
KEYWORDS = {option: option.replace("-", "_") for option in OPTIONS.split()} | {
    "buoy": "buoys",
    "return-period": "return_periods",
    "sector": "sectors",
    "wind-direction": "wind[1]",
    "wind-speed": "wind[0]",
}
OF_SURVEY = (
    "bed-column bed-unit distance-column distance-unit positive profile-date profile-id seaward".split()
)
# What may follow an option as its value. Any other word belongs to the sentence.
NUMBER = r"-?\d+(?:\.\d+)?"
WORDS = "total|swell|wind-sea|up|km|least|point|spm|none|Tz|10s|FILES?|EPSG:\\d+|R\\d+C\\d+|time(?:,\\w+)+"
OPTION = re.compile(
    r"(?<![^\s(])--(?P<name>[a-z]+(?:-[a-z]+)*)(?![\w/=-]|\.\w)"
    rf"(?: (?P<value>\"[^\"]+\"|[\w.]+=[^\s,;)]*[^\s,;).]|(?:{NUMBER}|{WORDS})(?![\w%-]|[.:]\w)))?"
)


def in_python(text: str, settings: Mapping[str, str] = MappingProxyType({}), position: str = "") -> str:
    """`settings` has the config's key for any option that is no keyword. `position` replaces lon and lat.

    >>> in_python("add --water-level 1=LEVEL, or give --facing.")
    'add water_level={1: LEVEL}, or give `facing`.'
    """
    if position:
        text = re.sub(rf"--lon ({NUMBER}) --lat ({NUMBER})", rf"{position}=(\1, \2)", text)
        text = text.replace("--lon and --lat", f"`{position}`")
    return OPTION.sub(lambda found: _keyword(found, settings), text)


def _keyword(found: re.Match[str], settings: Mapping[str, str]) -> str:
    name, value = found["name"], (found["value"] or "").strip('"')
    key, is_pair, rest = value.partition("=")
    if name == "set":
        return _entry("settings", key, rest) if is_pair else f"`settings`{found[0].removeprefix('--set')}"
    if setting := settings.get(name.replace("-", "_")):
        return _entry("settings", setting, value)
    if name in OF_SURVEY:
        return _entry("survey", name.replace("-", "_"), value)
    if name not in KEYWORDS:
        return found[0]
    if name == "water-level" and is_pair:
        return f"water_level={{{key}: {rest}}}"
    return f"{KEYWORDS[name]}={_literal(value)}" if value else f"`{KEYWORDS[name]}`"


def _entry(keyword: str, key: str, value: str) -> str:
    return f'{keyword}={{"{key}": {_literal(value) if value else "..."}}}'


def _literal(value: str) -> str:
    if value in ("true", "false"):
        return value.capitalize()
    return value if re.fullmatch(rf"{NUMBER}|\{{.*\}}", value) else json.dumps(value, ensure_ascii=False)
