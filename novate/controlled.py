"""Loading an uploaded file, for each kind that moves money or margin and can take two people."""

from datetime import date
from typing import Any

from django.urls import reverse

from contracts.days import current_day
from core.audit_log import Stamp
from core.controlled import Arguments, Controlled
from core.loading import Outcome
from core.models import Upload
from core.permissions import Permission
from novate.unloading import controlled as _unloading  # noqa: F401  Declares its own.

_PRICES, _RUN = Permission.ENTER_PRICES, Permission.RUN_SETTLEMENT


def _load(*, upload: Upload, stamp: Stamp) -> Outcome:
    # Every process reads the kinds of request, and only these two steps need the file reader.
    from novate.office.uploads import load_upload

    load_upload(upload=upload, stamp=stamp)
    return Outcome(notes=upload.findings["notes"])


def _shown(asked: Arguments) -> Arguments:
    from novate.office.uploads import for_approver

    return for_approver(asked["upload"])


def _open_day(asked: Arguments) -> date | None:
    return current_day()


def _links(asked: Arguments) -> list[tuple[str, str]]:
    return [("The upload", reverse("upload", args=[asked["upload"].pk]))]


def _upload(code: str, what: str, permission: Permission, **terms: Any) -> Controlled[Outcome]:
    terms = {"summary": "{file}: {rows}", "shown": _shown, "links": _links, **terms}
    terms["is_long_work"] = True
    title = f"Upload of {what}"
    return Controlled(f"{code}_upload", title, _load, permission, is_slow=True, **terms)


_FOR_THE_RUN: dict[str, Any] = {"day": _open_day, "holds_run": True}

UPLOADS = {
    "trades": _upload("trades", "trades", _RUN, **_FOR_THE_RUN),
    "positions": _upload("positions", "opening positions", _RUN),
    "prices": _upload("prices", "prices", _PRICES, **_FOR_THE_RUN),
    "volatilities": _upload("volatilities", "volatilities", _PRICES, **_FOR_THE_RUN),
    "quotes": _upload("quotes", "closing quotes", _PRICES, **_FOR_THE_RUN),
    "spot": _upload("spot", "spot rates", _PRICES, **_FOR_THE_RUN),
    "rbi": _upload("rbi", "RBI rates", _PRICES, **_FOR_THE_RUN),
    "instruments": _upload("instruments", "instruments", _PRICES, **_FOR_THE_RUN),
    "products": _upload("products", "products", _PRICES, **_FOR_THE_RUN),
    "bank": _upload("bank", "a bank statement", Permission.APPROVE_COLLATERAL),
    "base-prices": _upload("base-prices", "base prices", _PRICES),
    "bank-accounts": _upload(
        "bank-accounts", "bank accounts", Permission.APPROVE_COLLATERAL, always=True
    ),
    "default-fund": _upload("default-fund", "fund balances", Permission.MANAGE_RISK, always=True),
    "holidays": _upload("holidays", "holidays", _PRICES),
    "hours": _upload("hours", "trading hours", _PRICES),
}
PRODUCTS_AND_MARGIN = _upload(
    "products_and_margin",
    "products with margin",
    _PRICES,
    approved_with=Permission.MANAGE_RISK,
    links=lambda asked: [],  # Risk staff cannot open uploads of products.
    **_FOR_THE_RUN,
)
