"""An uploaded file as a path, which is what the file reader opens."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files.uploadedfile import UploadedFile

from core.refusals import Refusal

MOST_MIB = 10


@contextmanager
def on_disk(upload: UploadedFile) -> Iterator[Path]:
    """Whatever is refused inside the block is blamed on the field `file`."""
    if (upload.size or 0) > MOST_MIB * 2**20:
        raise Refusal("file_too_large", f"A file can have at most {MOST_MIB} MiB.", field="file")
    name = re.sub(r"[^\w. -]", "_", upload.name or "")[-60:].strip(". ") or "upload"
    with TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(b"".join(upload.chunks()))
        try:
            yield path
        except Refusal as refusal:
            message = refusal.message.removesuffix(" Nothing was loaded.")
            raise Refusal(refusal.code, message, refusal.details, field="file") from refusal
