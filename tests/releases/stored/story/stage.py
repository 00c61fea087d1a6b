"""The story's clock, people and files."""

import tempfile
from datetime import datetime
from pathlib import Path

from approvals import services as requests
from contracts.models import Instrument, Product
from core.audit_log import COMMAND_LINE, Stamp
from core.clock import DUBAI
from members.models import User
from novate.loads import load_file


def user(code):
    return User.objects.get(code=code)


def product(symbol):
    return Product.objects.get(symbol=symbol)


def instrument(name):
    return Instrument.objects.get(name=name)


class Stage:
    def set_time(self, day, time):
        self.now = datetime.fromisoformat(f"{day} {time}").replace(tzinfo=DUBAI)

    def clock(self):
        return self.now

    def by(self, code):
        return {"user": user(code), "now": self.now}

    def as_actor(self, code):
        return {"actor": user(code), "now": self.now}

    def stamp(self, code):
        return user(code).stamp(self.now)

    def load(self, kind, header, *rows):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"{kind}.csv")
            path.write_text("\n".join([header, *rows, ""]), encoding="utf-8")
            load_file(kind=kind, path=path, stamp=Stamp(COMMAND_LINE, self.now))

    def approve(self, request, approver="OPS2", answers=None):
        if request.counterparty:
            taker = self.by(f"{request.counterparty.code}_TRU")
            requests.accept(request=request, answers=answers, **taker)
        requests.approve(request=request, **self.by(approver))
