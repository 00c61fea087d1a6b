"""The steps of a default: which are done, which is next, and what can be asked for now."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from accounts.models import Category
from core.web.figures import moment
from defaults.cases import bearing
from defaults.cases.applying import payable
from defaults.cases.book import Book, read_book
from defaults.cases.closing import obstacles_to_closing
from defaults.cases.losses import is_wanted, reckon, unsold_words
from defaults.cases.models import Case, State
from defaults.fund.reading import paid_balances
from defaults.waterfall import ZERO
from margin.collateral.models import DueKind
from members.models import Member


class Progress(StrEnum):
    DONE = "done"
    NEXT = "next"
    LATER = "later"


@dataclass
class Step:
    """Each of the `actions` is the last part of a route of the case."""

    key: str
    label: str
    is_done: bool
    note: str
    actions: list[str] = field(default_factory=list)
    progress: Progress = Progress.LATER


def steps_of(case: Case, now: datetime) -> list[Step]:
    state, book = case.state, read_book(case, now)
    declared = f"{moment(case.at)}. Trading is stopped, and pay-outs are frozen."
    if state is State.WITHDRAWN:
        return []
    steps = [
        Step("declare", "Declare the default", True, declared),
        *_moving_positions(case, book),
        *_meeting_the_loss(case, book),
        _closing(case, book, state),
    ]
    for step in steps:
        step.progress = Progress.DONE if step.is_done else Progress.LATER
        if state is State.CLOSED and step.key != "close":
            step.actions = []
    if waiting := [step for step in steps if not step.is_done]:
        waiting[0].progress = Progress.NEXT
    return steps


def _moving_positions(case: Case, book: Book) -> list[Step]:
    clients = {
        each.account_id for each in book.positions if each.account.category != Category.HOUSE
    }
    lots, ports = sum(abs(each.net) for each in book.positions), case.ports.count()
    porting = f"{ports:,} ported. " if ports else ""
    if clients:
        porting += (
            f"{len(clients):,} client account(s) hold positions. Port them or close them out."
        )
    else:
        porting += "No client account holds a position."
    closing = f"{lots:,} lot(s) are open." if lots else "Nothing is open."
    for auction in case.auctions.undecided():
        closing += f" {auction}: {auction.state(book.now).label.lower()}."
    is_settled = not book.not_final()
    settling = "The loss is known." if is_settled else "The run turns the last positions into cash."
    ways = ["port", "apply-collateral"] if payable(book) else ["port"]
    return [
        Step("port", "Port the clients", not clients, porting, ways if lots else []),
        Step(
            "close_out",
            "Close out the rest",
            not lots and not case.auctions.undecided().exists(),
            closing,
            ["auction", "close-out"] if lots else [],
        ),
        Step("settle", "Wait for the nightly run", is_settled, settling),
    ]


def _meeting_the_loss(case: Case, book: Book) -> list[Step]:
    reckoning, is_final = reckon(case, book), not book.not_final()
    can_sell = any(book.unsold(each) for each in Category.values)
    is_sold = is_final and not reckoning.to_sell
    is_met = is_final and not is_wanted(book, reckoning)
    if case.state is State.CLOSED and not needs_reopening(case, book):
        is_met = True  # All that is outstanding is the surplus, on its way back.
    if is_met:
        claim = bearing.claim_of(case)
        meeting = f"Others bear {claim:,f} USD." if claim else "Nobody else bears anything."
    elif reckoning.recovered:
        meeting = f"{reckoning.recovered:,f} USD is to go back to those who bore the loss."
    else:
        meeting = f"{reckoning.loss:,f} USD is to be met{'' if is_final else ' so far'}."
    refill = sum(bearing.refill_wanted(case).values(), ZERO)
    if refill:
        refilling = f"{refill:,f} USD was drawn from the survivors."
    else:
        refilling = "It is called." if case.refills.exists() else "Nothing is drawn from survivors."
    selling = " ".join(unsold_words(book, reckoning)) or "No other asset has to be sold."
    can_apply = is_sold and not is_met
    return [
        Step("sell", "Sell collateral", is_sold, selling, ["sell"] if can_sell else []),
        Step("waterfall", "Apply the waterfall", is_met, meeting, ["waterfall"] * can_apply),
        Step(
            "refill", "Call the refill", is_met and not refill, refilling, ["refill"] * bool(refill)
        ),
    ]


def _closing(case: Case, book: Book, state: State) -> Step:
    label = "Close the case"
    if state is State.CLOSED:
        note = f"{moment(case.turns.latest('id').at)}. {case.member} is no longer a member."
        return Step("close", label, True, note)
    if next(obstacles_to_closing(case, book), None) is None:
        return Step("close", label, False, "Any surplus goes back to the defaulter.", ["close"])
    deliveries = f"{book.deliveries:,} of its deliveries are not done."
    return Step("close", label, False, deliveries if book.deliveries else "Once all else is done.")


def needs_reopening(case: Case, book: Book) -> bool:
    """Whether anything has come up since it closed. A surplus that is on its way has not."""
    if case.state is not State.CLOSED:
        return False
    has_gained = any(due.kind != DueKind.DEFAULT_OUT for due in book.credits)
    has_money = book.cash[Category.HOUSE] or case.member in paid_balances()
    if (has_gained or has_money) and bearing.claim_of(case):
        return True
    # What a readmitted member holds and owes is its new business.
    has_left = Member.objects.filter(pk=case.member_id, status=Member.Status.RESIGNED).exists()
    return has_left and bool(book.positions or any(book.unpaid.values()))
