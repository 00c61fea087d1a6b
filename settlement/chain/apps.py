from django.apps import AppConfig


class ChainConfig(AppConfig):
    name = "settlement.chain"
