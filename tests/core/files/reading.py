"""Writes a file and reads it back, as every test here does."""

import pytest

from core.files import Column, ReadOptions, Type
from core.files.reader import open_table
from core.refusals import Refusal

CODE = Column("code", Type.CODE)
NAME = Column("name", Type.TEXT)
PRICE = Column("price", Type.NUMBER)
LOTS = Column("lots", Type.INTEGER)
DAY = Column("day", Type.DATE)
MOMENT = Column("executed_at", Type.TIMESTAMP)


def written(folder, content):
    path = folder / "file.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def numbered(folder, content, columns, **options):
    with open_table(written(folder, content), columns, ReadOptions(**options)) as table:
        return {row.line: tuple(row[column.name] for column in columns) for row in table.rows()}


def read(folder, content, columns, **options):
    return list(numbered(folder, content, columns, **options).values())


def notes(folder, content, columns):
    with open_table(written(folder, content), columns) as table:
        list(table.rows())
        return table.notes


def refusal(folder, content, columns, **options):
    with pytest.raises(Refusal) as caught:
        read(folder, content, columns, **options)
    return caught.value


def one_column(column, *cells):
    """Separated by semicolons, which imply no decimal mark."""
    return "".join(f'x;"{cell}"\n' for cell in (column.name, *cells))


def values(folder, column, *cells, **options):
    return [value for (value,) in read(folder, one_column(column, *cells), [column], **options)]


def faults(folder, column, *cells, **options):
    return refusal(folder, one_column(column, *cells), [column], **options).details
