"""Loading a file in two steps: a check that stores none of its rows, and then a confirmation."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db.models import QuerySet

from approvals.kinds import all_kinds
from approvals.models import PENDING, Request
from approvals.services import lodge, path_of
from core.audit_log import Stamp
from core.controlled import DECLARED, Controlled, Lodged, done_or_lodged
from core.files.limits import MIB
from core.files.problems import BadRows, Problem
from core.files.spec import ReadOptions
from core.loading import MOST_CHANGES_KEPT, Effect, Outcome
from core.long_work import beside_market
from core.models import Upload
from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from core.web.figures import moment
from members.models import Member, User
from novate.loads import load_file, loader_for
from novate.office.models import HeldFile
from novate.office.upload_kinds import UPLOAD_KINDS, kinds_open_to, member_code_of, upload_loader

MOST_UPLOAD_BYTES = 32 * MIB
MOST_UPLOAD_ROWS = 2_000_000  # Only a packed file can have more.
TOO_LARGE = f"A file can have at most {MOST_UPLOAD_BYTES // MIB} MiB. Split it."
KEPT_UNCONFIRMED_FOR = timedelta(days=1)
_LONGEST_NAME = 60
# The reader speaks of the command's options, which here are fields.
_OPTION = re.compile(r"(?<!\S)--(date-order|decimal|encoding|sheet|map|set|alias|skip|only)\b")
_FIELD_OF_CODE = {
    "ambiguous_date_order": "date_order",
    "ambiguous_decimal": "decimal",
    "unknown_encoding": "encoding",
}


def uploads_visible_to(user: User) -> QuerySet[Upload]:
    """Those of the user's own member, or of staff, that the user could have sent."""
    return Upload.objects.filter(
        member_code=member_code_of(user), kind__in=list(kinds_open_to(user))
    )


def check_upload(
    *,
    kind: str,
    name: str,
    content: bytes,
    options: ReadOptions,
    user: User,
    now: datetime,
    correction: str = "",
) -> Upload:
    """Keep a good file, with what loading it would do. A bad one is refused with its bad rows."""
    if kind not in kinds_open_to(user):
        raise Forbidden
    if len(content) > MOST_UPLOAD_BYTES:
        raise Refusal("file_too_large", TOO_LARGE, field="file")
    upload = Upload(
        kind=kind,
        name=safe_name(name),
        content=content,
        options=asdict(options) | ({"correct": correction} if correction else {}),
        member_code=member_code_of(user),
        checked_by=user.code,
        checked_at=now,
    )
    upload.findings = _load(upload, user.stamp(now), dry_run=True)
    if UPLOAD_KINDS[kind].approved_as and upload.changed_rows > MOST_CHANGES_KEPT:
        message = (
            f"A second person reads every row, so change at most {MOST_CHANGES_KEPT:,} a file."
        )
        raise Refusal("file_too_large", message, field="file")
    Upload.objects.filter(confirmed_at=None, checked_at__lt=now - KEPT_UNCONFIRMED_FOR).delete()
    upload.save()
    return upload


def confirm_upload(*, upload: Upload, user: User, now: datetime) -> Lodged | None:
    """Check the file again and load it, or pass it to a second person. A repeat does nothing.

    It gives the request of a kind that takes a second person only while that control is on.
    """
    with beside_market():
        if not uploads_visible_to(user).filter(pk=upload.pk).exists():
            raise Forbidden
        upload.refresh_from_db()
        loading = _loading_of(upload, user)
        if upload.confirmed_at:
            return _still_waiting(upload) if loading else None
        upload.confirmed_at = now
        if (code := UPLOAD_KINDS[upload.kind].approved_as) and upload.changed_rows:
            details = {"upload": upload.pk, "file": upload.name, "findings": upload.findings}
            details["mapping"] = reading_of(upload).layout_in_words()
            request = lodge(
                kind=all_kinds()[code], member=None, details=details, user=user, now=now
            )
            upload.request_number = request.pk
            upload.save(update_fields=["confirmed_at", "request_number"])
        elif loading:
            answer = done_or_lodged(lambda: loading.attempt(user, now, upload=upload))
            if isinstance(answer, Lodged):
                upload.request_number = answer.request.pk
                upload.save(update_fields=["confirmed_at", "request_number"])
                return answer
        else:
            load_upload(upload=upload, stamp=user.stamp(now))
    return None


def load_upload(*, upload: Upload, stamp: Stamp) -> None:
    """Call it inside `beside_market()`."""
    findings = _load(upload, stamp, dry_run=False)
    if UPLOAD_KINDS[upload.kind].approved_as and findings["rows"] != upload.findings["rows"]:
        message = f"{upload.name} would no longer do what its check showed. Upload it again."
        raise Refusal("upload_stale", message)
    upload.findings, upload.loaded_at, upload.content = findings, stamp.at, b""
    upload.save()


