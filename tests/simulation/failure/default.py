"""One default from start to end, with what each step has to leave worked out beside it."""

from collections import Counter
from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

from accounts.models import Account
from defaults.cases import auctions, closing, declaring, losses, porting, receipts
from members.models import Member
from tests.simulation.auditor import differences
from tests.simulation.failure.market import CODES, HOUSE, TRADERS
from tests.simulation.record import CATEGORIES
from tests.simulation.treasury import CENT

CLIENTS = ("segregated", "non-segregated")
SHARED_LAYERS = ("house_share", "fund", "assessment", "uncovered")


class Default:
    def __init__(self, market):
        self.market, self.random, self.treasury = market, market.random, market.treasury
        self.defaulter = self.random.choice(sorted(TRADERS))
        self.survivors = sorted(set(TRADERS) - {self.defaulter})
        self.borne = {}  # By layer.

    def play(self):
        """Yields what is wrong, step by step."""
        market, random = self.market, self.random
        for _ in range(random.randint(1, 4)):
            yield from self._day(TRADERS)
        self._overreach()
        yield from self._day(TRADERS, fall_percent=random.randint(5, 26))
        self.treasury.failing.add(self.defaulter)
        yield from self._day(TRADERS)
        reason = "It has not paid."
        self.case = declaring.declare(member=self.defaulter, reason=reason, stamp=market.stamp).case
        self._port()
        self._auction()
        yield from self._day(self.survivors)
        self._sell_guarantee()
        yield from self._apply_waterfall()
        if self.borne["fund"]:
            closing.call_refill(case=self.case, stamp=market.stamp)
        for _ in range(2):  # Even a bad payer has paid by then.
            yield from self._day(self.survivors)
        yield from self._recover()
        closing.close_case(case=self.case, stamp=market.stamp)
        self.treasury.failing.clear()
        for _ in range(3):
            yield from self._day(self.survivors)
        yield from self._check_all_is_paid()

    def _day(self, clearers, **options):
        self.market.trade(clearers)
        return self.market.end_day(**options)

    def _overreach(self):
        """Its house buys heavily on the day of the fall, and some of its clients do too."""
        market, random, first = self.market, self.random, TRADERS[self.defaulter][0]
        sellers, gold = market.accounts(self.survivors), min(market.prices)
        bought = [(f"{first}/H1", name, random.randint(60, 200)) for name in market.prices]
        bought += [(f"{first}/{code}", gold, random.choice([1, 150])) for code in CODES[1:]]
        market.book((buyer, random.choice(sellers), *what) for buyer, *what in bought)

    def _port(self):
        market, random = self.market, self.random
        to, trader = random.choice(self.survivors), TRADERS[self.defaulter][1]
        by_staff = {"case": self.case, "beyond_limits": True, "stamp": market.stamp}
        if random.random() < 0.5:
            self._share_collateral([f"{trader}/{code}" for code in CODES], to)
            porting.port_member(trader=_member(trader), to=_member(to), **by_staff)
            market.clearers[trader] = to
            market.happened["trading member ported"] += 1
            return
        for code in CODES[1:]:
            source, destination = f"{trader}/{code}", f"{TRADERS[to][0]}/{code}"
            if market.margin_of(source):
                self._share_collateral([source], to)
                ends = {"account": _account(source), "destination": _account(destination)}
                porting.port_account(**ends, **by_staff)
                market.hand_over(source, destination)
                market.happened["account ported"] += 1

    def _share_collateral(self, going, to):
        market = self.market
        self._count_calls_paid()
        for account in (each for each in going if market.margin_of(each)):
            pool = market.pool_of(account)
            alike = [a for a in market.accounts([self.defaulter]) if market.pool_of(a) == pool]
            for asset in ("USD", "guarantee"):
                share = Decimal(market.collateral[*pool, asset]) * market.margin_of(account)
                share = (share / sum(map(market.margin_of, alike))).quantize(CENT, ROUND_HALF_UP)
                market.collateral[*pool, asset] -= share
                market.collateral[to, pool[1], asset] += share

    def _auction(self):
        market, random = self.market, self.random
        for code in CODES:
            pool = self.defaulter, CATEGORIES[code]
            sold = [a for a in market.accounts([self.defaulter]) if market.pool_of(a) == pool]
            if not any(map(market.margin_of, sold)):
                continue
            opened = {"case": self.case, "category": pool[1], "minutes": 10}
            auction = auctions.open_auction(**opened, stamp=market.stamp).auction
            bids = {cm: random.randint(-5 * 10**6, 10**6) * CENT for cm in self.survivors}
            for cm, usd in bids.items():
                bid = {"bidder": _member(cm), "account": _account(f"{TRADERS[cm][0]}/H1")}
                auctions.place_bid(auction=auction, **bid, price_usd=usd, stamp=market.stamp)
            market.now += timedelta(minutes=11)
            auctions.award(auction=auction, beyond_limits=True, stamp=market.stamp)
            winner = max(bids, key=bids.get)
            for account in sold:
                market.hand_over(account, f"{TRADERS[winner][0]}/H1")
            market.book_cash(pool, bids[winner])
            market.book_cash((winner, "house"), -bids[winner])

    def _sell_guarantee(self):
        market = self.market
        if amount := Decimal(market.collateral.pop((self.defaulter, "house", "guarantee"))):
            usd = (amount * Decimal("0.9")).quantize(CENT)
            wire = self.treasury.bank.book(usd, "Guarantee called", market.day)
            sale = {"category": "house", "asset": "guarantee", "amount": amount}
            receipts.sell_collateral(
                case=self.case, **sale, proceeds_usd=usd, bank_reference=wire, stamp=market.stamp
            )
            market.collateral[self.defaulter, "house", "USD"] += usd

    def _apply_waterfall(self):
        market, fund = self.market, self.market.fund
        left = self._beyond_collateral()
        others = sum(fund[cm] for cm in self.survivors)
        sizes = (fund[self.defaulter], fund[HOUSE], others, others, left)
        for layer, size in zip(("own_contribution", *SHARED_LAYERS), sizes, strict=True):
            self.borne[layer] = min(left, size)
            left -= self.borne[layer]
        reached = [layer for layer, usd in self.borne.items() if usd] or ["collateral"]
        market.happened[f"loss ends in {reached[-1]}"] += 1
        losses.apply_waterfall(case=self.case, stamp=market.stamp)
        yield from self._check_layers()
        books = self._books()
        for cm in self.survivors:
            drawn = fund[cm] - books[f"{cm} default fund"]
            if abs(drawn - self.borne["fund"] * fund[cm] / others) >= CENT:
                yield f"{cm} bore {drawn} of the fund's {self.borne['fund']}, which is not pro rata"
        found = {key: books[f"{key[0]} {key[1]} collateral"] for key in self._usd_collateral()}
        yield from differences("collateral", found, self._usd_collateral())

    def _beyond_collateral(self):
        """Each client category keeps what its own loss leaves. The house's meets the rest."""
        market, lost = self.market, Counter()
        self.treasury.learn_of_dues()
        self._count_calls_paid()
        for owed in (o for o in self.treasury.owed.values() if o.pool[0] == self.defaulter):
            lost[owed.pool[1]] += {"pay_in": owed.left, "pay_out": -owed.left}.get(owed.kind, 0)
            owed.left = 0
        beyond = Decimal(0)
        for category in (*CLIENTS, "house"):
            key = self.defaulter, category, "USD"
            if category == "house":
                lost[category], beyond = lost[category] + beyond, 0
            left = market.collateral[key] - lost[category]
            market.collateral[key], beyond = max(left, 0), beyond + max(-left, 0)
        if beyond and any(market.collateral[self.defaulter, each, "USD"] for each in CLIENTS):
            market.happened["clients kept collateral while others bore a loss"] += 1
        return beyond

    def _recover(self):
        market = self.market
        if not (claim := sum(self.borne[layer] for layer in SHARED_LAYERS)):
            return
        left = self.random.randint(1, int(claim / CENT)) * CENT
        wire = self.treasury.bank.book(left, "From the estate", market.day)
        recovery = {"amount_usd": left, "bank_reference": wire}
        receipts.record_recovery(case=self.case, **recovery, stamp=market.stamp)
        for layer in reversed(SHARED_LAYERS):
            back = min(left, self.borne[layer])
            self.borne[layer], left = self.borne[layer] - back, left - back
        market.happened["recovery"] += 1
        yield from self._check_layers()

    def _check_layers(self):
        found = Counter()
        for layer, usd in self.case.shares.values_list("layer", "used_usd"):
            found[layer] += usd
        yield from differences("what is borne", found, self.borne, but={"collateral"})

    def _check_all_is_paid(self):
        """The survivors' fund is whole again, and nothing of the defaulter's is left."""
        books = self._books()
        found = {cm: books[f"{cm} default fund"] for cm in self.survivors}
        yield from differences("fund", found, {cm: self.market.fund[cm] for cm in self.survivors})
        its = {name: usd for name, usd in books.items() if name.startswith(self.defaulter)}
        yield from differences("the defaulter's account", its, {})

    def _count_calls_paid(self):
        paid = self.treasury.calls_paid
        self.market.collateral.update({(*pool, "USD"): usd for pool, usd in paid.items()})
        paid.clear()

    def _usd_collateral(self):
        return {key[:2]: usd for key, usd in self.market.collateral.items() if key[2] == "USD"}

    def _books(self):
        report, day = self.market.house.report, str(self.market.day)
        rows = report("trial-balance", day, "account", "balance_usd")
        return Counter({account: Decimal(usd) for account, usd in rows})


def _member(code):
    return Member.objects.get(code=code)


def _account(name):
    trader, code = name.split("/")
    return Account.objects.get(member__code=trader, code=code)
