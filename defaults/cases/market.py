"""Closing out the defaulter's positions in the market."""

from datetime import datetime

from accounts.models import Category
from core import audit_log
from core.refusals import Refusal
from defaults.cases.acting import Done, by, in_state
from defaults.cases.book import read_book
from defaults.cases.models import Case, CloseOut, State
from members.models import User


def close_out(*, case: Case, category: str, account: str = "", user: User, now: datetime) -> Done:
    """Every position of a category, or of one account of it, at the market and within the band."""
    from matching.interventions.house import square_off  # It loads the matching engine.

    with in_state(case, State.OPEN):
        if auction := case.auctions.undecided().filter(category=category).first():
            message = f"{auction} offers these positions. Award or cancel it first."
            raise Refusal("auction_undecided", message, field="category")
        held = dict.fromkeys(each.account for each in read_book(case, now).positions)
        chosen = [each for each in held if each.category == category and account in ("", str(each))]
        if not chosen:
            whose = f"in {account}" if account else "left"
            message = f"{case.member} has no {category} positions {whose}."
            raise Refusal("no_position", message, field="account" if account else "category")
        outcomes = [o for each in chosen for o in square_off(account=each, user=user, now=now)]
        notes = list(dict.fromkeys(o.refusal.message for o in outcomes if o.refusal))
        if not (lots := sum(each.filled_lots for each in outcomes)):
            raise Refusal("no_market", "The market takes none of these lots now.", notes)
        stamp, what = user.stamp(now), account or f"{case.member} {category}"
        CloseOut.objects.create(case=case, what=what, lots=lots, **by(stamp))
        audit_log.record(stamp, "closed out in the market", case, after={"of": what, "lots": lots})
        positions = read_book(case, now).positions
        if left := sum(abs(each.net) for each in positions if each.account in chosen):
            notes.append(f"The market takes {lots:,} lot(s), and {left:,} stay open.")
        if category != Category.HOUSE:
            notes.append("These are clients' positions. Once closed, they can no longer be ported.")
        return Done(case, notes)
