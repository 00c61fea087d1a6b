"""Every route, as every kind of user."""

import pytest
from django.urls import URLResolver, get_resolver, resolve

from tests.fixtures import everything_stored
from tests.web.book import DAY, FIRST_DAY, GOLD, STATEMENT, variation_url
from tests.web.reading import csv_rows, find, rows, text, texts

# A role and its member. 3001 clears 1001 and 50002, and 7001 is a stranger to all three.
USERS = {
    "clearing": ("CLEARING", ""),
    "market": ("MARKET", ""),
    "risk": ("RISK", ""),
    "auditor": ("AUDITOR", ""),
    "cm": ("CRU", "3001"),
    "cm super admin": ("SA", "3001"),
    "cm admin": ("MA", "3001"),
    "other cm": ("CRU", "7001"),
    "tm": ("TRU", "1001"),
    "sibling tm": ("TRU", "50002"),
    "super trader": ("TSU", "1001"),
    "trader": ("TU", "1001"),
    "limited trader": ("TULA", "1001"),
}
EVERYONE = set(USERS)
STAFF = {"clearing", "market", "risk", "auditor"}
PRICERS = {"clearing", "market"}
OWN_CM = STAFF | {"cm", "cm super admin"}
ANY_CM = OWN_CM | {"other cm"}
BOOK = ANY_CM | {"tm", "sibling tm"}
PUBLIC_ROUTES = {"login", "logout", "healthz"}


def routes():
    """For each address: who gets the page, and who may ask for one like it. The rest get 403."""
    return {
        "/": (EVERYONE, EVERYONE),
        "/password/": (EVERYONE, EVERYONE),
        "/prices/": (EVERYONE, EVERYONE),
        f"/prices/{DAY}/{GOLD}/": (STAFF, STAFF),
        "/run/": (STAFF, STAFF),
        "/runs/": (STAFF, STAFF),
        f"/runs/{DAY}/": (STAFF, STAFF),
        "/run/start/": ({"clearing"}, {"clearing"}),
        "/run/close/": ({"clearing"}, {"clearing"}),
        **{f"/run/{entry}/": (PRICERS, PRICERS) for entry in ("price", "spot", "rbi", "no-rbi")},
        "/products/": (STAFF, STAFF),
        "/products/DG/": (STAFF, STAFF),
        "/products/new/": (PRICERS, PRICERS),
        "/products/DG/terms/": (PRICERS, PRICERS),
        "/positions/": (BOOK, BOOK),
        variation_url("1001", "H1", GOLD): (OWN_CM | {"tm"}, BOOK),
        "/obligations/": (ANY_CM, ANY_CM),
        "/statements/": (ANY_CM, ANY_CM),
        **{STATEMENT + file: (OWN_CM, BOOK) for file in ("", "csv/", "xlsx/", "pdf/")},
    }


