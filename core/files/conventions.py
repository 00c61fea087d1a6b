"""Decides the decimal mark and the order of day and month from the whole file."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain

import pyarrow.compute as pc

from core.files.dates import read_date, read_timestamp
from core.files.grid import Block, Grid
from core.files.numbers import read_integer, read_number
from core.files.problems import BadCell, Problem, quoted
from core.files.spec import Column, Type
from core.files.timestamps import split_seconds
from core.refusals import Refusal

Parser = Callable[[str, str], object]


@dataclass(frozen=True)
class Question:
    code: str
    subject: str
    option: str
    answers: dict[str, str]  # Each with the words that describe it.
    parsers: Mapping[Type, Parser]


DECIMAL_MARK = Question(
    "ambiguous_decimal",
    "its decimal mark is a point or a comma",
    "--decimal",
    {"point": "a decimal point", "comma": "a decimal comma"},
    {Type.NUMBER: read_number, Type.INTEGER: read_integer},
)
DATE_ORDER = Question(
    "ambiguous_date_order",
    "the day or the month comes first",
    "--date-order",
    {"day-first": "the day first", "month-first": "the month first"},
    {Type.DATE: read_date, Type.TIMESTAMP: read_timestamp},
)


class Convention:
    """One file's answer to a question, sought only when a cell depends on it."""

    def __init__(
        self, question: Question, file_name: str, grid: Grid, given: str | None, usual: str | None
    ) -> None:
        self._question = question
        self._file_name = file_name
        self._grid = grid
        self._answer = given
        self._usual = usual
        self._grounds = f"{question.option} says" if given else "the file has"

    def read(self, text: str, kind: Type, block: Block) -> object:
        parse = self._question.parsers[kind]
        if self._answer is None:
            readings = self._readings(parse, text)
            if len(readings) == 2 and len(set(readings.values())) == 1:
                return next(iter(readings.values()))
            if not readings:
                return parse(text, next(iter(self._question.answers)))
            self._answer = self._decide(block)
        try:
            return parse(text, self._answer)
        except BadCell:
            if not (others := self._readings(_as_proof(parse), text)) or self._answer in others:
                raise
            words = self._question.answers
            raise BadCell(
                f"has {words[next(iter(others))]}, but {self._grounds} {words[self._answer]}"
            ) from None

    def _readings(self, parse: Parser, text: str) -> dict[str, object]:
        readings = {}
        for answer in self._question.answers:
            try:
                readings[answer] = parse(text, answer)
            except BadCell:
                continue
        return readings

    def _decide(self, current: Block) -> str:
        """The first block with proof decides, by majority, so that a stray cell is the bad one."""
        hints: Counter[str] = Counter()
        for block in chain([current], self._grid.blocks()):
            proofs: Counter[str] = Counter()
            for parse, text, count in self._distinct_cells(block):
                if len(readings := self._readings(parse, text)) == 1:
                    is_proof = len(self._readings(_as_proof(parse), text)) == 1
                    (proofs if is_proof else hints)[next(iter(readings))] += count
            if proofs:
                return max(proofs, key=lambda answer: (proofs[answer], answer == self._usual))
        if self._usual or hints:
            return self._usual or hints.most_common(1)[0][0]
        raise self._ambiguity(current)

    def _columns(self, block: Block) -> dict[Column, Parser]:
        parsers = self._question.parsers
        return {column: parsers[column.type] for column in block.cells if column.type in parsers}

    def _distinct_cells(self, block: Block) -> Iterator[tuple[Parser, str, int]]:
        for column, parse in self._columns(block).items():
            cells = block.cells[column]
            if column.type is Type.TIMESTAMP:
                cells, _ = split_seconds(cells)
            for each in pc.value_counts(cells).to_pylist():
                yield parse, each["values"], each["counts"]

    def _ambiguity(self, block: Block) -> Refusal:
        example = next(
            Problem(line, column.name, f"{quoted(text)} may be {' or '.join(map(str, values))}")
            for column, parse in self._columns(block).items()
            for line, text in zip(block.lines, block.cells[column].to_pylist(), strict=True)
            if len(values := dict.fromkeys(self._readings(parse, text).values())) == 2
        )
        question = self._question
        options = " or ".join(f"{question.option} {answer}" for answer in question.answers)
        return Refusal(
            question.code,
            f"{self._file_name} does not show whether {question.subject}. Give {options}.",
            [str(example)],
        )


def _as_proof(parse: Parser) -> Parser:
    """A quantity of 1.234 only hints at a decimal comma: it may just as well be a bad cell."""
    return read_number if parse is read_integer else parse
