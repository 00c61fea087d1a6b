"""Setting the controls in a test, and seeing a request through."""

from approvals.models import Control, ControlChange
from core import clock
from tests.clients import Api


def turn_on(control=Control.SECOND_PERSON):
    ControlChange.objects.create(
        control=control, is_on=True, changed_by="test", changed_at=clock.now()
    )


def approve(response, user):
    """Approve the request that a 202 names."""
    assert response.status_code == 202, response.content
    return Api(user).send(f"requests/{response.json()['id']}/approve/")
