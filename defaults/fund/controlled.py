"""What moves the fund's money, and so can take a second person."""

from core.controlled import Arguments, Controlled
from core.permissions import Permission
from defaults.fund.services import call_sizing, set_house_share, undo_sizing


def _links(asked: Arguments) -> list[tuple[str, str]]:
    return [("The sizing", asked["sizing"].get_absolute_url())]


CALL_SIZING = Controlled(
    "fund_call",
    "Call of the default fund",
    call_sizing,
    Permission.MANAGE_RISK,
    summary="{sizing}",
    links=_links,
)
UNDO_SIZING = Controlled(
    "fund_undoing",
    "Undoing of a sizing",
    undo_sizing,
    Permission.MANAGE_RISK,
    summary="{sizing}",
    links=_links,
)
SET_HOUSE_SHARE = Controlled(
    "fund_house_share",
    "House's share of the fund",
    set_house_share,
    Permission.MANAGE_RISK,
    summary="{amount_usd} USD",
)
