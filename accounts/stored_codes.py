"""Finds an account under the very spelling that a file gives it, such as `42.0`."""

from accounts.models import Account
from core.files.stored_codes import Amend, keeping_stored
from core.files.table import Table
from members.models import Member


def stored_accounts(
    table: Table, column: str, member_column: str | None = None, only: Member | None = None
) -> Amend:
    def find(codes: list[str]) -> set[tuple[str | None, str]]:
        accounts = (only.accounts if only else Account.objects).filter(code__in=codes)
        found = list(accounts.values_list("member__code", "code"))
        return {*found, *((None, code) for _, code in found)}

    return keeping_stored(table, column, find, member_column)
