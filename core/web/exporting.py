"""A table of any length as a download."""

import io
import logging
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header

from core.exports import WRITERS, Sheet, write_csv
from core.web.downloads import CONTENT_TYPES, download
from core.web.turns import giving_way, room_for

# Up to this many, the file is made whole before it is sent.
FEW_ROWS = 2_000
_ROWS_A_PART = 500
# The status has gone by then, so only the file can say it. The open quote stops a strict reader.
FAILED = b'"THIS FILE IS NOT COMPLETE: the export failed here. Ask for it again.\n'

logger = logging.getLogger(__name__)


def export(name: str, extension: str, sheet: Sheet, *, user: object) -> StreamingHttpResponse:
    """A long one raises `NoRoom` if too many are being made, and as CSV is sent as it is read."""
    rows = iter(sheet.rows)
    first = list(islice(rows, FEW_ROWS + 1))
    if len(first) <= FEW_ROWS:
        return download(name, extension, partial(WRITERS[extension], replace(sheet, rows=first)))
    sheet = replace(sheet, rows=giving_way(chain(first, rows)))
    if extension != "csv":  # A workbook is a zip, which is put together after its last row.
        with room_for(user):
            return download(name, extension, partial(WRITERS[extension], sheet))
    parts = _stream(sheet, user)
    next(parts)  # It has its room now, and gives it back when it is closed.
    disposition = content_disposition_header(as_attachment=True, filename=f"{name}.csv")
    return StreamingHttpResponse(
        parts, CONTENT_TYPES["csv"], headers={"Content-Disposition": disposition}
    )


def _stream(sheet: Sheet, user: object) -> Generator[bytes, None, None]:
    with room_for(user):
        yield b""
        try:
            yield from _parts(sheet)
        except Exception:
            logger.exception("An export failed after part of it was sent.")
            yield FAILED


def _parts(sheet: Sheet) -> Iterator[bytes]:
    rows = iter(sheet.rows)
    yield (header := _csv(replace(sheet, rows=())))
    while some := list(islice(rows, _ROWS_A_PART)):
        yield _csv(replace(sheet, rows=some))[len(header) :]


def _csv(sheet: Sheet) -> bytes:
    write_csv(sheet, content := io.BytesIO())
    return content.getvalue()
