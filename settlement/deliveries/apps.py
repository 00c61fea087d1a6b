from django.apps import AppConfig


class DeliveriesConfig(AppConfig):
    name = "settlement.deliveries"

    def ready(self) -> None:
        from accounts import closing
        from margin.nightly import AFTER_MARGIN
        from settlement.deliveries.services import announce_deliveries, deliveries_awaited

        AFTER_MARGIN.append(announce_deliveries)
        closing.register(deliveries_awaited)
