"""Checks a settled day's reports against the record, in fractions and with nothing of the product.

The product adds each day to the one before, and patches the past with adjustments. This values
every holding's whole life afresh, at the prices that stand now.
"""

from collections import Counter
from datetime import date
from fractions import Fraction

from tests.simulation.record import (
    CENT,
    CLEARERS,
    DELIVERED,
    FEES,
    category_of,
    contract_of,
    member_of,
    rounded,
    symbol_of,
)


def differences(what, reported, due):
    for key in sorted({*reported, *due}, key=str):
        if (found := reported.get(key, 0)) != (right := due.get(key, 0)):
            yield f"{what} of {key}: reported {float(found)}, but {float(right)} is due"


def holding_in(row):
    return f"{row['member']}/{row['account']}", row["instrument"]


def pool_of(account):
    return f"{CLEARERS[member_of(account)]} {category_of(account)}"


def summed(rows, key, column):
    sums = Counter()
    for row in rows:
        sums[key(row)] += Fraction(row[column])
    return sums


class Auditor:
    def __init__(self, record):
        self.record = record
        self._paid = Counter()  # All that each holding has received, in its own currency.

    def check(self, report, expired):
        """Once for each day, after `Record.close`. `report` gives the rows of one by its name."""
        variation, adjustments, fees = map(report, ("variation", "adjustments", "fees"))
        obligations, held = report("obligations"), self.record.held()
        return [
            *self._positions(report("positions"), held),
            *self._prices(report("prices"), held),
            *self._lifetimes(variation + adjustments, held),
            *self._conversions(variation, adjustments),
            *self._fees(fees, adjustments),
            *self._obligations(obligations, variation, fees, adjustments),
            *self._ledger(report("ledger"), obligations, len(variation + adjustments)),
            *self._deliveries(report("deliveries"), expired),
        ]

    def _positions(self, rows, held):
        yield from differences("position", summed(rows, holding_in, "quantity"), held)
        net = summed(rows, lambda row: row["instrument"], "quantity")
        yield from differences("net position", net, {})

    def _prices(self, rows, held):
        record, long = self.record, Counter()
        due = {name: price for (day, name), price in record.prices.items() if day == record.day}
        prices = {row["instrument"]: Fraction(row["price"] or 0) for row in rows}
        yield from differences("price", {name: prices.get(name, 0) for name in due}, due)
        for (_, instrument), lots in held.items():
            long[instrument] += max(lots, 0)
        interest = summed(rows, lambda row: row["instrument"], "open_interest")
        yield from differences("open interest", interest, long)

    def _lifetimes(self, rows, held):
        """Sales less purchases, with open lots as if closed at today's price."""
        record, due = self.record, Counter()
        self._paid.update(summed((row for row in rows if row["account"]), holding_in, "amount"))
        for deal in record.deals:
            for (account, side), lots in deal.holders.items():
                due[account, deal.instrument] -= side * lots * record.price_of(deal)
        for _, account, instrument, lots, priced_on in record.entries:
            due[account, instrument] -= lots * record.prices[priced_on, instrument]
        for (account, instrument), lots in held.items():
            due[account, instrument] += lots * record.prices[record.day, instrument]
        due = {key: amount * contract_of(key[1]).size for key, amount in due.items()}
        yield from differences("lifetime variation margin", self._paid, due)

    def _conversions(self, variation, adjustments):
        for row in variation + [row for row in adjustments if row["account"]]:
            day, instrument = date.fromisoformat(row.get("for_day", row["date"])), row["instrument"]
            is_final = self.record.expired_on.get(instrument) == day
            exact = Fraction(row["amount"]) * self._usd_rate(instrument, day, is_final)
            due = rounded(exact, CENT) if is_final else round(exact, 2)
            # A correction is the gap between two figures that were each rounded.
            leeway = CENT if row.get("kind") == "price_correction" else 0
            if abs(Fraction(row["amount_usd"]) - due) > leeway:
                yield f"{holding_in(row)} has {row['amount_usd']} USD for {day}, not {float(due)}"

    def _usd_rate(self, instrument, day, is_final):
        if contract_of(instrument).currency == "USD":
            return 1
        rbi = self.record.rbi[day]
        return rounded(rbi["GBP"] / rbi["USD"], CENT**2) if is_final else self.record.spot[day]

    def _fees(self, rows, adjustments):
        record, traded = self.record, Counter()
        for deal in record.todays_deals():
            for (account, _), lots in deal.holders.items():
                traded[account, deal.instrument] += 0 if deal.kind == "reversal" else lots
        due = {
            (*key, fee): rounded(lots * record.fee_rate(key[1], fee), CENT)
            for key, lots in traded.items()
            for fee in FEES
        }
        charged = summed(rows, lambda row: (*holding_in(row), row["fee"]), "amount_usd")
        yield from differences("fee", charged, due)
        for_busts = (row for row in adjustments if row["kind"] == "bust_fee")
        charged = summed(for_busts, lambda row: row["member"], "amount_usd")
        due = {member: -record.bust_fees[record.day, member] for member in CLEARERS}
        yield from differences("bust fee", charged, due)

    def _obligations(self, rows, variation, fees, adjustments):
        def pool(row):
            # A bust fee has no account, and goes with the house's cash.
            return pool_of(f"{row['member']}/{row['account'] or 'H1'}")

        parts = {"variation": variation, "fees": fees, "adjustments": adjustments}
        due = {name: summed(its_rows, pool, "amount_usd") for name, its_rows in parts.items()}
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
        balances = summed(rows, lambda row: row["account"], "amount_usd")
        members = {name: usd for name, usd in balances.items() if name[0].isdigit()}
        yield from differences("ledger account", members, _by_pool(obligations, "net_usd"))
        if abs(balances["rounding"]) > roundings * CENT:
            yield f"the rounding account took {float(balances['rounding'])} USD"

    def _deliveries(self, rows, expired):
        record = self.record
        new = (row for row in rows if record.expired_on[row["instrument"]] == record.day)
        due = {key: abs(lots) for key, lots in expired.items() if symbol_of(key[1]) in DELIVERED}
        yield from differences("delivery", summed(new, holding_in, "lots"), due)


def _by_pool(obligations, column):
    return summed(obligations, lambda row: f"{row['clearing_member']} {row['category']}", column)
