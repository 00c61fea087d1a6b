from core.models import Load
from tests.access.cast import OPERATIONS, Route
from tests.web.book import OPEN_DAY

UNDOING = OPERATIONS | {"risk"}
FILES = {
    "spot": (f"{OPEN_DAY} 09:00,CAD,0.77", OPERATIONS),
    "trades": (f"SLIP,{OPEN_DAY} 09:00,DG-20160928,1,1355,1001,H2,5001,H2,block", {"clearing"}),
    "collateral": (f"{OPEN_DAY},7001,segregated,AED,5", {"clearing", "risk"}),
}


def routes(book):
    found = [Route("/loads/", UNDOING), Route("/api/v1/loads/", UNDOING)]
    for kind, (row, admitted) in FILES.items():
        book.load(kind, row)
        path = f"/loads/{Load.objects.latest('id').pk}/"
        found.append(Route(path, admitted, UNDOING))
        found.append(Route(f"/api/v1{path}undo/", admitted, UNDOING, body={"reason": "A test"}))
    return found
