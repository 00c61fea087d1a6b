from datetime import datetime

import pytest

from core import clock


@pytest.fixture
def set_time(monkeypatch):
    """`set_time("2016-12-28 23:00")`, in Dubai. Returns the moment."""

    def set_to(text):
        moment = datetime.fromisoformat(text).replace(tzinfo=clock.DUBAI)
        monkeypatch.setattr(clock, "now", lambda: moment)
        return moment

    return set_to
