"""Documents that staff ask a side for, and that a side sends."""

import re
from datetime import datetime
from io import BytesIO
from pathlib import PurePosixPath

from django.core.files import File
from django.http import FileResponse

from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from members.models import Member, User
from settlement.busts import trail
from settlement.busts.deciding import lines_of
from settlement.busts.models import OPEN, Bust, Document, DocumentCall, Line

MOST_BYTES, MOST_DOCUMENTS, MOST_NAME_CHARACTERS = 5 * 2**20, 10, 100
TOO_LARGE = "A document can have at most 5 MiB."
_JPEG, _TEXT = ("image/jpeg", b"\xff\xd8\xff"), ("text/plain", b"")
# By extension: the type that it is served as, and how its content starts.
TYPES = {
    ".pdf": ("application/pdf", b"%PDF-"),
    ".png": ("image/png", b"\x89PNG\r\n\x1a\n"),
    **dict.fromkeys((".jpg", ".jpeg"), _JPEG),
    **dict.fromkeys((".txt", ".csv", ".log"), _TEXT),
}


def ask_for_documents(*, bust: Bust, member: str, text: str, user: User, now: datetime) -> None:
    """Of the member that asked, or of one on the other side, which so learns of the request."""
    user.require(Permission.MANAGE_MARKET)
    if not text.strip():
        raise Refusal("text_needed", "Say which documents.", field="text")
    with lines_of(bust, *OPEN) as lines:
        parties = {each.code: each for each in (bust.member, *(n.other_member for n in lines))}
        if member not in parties:
            raise Refusal("not_a_party", f"{member} is not a party to {bust}.", field="member")
        party = parties[member]
        Line.objects.filter(bust=bust, other_member=party, status__in=OPEN).update(is_told=True)
        DocumentCall.objects.create(bust=bust, member=party, at=now, text=text)
        trail.note(bust, f"The exchange asks for documents: {text}", [party], user=user, now=now)


def may_send(bust: Bust, member: Member | None) -> bool:
    return member is not None and (
        member.pk == bust.member_id or bust.calls.filter(member=member).exists()
    )


def send_document(*, bust: Bust, file: File, user: User, now: datetime) -> Document:
    user.require(Permission.REQUEST_BUSTS)
    member = user.member
    if member is None or not may_send(bust, member):
        raise Forbidden("The exchange has not asked you for documents.")
    content = file.read(MOST_BYTES + 1)
    name, content_type = _checked(file.name or "", content)
    with lines_of(bust, *OPEN):
        sent = Document.objects.filter(bust=bust, member=member)
        if sent.count() >= MOST_DOCUMENTS:
            message = f"A member can send {MOST_DOCUMENTS} documents with a request."
            raise Refusal("too_many_documents", message, field="file")
        document = sent.create(
            bust=bust,
            member=member,
            at=now,
            name=name,
            content_type=content_type,
            size=len(content),
            content=content,
        )
        bust.calls.filter(member=member, answered_at=None).update(answered_at=now)
        trail.note(bust, f"Sent the document {name}.", [member], user=user, now=now)
    return document


def as_download(document: Document) -> FileResponse:
    """Always an attachment, so that no browser shows it as part of this site."""
    return FileResponse(
        BytesIO(document.content),
        as_attachment=True,
        filename=document.name,
        content_type=document.content_type,
    )


def _checked(name: str, content: bytes) -> tuple[str, str]:
    if len(content) > MOST_BYTES:
        raise Refusal("document_too_large", TOO_LARGE, field="file")
    path = PurePosixPath(re.sub(r"[^\w .()/-]", "_", name))
    extension = path.suffix.lower()
    if extension not in TYPES:
        message = f"A document's name ends in one of {', '.join(TYPES)}."
        raise Refusal("bad_document_type", message, field="file")
    content_type, start = TYPES[extension]
    if not content or not content.startswith(start) or (not start and b"\0" in content):
        message = f"This is not what a {extension} file holds."
        raise Refusal("bad_document_type", message, field="file")
    return path.stem[:MOST_NAME_CHARACTERS] + extension, content_type
