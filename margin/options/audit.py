"""The audit's own sums for options, in SQL, and its own Black-76 for the stored arrays."""

from collections.abc import Iterator
from datetime import date
from math import erf, exp, log, sqrt

from contracts.as_settled import listed_on
from margin.models import RiskArray
from margin.parameters import Parameters, ProductParameters
from margin.scenarios import SCENARIOS

_NUMBERS = range(1, len(SCENARIOS) + 1)
_OF_OPTIONS = ", ".join(f"sum(lots * losses[{n}]) AS loss_{n}" for n in _NUMBERS)
_WITH_FUTURES = ", ".join(
    f"""coalesce(sum(loss_{n}), 0)
        + round(sum(futures) * rate * 100 * {each.loss.numerator} / {each.loss.denominator}.0)"""
    for n, each in enumerate(SCENARIOS, 1)
)
_EVER_HELD = """
    SELECT id FROM contracts_instrument
    WHERE underlying_id IS NOT NULL AND last_traded_on IS NOT NULL"""
# For each account that holds options, by their future's product. Amounts are in cents.
SUMS = f"""
    CREATE TEMP TABLE audit_options ON COMMIT DROP AS
    WITH month AS (
        SELECT account_id, f.product_id, bool_or(is_option) AS has_options, {_OF_OPTIONS},
            coalesce(sum(lots) FILTER (WHERE NOT is_option), 0) AS futures,
            sum(lots * CASE WHEN is_option THEN coalesce(delta, 0) * 0.0001 ELSE 1 END) AS delta,
            sum(-lots) FILTER (WHERE is_priced AND lots < 0) AS short_lots,
            sum(lots * a_lot) FILTER (WHERE is_priced) AS value,
            sum(-lots) FILTER (WHERE is_bare) AS bare_lots,
            sum(-lots * a_lot) FILTER (WHERE is_bare) AS bare_value
        FROM (SELECT account_id, instrument_id, lots::numeric FROM clearing_position
              WHERE day = %(day)s AND lots <> 0 AND EXISTS ({_EVER_HELD})) held
        JOIN contracts_instrument i ON i.id = instrument_id
        JOIN contracts_instrument f ON f.id = coalesce(i.underlying_id, i.id)
        JOIN unnest(%(optioned)s::int[], %(tick_values)s::numeric[]) t (product_id, tick_value)
            ON t.product_id = f.product_id
        LEFT JOIN margin_riskarray r ON r.day = %(day)s AND r.instrument_id = i.id,
        LATERAL (SELECT i.underlying_id IS NOT NULL AS is_option,
                        future_ticks + volatility + r.rate IS NOT NULL AS is_priced,
                        round(price_ticks * tick_value * 100) AS a_lot) series,
        LATERAL (SELECT is_option AND NOT is_priced AND lots < 0 AS is_bare) bare
        GROUP BY account_id, f.product_id, f.id)
    SELECT account_id, product_id, greatest(0, {_WITH_FUTURES}) AS scan,
        sum(greatest(delta, 0)) AS long_delta, sum(greatest(-delta, 0)) AS short_delta,
        coalesce(sum(short_lots), 0) AS short_lots, coalesce(sum(value), 0) AS value,
        coalesce(sum(bare_lots), 0) AS bare_lots, coalesce(sum(bare_value), 0) AS bare_value
    FROM month
    JOIN unnest(%(optioned)s::int[], %(scans)s::numeric[]) t (product_id, rate) USING (product_id)
    GROUP BY account_id, product_id, rate HAVING bool_or(has_options)
"""
AT_DELTA = """
    UPDATE audit_margin own SET unmatched = trunc(long_delta - short_delta) FROM audit_options o
    WHERE (o.account_id, o.product_id) = (own.account_id, own.product_id)
"""
_MINIMUM = "round(short_option_minimum / coalesce(nullif(terms.usd_rate, 0), 1), 2)"
# Beside `audit_margin`, `audit_options` and the product's parameters.
CENTS = f"""
    greatest(0, greatest(scan + 2 * least(long_delta, short_delta) * rate * (100 - spread_benefit)
                             + 100 * (extra_margin * (long_delta + short_delta) - rate * credited),
                         100 * {_MINIMUM} * short_lots) - value)
    + 100 * bare_lots * greatest(rate, {_MINIMUM}) + bare_value
    + 100 * rate * awaiting * delivery_multiple"""
