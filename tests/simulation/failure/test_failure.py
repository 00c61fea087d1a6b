import os

import pytest

from tests.simulation.failure.default import Default
from tests.simulation.failure.market import Market

SEEDS = range(1, int(os.environ.get("DEFAULT_SEEDS", "1")) + 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_member_defaults_on_a_random_day(house, seed, capsys):
    market = Market(house, seed)
    default = Default(market)
    assert list(default.play()) == []
    assert "Audit clean" in house.command("audit")
    with capsys.disabled():
        met = (each for each in market.happened if "loss" in each or "ported" in each)
        print(f"\nSeed {seed}: {default.defaulter} defaults; {'; '.join(met)}.")
