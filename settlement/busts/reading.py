"""A request as one user may read it, the same on its page, on paper and in the API."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django_filters import FilterSet

from approvals.filters import Day
from clearing.models import Trade
from clearing.moves.lines import Side
from core.dated import History
from core.permissions import Permission
from core.web.filters import Choice, Search
from members.models import ClearerChange, Member, User
from settlement.busts.documents import may_send
from settlement.busts.legs import other_leg_of
from settlement.busts.models import OPEN, Bust, Document, DocumentCall, Line, Status


class Action(StrEnum):
    SET_REFERENCE = "set_reference"
    INCLUDE_OTHER_LEG = "include_other_leg"
    VERIFY = "verify"
    REJECT = "reject"
    ASK_FOR_DOCUMENTS = "ask_for_documents"
    WAIVE_FEE = "waive_fee"
    AGREE = "agree"
    DECLINE = "decline"
    SEND_DOCUMENT = "send_document"


@dataclass(frozen=True)
class TrailEntry:
    at: datetime
    who: str
    text: str
    readers: list[str]


@dataclass(frozen=True)
class Leg:
    """With a `new_price` it is busted together with the trade."""

    trade: Trade
    new_price: Decimal | None


def busts_for(user: User) -> QuerySet[Bust]:
    """Each has, as `seen_lines`, the trades that the user may see in it."""
    lines = Prefetch("lines", Line.objects.visible_to(user).with_trades(), "seen_lines")
    return Bust.objects.visible_to(user).select_related("member").prefetch_related(lines)


def reaches(user: User, member: Member, day: date | None = None) -> bool:
    """With no day, it is the open one."""
    clearer_id = member.cleared_by_id
    if day and clearer_id and user.at_clearing_member:
        clearer_id = _clearers_known_to(user).on(day, member.pk, clearer_id)
    return user.member_id in (None, member.pk, clearer_id)


def _clearers_known_to(user: User) -> History[int]:
    """Read once for a list of busts. A `User` lives as long as its request."""
    if "_clearers" not in vars(user):
        vars(user)["_clearers"] = ClearerChange.history()
    return vars(user)["_clearers"]


class SeenLine:
    """Show a line only through this: its own row names both members."""

    def __init__(self, line: Line, viewer: User, *, sees_asker: bool = True) -> None:
        self.line, self.trade, self._viewer, self._sees_asker = line, line.trade, viewer, sees_asker

    @property
    def side(self) -> Side:
        """The viewer's own. For staff, the asker's."""
        is_buyer = (self.line.side == Side.BUY) == self._sees_asker
        return Side.BUY if is_buyer else Side.SELL

    @property
    def account(self) -> str:
        if self._sees_asker:
            return self.line.account.code
        return (self.trade.buy_account if self.side == Side.BUY else self.trade.sell_account).code

    @property
    def other_member(self) -> str | None:
        member = self.line.other_member
        return member.code if reaches(self._viewer, member, self.trade.day) else None

    @property
    def distance(self) -> int | None:
        limits, step = self.line.limits, self.line.product.step
        return limits.distance_of(self.trade.price_ticks) // step if limits else None

    @property
    def price_by_rule(self) -> Decimal | None:
        ticks = self.line.ticks_by_rule
        return None if ticks is None else self.line.product.price(ticks)

    @property
    def edges(self) -> list[Decimal]:
        limits = self.line.limits
        return [self.line.product.price(ticks) for ticks in limits.edges] if limits else []

    @cached_property
    def other_leg(self) -> Leg | None:
        """Staff see any. A member sees one that it executed, once that is part of the bust."""
        leg = self.line.other_leg
        if self._viewer.member_id is None:
            leg = leg or other_leg_of(self.trade)
        elif leg and not any(
            reaches(self._viewer, account.member, leg.day)
            for account in (leg.buy_account, leg.sell_account)
        ):
            leg = None
        return Leg(leg, self.line.other_leg_price) if leg else None


class Case:
    """For a bust that came from `busts_for(viewer)`."""

    def __init__(self, bust: Bust, viewer: User) -> None:
        self.bust, self.viewer = bust, viewer
        self.sees_asker = reaches(viewer, bust.member, bust.day)
        self._lines: list[Line] = bust.seen_lines  # type: ignore[attr-defined]
        self.lines = [SeenLine(line, viewer, sees_asker=self.sees_asker) for line in self._lines]

    @property
    def form(self) -> Bust | None:
        """All that the other side must not see."""
        return self.bust if self.sees_asker else None

    @property
    def asked_by(self) -> str:
        return self._name_of(self.bust.asked_by)

    @property
    def status(self) -> Status:
        return next(each for each in Status if self._having(each))

    @property
    def instruments(self) -> list[str]:
        return sorted({line.trade.instrument.name for line in self._lines})

    @property
    def trade_ids(self) -> list[str]:
        return [line.trade.reference for line in self._lines]

    @property
    def lots(self) -> int:
        return sum(line.trade.lots for line in self._lines)

    @property
    def answer_by(self) -> datetime | None:
        return next((line.answer_by for line in self._having(Status.AWAITING_CONSENT)), None)

    @property
    def to_answer(self) -> list[Line]:
        waiting = self._having(Status.AWAITING_CONSENT)
        return [line for line in waiting if line.other_member_id == self.viewer.member_id]

    @property
    def parties(self) -> list[str]:
        """For staff."""
        others = (line.other_member.code for line in self._having(*OPEN))
        return list(dict.fromkeys([self.bust.member.code, *others]))

    @cached_property
    def trail(self) -> list[TrailEntry]:
        members = Member.objects.visible_to(self.viewer, self.bust.day)
        in_sight = set(members.values_list("code", flat=True))
        return [
            TrailEntry(step.at, self._name_of(step.user), step.text, readers)
            for step in self.bust.trail.select_related("user__member")
            if (readers := sorted(in_sight.intersection(step.readers))) or not self.viewer.member_id
        ]

    @cached_property
    def documents(self) -> list[Document]:
        sent = Document.objects.visible_to(self.viewer).filter(bust=self.bust)
        return list(sent.select_related("member").defer("content"))

    @cached_property
    def documents_awaited(self) -> list[DocumentCall]:
        calls = self.bust.calls.filter(answered_at=None).select_related("member")
        return [call for call in calls if self._having(*OPEN) and self._reaches(call.member)]

    @cached_property
    def actions(self) -> list[Action]:
        """Those that are open to the viewer now."""
        bust, user, is_open = self.bust, self.viewer, bool(self._having(*OPEN))
        is_staff, is_party = user.can(Permission.MANAGE_MARKET), user.can(Permission.REQUEST_BUSTS)
        to_verify = is_staff and self.status == Status.REQUESTED
        may_waive = not bust.is_fee_waived and (is_open or bust.fee_usd is not None)
        is_offered = {
            Action.SET_REFERENCE: to_verify,
            Action.INCLUDE_OTHER_LEG: to_verify and any(line.other_leg for line in self.lines),
            Action.VERIFY: to_verify and bust.asked_by_id != user.pk,
            Action.REJECT: is_staff and is_open,
            Action.ASK_FOR_DOCUMENTS: is_staff and is_open,
            Action.WAIVE_FEE: is_staff and may_waive,
            Action.AGREE: is_party and self.to_answer,
            Action.DECLINE: is_party and self.to_answer,
            Action.SEND_DOCUMENT: is_party and is_open and may_send(bust, user.member),
        }
        return [action for action in Action if is_offered[action]]

    def _having(self, *statuses: Status) -> list[Line]:
        return [line for line in self._lines if line.status in statuses]

    def _reaches(self, member: Member) -> bool:
        return reaches(self.viewer, member, self.bust.day)

    def _name_of(self, user: User | None) -> str:
        if user and self.viewer.member_id in (None, user.member_id):
            return user.code
        if user is None or user.member is None:
            return "Exchange"
        return f"Member {user.member}" if self._reaches(user.member) else "The other side"


class _InLines:
    """Looks only at the lines that the user sees, so that a filter gives away no other."""

    parent: Any

    def filter(self, busts: QuerySet, value: Any) -> QuerySet:
        if not value:
            return busts
        seen = Line.objects.visible_to(self.parent.request.user).filter(bust=OuterRef("pk"))
        return busts.filter(Exists(super().filter(seen, value)))  # type: ignore[misc]


class _LineSearch(_InLines, Search):
    pass


class _LineChoice(_InLines, Choice):
    pass


class BustFilters(FilterSet):
    trade_id = _LineSearch("Trade ID", "trade__reference", lookup="iexact")
    instrument = _LineSearch("Instrument", "trade__instrument__name")
    status = _LineChoice("Status of a trade", "status", Status.choices)
    day = Day(label="Trade day")
