from tests.access.cast import ANY_BOOK, OWN_BOOK, SEEING_POSITIONS, TRADERS, Route


def routes(book):
    trades, positions = ANY_BOOK | TRADERS, ANY_BOOK | SEEING_POSITIONS
    other_side = {"other cm", "other tm super admin"}
    return [
        Route("/api/v1/positions/", positions),
        *(
            route
            for root in ("/", "/api/v1/")
            for route in (
                Route(f"{root}trades/", trades),
                Route(f"{root}trades/G2/", OWN_BOOK | TRADERS | other_side, trades),
                Route(f"{root}trades/G3/", OWN_BOOK | {"super trader"} | other_side, trades),
                Route(f"{root}positions/open/", positions),
            )
        ),
    ]
