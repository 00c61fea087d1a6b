"""Opens a market in gold with every check on, and prints what a client needs to know as JSON.

`released.Product.open_market` runs it in the shell of either checkout, so it uses only what the
first release has too. That release has no margin check.
"""

import json
import tempfile
from importlib.util import find_spec
from pathlib import Path

from guardian.shortcuts import assign_perm

from accounts.models import USE_ACCOUNT, Account
from contracts.days import current_day, open_today
from contracts.models import Instrument
from core import audit_log, clock
from core.audit_log import Stamp
from matching.models import ProtectionLimits
from members.models import Member, User
from novate.loads import load_file

MEMBERS, ACCOUNT, PRICE = ("1001", "1002"), "H1", "2400.00"
PASSWORD = "only for a benchmark"
AMPLE = 10**11


def main() -> None:
    stamp = Stamp("demo", clock.now())
    # As a demo, the market is open at whatever hour this runs.
    audit_log.record(stamp, "demo created", "this home")
    open_today(now=stamp.at)
    gold = Instrument.objects.filter(product__symbol="DG", near=None).earliest("last_trading_day")
    trading = [f"{code},Trader,trading,3001" for code in MEMBERS]
    users = [f"{code}_{way},{way},{code},TU" for code in MEMBERS for way in ("API", "FIX")]
    load("members", stamp, "code,name,type,cleared_by", "3001,Clearer,clearing,", *trading)
    accounts = [f"{code},{ACCOUNT},House,house" for code in MEMBERS]
    load("accounts", stamp, "member,code,name,category", *accounts)
    load("users", stamp, "code,name,member,roles", *users)
    load("base-prices", stamp, "instrument,price", f"{gold},{PRICE}")
    limits = dict.fromkeys(ProtectionLimits.LIMITS, AMPLE)
    ProtectionLimits.objects.create(
        product=gold.product, level="global", entered_at=stamp.at, **limits
    )
    for user in User.objects.filter(member__code__in=MEMBERS):
        user.is_fix_user = user.code.endswith("FIX")
        user.set_password(PASSWORD)
        user.save()
        assign_perm(USE_ACCOUNT, user, Account.objects.get(member=user.member_id, code=ACCOUNT))
    if find_spec("matching.worker.margin_feed"):
        _check_margin(stamp)
    facts = {
        "instrument": gold.name,
        "price": PRICE,
        "tick": str(gold.product.tick),
        "account": ACCOUNT,
        "password": PASSWORD,
        "api_users": [f"{code}_API" for code in MEMBERS],
        "fix_users": [f"{code}_FIX" for code in MEMBERS],
    }
    print(json.dumps(facts))


def _check_margin(stamp: Stamp) -> None:
    """Every order meets a limit and its clearer's collateral."""
    from approvals.controls import Control
    from approvals.switching import switch
    from margin.live.models import MarginLimit

    heading = "date,clearing_member,category,asset,amount"
    load("collateral", stamp, heading, f"{current_day()},3001,house,USD,{AMPLE}")
    for member in Member.objects.filter(code__in=MEMBERS):
        MarginLimit.objects.create(member=member, amount_usd=AMPLE, entered_at=stamp.at)
    switch(control=Control.CHECK_COLLATERAL, is_on=True, reason="", stamp=stamp)


def load(kind: str, stamp: Stamp, *lines: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, f"{kind}.csv")).write_text("\n".join(lines))
        load_file(kind=kind, path=path, stamp=stamp)


if __name__ == "__main__":
    main()
