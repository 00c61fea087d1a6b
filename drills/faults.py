"""The fault drill: a day of faults must end as the same day does in a home that is left alone."""

import json
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from drills import run_faults, trading_faults
from drills.checks import confirm, confirm_same, confirm_soon, heading
from drills.home import DrillHome
from drills.load import Load
from drills.market import Market, open_market

# Without ids and times, which depend on how the senders happened to interleave.
_TRADES = """
    SELECT instrument_id, lots, price_ticks, buy_account_id, sell_account_id FROM clearing_trade
    ORDER BY instrument_id, id
"""
_ORDERS = """
    SELECT client_order_id, status, price_ticks, open_lots, filled_lots, filled_value_ticks
    FROM matching_order ORDER BY client_order_id
"""
_SAID_TO_THE_OPERATOR = {"Press Ctrl-C to stop.", "Stopped."}


def run(folder: Path, seed: int) -> None:
    with closing(DrillHome(folder / "hit")) as hit, closing(DrillHome(folder / "calm")) as calm:
        heading("Two homes that start alike")
        market = open_market(hit)
        hit.novate("backup", folder / "start.novate")
        calm.novate("restore", folder / "start.novate")
        with hit.running():
            load = Load(market, [hit.port], seed)
            with load.flowing():
                trading_faults.inflict(hit, load)
            risk = _risk_figures(hit, market)
            run_faults.inflict(hit, market)
        heading("The same orders in the home that is left alone")
        with calm.running():
            calm_load = Load(market, [calm.port], seed)
            calm_load.send(load.counts)
            calm_risk = _risk_figures(calm, market)
            market.close(calm.port)
            market.start_run(calm.port)
            confirm_soon(lambda: market.is_settled(calm.port), "the day is settled")

        heading("The reckoning")
        for home in (hit, calm):
            home.novate("shell", "-c", "pass")  # `up` took the servers down with it.
        load.confirm_stored_once(hit)
        confirm_same(_answers(load), _answers(calm_load), "senders were told the same in both")
        trades = hit.rows(_TRADES)
        confirm_same(trades, calm.rows(_TRADES), f"both made the same {len(trades):,} trades")
        confirm_same(hit.rows(_ORDERS), calm.rows(_ORDERS), "every order ended the same")
        confirm_same(risk, calm_risk, "the live risk figures were the same")
        market.confirm_same_reports(hit, calm)
        _confirm_log(hit, market)


def _answers(load: Load) -> list[Any]:
    return [outcome._replace(order_id=None) for outcome in load.outcomes]


def _risk_figures(home: DrillHome, market: Market) -> list[Any]:
    """As the risk worker has them, once it has taken in the last trade."""
    since, found = datetime.now(UTC), {}

    def are_current() -> bool:
        found.update(market.as_staff(home.port, "risk/"))
        return found["is_watched"] and datetime.fromisoformat(found["as_of"]) > since

    confirm_soon(are_current, "the risk worker has taken in every trade")
    return [*found["trading_members"], *found["clearing_members"]]


def _confirm_log(home: DrillHome, market: Market) -> None:
    text = home.log.read_text()
    lines = [line for line in text.splitlines() if line not in _SAID_TO_THE_OPERATOR]
    services = {json.loads(line)["service"] for line in lines if line.startswith("{")}
    confirm_same(
        lines,
        [line for line in lines if line.startswith("{")],
        f"all {len(lines):,} lines of the log are JSON, from {', '.join(sorted(services))}",
    )
    secrets = [*market.tokens.values(), home.metrics_token]
    confirm(not any(secret in text for secret in secrets), "no token is in the log")
