"""Mappings that are saved by name, and files that wait for one."""

from dataclasses import replace
from datetime import datetime

from django.db.models import QuerySet

from core import audit_log
from core.audit_log import Stamp
from core.files.header import key_of
from core.files.mapping import Layout, targets
from core.files.spec import LAYOUT_OPTIONS, ReadOptions, Type
from core.locks import changing_book
from core.refusals import Forbidden, Refusal
from members.models import User
from novate.office.models import SavedMapping
from novate.office.upload_kinds import kinds_open_to, member_code_of, upload_loader
from novate.unloading.record import options_given


def mappings_visible_to(user: User) -> QuerySet[SavedMapping]:
    """Staff share theirs, and so do the users of one member."""
    kinds = list(kinds_open_to(user))
    return SavedMapping.objects.filter(member_code=member_code_of(user), kind__in=kinds)


def save_mapping(
    *, kind: str, name: str, options: ReadOptions, user: User, now: datetime
) -> SavedMapping:
    """It replaces one of the same name. A date that is set is one file's, and is not kept."""
    if kind not in kinds_open_to(user):
        raise Forbidden
    columns = upload_loader(kind, user.member).columns
    Layout(columns, options)  # Refuses one that cannot hold.
    dated = (each for each in targets(columns) if each.type in (Type.DATE, Type.TIMESTAMP))
    days = {key_of(name) for each in dated for name in (each.name, *each.aliases)}
    lasting = (text for text in options.set if key_of(text.partition("=")[0]) not in days)
    options = replace(options, set=tuple(lasting))
    values = options_given(options)
    with changing_book():
        mapping = mappings_visible_to(user).filter(kind=kind, name__iexact=name).first()
        before = mapping.options if mapping else None
        mapping = mapping or SavedMapping(kind=kind, member_code=member_code_of(user))
        if before is None or (mapping.name, ReadOptions(**before)) != (name, options):
            mapping.name, mapping.options = name, values
            mapping.saved_by, mapping.saved_at = user.code, now
            mapping.save()
            audit_log.record(user.stamp(now), "mapping saved", mapping, before=before, after=values)
    return mapping


def forget_mapping(*, mapping: SavedMapping, stamp: Stamp) -> None:
    with changing_book():
        if SavedMapping.objects.filter(pk=mapping.pk).delete()[0]:
            audit_log.record(stamp, "mapping forgotten", str(mapping), before=mapping.options)


def with_saved(options: ReadOptions, *, kind: str, name: str, member_code: str = "") -> ReadOptions:
    """The mapping of this name, with these options on top. A column given here replaces its own."""
    saved = SavedMapping.objects.filter(kind=kind, member_code=member_code)
    if not (mapping := saved.filter(name__iexact=name.strip()).first()):
        names = ", ".join(saved.order_by("name").values_list("name", flat=True)) or "none"
        message = f"There is no saved mapping {name!r} for {kind}. There are: {names}."
        raise Refusal("unknown_mapping", message, field="mapping")
    kept, given = ReadOptions(**mapping.options), options_given(options)
    replaced = {_column_in(text, each) for each in ("map", "set") for text in given.get(each, ())}
    for each in LAYOUT_OPTIONS:
        staying = (text for text in getattr(kept, each) if _column_in(text, each) not in replaced)
        given[each] = (*staying, *given.get(each, ()))
    return replace(kept, **given)


def _column_in(text: str, option: str) -> str:
    """Which of ours it gives. Any other option is its own key, and so replaces nothing."""
    ours = {"map": text.rpartition("=")[2], "set": text.partition("=")[0]}.get(option, "")
    return ours.strip().lower() or text
