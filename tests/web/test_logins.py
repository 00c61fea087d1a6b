from django.test import Client

from core.models import AuditEntry
from tests.fixtures import PASSWORD
from tests.web.reading import error_beside, find, text


def test_logging_in_takes_any_letter_case_and_goes_on_to_the_page_asked_for(house, client):
    fields = {"username": house.user("RISK").code.lower(), "password": PASSWORD, "next": "/run/"}
    assert client.post("/login/", fields).url == "/run/"
    assert client.get("/run/").status_code == 200


def test_a_wrong_password_keeps_the_user_id(house, client):
    code = house.user("RISK").code
    response = client.post("/login/", {"username": code, "password": "wrong"})
    assert "do not match an active user" in text(response)
    assert find(response, "//input[@name='username']/@value") == [code]


def test_only_a_post_logs_out(ops):
    assert ops.get("/logout/").status_code == 405
    assert ops.get("/").status_code == 200
    assert ops.post("/logout/").url == "/login/"
    assert ops.get("/").status_code == 302


def test_a_suspended_user_is_out_at_the_next_request(ops):
    ops.user.is_active = False
    ops.user.save()
    assert ops.get("/").status_code == 302


def test_a_new_password_ends_other_logins_and_is_logged(ops):
    elsewhere = Client()
    elsewhere.force_login(ops.user)
    fields = dict.fromkeys(("new_password", "again"), "another long phrase")
    refused = ops.post("/password/", {"password": "wrong", **fields})
    assert "not your password" in error_beside(refused, "password")

    assert ops.post("/password/", {"password": PASSWORD, **fields}).url == "/me/"
    ops.user.refresh_from_db()
    assert ops.user.check_password("another long phrase")
    assert (ops.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)
    assert AuditEntry.objects.get(action="password changed").actor == ops.user.code


def test_a_form_without_its_token_is_refused_in_plain_words(ops):
    strict = Client(enforce_csrf_checks=True)
    strict.force_login(ops.user)
    response = strict.post("/run/no-rbi/", {"day": "2016-07-13", "reason": "Strike"})
    assert (response.status_code, "That form has expired" in text(response)) == (403, True)


def test_a_lapsed_login_reloads_the_whole_page_and_not_a_part(house, client):
    response = client.get("/positions/?page=2", headers={"HX-Request": "true"})
    assert response["HX-Redirect"] == "http://testserver/positions/?page=2"


def test_an_unknown_address_gets_our_own_page_without_a_login(house, client):
    response = client.get("/no-such-page/")
    assert (response.status_code, "There is no such page" in text(response)) == (404, True)


def test_a_fault_gets_our_own_page(book, ops, settings):
    settings.NOVATE_RUN_DELAY_MINUTES = "not a number"
    ops.raise_request_exception = False
    response = ops.get("/run/")
    assert (response.status_code, "Something went wrong" in text(response)) == (500, True)
