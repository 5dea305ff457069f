"""Turns a file's bytes into the one form of text that the parsers know: UTF-8, with a line feed ending each line.

The encoding is the first of these that there is:

1. The one that a byte-order mark shows.
2. The one that the user gave.
3. UTF-16 if every other byte is zero, or the one that an XML document declares.
4. UTF-8, or Windows-1252 with a warning if the bytes are no UTF-8.
"""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple

from ..._base.errors import GraphError, QueryError
from ..input import Input

#: UTF-32 must come before UTF-16, since its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECODED_MARK = "\ufeff"
#: Old DOS programs end a file with Ctrl-Z.
_END_OF_FILE_MARK = b"\x1a"
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["'](?P<name>[\w.-]+)""")
#: This many bytes at the start are searched for signs of the encoding.
_SAMPLE_BYTES = 200
#: A file that cannot be decoded is called binary if it has a zero byte among this many.
_BINARY_SAMPLE_BYTES = 10_000


class _DecodedText(NamedTuple):
    text: str
    #: Whether it was read as Windows-1252, only because it is no UTF-8.
    is_guess: bool = False


def to_utf8(input: Input, data: bytes) -> bytes:
    """Returns the text without byte-order marks. Refuses bytes that are no text."""
    is_guess = False
    # ASCII is UTF-8 already. But UTF-16 can pass for ASCII, with a zero byte beside each letter.
    is_plain_ascii = input.options.encoding is None and data.isascii() and b"\0" not in data[:_SAMPLE_BYTES]
    if not is_plain_ascii:
        text, is_guess = _decode(input, data)
        # Where files were joined into one, a later line can start with a mark too.
        text = text.lstrip(_DECODED_MARK).replace("\n" + _DECODED_MARK, "\n")
        data = text.encode(errors="replace")
    if b"\r" in data:
        # Python's `csv` module writes the first of these on Windows, unless the file is opened with newline="".
        for line_end in (b"\r\r\n", b"\r\n", b"\r"):
            data = data.replace(line_end, b"\n")
    first_zero = data.find(b"\0")
    if first_zero >= 0:
        raise input.refuse("a NUL byte: this is a binary or damaged file", line_at(data, first_zero))
    if is_guess:
        input.doubt("it is read as Windows-1252", "since it is not UTF-8, and names may look wrong", encoding="cp1252")
    return data.removesuffix(_END_OF_FILE_MARK)


def line_at(data: bytes, offset: int) -> int:
    """The line that this byte is on, counted from 1."""
    return data.count(b"\n", 0, offset) + 1


def _decode(input: Input, data: bytes) -> _DecodedText:
    given = input.options.encoding
    encoding = _marked_encoding(data) or given or _evident_encoding(data)
    if encoding is None:
        return _decode_unknown(input, data)
    if encoding not in (given, "utf-8"):
        input.detail(f"it is read as {encoding}", "as its first bytes show")
    try:
        return _DecodedText(data.decode(encoding))
    except LookupError:
        if given is not None:
            raise QueryError(f"there is no text encoding {given!r}") from None
        raise input.refuse(f"it declares the unknown encoding {encoding!r}", line=1) from None
    except UnicodeError as error:
        # Not every codec says where it failed.
        raise _invalid_bytes(input, data, encoding, offset=getattr(error, "start", 0)) from None


def _decode_unknown(input: Input, data: bytes) -> _DecodedText:
    try:
        return _DecodedText(data.decode("utf-8"))
    except UnicodeDecodeError as error:
        bad_offset = error.start
    # A text that had proper UTF-8 beyond ASCII up to here is damaged, and not in another encoding.
    if data[:bad_offset].isascii():
        try:
            return _DecodedText(data.decode("cp1252"), is_guess=True)
        except UnicodeDecodeError as error:
            bad_offset = error.start
    if b"\0" in data[:_BINARY_SAMPLE_BYTES]:
        raise input.refuse("this is a binary file of no format that is read; export its links as CSV")
    raise _invalid_bytes(input, data, "UTF-8", bad_offset)


def _invalid_bytes(input: Input, data: bytes, encoding: str, offset: int) -> GraphError:
    cause = f"the bytes here are not valid {encoding}; set {input.spell(encoding=...)}"
    return input.refuse(cause, line_at(data, offset))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    return None


def _evident_encoding(data: bytes) -> str | None:
    """The encoding that the first bytes show without a byte-order mark, if they show one."""
    sample = data[:_SAMPLE_BYTES]
    # In UTF-16, each ASCII character has a zero byte, always on the same side of it.
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    most_are_ascii = max(even_zeros, odd_zeros) > len(sample) // 4
    other_side_has_few = min(even_zeros, odd_zeros) <= len(sample) // 20
    if most_are_ascii and other_side_has_few:
        return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"

    declaration = _XML_ENCODING.match(sample)
    if declaration is None:
        return None
    declared = declaration["name"].decode()
    # The declaration has just been read with one byte to a character, so it cannot be right about these.
    is_wrong = declared.lower().startswith(("utf-16", "utf-32"))
    return None if is_wrong else declared
