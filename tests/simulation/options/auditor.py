"""Checks a day of options against the record, with nothing of the product.

The product marks an option to zero and turns it into a future. This knows neither: an option's
cash is the premium of its trades, and what it pays at expiry.
"""

from collections import Counter, defaultdict
from fractions import Fraction

from tests.margin.options.by_hand import Option, margin_of
from tests.simulation.auditor import OF_VARIATION, differences, holding_in, summed
from tests.simulation.reckoning import fees_of_today
from tests.simulation.record import ACCOUNTS, RUPEES, last_day_of, symbol_of

SIZE, RATE = RUPEES["DINR"].size, RUPEES["DINR"].margin


def is_series(name):
    return symbol_of(name) == "DINRO"


def future_of(name):
    return f"DINR-{name.split('-')[1]}"


def pays(series, final):
    *_, strike, right = series.split("-")
    return max((final - Fraction(strike)) * (1 if right == "C" else -1), 0)


def modelled(series, future_price, volatility, day):
    *_, strike, right = series.split("-")
    days = (last_day_of(series) - day).days
    return Option(
        future_of(series), float(strike), right == "C", float(future_price), volatility, days
    )


def exercised(held, declined):
    """By account: lots exercised, or assigned if negative. Odd lots are handed out one by one."""
    lots = {a: max(n - declined.get(a, 0), 0) for a, n in held.items() if n > 0}
    short = {a: -held[a] for a in ACCOUNTS if held.get(a, 0) < 0}
    owed = {a: Fraction(n * sum(lots.values()), sum(short.values())) for a, n in short.items()}
    lots |= {a: -int(share) for a, share in owed.items()}
    while sum(lots.values()):
        lots[max(owed, key=lambda a: owed[a] + lots[a])] -= 1
    return lots


class Auditor:
    """`declined` has lots by series and account, and `volatilities` percent by future."""

    def __init__(self, record, declined, volatilities):
        self.record, self.declined, self.volatilities = record, declined, volatilities
        self._paid, self._fees_due = Counter(), Counter()

    def check(self, report):
        """Once for each day, after `Record.close`. `report` gives the rows of one by its name."""
        record, held = self.record, self.record.held()
        positions = summed(report("positions"), holding_in, "quantity")
        # Whatever is wrong in a series ends up in its future.
        doubted = record.touched("lots") | set(map(future_of, record.touched("lots")))
        return [
            *differences("position", positions, held, but=record.touched("lots")),
            *self._apart(report),
            *self._lifetimes(report, held, doubted),
            *self._obligations(report),
            *self._prices(report("prices"), held),
            *([] if doubted else self._margin(report("margin"), held)),
        ]

    def outcomes(self):
        """Account, series and lots, of all that ended in the money at the prices that stand."""
        record, held = self.record, defaultdict(dict)
        for day, account, name, lots, priced_on in record.entries:
            if is_series(name) and day == priced_on:
                held[name][account] = -lots
        for name, its in held.items():
            if self._lot_payoff(name):
                for account, lots in exercised(its, self.declined[name]).items():
                    yield account, name, lots

    def _lot_payoff(self, series):
        future = future_of(series)
        return pays(series, self.record.prices[self.record.expired_on[future], future])

    def _apart(self, report):
        yield from (f"{r} is no future" for r in report("variation") if is_series(r["instrument"]))
        yield from (
            f"{r} is no option" for r in report("premiums") if not is_series(r["instrument"])
        )

    def _lifetimes(self, report, held, doubted):
        record, due = self.record, Counter()
        repairs = [
            r for r in report("adjustments") if r["kind"] in {*OF_VARIATION, "fee_correction"}
        ]
        rows = report("variation") + report("premiums") + repairs
        self._paid.update(summed(rows, holding_in, "amount_usd"))
        self._paid.subtract(summed(report("fees"), holding_in, "amount_usd"))
        for (account, name, _), usd in fees_of_today(record).items():
            self._fees_due[account, name] += usd
        # Premium, or what the futures cost.
        for deal in record.deals:
            price = record.price_of(deal) if deal.later_price is None else deal.later_price
            for (account, side), lots in deal.holders.items():
                due[account, deal.instrument] -= side * lots * price
        for account, series, lots in self.outcomes():
            due[account, future_of(series)] += lots * self._lot_payoff(series)
        for _, account, name, lots, priced_on in record.entries:
            if not is_series(name):
                due[account, name] -= lots * record.prices[priced_on, name]
        for (account, name), lots in held.items():
            if lots and not is_series(name):
                due[account, name] += lots * record.prices[record.day, name]
        due = {key: due[key] * SIZE - self._fees_due[key] for key in {*due, *self._fees_due}}
        yield from differences("lifetime cash", self._paid, due, but=doubted)

    def _obligations(self, report):
        def pool_in(row):
            return self.record.pool_of(holding_in(row)[0], self.record.day)

        def pool_of(row):
            return f"{row['clearing_member']} {row['category']}"

        obligations, net = report("obligations"), Counter()
        for column, name, sign in (
            ("variation", "variation", 1),
            ("premium", "premiums", 1),
            ("fees", "fees", -1),
        ):
            due = summed(report(name), pool_in, "amount_usd")
            yield from differences(column, summed(obligations, pool_of, f"{column}_usd"), due)
            net.update({pool: sign * usd for pool, usd in due.items()})
        net.update(summed(obligations, pool_of, "adjustments_usd"))
        yield from differences("net", summed(obligations, pool_of, "net_usd"), net)
        posted = (row for row in report("ledger") if row["entry"] == "premium")
        in_ledger = summed(posted, lambda row: row["account"], "amount_usd")
        yield from differences("ledger", in_ledger, summed(obligations, pool_of, "premium_usd"))

    def _option(self, series):
        record, future = self.record, future_of(series)
        return modelled(
            series, record.prices[record.day, future], self.volatilities[future], record.day
        )

    def _prices(self, rows, held):
        names = {name for _, name in held if is_series(name)} - self.record.touched("lots")
        reported = {r["instrument"]: Fraction(r["price"]) for r in rows if r["instrument"] in names}
        due = {
            name: self._lot_payoff(name)
            if name in self.record.expired_on
            else Fraction(self._option(name).price)
            for name in reported
        }
        yield from differences("price", reported, due)

    def _margin(self, rows, held):
        due = {}
        for account in ACCOUNTS:
            its = {name: lots for (whose, name), lots in held.items() if whose == account and lots}
            options = {self._option(name): lots for name, lots in its.items() if is_series(name)}
            futures = {name: lots for name, lots in its.items() if not is_series(name)}
            due[account] = Fraction(margin_of(options, futures, RATE))
        reported = summed(rows, lambda row: f"{row['member']}/{row['account']}", "amount_usd")
        yield from differences("initial margin", reported, due)
