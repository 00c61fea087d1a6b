"""The routes by which one person does change what the walk counts as money, and why they may.

A name stands for the page and for the route of the API alike. A page's button follows its name.
"""

ANYBODY = {
    "requests/<int:id>/approve/": "This is the second person.",
    "instruments/new/": "A listing holds no lots, and cannot replace one that has traded.",
    "api/v1/instruments/": "The same.",
    "instruments/<instrument:name>/delist/": "It never traded, and listing it by name undoes it.",
    "busts/<int:pk>/ask-for-documents/": "It only marks the other side as told.",
    "busts/<int:pk>/ ask_for_documents": "The same.",
    "risk/members/<slug:code>/stop/": "A stop cannot wait, and lifting the house's takes two.",
    "risk/members/<slug:code>/limit/": "Nor can a lower limit. Raising the house's takes two.",
    "members/<slug:code>/suspend/": "It is a stop, and reinstating takes two.",
    "members/<slug:code>/resign/": "The member holds nothing and owes nothing.",
}
MEMBERS = {
    "auctions/<int:pk>/bid/": "A clearing member decides what it offers, and two staff award it.",
    "auctions/<int:pk>/withdraw-bid/": "The same.",
    "give-ups/": "A trading member splits its own trades among its own accounts.",
    "give-ups/new/": "The same.",
    "give-ups/file/": "The same.",
    "average-prices/": "It does so with a group of them, at their average price.",
    "average-prices/new/": "The same.",
    "average-prices/file/": "The same.",
    "average-prices/allocate/": "The same.",
    "average-prices/<int:pk>/allocate/": "The same.",
    "average-prices/<int:pk>/undo/": "Or takes them back.",
    "busts/": "A member asks for a bust at its own cost, and two staff decide it.",
    "busts/new/": "The same.",
    "busts/<int:pk>/agree/": "The side that gained gives up its own gain.",
    "busts/<int:pk>/ agree": "The same.",
    "busts/<int:pk>/decline/": "Or keeps it.",
    "busts/<int:pk>/ decline": "The same.",
    "exercises/declines/": "A holder decides whether to exercise its own options.",
    "exercises/declines/new/": "The same.",
    "exercises/declines/withdraw/": "The same.",
    "risk/members/<slug:code>/lift/": "A clearing member decides what risk it takes on.",
}
_ORDERS = "Only the matching worker carries it out. Members trade, and staff can only cancel."
_LOGGING_IN = "It needs a password or a code in hand, and concerns only that login."
NOT_WALKED = {
    **dict.fromkeys(
        (
            *("orders/", "orders/<int:pk>/amend/", "orders/<int:pk>/cancel/", "orders/cancel-all/"),
            *("orders/batch/", "trading/orders/new/", "trading/orders/cancel/"),
            *("trading/orders/<int:pk>/amend/", "trading/orders/<int:pk>/cancel/"),
        ),
        _ORDERS,
    ),
    **dict.fromkeys(
        (
            *("login/", "login/code/", "login/link/<slug:secret>/", "logout/"),
            *("me/totp/", "me/totp/codes/", "me/totp/remove/"),
        ),
        _LOGGING_IN,
    ),
    **dict.fromkeys(
        ("risk/accounts/<int:pk>/square-off/", "risk/members/<slug:code>/square-off/"),
        "It needs the matching worker. tests/margin/live/test_house.py has staff's take two.",
    ),
    "defaults/<int:pk>/close-out/": "It needs a market. Its own test shows that it takes two.",
    "run/start/": "It queues the run that the scheduler would, and gives it no figure.",
}


def is_among(route, exemptions):
    return route in exemptions or route.removeprefix("api/v1/") in exemptions
