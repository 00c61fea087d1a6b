"""Checks a settled day's reports against the record, in fractions and with nothing of the product.

The product adds each day to the one before, and patches the past with adjustments. This values
every holding's whole life afresh, at the prices that stand now. It knows nothing of a slip but
what it touches, which it leaves out until the run after the repair.
"""

from collections import Counter
from datetime import date
from fractions import Fraction

from tests.simulation.reckoning import (
    OFFSETTING,
    fees_of_today,
    in_usd,
    margin_of_today,
    variation_in_usd,
)
from tests.simulation.record import (
    BY_HAND,
    CENT,
    CLEARERS,
    DELIVERED,
    contract_of,
    symbol_of,
)

OF_VARIATION = {"price_correction", "rate_correction", "trade_correction", "bust_difference"}


def differences(what, reported, due, but=frozenset()):
    """Leaves out a key that is in `but`, or that has a part which is."""
    wrong = (key for key in {*reported, *due} if reported.get(key, 0) != due.get(key, 0))
    for key in sorted(wrong, key=str):
        if but.isdisjoint(key if isinstance(key, tuple) else [key]):
            found, right = reported.get(key, 0), due.get(key, 0)
            yield f"{what} of {key}: reported {float(found)}, but {float(right)} is due"


def holding_in(row):
    return f"{row['member']}/{row['account']}", row["instrument"]


def day_of(row):
    """An adjustment belongs to the day that it puts right."""
    return date.fromisoformat(row.get("for_day", row["date"]))


def summed(rows, key, column):
    sums = Counter()
    for row in rows:
        sums[key(row)] += Fraction(row[column])
    return sums


