from tests.access.cast import STAFF, Route

SWITCHING = {"clearing", "risk"}


def routes(book):
    reading = ("/controls/", "/api/v1/controls/", "/api/v1/controls/changes/")
    return [
        *(Route(url, STAFF) for url in reading),
        *(Route(f"/controls/hold-unusual/{state}/", SWITCHING) for state in ("on", "off")),
        Route("/api/v1/controls/hold-unusual/switch/", SWITCHING, body={"is_on": True}),
    ]
