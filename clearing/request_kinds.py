"""Forms 16.4 to 16.6: give-ups and transfers that staff carry out."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import asdict, replace
from datetime import datetime
from typing import Any

from django import forms
from django.urls import reverse

from accounts.models import Account
from approvals.kinds import Approval, Kind, all_kinds, register
from approvals.models import Request, Status
from clearing.models import Move
from clearing.moves.acceptance import AcceptanceForm
from clearing.moves.booking import book
from clearing.moves.effects import effect_of, offer_of
from clearing.moves.gains import check_gains
from clearing.moves.growth import Size, growth, size_of
from clearing.moves.headroom import breaches, told_to
from clearing.moves.lines import Line, PortfolioLine, PositionLine, TradeLine
from clearing.moves.planning import Plan, check_destination, plan
from core.exports import Sheet
from core.long_work import beside_market
from core.permissions import Permission
from core.refusals import BadLines, Refusal
from members.models import Member, User

_ENDS = ("from_member", "from_account", "to_member", "to_account")


class MoveKind(Kind):
    asked_with = Permission.ALLOCATE
    seen_with = Permission.VIEW_MOVES
    decided_with = Permission.APPROVE_MOVES
    is_seen_by_clearer = True
    undertaking = (
        "The member confirms that its margin limits and clearing commitment leave room for this, "
        "and stands behind it under the rules of the exchange and the clearing house."
    )
    line_class: type[Line]
    columns: tuple[str, ...] = ()

    def approving(self) -> AbstractContextManager[None]:
        return beside_market(hold=True)

    def lines_of(self, request: Request) -> list[Line]:
        return [self.line_class(**line) for line in request.details["lines"]]

    def summary(self, request: Request) -> str:
        lines = request.details["lines"]
        first, more = self.line_class(**lines[0]), len(lines) - 1
        text = f"{self.describe(first)} from {first.from_account} to "
        text += f"{first.to_member}/{first.to_account}"
        return f"{text}, and {more:,} more" if more else text

    def describe(self, line: Any) -> str:
        raise NotImplementedError

    def lines(self, request: Request) -> Sheet:
        return self.sheet_of(_asker(request).code, self.lines_of(request))

    def sheet_of(self, member: str, lines: Sequence[Line]) -> Sheet:
        columns = ("line", *self.columns, *_ENDS)
        rows: Iterable[dict[str, Any]] = (
            vars(line) | {"line": number, "from_member": member}
            for number, line in enumerate(lines, start=1)
        )
        return Sheet("lines", columns, [[row[column] for column in columns] for row in rows])

    def links(self, request: Request) -> list[tuple[str, str]]:
        if request.status != Status.APPROVED:
            return []
        return [("What moved", f"{reverse('moves')}?request={request}")]

    def effect(self, request: Request, viewer: User) -> Sheet:
        moves = self._plan_for(request, viewer).all_moves
        check_gains(moves, only=Member.objects.visible_to(viewer))
        return effect_of(moves, viewer)

    def offer(self, request: Request) -> Sheet | None:
        try:
            return offer_of(self._plan(request, check_other_member=False).all_moves)
        except Refusal:
            return None

    def objections(self, request: Request, viewer: User, now: datetime) -> list[str]:
        moves = self._plan_for(request, viewer).all_moves
        return [*_since_accepted(request, moves), *told_to(viewer, breaches(moves, now))]

    def acceptance_form(self, request: Request, data: Mapping[str, Any] | None) -> forms.Form:
        lines = self.lines_of(request)
        sources = _by_code(_asker(request), {line.from_account for line in lines})
        return AcceptanceForm(request, lines, sources, data, offered=self._size(request))

    def accept(self, request: Request, answers: Mapping[str, Any]) -> str:
        """`to_accounts` may give each line's receiving account, and `offered` what was shown."""
        asked = self.lines_of(request)
        codes = answers.get("to_accounts") or [line.to_account for line in asked]
        if len(codes) != len(asked):
            message = f"Give one account for each of the {len(asked)} line(s)."
            raise Refusal("bad_line_count", message, field="to_accounts")
        lines = [replace(line, to_account=code) for line, code in zip(asked, codes, strict=True)]
        self._check_destinations(request, lines)
        self._check_taker_may_gain(request, lines)
        size = self._size(request)
        if (shown := answers.get("offered")) is not None and (grown := [*growth(shown, size)]):
            message = "It has grown since you opened it. Look again before you accept."
            raise Refusal("offer_grew", message, grown)
        request.details["lines"] = [asdict(line) for line in lines]
        request.details["asked_accounts"] = [line.to_account for line in asked]
        request.details["accepted"] = size
        return " ".join(
            f"Line {number} goes to {new.to_account}, not {old.to_account}."
            for number, (old, new) in enumerate(zip(asked, lines, strict=True), start=1)
            if old != new
        )

    def carry_out(self, request: Request, approval: Approval) -> None:
        moves = self._plan(request, check_other_member=True).all_moves
        check_gains(moves)
        if not approval.overrides and (grown := _since_accepted(request, moves)):
            message = "This is more than was accepted. Override it with a reason, or reject it."
            raise Refusal("grown_since_accepted", message, grown)
        if not approval.overrides and (found := breaches(moves, approval.at)):
            message = "This would go over a margin limit. Override it with a reason, or reject it."
            raise Refusal("over_limit", message, [breach.message for breach in found])
        book(moves, stamp=approval.user.stamp(approval.at), request=request)

    def _check_taker_may_gain(self, request: Request, lines: list[Line]) -> None:
        try:
            moves = plan(_asker(request), lines, check_other_member=True).all_moves
        except Refusal:
            return  # The cause would tell what the other member holds. Approval meets it again.
        check_gains(moves, only=[_taker(request)])

    def _size(self, request: Request) -> Size:
        """What would move now. With no check of the other member, its accounts stay unknown."""
        try:
            return size_of(self._plan(request, check_other_member=False).all_moves)
        except Refusal:
            return {}

    def _plan_for(self, request: Request, viewer: User) -> Plan:
        in_sight = set(Member.objects.visible_to(viewer))
        sees_source, sees_destination = request.member in in_sight, _taker(request) in in_sight
        if sees_destination:
            self._check_destinations(request, self.lines_of(request))
        try:
            return self._plan(request, check_other_member=sees_destination)
        except Refusal:
            if sees_source:
                raise
            # The cause would tell what the other member holds.
            message = f"Member {request.member} can no longer give what it offered."
            raise Refusal("no_longer_held", message) from None

    def _plan(self, request: Request, *, check_other_member: bool) -> Plan:
        lines = self.lines_of(request)
        planned = plan(_asker(request), lines, check_other_member=check_other_member)
        if planned.day != request.day:
            message = f"{request} is for {request.day}, and the open day is {planned.day}."
            raise Refusal("not_the_open_day", message)
        return planned

    def _check_destinations(self, request: Request, lines: list[Line]) -> None:
        sources = _by_code(_asker(request), {line.from_account for line in lines})
        destinations = _by_code(_taker(request), {line.to_account for line in lines})
        faults = {}
        for index, line in enumerate(lines):
            source, destination = sources[line.from_account], destinations.get(line.to_account)
            try:
                check_destination(source, destination, line)
            except Refusal as refusal:
                faults[index] = refusal
        if faults:
            raise BadLines(faults)


