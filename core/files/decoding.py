"""Finds a text file's encoding and gives its content as UTF-8."""

import codecs
from collections.abc import Iterator
from contextlib import suppress

from core.files.code_pages import guess_code_page
from core.files.source import Source
from core.refusals import Refusal

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
SAMPLE_LINES = 1_000


def marked_encoding(head: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def is_text_encoding(name: str) -> bool:
    with suppress(LookupError, ValueError):
        b"a\xff".decode(name, "replace")
        return True
    return False


def find_encoding(source: Source, stated: str | None, notes: list[str]) -> str:
    if stated and not is_text_encoding(stated):
        raise Refusal(
            "unknown_encoding",
            f"--encoding {stated} is not a known encoding. Try utf-8, cp1252 or cp1256.",
        )
    if encoding := marked_encoding(source.head) or stated:
        return encoding
    sample: list[bytes] = []
    for line in _lines_beyond_ascii(source):
        # A code page almost never makes valid UTF-8 by chance, so one such line settles it.
        with suppress(UnicodeDecodeError):
            line.decode()
            return "utf-8"
        sample.append(line)
        if len(sample) == SAMPLE_LINES:
            break
    return guess_code_page(source, sample, notes) if sample else "utf-8"


def utf8_chunks(source: Source, encoding: str) -> Iterator[bytes]:
    """A byte that does not decode becomes U+FFFD, which makes a bad cell of the one it is in."""
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    try:
        for chunk in source.chunks():
            unchanged = encoding == "utf-8" and chunk.isascii() and not decoder.getstate()[0]
            yield chunk if unchanged else decoder.decode(chunk).encode(errors="replace")
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError:
        raise Refusal(
            "unknown_encoding", f"{source.name} is not in {encoding}. Check --encoding."
        ) from None


def _lines_beyond_ascii(source: Source) -> Iterator[bytes]:
    last = b""
    for chunk in source.chunks():
        if not (chunk.isascii() and last.isascii()):
            *lines, last = (last + chunk).replace(b"\r", b"\n").split(b"\n")
            yield from (line for line in lines if not line.isascii())
            last = last[
                -len(chunk) :
            ]  # An endless line is refused later; it must not pile up here.
    if not last.isascii():
        yield last
