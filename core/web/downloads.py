from collections.abc import Callable
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import IO

from django.http import FileResponse

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "pdf": "application/pdf",
}


def download(name: str, extension: str, write: Callable[[IO[bytes]], None]) -> FileResponse:
    """Goes by way of the disk: memory stays flat, and a failure never looks like a short file."""
    with ExitStack() as on_failure:
        file = on_failure.enter_context(TemporaryFile())
        write(file)
        file.seek(0)
        on_failure.pop_all()
    response = FileResponse(
        file,
        as_attachment=True,
        filename=f"{name}.{extension}",
        content_type=CONTENT_TYPES[extension],
    )
    response.block_size = 1 << 16
    return response