ARRAYS = """
    SELECT unnest(%(wrong_arrays)s::text[])
    UNION ALL
    SELECT format('the risk array of %%s does not rest on its settlement price', i.name)
    FROM (SELECT * FROM margin_riskarray WHERE day = %(day)s) r
    FULL JOIN (SELECT p.* FROM contracts_settlementprice p
               JOIN contracts_instrument s ON s.id = instrument_id AND underlying_id IS NOT NULL
               WHERE day = %(day)s AND price_ticks IS NOT NULL AND NOT is_final) p
        USING (instrument_id)
    JOIN contracts_instrument i ON i.id = instrument_id
    WHERE (r.price_ticks, future_ticks, r.volatility, r.rate)
        IS DISTINCT FROM (p.price_ticks, underlying_ticks, p.volatility, p.rate)
"""


def values_for_sums(parameters: Parameters) -> dict[str, object]:
    optioned = [parameters.products[parameters.row_of(each)] for each in parameters.optioned]
    return {
        "day": parameters.day,
        "optioned": [each.product.pk for each in optioned],
        "tick_values": [each.product.tick_value for each in optioned],
        "scans": [each.rate for each in optioned],
    }


def wrong_arrays(parameters: Parameters) -> Iterator[str]:
    """Machines differ in a float's last digits, so a loss near half a cent may go either way."""
    day = parameters.day
    rows = RiskArray.objects.filter(day=day).select_related("instrument")
    if not (stored := list(rows.prefetch_related("instrument__product"))):
        return
    last_days: dict[str, date] = {each.name: each.last_trading_day for each in listed_on(day)}
    for row in stored:
        series = row.instrument
        delta, losses = _array(row, parameters.products[parameters.row_of(series.product)])
        if series.name in last_days and row.days != (last_days[series.name] - day).days:
            yield f"the risk array of {series} counts {row.days} days to its expiry"
        if abs(row.delta - delta) > 1:
            yield f"the delta of {series} is {row.delta} in 10,000, but the model gives {delta:.0f}"
        for number, (loss, due) in enumerate(zip(row.losses, losses, strict=True), 1):
            if abs(loss - due) > 0.501:
                yield f"{series} loses {loss} cents in scenario {number}, but {due:.0f} are due"


def _array(row: RiskArray, given: ProductParameters) -> tuple[float, list[float]]:
    if row.future_ticks is None or row.volatility is None or row.rate is None:
        return 0, [0] * len(SCENARIOS)
    tick_value, losses = float(given.product.tick_value), []
    for each in SCENARIOS:
        future = row.future_ticks + float(each.move) * float(given.rate) / tick_value
        volatility = row.volatility + each.volatility_move * given.volatility_scan
        price, _ = _black(row, future, float(volatility), row.days - 1)
        losses.append((row.price_ticks - price) * tick_value * 100 * float(each.cover))
    return 10_000 * _black(row, row.future_ticks, float(row.volatility), row.days)[1], losses


def _black(row: RiskArray, future: float, percent: float, days: int) -> tuple[float, float]:
    """The price and the delta. A put's come from the call's, by parity."""
    strike, years = row.instrument.strike_ticks or 0, max(days, 0) / 365
    is_call = row.instrument.is_call
    if min(future, percent, years) <= 0:
        call = max(future - strike, 0)
        delta = float(future > strike if is_call else future >= strike)
    else:
        spread = percent / 100 * sqrt(years)
        d1 = log(future / strike) / spread + spread / 2
        delta, exercised = ((1 + erf(d / sqrt(2))) / 2 for d in (d1, d1 - spread))
        call = future * delta - strike * exercised
    discount = exp(-float(row.rate or 0) / 100 * years)
    if is_call:
        return discount * call, discount * delta
    return discount * (call - future + strike), discount * (delta - 1)
