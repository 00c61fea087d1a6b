"""A file between its arrival and its check, while its columns are being mapped."""

from dataclasses import asdict
from datetime import datetime

from django.db.models import QuerySet

from core.files.spec import ReadOptions
from core.files.survey import Survey, survey
from core.models import Upload
from core.refusals import Refusal
from members.models import User
from novate.office import uploads
from novate.office.models import HeldFile
from novate.office.upload_kinds import kinds_open_to, member_code_of, upload_loader


def files_held_for(user: User) -> QuerySet[HeldFile]:
    kinds = list(kinds_open_to(user))
    return HeldFile.objects.filter(member_code=member_code_of(user), kind__in=kinds)


def received(
    *,
    kind: str,
    name: str,
    content: bytes,
    options: ReadOptions,
    user: User,
    now: datetime,
    correction: str = "",
) -> HeldFile:
    """Not stored yet."""
    if len(content) > uploads.MOST_UPLOAD_BYTES:
        raise Refusal("file_too_large", uploads.TOO_LARGE, field="file")
    given = asdict(options) | ({"correct": correction} if correction else {})
    name = uploads.safe_name(name)
    return HeldFile(
        kind=kind,
        name=name,
        content=content,
        options=given,
        member_code=member_code_of(user),
        sent_by=user.code,
        sent_at=now,
    )


def hold(file: HeldFile, user: User) -> HeldFile:
    """A file that has no columns to map is refused. A user has one of each kind at a time."""
    survey_of(file, user)
    HeldFile.objects.filter(sent_at__lt=file.sent_at - uploads.KEPT_UNCONFIRMED_FOR).delete()
    files_held_for(user).filter(kind=file.kind, sent_by=user.code).delete()
    file.save()
    return file


def survey_of(file: HeldFile | Upload, user: User) -> Survey:
    columns = upload_loader(file.kind, user.member).columns
    with uploads.on_disk(file) as path, uploads.in_a_forms_words():
        found = survey(path, columns, uploads.reading_of(file))
    if not found.titles:
        raise Refusal("no_header", f"{file.name} has no columns to map.", field="file")
    return found
