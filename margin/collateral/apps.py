from django.apps import AppConfig


class CollateralConfig(AppConfig):
    name = "margin.collateral"

    def ready(self) -> None:
        from margin.collateral.nightly import open_dues
        from margin.nightly import AFTER_MARGIN

        AFTER_MARGIN.append(open_dues)
