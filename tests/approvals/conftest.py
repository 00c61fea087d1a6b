from tests.clearing.moves.conftest import desk

__all__ = ["desk"]
