from tests.access.cast import ANY_BOOK, OPERATIONS, Route
from tests.clearing.wholesale.deals import BLOCK

OWN = OPERATIONS | {"tm", "tm super admin"}
LISTS = ("wholesale", "wholesale/sizes", "api/v1/wholesale-trades", "api/v1/wholesale-sizes")


def routes(book):
    return [
        *(Route(f"/{url}/", ANY_BOOK) for url in LISTS),
        Route("/wholesale/new/", OWN | {"sibling tm", "other tm super admin"}),
        Route("/api/v1/wholesale-trades/", OWN, body=BLOCK | {"member": "1001"}),
        Route("/wholesale/sizes/DG/", {"market"}),
        Route("/api/v1/wholesale-sizes/DG/", {"market"}, body={"block": 20}),
    ]
