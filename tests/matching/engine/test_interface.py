import subprocess
import sys

import pytest

from core.refusals import Refusal
from matching.engine import Engine, commands, decode_command
from tests.matching.engine.exchange import FAR, NEAR, SPREAD
from tests.processes import CHECKOUT


def test_the_engine_imports_no_django_clock_or_randomness():
    script = "import sys, matching.engine; print(*sys.modules)"
    result = subprocess.run(
        [sys.executable, "-S", "-c", script],
        cwd=CHECKOUT,
        capture_output=True,
        text=True,
        check=True,
    )
    assert not {"django", "random", "socket", "core.clock"} & set(result.stdout.split())


@pytest.mark.parametrize(
    "data",
    [
        None,
        [],
        ["Explode", 0],
        ["Cancel", 0],
        ["Cancel", 0, True],
        ["Amend", 0, 1, None, 1700.5],
        ["StartDay", 0, "2013-03-15", {NEAR: 1700.5}],
    ],
)
def test_a_malformed_command_is_refused_before_it_reaches_the_engine(data):
    with pytest.raises(Refusal, match="malformed"):
        decode_command(data)


def test_a_logged_amendment_may_lack_its_last_field():
    assert decode_command(["Amend", 0, 1, 3, None, None, ""]) == commands.Amend(0, 1, lots=3)


@pytest.mark.parametrize(
    "command",
    [
        commands.DefineProduct(0, "DG", "0", "USD", 1, 1, 1, 1),
        commands.DefineProduct(0, "DG", "1", "USD", -1, 1, 1, 1),
        commands.DefineOutright(0, "old", "DG", "2013-03-13"),
        commands.DefineSpread(0, "backwards", FAR, NEAR),
        commands.DefineSpread(0, "twice", NEAR, FAR),
        commands.SetLimits(0, "DG", "tm", ""),
        commands.SetLimits(0, "DG", "global", "", order_lots=-1),
        commands.SetUsdRate(0, "DG", "NaN"),
        commands.SetReference(0, SPREAD, 0),
        commands.WidenBand(0, NEAR, -1),
        commands.SetState(0, "lunch"),
    ],
)
def test_a_bad_setting_changes_nothing(gold, command):
    before = gold.engine.snapshot()
    gold.apply(command)
    assert (gold.rejection, gold.engine.snapshot()) == ("invalid_setting", before)


def test_a_snapshot_of_another_format_is_not_restored(gold):
    with pytest.raises(ValueError, match="format 0"):
        Engine.restore(gold.engine.snapshot() | {"format": 0})
