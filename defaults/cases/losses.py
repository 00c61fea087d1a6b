"""Applying the waterfall to what the defaulter has not paid, as often as that changes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from accounts.models import Asset, Category
from banking.payouts.withdrawals import Withdrawn
from core import audit_log
from core.audit_log import Stamp
from core.refusals import Refusal
from defaults.cases import bearing, posting
from defaults.cases.acting import Done, by, in_state, open_day
from defaults.cases.book import Book, by_category, read_book
from defaults.cases.models import Case, Loss, Round, State
from defaults.fund.contributions import draw
from defaults.fund.reading import resources
from defaults.waterfall import ZERO, Layer, Part, used, waterfall
from margin.collateral.dues import cancel_due, pay_due
from margin.collateral.movements import credit_deposit, move_collateral, undo_movement
from margin.collateral.wires import tell_of_money

HOUSE = Category.HOUSE.value


@dataclass(frozen=True)
class Reckoning:
    """What applying the waterfall would do now. The mappings are by category."""

    unpaid: Mapping[str, Decimal]
    withheld: Mapping[str, Decimal]
    # What a client category pays back, out of a later gain, of its losses that others have met.
    repaid: Mapping[str, Decimal]
    parts: list[Part]
    # What the defaulter's house has over, and that goes to those who bore an earlier loss.
    recovered: Decimal
    # The part of that which has come back to its contribution, as from another default.
    of_contribution: Decimal
    to_sell: list[str]

    @property
    def loss(self) -> Decimal:
        return sum((part.used_usd for part in self.parts), ZERO)

    def taken(self, category: str) -> Decimal:
        """From the category's USD collateral. Negative if a gain is added to it."""
        net = self.unpaid[category] - self.withheld[category] + self._passed_on(category)
        more = self.recovered - self.of_contribution if category == HOUSE else ZERO
        return self._collateral(category).used_usd + min(net, ZERO) + more

    def beyond(self, category: str) -> Decimal:
        if category == HOUSE:
            return ZERO
        return self.unpaid[category] - self.withheld[category] - self.taken(category)

    def _passed_on(self, category: str) -> Decimal:
        return -sum(self.repaid.values(), ZERO) if category == HOUSE else self.repaid[category]

    def _collateral(self, category: str) -> Part:
        return next(part for part in self.parts if part.category == category)


def reckon(case: Case, book: Book) -> Reckoning:
    unpaid, withheld, cash = book.unpaid, by_category(book.credits), book.cash
    for withdrawal in book.unsent:
        cash[withdrawal.movement.category] += withdrawal.amount_usd
    losses = {each: unpaid[each] - withheld[each] for each in Category.values}
    earlier = bearing.borne_for_clients(case)
    repaid = {each: min(usd, max(cash[each] - losses[each], ZERO)) for each, usd in earlier.items()}
    for category, usd in repaid.items():
        losses[category] += usd
        losses[HOUSE] -= usd
    fund, code = resources(case.member), case.member.code
    others = {each: usd for each, usd in fund.contributions.items() if each != code}
    own = {code: fund.contributions.get(code, ZERO)}
    parts = waterfall(
        defaulter=code,
        losses=losses,
        collateral=cash,
        contributions=own | bearing.still_open(case, Layer.FUND, others),
        house_share=bearing.still_open(case, Layer.HOUSE_SHARE, {"": fund.house_share})[""],
        assessable=bearing.assessable(case, others),
    )
    house = next(part for part in parts if part.category == HOUSE)
    claim = bearing.claim_of(case)
    recovered = min(claim, house.available_usd - house.used_usd)
    short = {each: losses[each] + earlier[each] - repaid[each] > cash[each] for each in earlier}
    short[HOUSE] = claim > recovered or any(p.used_usd for p in parts if not p.category)
    to_sell = [each for each in Category.values if short[each] and book.unsold(each)]
    more = min(claim - recovered, own[code] - used(parts, Layer.OWN_CONTRIBUTION))
    return Reckoning(unpaid, withheld, repaid, parts, recovered + more, more, to_sell)


def is_wanted(book: Book, reckoning: Reckoning) -> bool:
    moves_money = reckoning.recovered or any(reckoning.repaid.values())
    outstanding = any(book.unpaid.values()) or book.credits or book.calls or book.unsent
    return bool(outstanding or moves_money or reckoning.to_sell)


def unsold_words(book: Book, reckoning: Reckoning) -> list[str]:
    return [
        f"Sell the {category} collateral first: "
        + ", ".join(
            f"{each.amount - each.lapsed:,f} {each.asset}" for each in book.unsold(category)
        )
        + "."
        for category in reckoning.to_sell
    ]


