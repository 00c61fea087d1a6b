"""Form TB1: judging trades against their ranges, and lodging the request."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from clearing.models import BustedTrade, Trade
from clearing.moves.lines import Side
from contracts.days import close_of
from core.clock import DUBAI
from core.locks import changing_book
from core.permissions import Permission
from core.refusals import BadLines, Forbidden, Refusal
from matching.market_time import market_time
from members.models import Member, User
from members.services import find_member
from settlement.busts import fees, trail
from settlement.busts.models import LAST_HOUR, OPEN, REQUEST_WINDOW, Bust, Line
from settlement.busts.ranges import range_of
from settlement.busts.reference import Reference, from_the_market
from settlement.busts.zones import Zone

MOST_TRADES = 100
BUSTABLE = (Trade.Kind.REGULAR, Trade.Kind.SPREAD_LEG)
# Staff lodge a form that reached them on paper.
ASKING = (Permission.REQUEST_BUSTS, Permission.LODGE_FORMS)
UNDERTAKING = (
    "The member confirms that these details are right, that its order limits and risk controls "
    "were in place, and that it has the deposits for any margin that the bust brings. It keeps "
    "the records for inspection, and has no claim on the exchange or the clearing house for what "
    "follows from the bust."
)


@dataclass(frozen=True)
class Finding:
    """There is no `line` for a trade that is not the member's. Nothing here is saved."""

    trade_id: str
    line: Line | None
    fault: Refusal | None


@dataclass(frozen=True)
class Review:
    member: Member
    received_at: datetime
    findings: list[Finding]
    value_usd: Decimal | None

    @property
    def lines(self) -> list[Line]:
        return [finding.line for finding in self.findings if finding.line]

    @property
    def is_admissible(self) -> bool:
        return not any(finding.fault for finding in self.findings)

    @property
    def fee_usd(self) -> Decimal | None:
        is_known = self.is_admissible and self.value_usd is not None
        return fees.fee_on(self.value_usd or Decimal(0)) if is_known else None

    @property
    def deadline(self) -> datetime | None:
        return min((line.trade.executed_at + REQUEST_WINDOW for line in self.lines), default=None)

    @property
    def is_late(self) -> bool:
        days = {line.trade.day for line in self.lines}
        return any(self.received_at >= close_of(day) - LAST_HOUR for day in days)


def review(
    *,
    trade_ids: Sequence[str],
    user: User,
    now: datetime,
    member: str = "",
    received_at: datetime | None = None,
) -> Review:
    """What a request for these trades would meet. Only staff give `member` and `received_at`."""
    asker, received_at = _asker(user, member), _time_received(user, received_at, now)
    trade_ids = list(dict.fromkeys(trade_ids))
    if not 1 <= len(trade_ids) <= MOST_TRADES:
        raise Refusal("bad_line_count", f"Give 1 to {MOST_TRADES} trades.", field="trade_ids")
    related = ("instrument__product", "buy_account__member", "sell_account__member")
    own = {
        trade.reference: trade
        for trade in Trade.objects.standing()
        .filter(reference__in=trade_ids)
        .select_related(*related)
        if asker in (trade.buy_account.member, trade.sell_account.member)
    }
    faults = {name: _fault_in(trade, asker, received_at) for name, trade in own.items()}
    references = from_the_market((own[name] for name in own if not faults[name]), asker)
    findings = []
    for name in trade_ids:
        if name not in own:
            # The same for a trade that does not exist, so that IDs cannot be tried out.
            message = f"Member {asker} is not a party to a trade {name}: it executed neither side."
            findings.append(Finding(name, None, Refusal("not_a_party", message)))
        elif faults[name]:
            findings.append(Finding(name, None, faults[name]))
        else:
            line = _line_for(own[name], asker)
            take_reference(line, references[line.trade.pk])
            findings.append(Finding(name, line, objection_to(line)))
    return Review(asker, received_at, findings, fees.value_of(own.values(), now))


