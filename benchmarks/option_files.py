"""The files of the made-up book, with options on the rupee in place of some of its futures."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import numpy as np

from benchmarks.book import OPENING_DAY, OPENING_TICKS, TRADING_DAY, Book, Size

_MONTHS, _TICKS_BETWEEN_STRIKES, _VOLATILITY = 2, 2, 20


class _Series(Book):
    """Any account may hold any series, so nearly all hold some. They trade near their value."""

    def __init__(self, folder: Path, size: Size, prices: dict[str, int]) -> None:
        super().__init__(folder, size, dict.fromkeys(prices, Decimal("0.01")))
        self._prices = list(prices.values())

    def _traded_prices(self) -> np.ndarray:
        pairs = zip(self._ticks, self._prices, strict=True)
        return np.array(
            [[str(tick * (ticks + move)) for move in range(3)] for tick, ticks in pairs]
        )


class BookWithOptions(Book):
    def __init__(
        self, folder: Path, size: Size, ticks: dict[str, Decimal], options: Size, series: int
    ) -> None:
        """`options` is their part of `size`."""
        futures = Size(
            size.accounts, size.positions - options.positions, size.trades - options.trades
        )
        super().__init__(folder, futures, ticks)
        self._months = sorted(name for name in ticks if name.startswith("DINR-"))[:_MONTHS]
        self._listed = _model_prices(self._months, series)
        (apart := folder / "series").mkdir()
        self._options = _Series(apart, options, self._listed)

    def opening_files(self) -> dict[str, Path]:
        files, days = super().opening_files(), (OPENING_DAY, TRADING_DAY)
        volatilities = [(day, month, _VOLATILITY) for day in days for month in self._months]
        _append(files["positions"], self._options._positions())
        return {
            "instruments": self._write("instruments", "instrument", zip(self._listed)),
            "volatilities": self._write("volatilities", "date instrument volatility", volatilities),
        } | files

    def trades_file(self, day: str = TRADING_DAY, count: int | None = None) -> Path:
        path = super().trades_file(day, count)
        _append(path, self._options.trades_file(day), prefix="O")
        return path


def _model_prices(months: list[str], count: int) -> dict[str, int]:
    """In ticks, by the series' name."""
    from contracts.options.model import model_ticks, value

    each_side = count // (4 * len(months))
    strikes = OPENING_TICKS + _TICKS_BETWEEN_STRIKES * np.arange(-each_side, each_side)
    prices: dict[str, int] = {}
    for month in months:
        expiry = month.partition("-")[2]
        days = (date.fromisoformat(expiry) - date.fromisoformat(TRADING_DAY)).days
        for right in "CP":
            worth = value(OPENING_TICKS, strikes, right == "C", _VOLATILITY / 100, days)
            names = (f"DINRO-{expiry}-{strike / 100:.2f}-{right}" for strike in strikes)
            prices |= zip(names, model_ticks(worth).tolist(), strict=True)
    return prices


def _append(path: Path, more: Path, prefix: str = "") -> None:
    with path.open("a") as file:
        file.writelines(prefix + line for line in more.read_text().splitlines(keepends=True)[1:])
