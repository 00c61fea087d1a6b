"""Unpacks a gzip file, or a zip archive that holds one file."""

import gzip
import tempfile
import weakref
import zipfile
import zlib
from pathlib import PurePosixPath
from typing import IO

from core.files import limits
from core.files.header import listed
from core.files.source import CHUNK_BYTES, Source
from core.refusals import Refusal

GZIP_SIGNATURE = b"\x1f\x8b"
ZIP_SIGNATURE = b"PK\x03\x04"
PARTS_OF_DOCUMENTS = {"xl/workbook.xml", "[content_types].xml", "mimetype"}
ENCRYPTED = 0x1
DAMAGE = (OSError, EOFError, ValueError, NotImplementedError, zlib.error, zipfile.BadZipFile)


def unpacked(source: Source, notes: list[str]) -> Source:
    """What is packed in the source, under the source's name. Anything else is returned as it is."""
    try:
        if source.head.startswith(GZIP_SIGNATURE):
            source.file.seek(0)
            with gzip.GzipFile(fileobj=source.file, mode="rb") as content:
                return _copy(source, content)
        if source.head.startswith(ZIP_SIGNATURE) and zipfile.is_zipfile(source.file):
            with zipfile.ZipFile(source.file) as archive:
                if part := _only_file(source.name, archive):
                    notes.append(f"{part.filename!r} was read from {source.name}.")
                    with archive.open(part) as packed:
                        return _copy(source, packed)
    except DAMAGE as error:
        raise Refusal("bad_archive", f"{source.name} is damaged, or was cut short.") from error
    return source


def _only_file(name: str, archive: zipfile.ZipFile) -> zipfile.ZipInfo | None:
    """None for a workbook or other document, which is a zip archive too."""
    if not PARTS_OF_DOCUMENTS.isdisjoint(map(str.lower, archive.namelist())):
        return None
    files = [
        part
        for part in archive.infolist()
        # macOS adds hidden files of its own.
        if not part.filename.endswith("/") and not PurePosixPath(part.filename).name.startswith(".")
    ]
    if not files:
        raise Refusal("file_empty", f"{name} is empty.")
    if len(files) > 1:
        names = listed([part.filename for part in files])
        message = f"{name} holds several files: {names}. Unpack it, and load one at a time."
        raise Refusal("ambiguous_archive", message)
    (part,) = files
    if part.flag_bits & ENCRYPTED:
        raise Refusal("bad_archive", f"{name} has a password. Unpack it first.")
    # Python unpacks the other methods a whole block at once, however large that turns out.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Refusal("bad_archive", f"{name} is packed in an unusual way. Unpack it first.")
    return part


def _copy(source: Source, content: IO[bytes] | gzip.GzipFile) -> Source:
    most = min(
        max(source.size * limits.MAX_PACKING_RATIO, limits.UNPACKED_AT_ANY_RATIO),
        limits.MAX_INFLATED_BYTES,
    )
    file = tempfile.TemporaryFile()  # noqa: SIM115  It lives as long as the source that reads it.
    try:
        while chunk := content.read(CHUNK_BYTES):
            file.write(chunk)
            if file.tell() > most:
                limit = f"{most // limits.MIB} MiB unpacked, for an archive of its size"
                raise limits.too_large(source.name, limit, "Unpack it first.")
        file.flush()
        copy = Source(source.name, file)
    except BaseException:
        file.close()
        raise
    weakref.finalize(copy, file.close)
    return copy