def request_bust(
    *,
    trade_ids: Sequence[str],
    reason: str,
    user: User,
    now: datetime,
    member: str = "",
    received_at: datetime | None = None,
    client_address: str = "",
    signatory: str = "",
    designation: str = "",
) -> Bust:
    # Before the lock, as rebuilding a book for its midpoint must not hold up the market.
    found = review(trade_ids=trade_ids, user=user, now=now, member=member, received_at=received_at)
    if not reason.strip():
        raise Refusal("reason_needed", "Say what went wrong.", field="reason")
    with changing_book():
        faults = {
            index: fault
            for index, each in enumerate(found.findings)
            if (fault := each.fault or (each.line and in_use(each.line.trade, found.member)))
        }
        if faults:
            raise BadLines(faults)
        bust = Bust.objects.create(
            member=found.member,
            asked_by=user,
            received_at=found.received_at,
            day=max(line.trade.day for line in found.lines),
            is_late=found.is_late,
            reason=reason,
            client_address=client_address,
            signatory=signatory or (user.name if user.member_id else ""),
            designation=designation,
        )
        for line in found.lines:
            line.bust = bust
        Line.objects.bulk_create(found.lines)
        trades = ", ".join(str(line.trade) for line in found.lines)
        how = "Requested" if user.member_id else "Lodged from a paper form"
        trail.note(bust, f"{how} for {trades}.", [bust.member], user=user, now=now)
        if found.value_usd is not None and all(line.limits for line in found.lines):
            fees.charge(bust, found.value_usd, user=user, now=now)
    return bust


def take_reference(line: Line, reference: Reference) -> None:
    trade = line.trade
    line.reference_ticks, line.method, line.basis = reference
    bust_range = range_of(line.product, trade.day)
    if reference.ticks is not None:
        limits = bust_range.around(reference.ticks, line.product.step)
        _, line.no_cancel_ticks, line.discretionary_ticks = limits
        if line.other_member.pk == line.account.member_id:
            # On both sides, a member asks for whichever of its accounts lost.
            overpaid = trade.price_ticks > reference.ticks
            line.account = trade.buy_account if overpaid else trade.sell_account


def objection_to(line: Line) -> Refusal | None:
    """What the reference price says against a request. Nothing, while there is none."""
    trade, limits = line.trade, line.limits
    if limits is None:
        return None
    step = line.product.step
    distance = limits.distance_of(trade.price_ticks) // step
    facts = f"Trade {trade} at {trade.price} is {distance:,} tick(s)"
    if line.zone is Zone.NO_CANCEL:
        message = (
            f"{facts} from the reference price of {line.reference_price}, and so inside the "
            f"no-cancellation range of {limits.no_cancel // step:,}."
        )
        return Refusal("inside_no_cancellation_range", message)
    losing_side = Side.BUY if trade.price_ticks > limits.reference else Side.SELL
    if line.side != losing_side and trade.buy_account_id != trade.sell_account_id:
        message = (
            f"{facts} better for the asking member than the reference price of "
            f"{line.reference_price}. Only the side that lost can ask."
        )
        return Refusal("not_the_loser", message)
    return None


def in_use(trade: Trade, member: Member | None = None) -> Refusal | None:
    """A member asks once. An ended request of the other side's does not stop it."""
    if BustedTrade.objects.filter(trade=trade).exists():
        return Refusal("already_busted", f"Trade {trade} has been busted already.")
    lines = Line.objects.about(trade)
    if lines.filter(status__in=OPEN).exists() or (
        member and lines.filter(trade=trade, bust__member=member).exists()
    ):
        return Refusal("already_requested", f"A bust of trade {trade} has already been requested.")
    return None


def _fault_in(trade: Trade, member: Member, received_at: datetime) -> Refusal | None:
    if trade.kind not in BUSTABLE:
        kind = Trade.Kind(trade.kind).words
        message = f"Trade {trade} is of the kind {kind}, whose price the order book did not make."
        return Refusal("not_bustable", message)
    if fault := in_use(trade, member):
        return fault
    if received_at > (deadline := trade.executed_at + REQUEST_WINDOW):
        message = (
            f"Trade {trade} is more than 30 minutes old. A request was due by "
            f"{deadline.astimezone(DUBAI):%H:%M:%S on %Y-%m-%d}."
        )
        return Refusal("later_than_30_minutes", message)
    return None


def _line_for(trade: Trade, member: Member) -> Line:
    own, other = trade.buy_account, trade.sell_account
    if own.member != member:
        own, other = other, own
    return Line(trade=trade, account=own, other_member=other.member)


def _asker(user: User, code: str) -> Member:
    if user.member is None:
        user.require(Permission.LODGE_FORMS)
        if not code:
            raise Refusal("member_needed", "Say whose form this is.", field="member")
        return find_member(code, field="member", type=Member.Type.TRADING)
    user.require(Permission.REQUEST_BUSTS)
    if code not in ("", user.member.code):
        raise Forbidden("You can ask only for your own member.")
    return user.member


def _time_received(user: User, given: datetime | None, now: datetime) -> datetime:
    moment = market_time(now)
    if given and user.member_id is not None:
        raise Forbidden("Only staff say when a form was received.")
    if given and given > moment:
        raise Refusal("bad_time", "That time has not come yet.", field="received_at")
    return given or moment