def for_approver(upload: Upload) -> dict[str, Any]:
    """The rows that add or change or, of a kind whose check does not list them, the first rows."""
    counts, columns, rows = (upload.findings[name] for name in ("counts", "columns", "rows"))
    lines = [dict(zip(columns, row, strict=True)) for row in rows] or _first_rows(upload)
    is_partial = len(lines) < (upload.changed_rows if rows else sum(counts.values()))
    return {
        "file": upload.name,
        "rows": f"{counts['added']:,} new, {counts['changed']:,} changed",
        "correction": upload.options.get("correct", ""),
        "mapping": reading_of(upload).layout_in_words(),
        "shown": f"The first {len(lines):,}. The upload has the whole file." if is_partial else "",
        "lines": lines,
    }


def bad_rows_of(refusal: Refusal) -> tuple[list[Problem], list[str]]:
    """Its details that name a line, and the others."""
    if isinstance(refusal, BadRows):
        return [p._replace(cause=_reworded(p.cause)) for p in refusal.problems], refusal.rest
    return [], refusal.details


def safe_name(name: str) -> str:
    return re.sub(r"[^\w .()-]", "_", name)[-_LONGEST_NAME:].lstrip(". ") or "file"


@contextmanager
def in_a_forms_words() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        refusal.message, *refusal.details = map(_reworded, (refusal.message, *refusal.details))
        if refusal.code != "bad_mapping":
            refusal.field = _FIELD_OF_CODE.get(refusal.code, "file")
        raise


def reading_of(upload: Upload | HeldFile) -> ReadOptions:
    return ReadOptions(**{name: each for name, each in upload.options.items() if name != "correct"})


def _loading_of(upload: Upload, user: User) -> Controlled[Outcome] | None:
    """Risk staff approve a file that brings a new product, or that can change initial margin."""
    may_set_margin = upload.findings["counts"]["added"] or user.can(Permission.MANAGE_RISK)
    kind = "products_and_margin" if upload.kind == "products" and may_set_margin else upload.kind
    # `novate.controlled` declares them, and reading the kinds imports it.
    return DECLARED.get(f"{kind}_upload") if f"{kind}_upload" in all_kinds() else None


def _still_waiting(upload: Upload) -> Lodged | None:
    request = Request.objects.filter(pk=upload.request_number or 0, status__in=PENDING).first()
    return Lodged(request, path_of(request), request.details["warnings"]) if request else None


@contextmanager
def on_disk(upload: Upload | HeldFile) -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        path = Path(folder, upload.name)
        path.write_bytes(upload.content)
        yield path


def _first_rows(upload: Upload) -> list[dict[str, str]]:
    loader = loader_for(upload.kind)
    with on_disk(upload) as path, loader.open(path, reading_of(upload)) as table:
        names = [column.name for column in loader.columns if column.name in table.present]
        return [
            {"line": str(row.line)} | {name: _as_text(row[name]) for name in names}
            for row in islice(table.rows(), MOST_CHANGES_KEPT)
        ]


def _load(upload: Upload, stamp: Stamp, *, dry_run: bool) -> dict[str, Any]:
    member = Member.objects.get(code=upload.member_code) if upload.member_code else None
    sets_margin = any(u.can(Permission.MANAGE_RISK) for u in User.objects.filter(code=stamp.actor))
    with on_disk(upload) as path, in_a_forms_words():
        outcome = load_file(
            kind=upload.kind,
            path=path,
            stamp=stamp,
            options=reading_of(upload),
            dry_run=dry_run,
            most_rows=MOST_UPLOAD_ROWS,
            correction=upload.options.get("correct"),
            loader=upload_loader(upload.kind, member, may_set_margin=sets_margin),
        )
    return _findings(outcome)


def _reworded(text: str) -> str:
    text = text.replace("with --correct", "for the correction")
    return _OPTION.sub(lambda option: f"the {option[1].replace('-', ' ')} option", text)


def _findings(outcome: Outcome) -> dict[str, Any]:
    changes = sorted(outcome.changes, key=lambda change: change[1].line)
    names = changes[0][1].values if changes else ()
    filled = [name for name in names if any(row[name] is not None for _, row in changes)]
    return {
        "counts": {effect.value: outcome.counts[effect] for effect in Effect},
        "notes": [_reworded(note) for note in outcome.notes],
        "stores_more": outcome.stores_more,
        "columns": ["line", "effect", *filled],
        "rows": [
            [str(row.line), effect.value, *(_as_text(row[name]) for name in filled)]
            for effect, row in changes
        ],
    }


def _as_text(value: str | bool | int | Decimal | date | None) -> str:
    if isinstance(value, datetime):
        return moment(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}"
    return "" if value is None else str(value)
