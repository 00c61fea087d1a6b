"""Why a command is rejected, a trade flagged or an order cancelled: stable codes, with causes."""

from typing import Final

REJECTIONS: Final = {
    "unknown_product": "The product is not defined.",
    "unknown_instrument": "The instrument is not listed.",
    "unknown_member": "The member is not known to the market.",
    "unknown_order": "No such order is working.",
    "market_pre_open": "The market is in pre-open, when orders can only be cancelled.",
    "market_halted": "Trading in the instrument is halted.",
    "market_closed": "The instrument is closed.",
    "no_reference_price": "The instrument has no previous settlement or base price.",
    "member_blocked": "The member's new orders have been stopped.",
    "reduce_only": "The member may only reduce positions, and this order could do more.",
    "invalid_side": "The side must be buy or sell.",
    "invalid_type": "The order type is unknown, or not offered in this instrument.",
    "invalid_validity": "The validity is unknown, or does not go with this order.",
    "invalid_quantity": "The quantity must be at least one lot.",
    "invalid_display": "Only an order that can rest has a display size, of at least one lot.",
    "invalid_expiry": "GTD needs a date and GTT a time, not yet past; other orders take neither.",
    "invalid_price": "The price or trigger is too large.",
    "price_required": "A limit order needs a price.",
    "price_not_allowed": "This type of order takes no price.",
    "trigger_required": "A stop order needs a trigger.",
    "trigger_not_allowed": "Only a waiting stop order has a trigger.",
    "max_order_size": "The quantity is above the product's maximum order size.",
    "outside_band": "The price is outside the price band.",
    "order_volume": "The quantity is above the protection limit for one order.",
    "order_turnover": "The value is above the protection limit for one order.",
    "better_than_opposite": "The price is too far through the best price on the other side.",
    "worse_than_same": "The price is too far behind the best price on its own side.",
    "open_volume": "Working orders would exceed the protection limit on their quantity.",
    "open_turnover": "Working orders would exceed the protection limit on their value.",
    "no_usd_rate": "A turnover limit is set, and the product has no USD rate to check it with.",
    "invalid_setting": "A value in the command is out of range, or at odds with an earlier one.",
    "not_closed": "The instrument has not closed.",
    "day_not_later": "The new day must come after the current one.",
    "margin_limit": "The order could take the member over its margin limit.",
    "clearer_collateral": "The clearing member's collateral does not cover the order.",
    "clearer_limit": "The order could take the clearing member over its margin limit.",
    "no_margin_rate": "The order's margin cannot be checked, as its currency has no spot rate.",
    "no_risk_array": "The order's margin cannot be checked, as the series is not yet valued.",
    "invalid_premium": "An option's price and trigger are at least one tick.",
}

FLAGS: Final = {
    "net_volume": "The net position is above the protection limit on its quantity.",
    "net_turnover": "The net position is above the protection limit on its value.",
}

EXPIRIES: Final = {
    "day_ended": "The trading day ended.",
    "date_reached": "The order's last day ended.",
    "time_reached": "The order's time ran out.",
    "instrument_expired": "The instrument's last trading day ended.",
    "not_crossed": "No market-on-close order was left to trade with.",
}

CANCELLATIONS: Final = EXPIRIES | {
    "requested": "It was cancelled on request.",
    "cancel_all": "It was cancelled with others, on request.",
    "by_staff": "The exchange's staff cancelled it.",
    "no_liquidity": "Nothing more was on offer inside the price band.",
    "fill_and_kill": "The rest could not trade at once.",
    "fill_or_kill": "The whole quantity could not trade at once.",
    "outside_band": "Its price is outside the price band.",
    "self_trade": "It would have traded with its own account.",
    "convention_changed": "The product's spread convention changed.",
    "reduce_only": "The member may only reduce positions, and it could have done more.",
    "over_margin": "It no longer fits the margin limit or the collateral.",
}