class Auditor:
    def __init__(self, record):
        self.record = record
        self._paid = Counter()  # All that each holding has received, in its own currency.
        self._paid_usd = Counter()  # The same in USD, less fees, through each pool.
        self._fees_due = Counter()  # No later event changes a true day's fees.
        self._misrated = set()  # Days that were posted at a wrong rate.

    def check(self, report, expired):
        """Once for each day, after `Record.close`. `report` gives the rows of one by its name."""
        variation, adjustments, fees = map(report, ("variation", "adjustments", "fees"))
        obligations, held = report("obligations"), self.record.held()
        repaired = [row for row in adjustments if row["kind"] in OF_VARIATION]
        self._misrated |= self.record.touched("rates")
        return [
            *self._positions(report("positions"), held),
            *self._prices(report("prices"), held),
            *self._lifetimes(variation + repaired, held),
            *self._cash(variation + adjustments, fees),
            *self._conversions(variation + repaired),
            *self._margin(report("margin")),
            *self._fees(fees, adjustments),
            *self._obligations(obligations, variation, fees, adjustments),
            *self._ledger(report("ledger"), obligations, len(variation + adjustments)),
            *self._deliveries(report("deliveries"), expired),
        ]

    def _positions(self, rows, held):
        reported = summed(rows, holding_in, "quantity")
        yield from differences("position", reported, held, but=self.record.touched("lots"))
        net = summed(rows, lambda row: row["instrument"], "quantity")
        yield from differences("net position", net, {})

    def _prices(self, rows, held):
        record, long = self.record, Counter()
        due = {name: price for (day, name), price in record.prices.items() if day == record.day}
        prices = {row["instrument"]: Fraction(row["price"] or 0) for row in rows}
        prices = {name: prices.get(name, 0) for name in due}
        yield from differences("price", prices, due, but=record.doubted_prices())
        for (_, instrument), lots in held.items():
            long[instrument] += max(lots, 0)
        interest = summed(rows, lambda row: row["instrument"], "open_interest")
        yield from differences("open interest", interest, long, but=record.touched("lots"))

    def _lifetimes(self, rows, held):
        """Sales less purchases, with open lots as if closed at today's price."""
        record, due = self.record, Counter()
        self._paid.update(summed(rows, holding_in, "amount"))
        for deal in record.deals:
            price = record.price_of(deal) if deal.later_price is None else deal.later_price
            for (account, side), lots in deal.holders.items():
                due[account, deal.instrument] -= side * lots * price
        for _, account, instrument, lots, priced_on in record.entries:
            due[account, instrument] -= lots * record.prices[priced_on, instrument]
        for (account, instrument), lots in held.items():
            due[account, instrument] += lots * record.prices[record.day, instrument]
        due = {key: amount * contract_of(key[1]).size for key, amount in due.items()}
        yield from differences(
            "lifetime variation margin", self._paid, due, record.doubted_prices()
        )

    def _cash(self, received, fees):
        """Every cent that each account has had, for each instrument and through each pool."""

        def key(row):
            return *holding_in(row), self._pool_in(row)

        record, due = self.record, Counter()
        self._paid_usd.update(summed((r for r in received if r["account"]), key, "amount_usd"))
        self._paid_usd.subtract(summed(fees, key, "amount_usd"))
        for (account, instrument, _), usd in fees_of_today(record).items():
            self._fees_due[account, instrument, record.pool_of(account, record.day)] += usd
        due.subtract(self._fees_due)
        for day, account, instrument, usd in variation_in_usd(record):
            due[account, instrument, record.pool_of(account, day)] += usd
        for day, account, usd in record.by_hand:
            due[account, BY_HAND, record.pool_of(account, day)] += usd
        doubted = record.doubted_prices()
        if record.touched("rates"):
            doubted |= {name for _, name in record.prices if contract_of(name).currency != "USD"}
        slipped = {(account, BY_HAND) for account in record.touched("by_hand")}
        doubted_keys = {key for key in self._paid_usd if key[:2] in slipped}
        paid, due = (
            {key: usd for key, usd in each.items() if key not in doubted_keys}
            for each in (self._paid_usd, due)
        )
        yield from differences("lifetime cash", paid, due, but=doubted)

    def _conversions(self, rows):
        for row in rows:
            day, instrument = day_of(row), row["instrument"]
            if day in self._misrated and row["currency"] != "USD":
                continue
            due = in_usd(self.record, Fraction(row["amount"]), instrument, day)
            # A correction is the gap between two figures that were each rounded.
            leeway = CENT if row.get("kind", "").endswith("_correction") else 0
            if abs(Fraction(row["amount_usd"]) - due) > leeway:
                yield f"{holding_in(row)} has {row['amount_usd']} USD for {day}, not {float(due)}"

    def _margin(self, rows):
        def key(row):
            return f"{row['member']}/{row['account']}", row["product"]

        record = self.record
        due, due_usd = margin_of_today(record)
        doubted = {symbol_of(name) for name in record.touched("lots")}
        if doubted & OFFSETTING:
            doubted |= OFFSETTING
        yield from differences("initial margin", summed(rows, key, "amount"), due, but=doubted)
        if record.day in record.touched("rates"):
            doubted.add("DINRGBP")
        reported = summed(rows, key, "amount_usd")
        yield from differences("initial margin in USD", reported, due_usd, but=doubted)

    def _fees(self, rows, adjustments):
        record = self.record
        charged = summed(rows, lambda row: (*holding_in(row), row["fee"]), "amount_usd")
        yield from differences("fee", charged, fees_of_today(record), but=record.touched("lots"))
        for_busts = (row for row in adjustments if row["kind"] == "bust_fee")
        charged = summed(for_busts, lambda row: row["member"], "amount_usd")
        due = {member: -record.bust_fees[record.day, member] for member in CLEARERS}
        yield from differences("bust fee", charged, due)

    def _obligations(self, rows, variation, fees, adjustments):
        parts = {"variation": variation, "fees": fees, "adjustments": adjustments}
        due = {
            name: summed(its_rows, self._pool_in, "amount_usd") for name, its_rows in parts.items()
        }
        due["net"] = {
            key: due["variation"][key] - due["fees"][key] + due["adjustments"][key]
            for key in set().union(*due.values())
        }
        for name, amounts in due.items():
            yield from differences(f"obligation's {name}", _by_pool(rows, f"{name}_usd"), amounts)
        value_date = str(self.record.day_after(self.record.day))
        if wrong := {row["value_date"] for row in rows} - {value_date}:
            yield f"cash moves on {wrong}, not {value_date}"

    def _ledger(self, rows, obligations, roundings):
        yield from differences("sum", summed(rows, lambda row: row["entry"], "amount_usd"), {})
        of_the_run = [row for row in rows if row["entry"] in ("variation", "fees", "adjustments")]
        balances = summed(of_the_run, lambda row: row["account"], "amount_usd")
        members = {name: usd for name, usd in balances.items() if name[0].isdigit()}
        yield from differences("ledger account", members, _by_pool(obligations, "net_usd"))
        if abs(balances["rounding"]) > roundings * CENT:
            yield f"the rounding account took {float(balances['rounding'])} USD"

    def _deliveries(self, rows, expired):
        record = self.record
        new = (row for row in rows if record.expired_on[row["instrument"]] == record.day)
        due = {key: abs(lots) for key, lots in expired.items() if symbol_of(key[1]) in DELIVERED}
        yield from differences(
            "delivery", summed(new, holding_in, "lots"), due, record.touched("lots")
        )

    def _pool_in(self, row):
        record, day = self.record, day_of(row)
        if not row["account"]:  # A bust fee has none, and goes with the house's cash.
            return f"{record.clearer_of(row['member'], day)} house"
        return record.pool_of(holding_in(row)[0], day)


def _by_pool(obligations, column):
    return summed(obligations, lambda row: f"{row['clearing_member']} {row['category']}", column)
