"""What xlsxwriter leaves to its caller: clearing up after a failure, and keeping text as text."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from tempfile import TemporaryDirectory
from typing import IO, Any

# In UTF-16 units, of which some letters take two.
CELL_CHARACTERS = 32_767


class _Drain(io.BytesIO):
    def close(self) -> None:
        """It stays open, as the collector may reach it before the archive that writes to it."""


class _Outlet:
    def __init__(self, stream: IO[bytes]) -> None:
        self.stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)


@contextmanager
def new_workbook(stream: IO[bytes]) -> Iterator[Any]:
    """If its rows fail, nothing is written. Its drafts on disk go either way."""
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    with TemporaryDirectory() as drafts:
        outlet = _Outlet(stream)
        workbook = xlsxwriter.Workbook(outlet, {"constant_memory": True, "tmpdir": drafts})
        try:
            yield workbook
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None
        finally:
            # A half-written archive tries to finish itself when it is collected, and complains.
            outlet.stream = _Drain()
            for page in workbook.worksheets():
                with suppress(OSError):
                    page.row_data_fh.close()


def write_text(page: Any, row: int, column: int, text: str) -> None:
    """A value too long for a cell ends by saying so."""
    units = text.encode("utf-16-le", "replace") if len(text) > CELL_CHARACTERS // 2 else b""
    if len(units) > 2 * CELL_CHARACTERS:
        note = f" [Cut to fit a cell. The CSV has all {len(text):,} characters.]"
        text = units[: 2 * (CELL_CHARACTERS - len(note))].decode("utf-16-le", "ignore") + note
    page.write_string(row, column, text)
