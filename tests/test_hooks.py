import os
import subprocess
import sys
from datetime import date
from decimal import Decimal
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps

from accounts import closing
from clearing.moves import headroom
from clearing.wholesale import bars
from core import clock
from core.hooks import Hook
from core.refusals import Refusal
from margin import nightly
from margin.collateral import requirements
from margin.live import adjustments
from matching import restrictions
from novate.wiring import wire
from settlement import posting

ROOT = Path(__file__).parent.parent
DAY = date(2024, 3, 4)


def declared():
    for app in apps.get_app_configs():
        if Path(app.path) == ROOT.joinpath(*app.name.split(".")):
            for path in Path(app.path).rglob("hooks.py"):
                module = import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
                for name, value in vars(module).items():
                    if isinstance(value, Hook):
                        yield f"{module.__name__}.{name}", value


HOOKS = dict(declared())


@pytest.fixture
def unwired():
    wired = {name: list(hook) for name, hook in HOOKS.items()}
    for hook in HOOKS.values():
        hook.clear()
    yield wired
    for name, hook in HOOKS.items():
        hook[:] = wired[name]


def test_the_wiring_alone_fills_every_declared_hook_and_may_run_twice(unwired):
    assert "margin.hooks.AFTER_MARGIN" in HOOKS
    wire()
    wire()
    assert [name for name, hook in HOOKS.items() if not hook] == []
    assert unwired == HOOKS


def test_dues_open_before_deliveries_are_announced():
    names = [handler.__name__ for handler in posting.AFTER_MARGIN]
    assert names.index("open_dues") < names.index("announce_deliveries")


def test_starting_does_not_import_pandas():
    script = "import django, sys; django.setup(); print({'pandas', 'pyarrow'} & set(sys.modules))"
    env = os.environ | {"DJANGO_SETTINGS_MODULE": "novate.settings"}
    found = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=env, text=True)
    assert found.strip() == "set()"


@pytest.mark.usefixtures("unwired")
class TestReleasedNames:
    def test_after_margin_is_the_list_that_the_run_calls(self):
        nightly.AFTER_MARGIN.append(print)
        assert [print] == posting.AFTER_MARGIN

    def test_a_closing_check_counts_once(self):
        def check(account):
            return [f"{account} is busy."]

        closing.register(check)
        closing.register(check)
        assert closing.obstacles_to_closing("H1") == ["H1 is busy."]

    def test_a_headroom_check_is_given_back_and_counts_once(self):
        def check(moves, now):
            return moves

        assert headroom.register_headroom_check(check) is check
        headroom.register_headroom_check(check)
        assert headroom.breaches(["move"], clock.now()) == ["move"]

    def test_bars_halt_and_stop(self):
        bars.register_bars(bars.Bars(lambda name: name == "DG", lambda code: code == "1001"))
        assert (bars.halts("DG"), bars.halts("DS")) == (["Trading in DG is halted."], [])
        with pytest.raises(Refusal, match="Member 1001 is stopped"):
            bars.check_not_stopped(["5001", "1001"])

    def test_the_newest_reader_that_answers_comes_before_live_risk(self):
        wire()
        for basis in ("older", "newer"):
            requirements.register_reader(lambda now, b=basis: requirements.Requirements({}, b))
        requirements.register_reader(lambda now: None)
        assert requirements.read_requirements(clock.now()).basis == "newer"

    def test_sources_of_adjustments_are_summed(self):
        amounts = [(1, "house", Decimal("2.50"))]
        source = adjustments.Source((), lambda *_: amounts, lambda day: amounts)
        adjustments.SOURCES.append(source)
        adjustments.SOURCES.append(source)
        assert adjustments.posted_on(DAY) == {(1, "house"): Decimal(5)}
        assert HOOKS["margin.hooks.ADJUSTMENTS"] == [source, source]

    def test_sources_of_restrictions_are_joined(self):
        blocked = restrictions.Restriction.BLOCKED
        restrictions.register(lambda: [("1001", blocked)])
        restrictions.SOURCES.append(lambda: [("5001", blocked)])
        assert restrictions.in_force() == {("1001", blocked), ("5001", blocked)}


@pytest.mark.parametrize(
    "path",
    [
        "clearing.apps.ClearingConfig",
        "margin.collateral.apps.CollateralConfig",
        "margin.live.apps.LiveConfig",
        "matching.apps.MatchingConfig",
        "novate.apps.NovateConfig",
        "settlement.corrections.apps.CorrectionsConfig",
        "settlement.deliveries.apps.DeliveriesConfig",
    ],
)
def test_the_released_configs_are_the_installed_ones(path):
    installed = {f"{type(app).__module__}.{type(app).__name__}" for app in apps.get_app_configs()}
    assert path in installed
