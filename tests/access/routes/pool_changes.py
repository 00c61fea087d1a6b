from accounts.models import CategoryChange
from members.models import ClearerChange
from tests.access.cast import ANY_BOOK, OPERATIONS, Route
from tests.margin.pool_changes.changing import LATER, change_category, change_clearer

TRADERS_RISK = {"tm", "tm super admin", "sibling tm", "other tm super admin"}
OWN = OPERATIONS | {"tm", "tm super admin"}


def routes(book):
    book.load("members", "1002,Leaving,trading,3001")
    change_clearer(book, member="1002")
    change_category(book)
    ids = {"clearer": ClearerChange.objects.get().pk, "category": CategoryChange.objects.get().pk}
    asked = {"member": "1001", "effective_from": LATER}
    bodies = {
        "clearer": asked | {"cleared_by": "7001"},
        "category": asked | {"account": "H2", "category": "segregated"},
    }
    return [
        route
        for what, pk in ids.items()
        for route in (
            Route(f"/{what}-changes/", ANY_BOOK),
            Route(f"/api/v1/{what}-changes/", ANY_BOOK),
            Route(f"/{what}-changes/new/", OPERATIONS | TRADERS_RISK),
            Route(f"/api/v1/{what}-changes/", OWN, body=bodies[what]),
            Route(f"/{what}-changes/{pk}/call-off/", {"clearing"}),
            Route(f"/api/v1/{what}-changes/{pk}/call-off/", {"clearing"}, body={"reason": "No"}),
        )
    ]
