"""What a user's ClOrdIDs were used for: a command in the market's log, or a refused request."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from core.refusals import Refusal
from matching import orders, wire
from matching.fix import rejects, rows, terms
from matching.fix.messages import Message
from matching.fix.models import RefusedRequest
from matching.fix.tags import Tag, Type
from matching.sending import Outcome, Receipt, receipt_for
from members.models import User

# An order that is resent this long after it was first sent was meant for another market.
STALE_AFTER = timedelta(seconds=60)
NO_ANSWER, _MARKET_DOWN = "no_answer", "market_down"

# The first part gives the open day. OFFSET keeps the second to one look in an index for each name.
_USES = """
    SELECT NULL, min(date), NULL, NULL, NULL::bigint FROM contracts_businessday
    WHERE settled_at IS NULL
    UNION ALL
    SELECT name, used.* FROM unnest((SELECT string_to_array(%(names)s, chr(9)))) name, LATERAL (
        SELECT day, NULL, answer, NULL FROM matching_loggedcommand
        WHERE key = %(prefix)s::text || name
        UNION ALL
        SELECT day, code, text, order_id FROM fix_refusedrequest
        WHERE user_id = (SELECT %(user)s::integer) AND client_order_id = name OFFSET 0) used
"""


class _Use(NamedTuple):
    day: date
    outcome: Outcome
    order_id: int | None


def is_resent(request: Message) -> bool:
    return request.is_set(Tag.PossDupFlag) or request.is_set(Tag.PossResend)


def duplicate() -> Refusal:
    return Refusal(wire.ID_REUSED, "This ClOrdID has been used already.")


def as_told(request: Message, refusal: Refusal) -> Refusal:
    """A gateway that died may have left a resent request's first copy for the next worker."""
    if refusal.code == _MARKET_DOWN and is_resent(request):
        text = "The market is down, and may yet act on the first copy. Send it again."
        return Refusal(NO_ANSWER, text)
    return refusal


class Uses:
    """Of the IDs that some requests give. `refused` is for the commit that has their answers."""

    def __init__(self, user: User, requests: Iterable[Message]) -> None:
        self._user, self.day = user, date.min
        self._uses: dict[str, list[_Use]] = defaultdict(list)
        self.refused: list[RefusedRequest] = []
        given = {each.get(tag) for each in requests for tag in (Tag.ClOrdID, Tag.OrigClOrdID)}
        names = list(filter(_is_valid, given))
        asked = {
            "names": "\t".join(names),
            "prefix": wire.command_key(user.code, ""),
            "user": user.pk,
        }
        for name, day, code, text, order_id in rows.ask(_USES, asked, size=len(names)):
            if name is None:
                self.day = day or date.min
            elif code is None:
                self._uses[name].append(_logged(name, day, wire.Answer.parse(text)))
            else:
                self._uses[name].append(_Use(day, Refusal(code, text), order_id))
        for uses in self._uses.values():
            uses.sort(key=lambda use: (use.day, isinstance(use.outcome, Receipt)), reverse=True)

    def is_used(self, request: Message) -> bool:
        return any(use.day >= self.day for use in self._uses.get(request.get(Tag.ClOrdID), ()))

    def order_ids(self, name: str) -> list[int]:
        """The latest first. On another day the same ID may have named another order."""
        return [use.order_id for use in self._uses.get(name, ()) if use.order_id]

    def first_outcome(self, request: Message) -> Outcome | None:
        """Of a request that is resent. None if it is to be carried out now."""
        if not is_resent(request):
            return None
        sent, first_sent = (
            terms.moment(request, tag) for tag in (Tag.SendingTime, Tag.OrigSendingTime)
        )
        is_stale = bool(sent and first_sent and sent - first_sent > STALE_AFTER)
        if (uses := self._uses.get(request.get(Tag.ClOrdID))) and (
            is_stale or self.is_used(request)
        ):
            return uses[0].outcome
        if is_stale and request.type not in (Type.OrderCancelRequest, Type.OrderMassCancelRequest):
            seconds = STALE_AFTER.total_seconds()
            return Refusal(rejects.STALE, f"It was first sent more than {seconds:.0f} seconds ago.")
        return None

    def use_up(self, request: Message, refusal: Refusal, order_id: int | None = None) -> None:
        name = request.get(Tag.ClOrdID)
        if _is_valid(name) and not self.is_used(request):
            cause = {"code": refusal.code, "text": refusal.message, "order_id": order_id}
            row = RefusedRequest(user_id=self._user.pk, client_order_id=name, day=self.day, **cause)
            self.refused.append(row)


def _is_valid(name: str) -> bool:
    try:
        return bool(name and orders.request_id_for(name))
    except Refusal:
        return False


def _logged(name: str, day: date, answer: wire.Answer) -> _Use:
    try:
        return _Use(day, receipt_for(answer, name, is_repeat=True), answer.order_id)
    except Refusal as refusal:
        return _Use(day, refusal, answer.order_id)
