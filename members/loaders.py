"""`load members` and `load users`."""

import re
import unicodedata

from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.files.spec import Column, Type
from core.files.stored_codes import keeping_stored
from core.loading import Effect, Loader, Outcome, one_of, store_rows
from members.models import Member, User
from members.services import define_member, define_user


def _store_members(table: Table, stamp: Stamp) -> Outcome:
    def store(row: Row) -> Effect:
        return define_member(
            code=row["code"],
            name=row["name"],
            type=one_of(row["type"], Member.Type.values, field="type"),
            cleared_by=row["cleared_by"],
            is_bank=bool(row["bank"]) if "bank" in table.present else None,
            stamp=stamp,
            effective_from=row["effective_from"],
        )

    # Clearing members first, as a trading member may stand above its clearer in the file.
    rows = sorted(table.rows(), key=lambda row: row["type"] != "CLEARING")
    return store_rows(table, store, key=("code",), rows=rows)


def member_in(row: Row) -> str | None:
    """None for staff, whom the page of users exports as such."""
    return None if row["member"] == "STAFF" else row["member"]


def _stored_users(codes: list[str]) -> set[tuple[str | None, str]]:
    stored = User.objects.filter(code__in=codes).values_list("code", flat=True)
    return {(None, code) for code in stored}


def _store_users(table: Table, stamp: Stamp) -> Outcome:
    def store(row: Row) -> Effect:
        return define_user(
            code=row["code"],
            name=row["name"],
            member_code=member_in(row),
            roles=re.findall(r"[^\s,;.]+", unicodedata.normalize("NFKC", row["roles"])),
            stamp=stamp,
        )

    return store_rows(table, store, key=("code",))


MEMBERS = Loader(
    [
        Column("code", Type.CODE, numeral=True),
        Column("name", Type.TEXT),
        Column("type", Type.CODE),
        Column("cleared_by", Type.CODE, blank=True, numeral=True),
        Column("bank", Type.FLAG, optional=True),
        Column("effective_from", Type.DATE, optional=True),
    ],
    _store_members,
)
USERS = Loader(
    [
        Column("code", Type.CODE, max_length=40),
        Column("name", Type.TEXT),
        Column("member", Type.CODE, blank=True, numeral=True),
        Column("roles", Type.CODE),
    ],
    _store_users,
    amender=lambda table: keeping_stored(table, "code", _stored_users),
)
