"""With the control on, no write route lets one person move money or margin."""

import pytest
from django.db import connection
from django.urls import get_resolver, path

from contracts.api.market_data import ClosingSpot
from contracts.web.market_data import PriceEntryPage
from tests.access.test_routes import AREAS, bare_refusals, routes_of, undone
from tests.approvals.controls import turn_on
from tests.controls import exemptions
from tests.controls.exemptions import is_among
from tests.controls.inputs import INPUTS
from tests.controls.money import BOOKKEEPING, HARMLESS
from tests.controls.walk import Walk, cases_in, write_routes

__all__ = ["bare_refusals"]


def faults_in(area, book, login, *only):
    cases = [case for case in cases_in(routes_of(area, book)) if not only or case.route in only]
    turn_on()
    return Walk(book, login).faults(cases)


def left_out(book, routes):
    walked = set()
    for area in AREAS:
        with undone():
            walked |= {case.route for case in cases_in(routes_of(area, book))}
    return [
        each for each in routes if each not in walked and not is_among(each, exemptions.NOT_WALKED)
    ]


@pytest.mark.parametrize("area", AREAS)
def test_nobody_alone_moves_money_and_approval_does(book, login, bare_refusals, area):
    if faults := faults_in(area, book, login):
        pytest.fail("\n".join(faults))


def test_the_walk_has_every_write_route_and_would_miss_a_new_one(book):
    new = path("run/another-price/", PriceEntryPage.as_view())
    routes = write_routes([*get_resolver().url_patterns, new])
    assert left_out(book, routes) == ["run/another-price/"]


def test_the_lists_name_only_what_exists(db):
    routes = {name for each in write_routes() for name in (each, each.removeprefix("api/v1/"))}
    lists = (exemptions.ANYBODY, exemptions.MEMBERS, exemptions.NOT_WALKED, INPUTS)
    named = {name.split()[0] for each in lists for name in each}
    assert named - routes == set()
    assert (HARMLESS | BOOKKEEPING) - set(connection.introspection.table_names()) == set()


@pytest.mark.parametrize(
    ("view", "area", "route", "table"),
    [
        (PriceEntryPage, "settlement", "run/price/", "contracts_enteredprice"),
        (ClosingSpot, "reference", "api/v1/rates/closing-spot/", "contracts_spotrate"),
    ],
)
def test_the_walk_fails_when_a_wrap_is_removed(book, login, monkeypatch, view, area, route, table):
    def unwrapped(self, **arguments):
        return self.controlled.call(arguments, self.user, self.stamp().at)

    monkeypatch.setattr(view, "act", unwrapped)
    faults = faults_in(area, book, login, route)
    assert len(faults) == 3  # clearing, market, and the user with every role
    assert all("one person changed" in fault and table in fault for fault in faults)


def test_the_walk_fails_for_input_that_does_nothing(book, login, monkeypatch):
    monkeypatch.setitem(INPUTS, "run/price/", {"price": "not a price"})
    faults = faults_in("settlement", book, login, "run/price/")
    assert faults
    assert all(fault.startswith("not shown to work") for fault in faults)
