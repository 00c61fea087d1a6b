"""`load accounts` and `load collateral`."""

from dataclasses import replace
from functools import cache, partial

from accounts.hooks import STORE_COLLATERAL
from accounts.models import Account, Category, CategoryChange
from accounts.services import LONGEST_CODE, creation_entry
from accounts.stored_codes import stored_accounts
from core import audit_log
from core.audit_log import Stamp
from core.files.reader import Row, Table
from core.files.spec import BY_ROW, Column, Type
from core.loading import Effect, Loader, Outcome, one_of, store_rows
from core.long_work import is_undone
from core.models import AuditEntry
from core.refusals import Refusal
from members.changes import NEEDS_A_DAY, load_change
from members.models import Member
from members.services import find_member


def _store_accounts(table: Table, stamp: Stamp, only: Member | None = None) -> Outcome:
    accounts = only.accounts.all() if only else Account.objects.all()
    known = {(account.member_id, account.code): account for account in accounts}
    member_of = cache(lambda code: find_member(code, field="member", type=Member.Type.TRADING))
    category_of = cache(lambda text: one_of(text, Category.values, field="category"))
    new: list[Account] = []

    def store(row: Row) -> Effect:
        # Before the look-up, which would tell what other members there are.
        if only and row["member"] not in (None, only.code):
            message = f"you can import accounts only for your own member, {only}"
            raise Refusal("not_your_member", message, field="member")
        member, category = only or member_of(row["member"]), category_of(row["category"])
        account = known.get((member.pk, row["code"]))
        if account is None:
            new.append(
                Account(member=member, code=row["code"], name=row["name"], category=category)
            )
            return Effect.ADDED
        effect = Effect.UNCHANGED
        if day := row["effective_from"]:
            old = account.category
            change = CategoryChange(account=account, old=old, new=category, effective_from=day)
            effect = load_change(change=change, stamp=stamp)
        elif account.category != category:
            message = f"{account} is a {account.category} account, {NEEDS_A_DAY} category"
            raise Refusal("category_fixed", message, field="category")
        if is_undone():
            return Effect.CHANGED if account.name != row["name"] else effect
        return Effect.CHANGED if audit_log.update(stamp, account, name=row["name"]) else effect

    outcome = store_rows(table, store, key=("code",) if only else ("member", "code"))
    if is_undone() or table.problems:  # Nothing more can be learnt by writing them.
        return outcome
    Account.objects.bulk_create(new, batch_size=5000)
    AuditEntry.objects.bulk_create((creation_entry(each, stamp) for each in new), batch_size=5000)
    return outcome


def accounts_of(member: Member) -> Loader:
    """For a member's own import, which may leave the member's column out."""
    member_column, *others = ACCOUNTS.columns
    columns = [replace(member_column, optional=True), *others]
    amender = partial(stored_accounts, column="code", only=member)
    return Loader(columns, partial(_store_accounts, only=member), amender=amender)


def _store_collateral(table: Table, stamp: Stamp) -> Outcome:
    (store,) = STORE_COLLATERAL
    return store(table, stamp)


ACCOUNTS = Loader(
    [
        Column("member", Type.CODE, numeral=True),
        Column("code", Type.CODE, max_length=LONGEST_CODE),
        Column("name", Type.TEXT),
        Column("category", Type.CODE),
        Column("effective_from", Type.DATE, optional=True),
    ],
    _store_accounts,
    amender=partial(stored_accounts, column="code", member_column="member"),
)
COLLATERAL = Loader(
    [
        Column("date", Type.DATE),
        Column("clearing_member", Type.CODE, numeral=True),
        Column("category", Type.CODE),
        Column("asset", Type.CODE),
        Column("amount", Type.NUMBER, currency=BY_ROW),
        Column("reference", Type.CODE, optional=True, max_length=100, may_say_none=True),
        Column("expires", Type.DATE, optional=True),
        Column("wire_amount", Type.NUMBER, optional=True, currency=BY_ROW),
    ],
    _store_collateral,
)