def apply_waterfall(*, case: Case, stamp: Stamp) -> Done:
    """Afterwards the defaulter has no pay-in unpaid, and no pay-out or call outstanding."""
    with in_state(case, State.OPEN):
        book = read_book(case, stamp.at)
        if causes := book.not_final():
            raise Refusal("loss_not_final", "The loss is not known yet.", causes)
        reckoning = reckon(case, book)
        if reckoning.to_sell:
            message = "Nobody else bears a loss until the defaulter's own collateral is used up."
            raise Refusal("collateral_unsold", message, unsold_words(book, reckoning))
        if not is_wanted(book, reckoning):
            raise Refusal("nothing_to_apply", f"{case.member} has nothing unpaid.")
        round = Round.objects.create(case=case, day=open_day(), **by(stamp))
        _log(round, reckoning, stamp)
        _settle_dues(round, book, stamp)
        notes = [_keep(each, case, stamp) for each in book.unsent]
        _take_collateral(round, reckoning, stamp)
        posting.charge(round, reckoning.parts, stamp)
        _take_contribution(round, reckoning.of_contribution, stamp)
        posting.give_back(round, reckoning.recovered, stamp)
        return Done(case, [*notes, *_notes(reckoning)])


def _settle_dues(round: Round, book: Book, stamp: Stamp) -> None:
    case = round.case
    for call in book.calls:
        cancel_due(due=call, reason=f"{case} takes its place.", stamp=stamp)
    for due in (*book.debts, *book.credits):
        pay_due(
            due=due,
            amount_usd=due.outstanding_usd,
            reference=posting.reference_of(round),
            through=posting.account_of(case),
            stamp=stamp,
        )
    for category, usd in book.overdrawn.items():
        credit_deposit(
            member=case.member,
            category=category,
            amount_usd=usd,
            reference=f"{posting.reference_of(round)} {category} overdrawn",
            through=posting.account_of(case),
            stamp=stamp,
        )


def _take_contribution(round: Round, usd: Decimal, stamp: Stamp) -> None:
    if usd:
        case = round.case
        draw(
            amounts={case.member: usd},
            to=posting.account_of(case),
            key=f"default late draw {round.pk}",
            reason=f"Recovered in {case}.",
            stamp=stamp,
            cause=case,
        )


def _keep(withdrawal: Withdrawn, case: Case, stamp: Stamp) -> str:
    reason = f"Kept for {case}."
    tell_of_money(undo_movement(movement=withdrawal.movement, reason=reason, stamp=stamp), stamp)
    return (
        f"The withdrawal {withdrawal.reference}, of {withdrawal.amount_usd:,f} USD, is not "
        "recorded as paid, and so is collateral again. If it has been paid, record that first."
    )


def _take_collateral(round: Round, reckoning: Reckoning, stamp: Stamp) -> None:
    case, account = round.case, posting.account_of(round.case)
    for category in Category.values:
        figures = reckoning.unpaid[category], reckoning.withheld[category]
        if any(figures) or reckoning.beyond(category):
            Loss.objects.create(
                round=round,
                category=category,
                unpaid_usd=figures[0],
                withheld_usd=figures[1],
                beyond_usd=reckoning.beyond(category),
            )
        pool: dict[str, Any] = {"member": case.member, "category": category}
        if (usd := reckoning.taken(category)) > 0:
            reason = f"Applied in {case}."
            move_collateral(
                asset=Asset.USD, amount=usd, to=account, reason=reason, stamp=stamp, **pool
            )
        elif usd < 0:
            reference = f"{posting.reference_of(round)} {category}"
            credit_deposit(
                amount_usd=-usd, reference=reference, through=account, stamp=stamp, **pool
            )


def _log(round: Round, reckoning: Reckoning, stamp: Stamp) -> None:
    """The loss and each layer, before and after. A request goes stale if any of them changes."""
    before, after = {"loss_usd": f"{reckoning.loss:,f}"}, {"loss_usd": "0.00"}
    for part in reckoning.parts:
        if part.used_usd:
            name = " ".join(filter(None, (part.layer, part.member, part.category)))
            before[name] = f"{part.available_usd:,f}"
            after[name] = f"{part.available_usd - part.used_usd:,f}"
    if reckoning.recovered:
        before["to give back"], after["to give back"] = f"{reckoning.recovered:,f}", "0.00"
    audit_log.record(stamp, "waterfall applied", round.case, before=before, after=after)


def _notes(reckoning: Reckoning) -> Iterator[str]:
    if usd := used(reckoning.parts, Layer.ASSESSMENT):
        yield f"The fund is not enough. The survivors are assessed for {usd:,f} USD."
    if usd := used(reckoning.parts, Layer.UNCOVERED):
        yield f"No layer covers {usd:,f} USD, which falls on the clearing house's own capital."
