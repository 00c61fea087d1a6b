"""The changes to margin parameters that can take a second person."""

from core.controlled import Controlled
from core.permissions import Permission
from margin.changes import change_parameters, set_credit

CHANGE_PARAMETERS = Controlled(
    "margin_parameters",
    "Change of margin",
    change_parameters,
    Permission.MANAGE_RISK,
    summary="{product} from {effective_from}",
    day="effective_from",
)
SET_CREDIT = Controlled(
    "margin_credit",
    "Credit between products",
    set_credit,
    Permission.MANAGE_RISK,
    summary="{first} against {second}: {percent}% from {effective_from}",
    day="effective_from",
    labels={
        "first": "Product",
        "second": "Against",
        "first_lots": "Lots of the product",
        "second_lots": "Lots against them",
    },
)
