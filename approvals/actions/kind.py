"""The request that stands in for a controlled service until a second person decides."""

from contextlib import AbstractContextManager
from typing import Any

from approvals.actions.trial import CHANGE_COLUMNS, Trial, carried_out, tried
from approvals.kinds import Approval, Kind, register
from approvals.models import Request
from core import clock
from core.controlled import Controlled
from core.exports import Sheet
from core.locks import Lock, is_held
from core.long_work import beside_market
from core.permissions import Permission
from core.refusals import Refusal
from members.models import User


class ActionKind(Kind):
    action: Controlled[Any]
    seen_with = Permission.VIEW_HOUSE

    def summary(self, request: Request) -> str:
        return request.details["summary"]

    def fields(self, request: Request) -> list[tuple[str, str]]:
        fields = [(label, text) for label, text in request.details["fields"]]
        # The page and the PDF give the request's own day already.
        fields = [field for field in fields if field != ("Day", str(request.day))]
        if request.details["warnings"] and not request.is_pending:
            fields.append(("Warned when asked", " ".join(request.details["warnings"])))
        return fields

    def logged(self, request: Request) -> dict[str, str]:
        return dict(request.details["fields"]) or {"summary": request.details["summary"]}

    def lines(self, request: Request) -> Sheet | None:
        columns, rows = request.details["columns"], request.details["lines"]
        return Sheet("lines", columns, rows) if rows else None

    def links(self, request: Request) -> list[tuple[str, str]]:
        return [(label, path) for label, path in request.details["links"]]

    def effect(self, request: Request, viewer: User) -> Sheet:
        return self.foresee(request, viewer)[0]

    def foresee(self, request: Request, viewer: User) -> tuple[Sheet, list[str]]:
        details = request.details
        # A trial would wait for the whole of a run.
        if self.action.is_slow or is_held(Lock.RUN):
            return Sheet("effect", CHANGE_COLUMNS, details["changes"]), details["warnings"]
        trial = tried(self.action, details["arguments"], self._asker(request), clock.now())
        _check_fresh(request, trial)
        return Sheet("effect", CHANGE_COLUMNS, trial.changes()), trial.warnings

    def approving(self) -> AbstractContextManager[None]:
        return beside_market() if self.action.is_long_work else super().approving()

    def carry_out(self, request: Request, approval: Approval) -> None:
        arguments = request.details["arguments"]
        _check_fresh(
            request, carried_out(self.action, arguments, self._asker(request), approval.at)
        )

    def _asker(self, request: Request) -> User:
        asker = User.objects.get(pk=request.asked_by_id)
        if not asker.can(self.asked_with):
            message = f"{asker.code}, who asked for it, is no longer allowed to. Ask again."
            raise Refusal("asker_not_allowed", message)
        return asker


def register_action(action: Controlled[Any]) -> None:
    terms = {
        "action": action,
        "code": action.code,
        "title": action.title,
        "holds_run": action.holds_run,
    }
    permissions = {
        "asked_with": action.permission,
        "decided_with": action.approved_with or action.permission,
    }
    register(type("ActionKind", (ActionKind,), terms | permissions))


def _check_fresh(request: Request, trial: Trial) -> None:
    if not trial.entries:
        raise Refusal("request_stale", "It would now change nothing. Reject or withdraw it.")
    if trial.footing != request.details["footing"]:
        message = (
            f"What {request} would replace has changed since it was asked for. "
            "Reject or withdraw it, and ask again if it is still right."
        )
        raise Refusal("request_stale", message)
