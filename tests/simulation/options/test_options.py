import pytest

from settlement.exercise import expiry
from tests.simulation.options.days import Simulation
from tests.simulation.test_simulation import USUAL_SEED, own_connection, seeds

__all__ = ["own_connection"]

# The nearer month expires on the third.
DAYS = 5
EVENTS = {
    *("regular trade", "wholesale trade", "give-up", "position transfer", "portfolio transfer"),
    *("decline of a part", "decline of all", "decline withdrawn", "exercise", "assignment"),
    *("bust on the day", "cancellation on a later day", "noticed after expiry"),
    *("daily price corrected", "final price corrected"),
}


@pytest.mark.usefixtures("own_connection", "redis")
@pytest.mark.parametrize("seed", seeds())
def test_lifetime_cash_is_premium_plus_payoff(live_house, seed):
    simulation = Simulation(live_house, seed)
    for played in range(1, DAYS + 1):
        faults = simulation.play_day(is_last=played == DAYS)
        assert not faults, "\n".join(faults)
    assert simulation.record.outstanding == []
    assert f"Audit clean: {DAYS} settled" in live_house.command("audit")
    if seed == USUAL_SEED:
        assert EVENTS - set(+simulation.world.happened) == set()


def test_the_auditor_catches_a_decline_that_nobody_gave(house, monkeypatch):
    simulation, outcomes = Simulation(house, USUAL_SEED), expiry.outcomes
    monkeypatch.setattr(expiry, "outcomes", lambda held, _: outcomes(held, dict.fromkeys(held, 1)))
    *before, at_expiry = (simulation.play_day(only_orders=True) for _ in range(3))
    assert before == [[], []]
    assert at_expiry
    assert all("lifetime cash" in each and "DINR-20170329" in each for each in at_expiry)
