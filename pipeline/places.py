"""Coastal towns and villages: finding one by its name, and describing a position by one nearby."""

import csv
import difflib
import gzip
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chainage.errors import GeographyError
from chainage.geodesy import LonLat, bearing, cartesian_km, distance_km
from pipeline import data

COMPASS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]
# Namesakes in one country are told apart by the nearest place of at least this population.
LANDMARK_PEOPLE = 5000
# Distance is divided by population to this power, so a town of 10,000 serves from 1.4 times as far as a
# village of 500. The list gives no population for some villages.
FAME, FEWEST_PEOPLE = 0.12, 200
FURTHEST_KM = 200
MOST_SUGGESTED = 5


class Place(NamedTuple):
    name: str
    country: str
    lon: float
    lat: float
    population: int

    @property
    def position(self) -> LonLat:
        return self.lon, self.lat

    @property
    def is_sole_in_country(self) -> bool:
        return [other.country for other in _by_name()[_key(self.name)]].count(self.country) == 1

    @property
    def label(self) -> str:
        """Words that `find_place` takes for this place alone."""
        if self.is_sole_in_country:
            return f"{self.name}, {self.country}"
        landmarks = [place for place in _unmistakable() if place.population >= LANDMARK_PEOPLE]
        return f"{self.name} near {landmarks[_km_to(self, landmarks).argmin()].name}"

    def note(self) -> str:
        """Which place was taken, and any whose longer name might have been meant."""
        others = [place for place in _containing(_key(self.name)) if _key(place.name) != _key(self.name)]
        return (
            f"The position used is the centre of {self.label}: longitude {self.lon:.4f}, latitude "
            f"{self.lat:.4f} (GeoNames, CC BY 4.0)."
        ) + (f" You may have meant {_listed(others[:MOST_SUGGESTED])}." if others else "")


