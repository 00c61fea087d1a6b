"""The kinds of file that can be undone."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Model

from accounts.models import CollateralDeposit
from banking.statements.models import BankStatement
from clearing.models import Trade
from contracts.models import BasePrice, ClosingQuote, EnteredPrice, RbiRate, SpotRate, Volatility
from core.refusals import Refusal
from defaults.fund.models import StatedBalance

MOST_LISTED = 20
LONGEST_REASON = 500
CORRECTABLE = ("trades", "prices", "spot", "rbi")


@dataclass(frozen=True)
class Undoable:
    """`undo` names a function of the `Unload`, which returns what follows in sentences."""

    model: type[Model]
    undo: str

    @property
    def rows(self) -> Any:
        """Its manager, whose `standing()` are those that were not undone."""
        return self.model._default_manager


_FIGURES = "novate.unloading.figures.undo_figures"
UNDOABLE = {
    "trades": Undoable(Trade, "novate.unloading.trades.undo_trades"),
    "prices": Undoable(EnteredPrice, _FIGURES),
    "quotes": Undoable(ClosingQuote, _FIGURES),
    "base-prices": Undoable(BasePrice, _FIGURES),
    "volatilities": Undoable(Volatility, _FIGURES),
    "spot": Undoable(SpotRate, _FIGURES),
    "rbi": Undoable(RbiRate, _FIGURES),
    "collateral": Undoable(CollateralDeposit, "novate.unloading.collateral.undo_deposits"),
    "default-fund": Undoable(StatedBalance, "defaults.fund.loaders.undo_balances"),
    "bank": Undoable(BankStatement, "banking.statements.unloading.undo_statements"),
}


def first_few(lines: list[str]) -> list[str]:
    more = len(lines) - MOST_LISTED
    return lines if more <= 0 else [*lines[:MOST_LISTED], f"And {more:,} more."]


def check_reason(reason: str, *, field: str = "reason") -> None:
    if not reason.strip():
        raise Refusal("reason_needed", "Give a reason.", field=field)
    if len(reason) > LONGEST_REASON or not reason.isprintable():
        message = f"A reason is one line of at most {LONGEST_REASON} characters."
        raise Refusal("bad_reason", message, field=field)