@register
class GiveUp(MoveKind):
    code, title, form_number = "give_up", "Trade give-up", "16.4"
    form_route = "new-give-up"
    purpose = "Move today's trades, whole or split, to other accounts or another member."
    line_class = TradeLine
    columns = ("instrument", "trade_id", "side", "quantity")

    def describe(self, line: TradeLine) -> str:
        return f"{line.side.capitalize()} {line.quantity:,} {line.instrument}"


@register
class PositionTransfer(MoveKind):
    code, title, form_number = "position_transfer", "Position transfer", "16.5"
    form_route = "new-transfer"
    purpose = "Move carried futures at the previous settlement price, or options with no cash."
    line_class = PositionLine
    columns = ("instrument", "quantity", "direction")

    def describe(self, line: PositionLine) -> str:
        return f"{line.direction.capitalize()} {line.quantity:,} {line.instrument}"


@register
class PortfolioTransfer(MoveKind):
    code, title, form_number = "portfolio_transfer", "Portfolio transfer", "16.6"
    form_route = "new-portfolio-transfer"
    purpose = "Move all that an account holds."
    line_class = PortfolioLine

    def describe(self, line: PortfolioLine) -> str:
        return "Everything"


def kind_for(line: Line) -> Kind:
    kinds = all_kinds().values()
    return next(k for k in kinds if isinstance(k, MoveKind) and k.line_class is type(line))


def _since_accepted(request: Request, moves: Sequence[Move]) -> list[str]:
    if "accepted" not in request.details:
        return []
    grown = growth(request.details["accepted"], size_of(moves))
    return [f"Since {request.counterparty} accepted it, {each}." for each in grown]


def _asker(request: Request) -> Member:
    assert request.member is not None
    return request.member


def _taker(request: Request) -> Member:
    return request.counterparty or _asker(request)


def _by_code(member: Member, codes: set[str]) -> dict[str, Account]:
    found = member.accounts.filter(code__in=codes).select_related("member")
    return {account.code: account for account in found}