@cache
def places() -> tuple[Place, ...]:
    """Those within 5 km of the coast of Britain and Ireland, largest first."""
    with gzip.open(data.PLACES, "rt", encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    columns = itemgetter(*map(header.index, Place._fields))
    found = [
        Place(name, country, float(lon), float(lat), int(people))
        for name, country, lon, lat, people in map(columns, rows)
    ]
    return tuple(sorted(found, key=lambda place: -place.population))


def places_within(west: float, south: float, east: float, north: float) -> list[Place]:
    """The places in a box of degrees, largest first."""
    return [place for place in places() if west <= place.lon <= east and south <= place.lat <= north]


def gazetteer() -> list[list]:
    """Each place's search key, label, name, country, longitude and latitude, for the report's search."""
    return [[_key(place.name), place.label, place.name, place.country, *place.position] for place in places()]


def find_place(text: str) -> Place:
    """By its name, with a country or a neighbour where that is shared. It never guesses.

    >>> find_place("st davids").position, find_place("Bangor, Wales").lon, find_place("Hythe near Dover").lon
    ((-5.2655, 51.8809), -4.1294, 1.0842)
    """
    if not isinstance(text, str):
        raise GeographyError(f"a place is given by its name, such as 'Cromer', and not as {text!r}")
    words = _key(text).split()
    # The longest run of its first words that is a name; the rest says which place of that name.
    length = next((n for n in range(len(words), 0, -1) if " ".join(words[:n]) in _by_name()), 0)
    namesakes = _by_name()[" ".join(words[:length])] if length else []
    found = _narrowed(namesakes, " ".join(words[length:]))
    if len(found) == 1:
        return found[0]
    if found:
        raise GeographyError(f"{text!r} could be {len(found)} places; write {_listed(found)}")
    alike = [*namesakes, *_alike(_key(text.partition(",")[0]))]
    suggested = list(dict.fromkeys(alike))[: max(MOST_SUGGESTED, len(namesakes))]
    raise GeographyError(
        f"{text!r} is not in the list of coastal places in Britain and Ireland. "
        + (f"Did you mean {_listed(suggested)}? " if suggested else "")
        + "The list has no counties, and lacks the smallest villages. For those, give --lon and --lat or, "
        "to query a dataset, --gridref"
    )


def describe_positions(lon: ArrayLike, lat: ArrayLike) -> list[str]:
    """Each by a place nearby, and by a town before a hamlet. Far from any, the description is empty.

    >>> describe_positions([1.42, 1.3, -30], [53.01, 52.93, 0])
    ['12 km NE of Cromer', 'at Cromer', '']
    """
    lon, lat = np.atleast_1d(np.asarray(lon, float), np.asarray(lat, float))
    known = [place for place in places() if place.is_sole_in_country]
    their_lon, their_lat, people = np.array([(*place.position, place.population) for place in known]).T
    corners, fame = cartesian_km(their_lon, their_lat), np.maximum(people, FEWEST_PEOPLE) ** FAME
    best = np.array(
        [np.argmin(np.linalg.norm(corners - point, axis=1) / fame) for point in cartesian_km(lon, lat)], int
    )
    ends = their_lon[best], their_lat[best], lon, lat
    descriptions = []
    for place, km, degrees in zip((known[n] for n in best), distance_km(*ends), bearing(*ends), strict=True):
        name = place.name if len(_by_name()[_key(place.name)]) == 1 else place.label
        if not km <= FURTHEST_KM:
            descriptions.append("")
        else:
            descriptions.append(
                f"at {name}" if km < 1 else f"{km:.0f} km {COMPASS[round(degrees / 45) % 8]} of {name}"
            )
    return descriptions


def locate(text: str, off_shore_of: Path | None = None) -> tuple[LonLat, str]:
    """A named place's position, and a note that says which was taken.

    For a model that needs a site at sea, `off_shore_of` is the file of land, and the position is just off it.
    """
    place = find_place(text)
    if off_shore_of is None:
        return place.position, place.note()
    from chainage.exposure import Coast  # these are slow to load
    from chainage.fetch import surroundings
    from chainage.land import read_land

    coast = Coast(read_land(off_shore_of, surroundings(place.position, 50)))
    lon, lat = (round(float(degrees), 4) for degrees in coast.exposure(place.position).viewpoint)
    return (lon, lat), f"{place.note()} The site is just off its shore, at longitude {lon}, latitude {lat}."


@lru_cache(maxsize=4096)
def _key(text: str) -> str:
    """Without the case, accents and punctuation in which spellings of one name differ."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    if letters.isascii() and letters.isalpha() and letters != "saint":
        return letters  # as most names are, and a query is waiting
    if not letters.isascii():
        letters = "".join(c for c in letters if not unicodedata.combining(c))
    words = re.findall(r"\w+", re.sub("['’`]", "", letters).replace("&", " and "))
    return " ".join("st" if word == "saint" else word for word in words)


@cache
def _by_name() -> dict[str, list[Place]]:
    named = defaultdict(list)
    for place in places():
        named[_key(place.name)].append(place)
    return dict(named)


@cache
def _unmistakable() -> list[Place]:
    return [first for first, *others in _by_name().values() if not others]


def _narrowed(namesakes: list[Place], which: str) -> list[Place]:
    """`which` is nothing, a country, or a neighbour that is clearly nearest to one of them."""
    if not which or not namesakes:
        return namesakes
    neighbours = _by_name().get(re.sub("^(near|nr|by) ", "", which), [])
    if len(neighbours) != 1:
        return [place for place in namesakes if _key(place.country) == which]
    km = _km_to(neighbours[0], namesakes)
    return [place for place, own in zip(namesakes, km, strict=True) if own <= min(2 * km.min(), 60)]


def _km_to(place: Place, others: Sequence[Place]) -> np.ndarray:
    return distance_km(*place.position, *np.transpose([other.position for other in others]))


def _containing(key: str) -> list[Place]:
    """Such as Great Yarmouth, for Yarmouth."""
    return [place for name, theirs in _by_name().items() if f" {key} " in f" {name} " for place in theirs]


def _alike(key: str) -> list[Place]:
    spelt = difflib.get_close_matches(key, _by_name(), MOST_SUGGESTED, cutoff=0.75)
    begun = [name for name in _by_name() if len(key) > 3 and name.startswith(key)]
    return [*_containing(key), *(place for name in (*spelt, *begun) for place in _by_name()[name])]


def _listed(choices: Sequence[Place]) -> str:
    *first, last = (f'"{place.label}"' for place in choices)
    return f"{', '.join(first)} or {last}" if first else last
