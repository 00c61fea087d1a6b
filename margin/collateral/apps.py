from django.apps import AppConfig


class CollateralConfig(AppConfig):
    name = "margin.collateral"
