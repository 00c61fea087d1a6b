"""One reader for every file that users load. Nothing here touches the database.

`open_table` is in `core.files.reader`, so that importing this package does not import pyarrow.

For callers:
- `reader`: opens a file of any supported format.
- `spec`: the columns that a caller expects, and what a user may say about a file.
- `table`: the good rows, typed, one at a time or in batches.
- `problems`: the bad rows, whoever found them.
- `stored_codes`: keeps the spelling of a code that is stored in it.
- `child`, `read_table`: reading in a process with caps on memory and time, and what comes back.

From bytes to a grid of text:
- `source`, `limits`: a file or pipe that can be read again, and how large it may be.
- `archives`: gzip, and a zip of one file.
- `decoding`, `code_pages`: finding the encoding, and telling Western European from Arabic.
- `lines`, `delimited`: CSV and its relatives, in runs of whole lines.
- `workbooks`, `html`, `sheets`: xlsx, xls and HTML tables, and picking the sheet.
- `xml_sheets`: the XML spreadsheets of Excel 2003.
- `cell_formats`, `swapped_dates`: what a sheet shows, and whether it has spoilt its dates.
- `asides`, `totals`: rows that are not data, and whether a total agrees with the rows.
- `units`: a row of units under the header, and what it says of the figures.
- `places`: columns by number or letter, and files with no header.
- `header`, `grid`: finding the header, and the one shape that every format is reduced to.

From somebody else's layout to the caller's:
- `mapping`: renames columns, sets values and leaves rows out, as the user says.
- `forms`: a column that comes in two parts, spread over several, or under another name.
- `meaning`: calls out an ignored column that could change what a row means.
- `survey`: a first look at a file, with a suggestion for each column.

From text to values:
- `conventions`: the decimal mark and the order of day and month, from the whole file.
- `columns`, `timestamps`: typing a column at a time.
- `text`, `codes`, `numbers`, `currencies`, `dates`, `zones`: reading one cell.
"""

from core.files.spec import Column, ReadOptions, Type

__all__ = ["Column", "ReadOptions", "Type"]
