import math
from datetime import date, datetime, timedelta
from itertools import count

import pytest
from prometheus_client.parser import text_string_to_metric_families

from core import clock
from margin.live.figures import Figures, publish
from matching import wire
from settlement.run import settle_next_day
from settlement.tasks import start_due_run

TOKEN = "a token for the metrics"
NIGHT = datetime(2016, 7, 12, 0, 25, tzinfo=clock.DUBAI)


@pytest.fixture
def scrape(client, db, redis, settings, monkeypatch):
    settings.NOVATE_METRICS_TOKEN = TOKEN

    def at(moment):
        monkeypatch.setattr(clock, "now", lambda: moment)
        response = client.get("/metrics", headers={"Authorization": f"Bearer {TOKEN}"})
        return {
            " ".join([sample.name.removeprefix("novate_"), *sample.labels.values()]): sample.value
            for family in text_string_to_metric_families(response.content.decode())
            for sample in family.samples
        }

    return at


def test_only_their_own_token_opens_the_metrics(client, ops, api, settings):
    def status(given):
        return client.get("/metrics", headers={"Authorization": given}).status_code

    assert status("Bearer ") == 401
    settings.NOVATE_METRICS_TOKEN = TOKEN
    assert {status(""), status("Bearer wrong"), status("Bearer é")} == {401}
    assert ops.get("/metrics").status_code == api("CLEARING").get("/metrics").status_code == 401


def test_lag_is_the_wait_of_the_oldest_in_each_queue(scrape, redis):
    idle = scrape(clock.now())
    assert idle["job_lag_seconds"] == idle["order_lag_seconds"] == idle["queued_jobs"] == 0

    start_due_run.delay()
    between = datetime.now(clock.DUBAI)
    start_due_run.delay()
    redis.xadd(wire.stream(), {wire.FIELD: "old"}, id=f"{(redis.time()[0] - 7200) * 1000}-0")
    redis.xadd(wire.stream(), {wire.FIELD: "new"})
    busy = scrape(between + timedelta(hours=1))
    assert (busy["queued_jobs"], busy["queued_orders"]) == (2, 2)
    assert 3600 < busy["job_lag_seconds"] < 3900
    assert 7200 <= busy["order_lag_seconds"] < 7500


def test_the_run_and_the_ages_of_rates_and_risk_figures(scrape, house):
    house.trade("2016-07-11 10:00", "DG-20160727", 1, 1300)
    house.load("spot", "2016-07-11 23:00,GBP,1.31", "2016-07-11 23:55,GBP,1.3")
    house.load("rbi", "2016-07-11,67.1", header="date,usd")
    before = scrape(NIGHT)
    assert "run_duration_seconds" not in before
    assert before["spot_rate_age_seconds GBP"] == 30 * 60
    assert before["rbi_rate_age_seconds USD"] == (24 * 60 + 25) * 60
    assert before["risk_figures_age_seconds"] == math.inf

    # The run's clock stands still but for a jump of seven seconds before each of its two steps.
    steps, elapsed, now = count(1), [], [NIGHT]

    def step(*_):
        now[0] = NIGHT + timedelta(seconds=7 * next(steps))
        elapsed.append(scrape(now[0]))

    settle_next_day(through=date(2016, 7, 11), actor="test", clock=lambda: now[0], progress=step)
    assert [each["run_elapsed_seconds"] for each in elapsed] == [7, 14]
    assert elapsed[0]["run_status running"] == 1

    later = NIGHT + timedelta(seconds=74)
    publish(Figures(later, date(2016, 7, 12), "", [], {}), now=NIGHT)
    after = scrape(later + timedelta(seconds=1))
    assert (after["run_duration_seconds"], after["run_age_seconds"]) == (14, 61)
    assert (after["run_status not started"], after["risk_figures_age_seconds"]) == (1, 1)
