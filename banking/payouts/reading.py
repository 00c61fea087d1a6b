"""The bank accounts in force, and whose an IBAN is."""

import unicodedata

from banking.payouts.models import BankAccount
from members.models import Member

Holder = tuple[int | None, str]  # a clearing member's id and a category
HOUSE: Holder = (None, "")


def accounts_in_force() -> dict[Holder, BankAccount]:
    accounts = BankAccount.objects.select_related("clearing_member").order_by("id")
    return {(account.clearing_member_id, account.category): account for account in accounts}


def house_account() -> BankAccount | None:
    return BankAccount.objects.filter(clearing_member=None).order_by("id").last()


def house_ibans() -> set[str]:
    """Those that it has had, too."""
    return set(BankAccount.objects.filter(clearing_member=None).values_list("iban", flat=True))


def member_of_iban(iban: str) -> Member | None:
    """The clearing member that has or had the account, unless two did."""
    holders = BankAccount.objects.filter(iban=compact(iban)).values("clearing_member")
    members = list(Member.objects.filter(pk__in=holders))
    return members[0] if len(members) == 1 else None


def compact(text: str) -> str:
    """An IBAN or a BIC without the spaces and dashes that make it easier to read."""
    return "".join(unicodedata.normalize("NFKC", text).split()).replace("-", "").upper()
