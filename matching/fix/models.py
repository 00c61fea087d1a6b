"""All that another gateway needs to carry a session on."""

from django.db import models
from django.db.models.functions import Now

from core.triggers import append_only
from matching.models import Order
from members.models import User


class Session(models.Model):
    """A user's one session. It outlasts connections, gateways and business days."""

    user = models.OneToOneField(User, models.PROTECT, primary_key=True, related_name="+")
    connection = models.UUIDField(null=True, help_text="The only one that may write here.")
    next_in = models.BigIntegerField(default=1)
    next_out = models.BigIntegerField(default=1)
    cancels_on_disconnect = models.BooleanField(
        default=False, help_text="With no connection, the orders are still to be cancelled."
    )
    # The last of each that the sent messages take in.
    event_id = models.BigIntegerField()
    movement_id = models.BigIntegerField()
    bust_id = models.BigIntegerField()


class SentMessage(models.Model):
    """One that is sent again on request. It is committed before it first goes out.

    It goes after `NOVATE_FIX_KEEP_DAYS`, or when the numbers are reset.
    """

    id = models.BigAutoField(primary_key=True)
    session = models.ForeignKey(Session, models.PROTECT, db_index=False, related_name="sent")
    number = models.BigIntegerField()
    text = models.TextField()
    sent_at = models.DateTimeField(db_default=Now())

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_message_per_number", fields=["session", "number"])
        ]


class ChangeRequest(models.Model):
    """A cancel or a replace that came by FIX. Only these give an order a new ClOrdID."""

    pk = models.CompositePrimaryKey("order", "client_order_id")
    order = models.ForeignKey(Order, models.PROTECT, db_index=False, related_name="+")
    client_order_id = models.TextField()

    class Meta:
        triggers = [append_only()]


class RefusedRequest(models.Model):
    """Its ClOrdID is used up for the day. The market's log has only those that reached it."""

    pk = models.CompositePrimaryKey("user", "client_order_id", "day")
    user = models.ForeignKey(User, models.PROTECT, db_index=False, related_name="+")
    client_order_id = models.TextField()
    day = models.DateField()
    code = models.TextField()
    text = models.TextField()
    order_id = models.BigIntegerField(null=True, help_text="That it would have changed.")


class Route(models.Model):
    """The firm on whose behalf an order came, to which all its reports are addressed."""

    pk = models.CompositePrimaryKey("user", "client_order_id", "day")
    user = models.ForeignKey(User, models.PROTECT, db_index=False, related_name="+")
    client_order_id = models.TextField()
    day = models.DateField()
    fields = models.JSONField(help_text="Tags and values, for the header of each report.")

    class Meta:
        triggers = [append_only()]
