"""Who may upload each kind of file, and how an upload differs from the `load` command."""

from dataclasses import dataclass, replace
from functools import partial

from accounts.loaders import accounts_of
from contracts.loaders.products import store_products
from core.audit_log import Stamp
from core.files.reader import Table
from core.loading import Loader, Outcome
from core.permissions import Needed, Permission, admits
from members.models import Member, User
from novate.loads import loader_for


@dataclass(frozen=True)
class UploadKind:
    title: str
    purpose: str
    permission: Needed = Permission.ENTER_PRICES
    # The kind of request that confirming it lodges, if a second person has to approve it.
    approved_as: str = ""


UPLOAD_KINDS = {
    "trades": UploadKind(
        "Trades", "For any business day. A settled one needs a reason.", Permission.RUN_SETTLEMENT
    ),
    "prices": UploadKind("Prices", "Settlement prices that win over computed ones."),
    "quotes": UploadKind("Closing quotes", "They price an instrument that did not trade."),
    "volatilities": UploadKind("Volatilities", "In percent. Options are priced with them."),
    "spot": UploadKind("Spot rates", "USD for one unit of a currency."),
    "rbi": UploadKind("RBI rates", "As the RBI or FBIL export them."),
    "collateral": UploadKind(
        "Collateral",
        "Deposits. A second person approves them.",
        Permission.APPROVE_COLLATERAL,
        approved_as="collateral_upload",
    ),
    "bank": UploadKind(
        "Bank statements",
        "Of the house's account: camt.053, camt.054, MT940, or a table.",
        Permission.APPROVE_COLLATERAL,
    ),
    "bank-accounts": UploadKind(
        "Bank accounts",
        "Where members are paid, and the house's own. A second person approves them.",
        Permission.APPROVE_COLLATERAL,
    ),
    "default-fund": UploadKind(
        "Default fund",
        "What each member and the house have paid in. A second person approves it.",
        Permission.MANAGE_RISK,
    ),
    "members": UploadKind("Members", "Clearing and trading members.", Permission.MANAGE_MEMBERS),
    "users": UploadKind(
        "Users",
        "Members' users and their roles, never staff. A second person approves them.",
        Permission.APPROVE_USERS,
        approved_as="users_upload",
    ),
    "accounts": UploadKind(
        "Accounts",
        "Adds accounts, and renames those that exist.",
        (Permission.MANAGE_MEMBERS, Permission.MANAGE_ACCOUNTS),
    ),
    "products": UploadKind("Products", "New products, and changes to their terms."),
    "instruments": UploadKind("Instruments", "Lists them by name, or moves their last day."),
    "base-prices": UploadKind("Base prices", "For instruments with no settlement price yet."),
    "holidays": UploadKind("Holidays", "Replaces a calendar for each year that it covers."),
    "hours": UploadKind("Trading hours", "From a day that has not closed."),
    "positions": UploadKind(
        "Opening positions", "Opens an empty book at a day's close.", Permission.RUN_SETTLEMENT
    ),
}
ANY_UPLOAD = (
    Permission.ENTER_PRICES,
    Permission.RUN_SETTLEMENT,
    Permission.APPROVE_COLLATERAL,
    Permission.APPROVE_USERS,
    Permission.MANAGE_MEMBERS,
    Permission.MANAGE_ACCOUNTS,
)


def kinds_open_to(user: User) -> dict[str, UploadKind]:
    return {code: kind for code, kind in UPLOAD_KINDS.items() if admits(kind.permission, user)}


def member_code_of(user: User) -> str:
    return user.member.code if user.member else ""


def upload_loader(kind: str, member: Member | None, *, may_set_margin: bool = False) -> Loader:
    """For staff or, given a member, for its own users, who upload only accounts."""
    loader = accounts_of(member) if member else loader_for(kind)
    if member or kind in ("members", "accounts"):
        return replace(loader, store=partial(_store_without_changes, loader))
    if kind == "products":
        return replace(loader, store=partial(store_products, may_set_margin=may_set_margin))
    return replace(loader, store=_store_members_users) if kind == "users" else loader


def _store_without_changes(loader: Loader, table: Table, stamp: Stamp) -> Outcome:
    for row in table.rows() if "effective_from" in table.present else ():
        if row["effective_from"]:
            cause = (
                "an upload cannot change a clearer or a category, as that moves margin: "
                "lodge a request for each, under Requests"
            )
            table.problems.add(row.line, "effective_from", cause)
    return loader.store(table, stamp)


def _store_members_users(table: Table, stamp: Stamp) -> Outcome:
    from members.loaders import member_in

    for row in table.rows():
        if member_in(row) is None:
            cause = (
                "with no member this is a staff user, and an upload cannot add or change one: "
                "staff roles carry the power to approve, so each is asked for on its own"
            )
            table.problems.add(row.line, "member", cause)
    return loader_for("users").store(table, stamp)
