"""Adds a room full of traders and risk users to `small_market`, and prints their pages as JSON."""

import json
from datetime import timedelta
from itertools import cycle
from random import Random

from django.test import Client
from guardian.shortcuts import assign_perm

from accounts.models import USE_ACCOUNT, Account
from benchmarks.small_market import ACCOUNT, AMPLE, PRICE, load
from contracts.days import current_day, scheduled_hours
from core import clock
from core.audit_log import Stamp
from margin.live.models import MarginLimit
from matching.desk.listed import listed
from matching.desk.watching import set_watch_list
from members.models import Member, User

MEMBERS = [str(1101 + number) for number in range(20)]
CLEARERS = ["3002", "3003", "3004"]
SCREENS, WATCHED, SENDERS = 70, 12, 6


def main() -> None:
    stamp, day, random = Stamp("demo", clock.now()), current_day(), Random(1)
    assert day is not None
    traders = [(f"T{n}", member, "TU") for n, member in zip(range(SCREENS), cycle(MEMBERS))]
    watchers = [
        *((f"R{n}", "", "RISK") for n in range(9)),
        *((f"C{n}", clearer, "CRU") for n, clearer in enumerate(CLEARERS * 4)),
        *((f"M{n}", member, "TRU") for n, member in enumerate(MEMBERS[:9])),
    ]
    _add_members([*traders, *watchers], stamp)
    gold = listed(day).filter(product__symbol="DG", near=None).order_by("last_trading_day")
    months = list(gold.values_list("name", flat=True))
    load("base-prices", stamp, "instrument,price", *(f"{name},{PRICE}" for name in months[1:]))
    at = f"{scheduled_hours(day)[0] + timedelta(minutes=1):%Y-%m-%dT%H:%M:%S%z}"
    sides = (random.sample(MEMBERS, 2) for _ in range(2000))
    load(
        "trades",
        stamp,
        "trade_id,executed_at,instrument,quantity,price,"
        "buy_member,buy_account,sell_member,sell_account",
        *(
            f"L{n},{at},{random.choice(months)},1,{PRICE},{buyer},{ACCOUNT},{seller},{ACCOUNT}"
            for n, (buyer, seller) in enumerate(sides)
        ),
    )
    futures = listed(day).filter(near=None, name__regex="^[^-]+-[0-9]+$")
    others = list(futures.exclude(name=months[0]).values_list("name", flat=True)[:59])
    pages = []
    for number, (code, member, _) in enumerate(traders):
        user = User.objects.get(code=code)
        assign_perm(USE_ACCOUNT, user, Account.objects.get(member__code=member))
        set_watch_list(user=user, names=[months[0], *random.sample(others, WATCHED - 1)])
        tab = "positions" if number % 3 == 0 else "fills"
        pages.append((_cookie(user), f"/trading/live/?instrument={months[0]}&tab={tab}"))
    for number, (code, member, _) in enumerate(watchers):
        # Every sixth has drilled down to a member.
        path = f"/risk/members/{member or MEMBERS[0]}/" if number % 6 == 0 else "/risk/"
        pages.append((_cookie(User.objects.get(code=code)), path))
    print(json.dumps({"pages": pages, "senders": [code for code, _, _ in traders[:SENDERS]]}))


def _add_members(users: list[tuple[str, str, str]], stamp: Stamp) -> None:
    clearing = [f"{code},Clearer,clearing," for code in CLEARERS]
    trading = [f"{code},Trader,trading,{by}" for code, by in zip(MEMBERS, cycle(CLEARERS))]
    load("members", stamp, "code,name,type,cleared_by", *clearing, *trading)
    accounts = [f"{code},{ACCOUNT},House,house" for code in MEMBERS]
    load("accounts", stamp, "member,code,name,category", *accounts)
    rows = [f"{code},User,{member},{roles}" for code, member, roles in users]
    load("users", stamp, "code,name,member,roles", *rows)
    deposits = [f"{current_day()},{code},house,USD,{AMPLE}" for code in CLEARERS]
    load("collateral", stamp, "date,clearing_member,category,asset,amount", *deposits)
    for member in Member.objects.filter(code__in=MEMBERS):
        MarginLimit.objects.create(member=member, amount_usd=AMPLE, entered_at=stamp.at)


def _cookie(user: User) -> str:
    browser = Client()
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    return f"sessionid={browser.session.session_key}"
