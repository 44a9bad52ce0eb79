"""Countries by name or ISO 3166 code, as `tools/make_outlines.py` wrote them."""

import re
import unicodedata
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

_ABBREVIATIONS = {"st": "saint", "&": "and", "is": "islands", "rep": "republic", "the": ""}
_MOST_SUGGESTED = 4
MAINLAND = "mainland "  # before a country's name


class _Country(NamedTuple):
    name: str  # its label
    wkt: str  # empty if the source has no outline for it
    part_of: str  # if `wkt` is empty, the country whose outline holds it, if any does


def folded(name: str) -> str:
    """Return a name in a form for comparing, whatever its case, accents and punctuation."""
    letters = unicodedata.normalize("NFKD", name[:200].casefold())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"[^\W_]+|&", re.sub("['’]", "", unaccented))
    if len(words) > 1:  # alone, some of these are codes
        words = [_ABBREVIATIONS.get(word, word) for word in words]
    return "".join(words)


@cache
def _countries() -> dict[str, _Country]:
    """Return the countries by each of their folded names and codes."""
    countries = {}
    for line in (files(__package__) / "countries.tsv").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            names, part_of, wkt = line.split("\t")
            country = _Country(names.partition("|")[0], wkt, part_of)
            countries.update(dict.fromkeys(map(folded, names.split("|")), country))
    return countries


def _looks_like_path(text: str) -> bool:
    return bool(re.search(r"[/\\]|\.\w{2,}$", text.strip()))


def _split_mainland(text: str) -> tuple[str, str]:
    """Return MAINLAND if a text starts with that word, or else "", and the rest of the text."""
    word = re.match(r"(?i)\s*mainland[\s_-]+(of\s+)?", text)
    return (MAINLAND, text[word.end() :]) if word else ("", text)


def country_named(text: str) -> str:
    """Return the usual name of the country or the mainland that a text names, or ""."""
    mainland, name = _split_mainland(text)
    country = None if _looks_like_path(text) else _countries().get(folded(name))
    return mainland + country.name if country and country.wkt else ""


def country_outline(name: str) -> Any:
    import shapely

    from .mainland import mainland_of

    mainland, name = _split_mainland(name)
    outline = shapely.from_wkt(_countries()[folded(name)].wkt)
    return mainland_of(outline) if mainland else outline


def why_no_country(text: str) -> str:
    """Return advice for a text that comes near a country's name, or "" for any other text."""
    from difflib import get_close_matches

    if _looks_like_path(text):
        return ""
    countries = _countries()
    mainland, name = _split_mainland(text)
    word = folded(name)
    if country := countries.get(word):
        problem = f"{country.name} has no outline of its own"
        if country.part_of:
            problem += f", being a part of {country.part_of}"
        return f"{problem}; give a box or a file"
    names = [key for key in countries if len(key) > 3]
    near = [key for key in names if len(word) > 3 and word in key]
    near = near or get_close_matches(word, names, n=2, cutoff=0.75)
    candidates = dict.fromkeys(mainland + countries[key].name for key in near)
    suggested = list(candidates)[:_MOST_SUGGESTED]
    if not suggested:
        return ""
    return f"did you mean {' or '.join(suggested)}?"