def route_names(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from route_names(pattern.url_patterns)
        else:
            yield pattern.name


def test_the_table_has_every_route(book):
    in_table = {resolve(url).url_name for url in routes()}
    assert in_table | PUBLIC_ROUTES == set(route_names(get_resolver().url_patterns))


def test_every_route_needs_a_login(book, client):
    for url in routes():
        for response in (client.get(url), client.post(url)):
            assert (response.status_code, response.url) == (302, f"/login/?next={url}")


@pytest.mark.parametrize("who", USERS)
def test_each_user_gets_what_the_table_says(book, login, who):
    client = login(*USERS[who])
    for url, (admitted, may_ask) in routes().items():
        expected = 200 if who in admitted else 404 if who in may_ask else 403
        for query in ("", "?export=csv"):
            response = client.get(url + query)
            response.getvalue()
            assert response.status_code == expected, url + query
        if expected == 403:
            assert client.post(url).status_code == 403, url


def test_the_auditor_can_change_nothing(book, login):
    auditor = login("AUDITOR")
    fields = {"day": "2016-07-13", "instrument": GOLD, "price": "1", "reason": "Because"}
    before = everything_stored()
    statuses = {auditor.post(url, fields).status_code for url in routes() if url != "/password/"}
    assert statuses == {403, 405}
    assert everything_stored() == before
    for url in ("/run/", "/products/", "/products/DG/"):
        assert not find(auditor.get(url), "//main//*[self::button or @class='button'][.!='Filter']")


def test_pages_load_nothing_inline_or_from_elsewhere(book, ops):
    for url in routes():
        response = ops.get(url)
        assert "default-src 'none'; script-src 'self'" in response["Content-Security-Policy"]
        assert "no-store" in response["Cache-Control"]
        if response.streaming:
            response.getvalue()
        else:
            assert not find(response, "//style | //*[@style] | //script[not(@src)]"), url
            assert not find(response, "//@src[contains(., '//')] | //@href[contains(., '//')]")


@pytest.mark.parametrize(
    ("who", "members"),
    [
        ("auditor", {"1001", "50002", "5001"}),
        ("cm", {"1001", "50002"}),
        ("other cm", {"5001"}),
        ("tm", {"1001"}),
    ],
)
def test_a_list_and_its_export_show_the_same_members(book, login, who, members):
    client = login(*USERS[who])
    assert {row[0] for row in rows(client.get("/positions/"))} == members
    assert {row[0] for row in csv_rows(client.get("/positions/?export=csv"))[1:]} == members


def test_a_clearing_member_sees_no_cash_but_its_own(book, login):
    client = login("CRU", "7001")
    obligations = client.get("/obligations/")
    assert {row[0] for row in rows(obligations)} == {"7001"}
    assert "Rounding account" not in text(obligations)
    assert {row[1] for row in rows(client.get("/statements/"))} == {"7001"}
    assert rows(client.get("/positions/?member=1001")) == []
    assert "3001" not in text(client.get("/"))


def test_another_members_statement_answers_as_one_that_does_not_exist(book, login):
    client = login("CRU", "7001")
    assert text(client.get(STATEMENT)) == text(client.get(f"/statements/3999/{DAY}/"))


def test_members_look_back_so_many_days_and_staff_further(book, login, ops, settings):
    member = login("CRU", "3001")
    addresses = [
        *(f"/{name}/?day={FIRST_DAY}" for name in ("positions", "obligations", "prices")),
        f"/positions/?day={FIRST_DAY}&export=csv",
        f"/statements/3001/{FIRST_DAY}/",
        f"/statements/3001/{FIRST_DAY}/csv/",
        variation_url("1001", "H1", GOLD, FIRST_DAY),
    ]

    def statuses(client):
        responses = [client.get(url) for url in addresses]
        assert all(response.getvalue() for response in responses)
        return {response.status_code for response in responses}

    settings.NOVATE_HISTORY_DAYS = 3  # The 11th, the 12th and the open day.
    assert statuses(member) == {200}
    settings.NOVATE_HISTORY_DAYS = 2
    assert (statuses(member), statuses(ops)) == ({404}, {200})
    assert "within the last 2 days" in text(member.get(addresses[0]))
    assert [row[0] for row in rows(member.get("/statements/"))] == [DAY]


@pytest.mark.parametrize(
    ("who", "entries"),
    [
        ("trader", "Home, Settlement prices"),
        ("tm", "Home, Settlement prices, Positions"),
        ("cm", "Home, Settlement prices, Positions, Obligations, Statements"),
    ],
)
def test_the_menu_offers_only_what_opens(login, who, entries):
    assert ", ".join(texts(login(*USERS[who]).get("/"), "//nav//li")) == entries


def test_a_new_home_explains_its_empty_pages(ops):
    for url in ("/", "/prices/", "/positions/", "/obligations/", "/runs/"):
        assert "No day has been settled yet" in text(ops.get(url))
    assert "The first statement appears" in text(ops.get("/statements/"))
    assert "no business day to settle yet" in text(ops.get("/run/"))
