"""One reader for every file that users load.

`open_table` is in `core.files.reader`, so that importing this package does not import pyarrow.
"""

from core.files.spec import Column, ReadOptions, Type

__all__ = ["Column", "ReadOptions", "Type"]
