"""What the true days come to in cash and margin, by the rules and with nothing of the product."""

from collections import Counter, defaultdict
from fractions import Fraction

from tests.simulation.record import CENT, CONTRACTS, FEES, contract_of, rounded, symbol_of

# Each net lot of one that is offset by one of the other takes this much off both their rates.
OFFSETTING, OFFSET = {"DBRC", "DWTI"}, Fraction(4, 5)
AWAITING_DELIVERY = 5


def in_usd(record, amount, instrument, day):
    """At spot, a tie to the even cent. On the last day at the RBI cross, a tie away from zero."""
    if contract_of(instrument).currency == "USD":
        return amount
    if record.expired_on.get(instrument) != day:
        return round(amount * record.spot[day], 2)
    rbi = record.rbi[day]
    return rounded(amount * rounded(rbi["GBP"] / rbi["USD"], CENT**2), CENT)


def variation_in_usd(record):
    """Day, account, instrument and USD, for all the days so far. Each is converted by itself."""
    prices, gains, day_before = record.prices, defaultdict(Fraction), None
    for day, opening in record.closed_days:
        for (account, name), lots in opening.items():
            gains[day, account, name] += lots * (prices[day, name] - prices[day_before, name])
        day_before = day
    for day, account, name, lots, priced_on in record.entries:
        gains[day, account, name] += lots * (prices[day, name] - prices[priced_on, name])
    for deal in record.deals:
        day, name, price = deal.day, deal.instrument, record.price_of(deal)
        gain, net = prices[day, name] - price, Counter()
        for (account, side), lots in deal.holders.items():
            net[account] += side * lots
        for account, lots in net.items():
            gains[day, account, name] += lots * gain
            if deal.later_price is not None:
                yield _converted(record, day, account, name, lots * (price - deal.later_price))
    for key, gain in gains.items():
        if gain:
            yield _converted(record, *key, gain)


def fees_of_today(record):
    traded = Counter()
    for deal in record.todays_deals():
        for (account, _), lots in deal.holders.items():
            traded[account, deal.instrument] += 0 if deal.kind == "reversal" else lots
    rates = {
        (name, fee): record.fee_rate(name, fee) for name in {n for _, n in traded} for fee in FEES
    }
    return {
        (*key, fee): rounded(lots * rates[key[1], fee], CENT)
        for key, lots in traded.items()
        for fee in FEES
    }


def margin_of_today(record):
    """By account and product, in its currency and in USD. Opposite months offset in full."""
    net, charged = Counter(), Counter()
    for (account, name), lots in record.held().items():
        net[account, symbol_of(name)] += lots
    for (account, symbol), lots in net.items():
        charged[account, symbol] = abs(lots)
        if symbol in OFFSETTING:
            (other,) = OFFSETTING - {symbol}
            if lots * net[account, other] < 0:
                charged[account, symbol] -= OFFSET * min(abs(lots), abs(net[account, other]))
    for (account, name), lots in record.awaited.items():
        charged[account, symbol_of(name)] += AWAITING_DELIVERY * abs(lots)
    due = {key: lots * CONTRACTS[key[1]].margin for key, lots in charged.items()}
    rates = {"USD": 1, "GBP": record.spot[record.day]}
    return due, {k: rounded(n * rates[CONTRACTS[k[1]].currency], CENT) for k, n in due.items()}


def _converted(record, day, account, instrument, gain):
    amount = gain * contract_of(instrument).size
    return day, account, instrument, in_usd(record, amount, instrument, day)
