"""Every route, as every kind of user and as nobody. The table is the modules in `routes/`."""

import json
import pkgutil
from contextlib import contextmanager
from importlib import import_module
from urllib.parse import urlsplit

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from accounts.models import USE_ACCOUNT, Account, Grant
from members.roles import GRANTED_ROLES
from tests.access import routes as table
from tests.access.cast import USERS
from tests.clients import Api
from tests.fixtures import everything_stored
from tests.web.reading import find

AREAS = [module.name for module in pkgutil.iter_modules(table.__path__)]


def routes_of(area, book):
    return import_module(f"{table.__name__}.{area}").routes(book)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def fetch(client, route, query=""):
    if route.body is None:
        response = client.get(route.url + query)
    else:
        response = client.post(route.url, json.dumps(route.body), "application/json")
    response.getvalue()
    return response


def clients_of(who, login):
    pages = login(*USERS[who])
    if USERS[who][0] in GRANTED_ROLES:
        account = Account.objects.get(member__code="1001", code="H1")
        Grant.objects.assign_perm(USE_ACCOUNT, pages.user, account)
    return pages, Api(pages.user)


def handlers(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from handlers(pattern.url_patterns)
        elif hasattr(pattern.callback, "cls") and not hasattr(pattern.callback.cls, "serve_public"):
            view = pattern.callback.cls
            yield from ((pattern.callback, m) for m in ("get", "post") if hasattr(view, m))
        else:
            yield pattern.callback, "get"


def test_the_table_has_every_route(book):
    in_table = set()
    for area in AREAS:
        with undone():
            for route in routes_of(area, book):
                view = resolve(urlsplit(route.url).path).func
                in_table.add((view, "get" if route.body is None else "post"))
    missing = set(handlers(get_resolver().url_patterns)) - in_table
    assert [(getattr(view, "view_class", view), method) for view, method in missing] == []


@pytest.mark.parametrize("area", AREAS)
def test_a_stranger_is_turned_away(book, area):
    for route in routes_of(area, book):
        for response in (fetch(Client(), route), Client().post(route.url)):
            if route.is_api:
                assert response.status_code == 401, route.url
            elif not route.is_public:
                assert response.status_code == 302, route.url
                assert response.url.startswith("/login/?next="), route.url


@pytest.fixture
def bare_refusals(settings, tmp_path):
    """Drawing the menu around thousands of refusals would take a third of the walk's time."""
    for name in ("403.html", "404.html"):
        (tmp_path / name).write_text("Refused")
    (engine,) = settings.TEMPLATES
    settings.TEMPLATES = [engine | {"DIRS": [tmp_path, *engine["DIRS"]]}]


@pytest.mark.parametrize("area", AREAS)
def test_each_user_gets_what_the_table_says(book, login, bare_refusals, area):
    routes, wrong = [route for route in routes_of(area, book) if not route.is_public], []
    tried_every_way = set()
    for who in USERS:
        pages, api = clients_of(who, login)
        for route in routes:
            client, expected = api if route.is_api else pages, route.refusal_for(who)
            with undone():
                statuses = {fetch(client, route).status_code}
                if expected and not route.is_api and (route.url, expected) not in tried_every_way:
                    tried_every_way.add((route.url, expected))
                    statuses.add(fetch(client, route, "?export=csv").status_code)
                    statuses |= {client.post(route.url).status_code} - {405}
            success = {422} if route.is_refused else {202} if route.is_lodged else {200, 201}
            if not statuses <= ({expected} if expected else success):
                wrong.append(f"{who}: {route.url} gave {statuses}, not {expected or 200}")
    assert wrong == []


@pytest.mark.parametrize("area", AREAS)
def test_pages_load_nothing_inline_or_from_elsewhere(book, login, area):
    clients = {who: clients_of(who, login)[0] for who in USERS}
    for route in routes_of(area, book):
        if route.is_api or route.is_public:
            continue
        response = fetch(clients[min(route.admitted)], route)
        assert "default-src 'none'; script-src 'self'" in response["Content-Security-Policy"]
        assert "no-store" in response["Cache-Control"]
        if response["Content-Type"].startswith("text/html") and not response.streaming:
            assert not find(response, "//style | //*[@style] | //script[not(@src)]"), route.url
            assert not find(response, "//@src[contains(., '//')] | //@href[contains(., '//')]")


@pytest.mark.parametrize("who", ["auditor", "cm", "tm super admin", "limited trader"])
def test_the_menu_offers_only_what_opens(book, login, who):
    client = clients_of(who, login)[0]
    links = find(client.get("/"), "//nav//li//@href")
    assert len(links) > 1
    assert {client.get(link).status_code for link in links} == {200}


def test_the_auditor_can_write_to_nothing_but_its_own_login(book, login):
    own = ("/password/", "/me/", "/notifications/")
    pages, api = clients_of("auditor", login)
    for area in AREAS:
        with undone():
            routes = routes_of(area, book)
            before = everything_stored()
            for route in routes:
                if route.is_public or any(part in route.url for part in own):
                    continue
                client = api if route.is_api else pages
                assert client.post(route.url).status_code in (403, 405), route.url
            assert {**everything_stored(), "Session": [], "Login": []} == {
                **before,
                "Session": [],
                "Login": [],
            }
