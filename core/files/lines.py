"""Cuts a text file into runs of whole lines."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from core.files import limits
from core.files.decoding import utf8_chunks
from core.files.source import CHUNK_BYTES, Source
from core.refusals import Refusal

END_OF_FILE_MARKS = b"\x1a\0"  # Left by DOS tools and by padded transfers.


class Lines(NamedTuple):
    first: int
    total: int
    utf8: bytes  # Every line ends in LF, whatever it ended in before.
    share_read: float

    def starting_at(self, line: int) -> "Lines":
        skipped = min(max(line - self.first, 0), self.total)
        rest = self.utf8.split(b"\n", skipped)[-1]
        return Lines(self.first + skipped, self.total - skipped, rest, self.share_read)

    def decoded(self) -> list[str]:
        return [line.decode() for line in self.utf8.splitlines(keepends=True)]


def check_row_count(source: Source) -> None:
    if source.size <= limits.MAX_ROWS:
        return
    line_end = ord("\n" if b"\n" in source.head else "\r")
    rows = 0
    for chunk in source.chunks():
        rows += int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == line_end))
        if rows > limits.MAX_ROWS + limits.HEADER_WITHIN_ROWS:
            raise limits.too_large(source.name, f"{limits.MAX_ROWS:,} rows", "Split it.")


def runs_of_lines(source: Source, encoding: str) -> Iterator[Lines]:
    first, rest = 1, b""
    for count, chunk in enumerate(chain(utf8_chunks(source, encoding), [None]), 1):
        share_read = min(count * CHUNK_BYTES / source.size, 1.0)
        if chunk is None:  # The file has ended, and so has its last line.
            rest = rest.rstrip(END_OF_FILE_MARKS)
            chunk = b"\n" if rest else b""
        text = rest + chunk
        # A CR at the very end waits, since its LF may open the next chunk.
        cut = max(text.rfind(b"\n"), text.rfind(b"\r", 0, -1)) + 1
        text, rest = text[:cut], text[cut:]
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
        too_long = np.diff(ends, prepend=-1, append=len(text) + len(rest)) > limits.MAX_LINE_BYTES
        if too_long.any():
            raise Refusal(
                "line_too_long",
                f"Line {first + too_long.argmax()} of {source.name} is over the limit of "
                f"{limits.MAX_LINE_BYTES:,} bytes.",
            )
        if text:
            yield Lines(first, len(ends), text, share_read)
            first += len(ends)
