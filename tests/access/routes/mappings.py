from core import clock
from core.files.spec import ReadOptions
from novate.office import held_files
from novate.office.mappings import save_mapping
from novate.office.uploads import check_upload
from tests.access.cast import OPERATIONS, Route
from tests.access.routes.accounts import ANY_MANAGER, MANAGERS
from tests.access.routes.office import ACCOUNTS, SPOT, UPLOADING_STAFF


def routes(book):
    uploaders = UPLOADING_STAFF | ANY_MANAGER
    new = {"kind": "accounts", "name": "New", "set": ["category=house"]}
    found = [
        Route("/api/v1/mappings/", uploaders),
        Route("/api/v1/mappings/", ANY_MANAGER | {"clearing"}, body=new),
        Route("/api/v1/uploads/suggest/spot/", OPERATIONS, body={"text": SPOT}),
    ]
    for user, admitted in (
        (book.user("MA", "1001"), MANAGERS),
        (book.user("CLEARING"), {"clearing"}),
    ):
        how = {"kind": "accounts", "options": ReadOptions(), "user": user, "now": clock.now()}
        file = {"name": "a.csv", "content": ACCOUNTS.encode(), **how}
        saved, upload = save_mapping(name="Ours", **how).pk, check_upload(**file).pk
        held = held_files.hold(held_files.received(**file), user).pk
        found += [
            Route(f"/uploads/{upload}/map/", admitted, uploaders),
            Route(f"/uploads/held/{held}/", admitted, uploaders),
            Route(f"/uploads/mappings/{saved}/forget/", admitted, uploaders),
            Route(f"/api/v1/mappings/{saved}/forget/", admitted, uploaders, body={}),
        ]
    return found
