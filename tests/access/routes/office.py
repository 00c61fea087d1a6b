from core import clock
from core.files.spec import ReadOptions
from core.models import AuditEntry
from novate.office.uploads import check_upload
from tests.access.cast import EVERYONE, OPERATIONS, Route
from tests.access.routes.accounts import ANY_MANAGER, MANAGERS

ACCOUNTS = "member,code,name,category\n1001,NEW,New,house"
SPOT = "as_of,currency,usd_rate\n2016-07-13 12:00,EUR,1.1"
UPLOADING_STAFF = OPERATIONS | {"risk"}


def routes(book):
    def checked(kind, text, user):
        content, options = text.encode(), ReadOptions()
        return check_upload(
            kind=kind, name="a.csv", content=content, options=options, user=user, now=clock.now()
        ).pk

    uploaders = UPLOADING_STAFF | ANY_MANAGER
    uploads = {
        checked("accounts", ACCOUNTS, book.user("MA", "1001")): MANAGERS,
        checked("accounts", ACCOUNTS, book.user("CLEARING")): {"clearing"},
        checked("spot", SPOT, book.user("MARKET")): OPERATIONS,
    }
    kinds = {
        "trades": {"clearing"},
        "members": {"clearing"},
        "users": OPERATIONS,
        "holidays": OPERATIONS,
        "collateral": {"clearing", "risk"},
        "accounts": ANY_MANAGER | {"clearing"},
    }
    entry = f"/audit-log/{AuditEntry.objects.latest('id').pk}/"
    return [
        Route("/api-reference/", EVERYONE),
        *(Route(url, {"auditor"}) for url in ("/audit-log/", entry, "/api/v1/audit-log/")),
        Route("/uploads/", UPLOADING_STAFF),
        Route("/accounts/import/", ANY_MANAGER),
        *(Route(f"/uploads/{kind}/", admitted) for kind, admitted in kinds.items()),
        Route("/api/v1/uploads/check/spot/", OPERATIONS, body={"text": SPOT}),
        *(
            route
            for pk, admitted in uploads.items()
            for route in (
                Route(f"/uploads/{pk}/", admitted, uploaders),
                Route(f"/api/v1/uploads/{pk}/", admitted, uploaders),
                Route(f"/uploads/{pk}/file/", admitted, uploaders),
                Route(f"/api/v1/uploads/{pk}/file/", admitted, uploaders),
                Route(f"/api/v1/uploads/{pk}/confirm/", admitted, uploaders, body={}),
            )
        ),
    ]
