"""The one place that spells an option for a message, as a keyword and as the command's flag."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from .errors import show

#: Keywords whose flag has another name.
_RENAMED = {
    "source": "source-column",
    "target": "target-column",
    "volume": "volume-column",
    "no_through": "no-through-zones",
}
#: Values that have a flag of their own.
_SWITCHES: dict[tuple[str, Any], str] = {
    ("directed", True): "directed",
    ("directed", False): "undirected",
    ("header", True): "header",
    ("header", False): "no-header",
    ("coordinates", None): "no-coordinates",
    ("through_zones", True): "through-zones",
    ("through_zones", False): "no-through-zones",
    ("turns", True): "turns",
}
#: Options that a command has for each of its files, such as --decimal and --demand-decimal.
_PER_FILE = ("format", "source", "target", "delimiter", "decimal", "header", "encoding", "layer")


def spell(keyword: str, value: Any = ..., role: str = "graph") -> str:
    """Such as "weight='km' (--weight km)". A value of `...` is left for the user to fill in.

    `role` says which file the option is about: the "graph", the "demand", or the "pairs", which only the command
    reads. The keyword "ends" stands for `source` and `target` together.
    """
    settings = {keyword: value}
    if keyword == "ends":
        settings = dict(zip(("source", "target"), (..., ...) if value is ... else value))
    flags = " ".join(_flag(name, own, role) for name, own in settings.items())
    if role == "pairs":
        return flags
    keywords = " and ".join(f"{name}={'' if own is ... else show(own)}" for name, own in settings.items())
    return f"{keywords} ({flags})"


def spell_choices(settings: Mapping[str, Any], role: str = "graph") -> str:
    """Each is an alternative, and so is each value in a list."""
    choices = [
        spell(keyword, value, role)
        for keyword, values in settings.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    return " or ".join(filter(None, [", ".join(choices[:-1]), *choices[-1:]]))


def _flag(keyword: str, value: Any, role: str) -> str:
    switch = _SWITCHES.get((keyword, value)) if value is None or isinstance(value, bool) else None
    name = switch or _RENAMED.get(keyword, keyword.replace("_", "-"))
    if keyword == "format" or (keyword in _PER_FILE and role != "graph"):
        name = re.sub(r"^(no-)?", rf"\1{role}-", name)
    if switch or value is ...:
        return f"--{name}"
    word = ",".join(f"{code}={way}" for code, way in value.items()) if isinstance(value, dict) else str(value)
    return f"--{name} {word}" if re.fullmatch(r"[\w.,:=+-]+", word) else f'--{name} "{word}"'
