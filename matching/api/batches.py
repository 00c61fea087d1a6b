"""Many cancels, amendments and orders in one request."""

import hashlib
from collections.abc import Iterator
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.errors import ErrorSerializer, error_body
from core.api.inputs import NO_FIELD
from core.permissions import Permission
from core.refusals import Refusal
from matching import batches
from matching.api.commands import Command, CommandSerializer, in_the_apis_words
from matching.api.orders import AmendmentSerializer, NewOrderSerializer, OrderSerializer
from matching.sending import MOST_AT_ONCE, Outcome, Receipt, Unavailable

# In the order in which they are carried out, so that what is withdrawn makes room for what is new.
_LISTS = ("cancels", "amendments", "orders")


def _order_id() -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**63 - 1)


class BatchCancelSerializer(CommandSerializer):
    order_id = _order_id()


class BatchAmendmentSerializer(AmendmentSerializer):
    order_id = _order_id()


def _lines(line: type[serializers.Serializer]) -> Any:
    options: dict[str, Any] = {"many": True, "required": False, "max_length": MOST_AT_ONCE}
    return line(**options)


class BatchSerializer(serializers.Serializer):
    cancels = _lines(BatchCancelSerializer)
    amendments = _lines(BatchAmendmentSerializer)
    orders = _lines(NewOrderSerializer)


class BatchAnswerSerializer(serializers.Serializer):
    client_order_id = serializers.CharField(allow_blank=True)
    is_repeat = serializers.BooleanField()
    order = OrderSerializer(allow_null=True, help_text="As it stands now. Null if refused.")
    error = ErrorSerializer(allow_null=True, help_text="As the route for one would give it.")


class BatchAnswersSerializer(serializers.Serializer):
    cancels = BatchAnswerSerializer(many=True)
    amendments = BatchAnswerSerializer(many=True)
    orders = BatchAnswerSerializer(many=True)


class OrderBatch(Command):
    """Up to 1,000 lines in all: the cancels in turn, then the amendments, then the orders.

    Each line has its answer in the same place, and one that is refused stops no other.
    """

    write_permission = Permission.TRADE
    input_class, output_class = BatchSerializer, BatchAnswersSerializer
    # A misspelt list or term would be passed over, and a warning is lost among so many answers.
    narrowed_by = NO_FIELD

    def post(self, request: Request, **kwargs: Any) -> Response:
        names, instructions = [], []
        for name, instruction in self._instructions(self.valid_input()):
            names.append(name)
            instructions.append(instruction)
        if not 1 <= len(names) <= MOST_AT_ONCE:
            message = f"A batch has 1 to {MOST_AT_ONCE:,} lines in all, not {len(names):,}."
            raise Refusal("bad_batch_size", message)
        outcomes = batches.carry_out(instructions, with_orders=True)
        if not any(isinstance(each, Receipt) for each in outcomes):
            for each in outcomes:
                if isinstance(each, Unavailable):
                    raise each
        answers: dict[str, list[dict[str, Any]]] = {name: [] for name in _LISTS}
        for name, instruction, outcome in zip(names, instructions, outcomes, strict=True):
            answers[name].append(_answer(instruction, outcome))
        return Response(self.shown(answers))

    def _instructions(self, lists: dict[str, Any]) -> Iterator[tuple[str, batches.Instruction]]:
        key = self._key()
        for name in _LISTS:
            for place, line in enumerate(lists.get(name, ())):
                if key and "client_order_id" not in line:
                    # No key has a line break, so this is no single order's ID.
                    own_key = f"{key}\n{name}\n{place}".encode()
                    line["client_order_id"] = hashlib.sha256(own_key).hexdigest()
                yield name, self._instruction(name, line)

    def _instruction(self, name: str, line: dict[str, Any]) -> batches.Instruction:
        if name == "cancels":
            return batches.Cancelling(actor=self.user, **line)
        if name == "amendments":
            return batches.Amending(actor=self.user, **line)
        names = ("account", "instrument", "trader", "client_order_id")
        named = {each: line.pop(each) for each in names if each in line}
        return batches.Placing(actor=self.user, terms=line, **named)


def _answer(instruction: batches.Instruction, outcome: Outcome) -> dict[str, Any]:
    if isinstance(outcome, Refusal):
        error = error_body(in_the_apis_words(outcome))
        own_id = instruction.client_order_id
        return {"client_order_id": own_id, "is_repeat": False, "order": None, "error": error}
    return {
        "client_order_id": outcome.client_order_id,
        "is_repeat": outcome.is_repeat,
        "order": outcome.order,
        "error": None,
    }
