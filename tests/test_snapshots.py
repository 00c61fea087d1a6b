from itertools import count

from members.models import Member
from tests.access.test_routes import undone
from tests.fixtures import everything_stored
from tests.snapshots import repeat


def test_a_step_is_copied_onto_the_same_rows_and_run_again_on_others(house):
    runs = count(1)

    def step():
        Member.objects.filter(code="1001").update(name="Renamed")
        house.load("members", "1002,New,trading,3001")
        return next(runs)

    with undone():
        assert repeat(step, step) == 1
        built = everything_stored()
    with undone():
        assert repeat(step, step) == 1
        assert everything_stored() == built
    house.load("members", "1003,Other,trading,3001")
    assert repeat(step, step) == 2
