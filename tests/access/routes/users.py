from django.test import Client

from core import clock
from core.audit_log import Stamp
from members.passwords import approve_link
from tests.access.cast import ADMINS, EVERYONE, OPERATIONS, STAFF, Route
from tests.clients import Api

API = "/api/v1"
OWN_ADMINS, CM_ADMINS = {"tm admin", "tm super admin"}, {"cm admin", "cm super admin"}
READERS, OVERSEERS = STAFF | ADMINS, OPERATIONS | OWN_ADMINS
ELSEWHERE = {"other cm", "sibling tm", "other tm super admin"}
ACTIONS = {
    "suspend": {"reason": "A test"},
    "reinstate": {},
    "unlock": {},
    "end-logins": {},
    "remove-roles": {"roles": ["TULA"]},
    "password-link": {},
}


def routes(book):
    return [*_users(book), *_members(), *_forms(book)]


def _users(book):
    trader = book.user("TU TULA", "1001")
    Client().force_login(trader)
    Api(trader)
    approve_link(user=trader, request="R1", removes_totp=False, stamp=Stamp("test", clock.now()))
    one = f"/users/{trader}/"
    for url in ("/users/", "/users/logins/", f"{API}/users/"):
        yield Route(url, READERS)
    for url in (one, API + one, f"{API}{one}history/"):
        yield Route(url, STAFF | OWN_ADMINS, ADMINS)
    yield Route(f"{one}edit/", OVERSEERS, ADMINS)
    yield Route(API + one, OVERSEERS, ADMINS, body={"name": "Another name"})
    for action, body in ACTIONS.items():
        yield Route(f"{one}{action}/", OVERSEERS, ADMINS)
        yield Route(f"{API}{one}{action}/", OVERSEERS, ADMINS, body=body)
    for url in ("/tokens/", "/logins/", "/logins/live/"):
        yield Route(API + url, EVERYONE)
    login, token = trader.logins.get(), trader.tokens.get()
    for url in (f"/logins/{login.pk}/end/", f"/tokens/{token.pk}/revoke/"):
        yield Route(url, OVERSEERS, EVERYONE - STAFF)
        yield Route(API + url, OVERSEERS, EVERYONE - STAFF, body={})


def _members():
    new = {"code": "3002", "name": "Test Clearer C", "type": "clearing"}
    return [
        Route("/members/", STAFF),
        Route(f"{API}/members/", EVERYONE),
        *(Route(f"{at}/members/1001/", EVERYONE - ELSEWHERE, ELSEWHERE) for at in ("", API)),
        *(Route(url, {"clearing"}) for url in ("/members/new/", "/members/1001/edit/")),
        Route(f"{API}/members/", {"clearing"}, body=new),
        Route(f"{API}/members/1001/", {"clearing"}, body={"is_bank": True}),
    ]


def _forms(book):
    person = {"name": "Test Person", "signatory": "Test Director"}
    reset = {"user": book.user("MA", "1001").code, "reason": "Forgotten"}
    tm_admins = ADMINS - CM_ADMINS
    for form, on_page, by_api, body in (
        ("new-trader", tm_admins, OWN_ADMINS, {"member": "1001", "address": "1 Test Street"}),
        ("trading-roles", tm_admins, OWN_ADMINS, {"member": "1001", "roles": ["TRU"]}),
        ("clearing-roles", CM_ADMINS, CM_ADMINS, {"member": "3001", "roles": ["CRU"]}),
        ("password-reset", ADMINS, OWN_ADMINS, {"member": "1001", **reset}),
    ):
        yield Route(f"/user-forms/{form}/", OPERATIONS | on_page)
        yield Route(f"{API}/user-forms/{form}/", OPERATIONS | by_api, body=person | body)
