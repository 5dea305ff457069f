"""Spells an option for a message, both as a Python keyword and as the command's flag.

A message does not know whether its reader called Python or ran the command, so its advice gives both forms, as in
"weight='km' (--weight km)". All such advice is spelled here, so that it keeps in step with the real flags.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from .errors import show

#: The keywords whose flag has another name. Any other flag is its keyword, with hyphens for underscores.
_RENAMED = {
    "source": "source-column",
    "target": "target-column",
    "volume": "volume-column",
    "no_through": "no-through-zones",
}
#: The settings that are a switch, which is a flag without a value: `directed=False` is `--undirected`.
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
#: The options that a command has once for each of its files, such as --decimal and --demand-decimal.
_PER_FILE = ("format", "source", "target", "delimiter", "decimal", "header", "encoding", "layer")
#: A value that a shell takes without quotes.
_PLAIN_WORD = re.compile(r"[\w.,:=+-]+")


def spell(keyword: str, value: Any = ..., role: str = "graph") -> str:
    """Spells one option, as in "weight='km' (--weight km)". A value of `...` is left for the user to fill in.

    `role` says which file the option is about: the "graph", the "demand" or the "pairs". Only the command reads a
    file of pairs, so its options are spelled as flags alone.

    The keyword "ends" stands for `source` and `target` together, and its value is a pair.
    """
    if keyword != "ends":
        settings = {keyword: value}
    elif value is ...:
        settings = {"source": ..., "target": ...}
    else:
        settings = dict(zip(("source", "target"), value))
    flags = " ".join(_as_flag(name, setting, role) for name, setting in settings.items())
    if role == "pairs":
        return flags
    keywords = " and ".join(_as_keyword(name, setting) for name, setting in settings.items())
    return f"{keywords} ({flags})"


def spell_choices(settings: Mapping[str, Any], role: str = "graph") -> str:
    """Spells options to choose from, as "A, B or C". A keyword with a list of values gives a choice for each."""
    choices = []
    for keyword, setting in settings.items():
        values = setting if isinstance(setting, list) else [setting]
        choices += [spell(keyword, value, role) for value in values]
    if len(choices) < 2:
        return "".join(choices)
    *others, last = choices
    return f"{', '.join(others)} or {last}"


def _as_keyword(keyword: str, value: Any) -> str:
    if value is ...:
        return f"{keyword}="
    return f"{keyword}={show(value)}"


def _as_flag(keyword: str, value: Any, role: str) -> str:
    # The type is tested first, because 1 equals True, and because some values cannot be hashed.
    may_be_switch = value is None or isinstance(value, bool)
    is_switch = may_be_switch and (keyword, value) in _SWITCHES
    name = _SWITCHES[keyword, value] if is_switch else _RENAMED.get(keyword, keyword.replace("_", "-"))
    # A bare --format is the format of the output, so even the graph's is spelled --graph-format.
    if keyword == "format" or (keyword in _PER_FILE and role != "graph"):
        name = _with_role(name, role)
    if is_switch or value is ...:
        return f"--{name}"
    return f"--{name} {_as_shell_word(value)}"


def _with_role(name: str, role: str) -> str:
    """Names the file in a flag: "header" becomes "demand-header", and "no-header" becomes "no-demand-header"."""
    if name.startswith("no-"):
        return f"no-{role}-{name.removeprefix('no-')}"
    return f"{role}-{name}"


def _as_shell_word(value: Any) -> str:
    """Spells a flag's value, in quotes if a shell needs them. A dictionary is spelled as in "H=1,T=-1"."""
    word = ",".join(f"{key}={item}" for key, item in value.items()) if isinstance(value, dict) else str(value)
    if _PLAIN_WORD.fullmatch(word):
        return word
    return f'"{word}"'
