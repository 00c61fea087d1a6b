"""Members, accounts and users, and what logging in leaves behind."""

from contextlib import suppress

from django.contrib.auth.hashers import make_password
from django.test import Client
from django_otp.oath import totp as totp_code

from accounts.models import Account
from accounts.services import grant_access
from core.refusals import Refusal
from members import credentials, passwords, totp
from members.models import Login, User
from members.tokens import issue_token
from tests.releases.stored.story.facts import CATEGORIES, CLEARERS, PASSWORD
from tests.releases.stored.story.stage import user

STAFF = {"OPS": "CLEARING", "OPS2": "CLEARING", "MARKET": "MARKET", "MARKET2": "MARKET"}
AUTHENTICATOR_KEY = b"a made-up totp key.."


def admit(stage):
    stage.load(
        "members",
        "code,name,type,cleared_by,bank",
        "3001,Example Clearing,clearing,,yes",
        # Text that a dump has to escape.
        '7001,"مقاصة مثال, O\'Example \\ ""Clearing""",clearing,,no',
        *(f"{code},Example Trading {code},trading,{by},no" for code, by in CLEARERS.items()),
    )
    accounts = (f"{m},{c},Example {c},{kind}" for m in CLEARERS for c, kind in CATEGORIES.items())
    stage.load("accounts", "member,code,name,category", *accounts)
    roles = [(m, role) for m in CLEARERS for role in ("MA", "TRU", "TSU", "TU")]
    stage.load(
        "users",
        "code,name,member,roles",
        *(f"{code},Example staff,,{role}" for code, role in (STAFF | {"RISK": "RISK"}).items()),
        *(f"{m}_{role},Example user,{m},{role}" for m, role in [*roles, ("3001", "CRU")]),
        "1001_FIX,Example FIX user,1001,TULA",
    )
    User.objects.update(password=make_password(PASSWORD))
    User.objects.filter(code="1001_FIX").update(is_fix_user=True)
    for trader in ("1001_FIX", *(f"{member}_TU" for member in CLEARERS)):
        member = trader.partition("_")[0]
        for account in Account.objects.filter(member__code=member):
            grant_access(account=account, trader_code=trader, **stage.by(f"{member}_MA"))


def log_in(stage):
    form = {"username": "1001_MA", "password": PASSWORD}
    assert Client(headers={"host": "localhost"}).post("/login/", form).status_code == 302
    totp.enrol(
        login=Login.objects.get(),
        user=user("1001_MA"),
        key=AUTHENTICATOR_KEY.hex(),
        code=f"{totp_code(AUTHENTICATOR_KEY):06}",
        stamp=stage.stamp("1001_MA"),
    )
    issue_token(user=user("1001_TRU"), name="Example", days=30, stamp=stage.stamp("1001_TRU"))
    passwords.issue_link(user=user("1001_TU"), removes_totp=False, **stage.as_actor("1001_MA"))
    with suppress(Refusal):
        credentials.check_password(code="5001_MA", password="a slip", now=stage.now)
