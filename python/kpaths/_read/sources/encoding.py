"""From a file's bytes to UTF-8 text."""

from __future__ import annotations

import codecs
import re

from ..._base.errors import QueryError
from ..input import Input

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")


def to_utf8(input: Input, data: bytes) -> bytes:
    """Without a byte-order mark, and with `\\n` ending every line."""
    is_legacy = False
    if input.options.encoding is not None or not data.isascii() or b"\0" in data[:200]:
        text, is_legacy = _decode(input, data)
        data = text.lstrip("\ufeff").replace("\n\ufeff", "\n").encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (place := data.find(b"\0")) >= 0:
        raise input.refuse("a NUL byte: this is a binary or damaged file", line_at(data, place))
    if is_legacy:
        input.doubt("it is read as Windows-1252", "since it is not UTF-8, and names may look wrong", encoding="cp1252")
    return data.removesuffix(b"\x1a")


def line_at(data: bytes, place: int) -> int:
    return data.count(b"\n", 0, place) + 1


def _decode(input: Input, data: bytes) -> tuple[str, bool]:
    """The text, and whether its code page was a guess."""
    given = input.options.encoding
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    name = marked or given or _evident_encoding(data)
    if name not in (None, given, "utf-8"):
        input.detail(f"it is read as {name}", "as its first bytes show")
    try:
        return data.decode(name or "utf-8"), False
    except LookupError:
        if given is not None:
            raise QueryError(f"there is no text encoding {given!r}") from None
        raise input.refuse(f"it declares the unknown encoding {name!r}", 1) from None
    except UnicodeError as error:
        start = getattr(error, "start", 0)
    # Text that was UTF-8 up to here is damaged, not legacy.
    if name is None and data[:start].isascii():
        try:
            return data.decode("cp1252"), True
        except UnicodeDecodeError as error:
            start = error.start
    if name is None and b"\0" in data[:10_000]:
        raise input.refuse("this is a binary file of no format that is read; export its links as CSV")
    cause = f"the bytes here are not valid {name or 'UTF-8'}; set {input.spell(encoding=...)}"
    raise input.refuse(cause, line_at(data, start))


def _evident_encoding(data: bytes) -> str | None:
    start = data[:200]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and min(even, odd) <= len(start) // 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    declared = _XML_ENCODING.match(start)
    name = declared[1].decode() if declared else None
    return None if name is None or name.lower().startswith(("utf-16", "utf-32")) else name
