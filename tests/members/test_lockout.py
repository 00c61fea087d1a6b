from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from axes.models import AccessAttempt
from django.db import connection
from django.db.models import F
from django.test import Client

from core import audit_log, clock
from core.models import AuditEntry
from core.refusals import Refusal
from members.credentials import check_password
from members.sources import FIX_LOGON, Source
from tests.clients import Api
from tests.fixtures import PASSWORD, everything_stored
from tests.members.acting import is_in, let_logins_age, refusal, try_login
from tests.web.reading import rows, text

WRONG, LOCKED = "bad_credentials", "locked_out"


def outcome(code, password="not the password", address=None):
    try:
        return check_password(
            code=str(code), password=password, now=clock.now(), source=Source(address)
        ).code
    except Refusal as refused:
        return refused.code


def let_failures_age(minutes):
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))


def test_five_failures_by_any_way_in_lock_the_id_for_fifteen_minutes(house, login):
    user, colleague = house.user("TU", "1001"), house.user("TU", "1001")
    pages, api = Client(), Api(user)
    pages.force_login(user)
    assert "do not match" in text(try_login(user.code.lower(), "not the password"))
    assert pages.post("/me/totp/codes/", {"password": "not the password"}).status_code == 400
    assert refusal(api.send("me/tokens/", {"name": "x", "password": "no"})) == (422, WRONG)
    assert [outcome(user), outcome(user), outcome(user, PASSWORD)] == [WRONG, LOCKED, LOCKED]
    assert "Too many failed attempts" in text(try_login(user))
    assert outcome(colleague, PASSWORD) == colleague.code
    assert AuditEntry.objects.get(action="user locked out").subject == user.code
    assert "not the password" not in repr(everything_stored())
    assert [row[0] for row in rows(login("MA", "1001").get("/users/?state=locked"))] == [user.code]

    let_failures_age(14)
    assert outcome(user, PASSWORD) == LOCKED
    let_failures_age(2)
    assert [outcome(user), outcome(user, PASSWORD)] == [WRONG, user.code]
    assert [outcome(user) for _ in range(4)] == [WRONG] * 4


def logs_in(browser, user, password=PASSWORD):
    browser.cookies.pop("sessionid", None)
    return browser.post("/login/", {"username": user.code, "password": password}).status_code == 302


def test_a_guesser_locks_out_only_itself_even_at_its_victims_address(house):
    user, colleague = house.user("TU", "1001"), house.user("TU", "1001")
    own, theirs = Client(REMOTE_ADDR="192.0.2.1"), Client(REMOTE_ADDR="192.0.2.1")
    assert logs_in(own, user)
    assert logs_in(theirs, colleague)
    assert not any(logs_in(theirs, user, "a guess") for _ in range(5))
    assert logs_in(own, user)
    assert logs_in(Client(REMOTE_ADDR="192.0.2.2"), user)
    # Those logins gave the guesser no more tries.
    assert not logs_in(theirs, user)
    assert AuditEntry.objects.get(action="user locked out").after == {"address": "192.0.2.1"}
    assert not any(logs_in(own, user, "a slip") for _ in range(5))
    assert not logs_in(own, user)


def test_many_addresses_get_twenty_guesses_and_shut_out_none_that_the_user_has_used(house):
    user, own = house.user("TU", "1001"), Client(REMOTE_ADDR="192.0.2.1")
    assert logs_in(own, user)
    audit_log.record(user.stamp(clock.now()), FIX_LOGON, user, after={"address": "192.0.2.2"})
    for code in (user, "NOBODY"):
        answers = [outcome(code, address=f"198.51.100.{number}") for number in range(22)]
        assert answers == [WRONG] * 19 + [LOCKED] * 3
    assert outcome(user, PASSWORD, "198.51.100.99") == LOCKED
    assert {outcome(user, PASSWORD, address) for address in ("192.0.2.1", "192.0.2.2")} == {
        user.code
    }
    own.defaults["REMOTE_ADDR"] = "203.0.113.5"
    assert logs_in(own, user)


def test_an_ipv6_network_is_one_address(house):
    user = house.user("TU", "1001")
    assert [outcome(user, address=f"2001:db8::{n}") for n in range(5)] == [WRONG] * 4 + [LOCKED]
    assert outcome(user, PASSWORD, "2001:db8:0:1::1") == user.code


def test_an_unknown_or_suspended_id_answers_like_a_wrong_password(house, api):
    suspended = house.user("TU", "1001")
    api("MA", "1001").send(f"users/{suspended}/suspend/", {"reason": "Left"})
    for code in ("NOBODY", suspended):
        assert [outcome(code, PASSWORD) for _ in range(5)] == [WRONG] * 4 + [LOCKED]
    assert {outcome(code) for code in ("", "A\0B", "X" * 300)} == {WRONG}


def test_an_admin_unlocks_a_trader_but_not_itself_or_a_super_admin(house, api):
    admin, trader, above = api("MA", "1001"), house.user("TU", "1001"), house.user("SA", "1001")
    for user in (admin.user, trader, above) * 5:
        outcome(user)
    assert admin.send(f"users/{trader}/unlock/").json()["state"] == "active"
    assert try_login(trader).url == "/"
    assert refusal(admin.send(f"users/{admin.user}/unlock/")) == (422, "own_user")
    assert refusal(admin.send(f"users/{above}/unlock/")) == (422, "outranked")
    assert api("MARKET").send(f"users/{above}/unlock/").json()["state"] == "active"


def test_guesses_sent_together_get_no_more_than_five_tries(live_house):
    user = live_house.user("RISK")

    def guess(_):
        try:
            return outcome(user)
        finally:
            connection.close()

    with ThreadPoolExecutor(10) as pool:
        answers = sorted(pool.map(guess, range(10)))
    assert answers == [WRONG] * 4 + [LOCKED] * 6
    assert AccessAttempt.objects.get().failures_since_start == 5


def test_only_a_person_keeps_a_login_alive(login):
    htmx = {"HX-Request": "true"}
    by_hand = ({}, htmx | {"HX-Trigger": "filters"}, htmx | {"HX-Boosted": "true"})
    by_itself = (htmx, {"X-Background": "1"})
    clients = [(login("RISK"), headers) for headers in (*by_hand, *by_itself)]
    let_logins_age(29)
    for client, headers in clients:
        assert "Security" in text(client.get("/me/", headers=headers))
    let_logins_age(2)
    assert [is_in(client) for client, _ in clients] == [True, True, True, False, False]
    assert "Your login timed out" in text(clients[-1][0].get("/login/"))


def test_a_login_lasts_a_day_however_busy_and_reading_writes_nothing(ops):
    before = everything_stored()
    assert is_in(ops)
    assert everything_stored() == before

    let_logins_age(20)
    ops.user.logins.update(started_at=clock.now() - timedelta(hours=23, minutes=55))
    assert is_in(ops)
    let_logins_age(6)
    assert not is_in(ops)
