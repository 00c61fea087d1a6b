import pytest
from django.urls import include, path, re_path

from novate.routing import Routes


def view(request): ...


@pytest.mark.parametrize(
    ("route", "address"),
    [
        (path("", view), ""),
        (path("healthz", view), "healthz"),
        (path("trades/<int:pk>/", view), "trades/7/"),
        (path("<slug:kind>/new/", view), "members/new/"),
        (path("day-<int:number>/", view), "day-7/"),
        (re_path(r"^[ab]/$", view), "b/"),
        (path("", include([path("deep/", view)])), "deep/"),
        (path("half", include([path("way/", view)])), "halfway/"),
    ],
)
def test_every_shape_of_route_is_found(route, address):
    assert Routes([path("other/", view), route]).resolve(address).func is view


def test_an_address_with_another_first_word_is_passed_over():
    assert Routes([path("trades/", view)]).resolve("trade-book/") is None
