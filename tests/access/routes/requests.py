from approvals import services
from clearing.moves.lines import PositionLine
from clearing.moves.services import ask_for_moves
from core import clock
from tests.access.cast import (
    ADMINS,
    ANY_BOOK,
    EVERYONE,
    OPERATIONS,
    OWN_BOOK,
    Route,
)
from tests.web.book import GOLD

READERS = ANY_BOOK | ADMINS
ASKERS = OPERATIONS | {"tm", "tm super admin"}
TAKERS = OPERATIONS | {"other tm super admin"}
BOTH_SIDES = OWN_BOOK | {"other cm", "other tm super admin"}
OUTSIDERS = READERS - BOTH_SIDES


def transfer_to_5001(book):
    asker = book.user("TRU", "1001")
    ends = {"from_account": "H1", "to_member": "5001", "to_account": "H1"}
    line = PositionLine(instrument=GOLD, direction="long", quantity=1, **ends)
    return ask_for_moves(member=asker.member, lines=[line], user=asker, now=clock.now()).requests[0]


def routes(book):
    asked, accepted = transfer_to_5001(book), transfer_to_5001(book)
    services.accept(request=accepted, user=book.user("TRU", "5001"), now=clock.now())
    lists = ("/requests/", "/requests/waiting/")
    one, api, reason = f"/requests/{asked.pk}/", "/api/v1", {"reason": "A test"}
    return [
        *(Route(url, READERS) for url in (*lists, "/requests/new/", *(api + u for u in lists))),
        *(Route(one + part, BOTH_SIDES, OUTSIDERS) for part in ("", "pdf/", "decision/")),
        *(Route(api + one + part, BOTH_SIDES, OUTSIDERS) for part in ("", "pdf/")),
        Route(f"{api}{one}accept/", TAKERS, OUTSIDERS, body={}),
        Route(f"{api}{one}decline/", TAKERS, OUTSIDERS, body=reason),
        Route(f"{api}{one}withdraw/", ASKERS, OUTSIDERS, body={}),
        Route(f"{api}{one}reject/", {"clearing"}, OUTSIDERS, body=reason),
        Route(f"{api}/requests/{accepted.pk}/approve/", {"clearing"}, OUTSIDERS, body={}),
        *(Route(url, EVERYONE) for url in ("/notifications/", f"{api}/notifications/")),
        Route(f"{api}/notifications/read/", EVERYONE, body={}),
    ]
