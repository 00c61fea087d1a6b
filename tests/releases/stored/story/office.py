"""The back office's work: moves, collateral, payments, busts and corrections."""

from datetime import date
from decimal import Decimal

from django.core.files.base import ContentFile

from clearing.moves.lines import Direction, PositionLine, TradeLine
from clearing.moves.services import ask_for_moves
from clearing.wholesale.services import report_trade
from core.files.spec import ReadOptions
from margin.collateral.calls import call_intraday
from margin.collateral.models import Due, Payment
from margin.collateral.payments import record_payment, reverse_payment
from margin.collateral.request_kinds import Deposit
from margin.live.alerts import review_alerts
from margin.live.follower import Follower
from margin.live.samples import Sampler
from margin.models import Delivery
from members.models import Member
from novate.office.uploads import check_upload, confirm_upload
from settlement.busts.asking import request_bust
from settlement.busts.deciding import verify
from settlement.busts.documents import ask_for_documents, send_document
from settlement.corrections.request_kinds import CorrectPrice
from settlement.deliveries.services import mark_done
from tests.releases.stored.story.facts import GOLD

REASON = "An example"


def _ask_to_move(stage, line):
    member = Member.objects.get(code="1001")
    (request,) = ask_for_moves(member=member, lines=[line], **stage.by("1001_TRU")).requests
    return request


def give_up(stage, trade_id):
    taker = {"to_member": "5001", "to_account": "H2"}
    line = TradeLine(trade_id=trade_id, side="buy", quantity=2, from_account="H1", **taker)
    stage.approve(_ask_to_move(stage, line))


def ask_to_transfer(stage):
    lots = {"instrument": GOLD, "direction": Direction.LONG, "quantity": 1}
    taker = {"to_member": "50002", "to_account": "H2"}
    return _ask_to_move(stage, PositionLine(from_account="H1", **lots, **taker))


def trade_wholesale(stage):
    request = report_trade(
        member=Member.objects.get(code="1001"),
        kind="efp",
        side="buy",
        instrument=GOLD,
        quantity=10,
        price=Decimal("1329.00"),
        account="S1",
        other_member="5001",
        related="An example sale of 320 troy ounces",
        **stage.by("1001_TRU"),
    )
    stage.approve(request, answers={"account": "S1"})


def ask_to_deposit(stage, asset, amount):
    what = {"category": "house", "asset": asset, "amount": Decimal(amount)}
    reference = f"EXAMPLE-{asset}"
    return Deposit().ask(
        clearing_member="3001", reference=reference, **what, **stage.by("3001_CRU")
    )


def pay_dues(stage, *, leaving=0):
    for due in list(Due.objects.outstanding().order_by("pk"))[leaving:]:
        paid = {"amount_usd": due.outstanding_usd, "bank_reference": f"EXAMPLE-{due.pk}"}
        record_payment(due=due, **paid, **stage.by("OPS"))


def reverse_a_payment(stage):
    reverse_payment(payment=Payment.objects.latest("pk"), reason=REASON, **stage.by("OPS"))


def call_for_margin(stage):
    call = {"amount_usd": Decimal("2500.00"), "reason": REASON, "beyond_shortfall": True}
    call_intraday(clearing_member="7001", category="house", **call, **stage.by("RISK"))


def deliver_one_side(stage):
    first = Delivery.objects.earliest("pk")
    mark_done(ids=[first.pk], reference="EXAMPLE-ADVICE", early=True, **stage.by("OPS"))


def upload(stage, kind, text):
    file = {"name": f"{kind}.csv", "content": text.encode(), "options": ReadOptions()}
    checked = check_upload(kind=kind, **file, **stage.by("MARKET"))
    confirm_upload(upload=checked, **stage.by("MARKET"))


def bust(stage, trade_id):
    asked = request_bust(trade_ids=[trade_id], reason="A digit slipped.", **stage.by("1001_TRU"))
    ask_for_documents(bust=asked, member="1001", text="The order log.", **stage.by("MARKET"))
    file = ContentFile(b"%PDF-\x00\xff\\\n an example", name="log.pdf")
    send_document(bust=asked, file=file, **stage.by("1001_TRU"))
    verify(bust=asked, **stage.by("MARKET"))


def correct_price(stage, day, instrument, price):
    what = {"day": date.fromisoformat(day), "instrument": instrument, "price": Decimal(price)}
    stage.approve(CorrectPrice().ask(**what, reason=REASON, **stage.by("MARKET")), "MARKET2")


def watch_risk(stage):
    figures = Follower(now=stage.now).figures
    Sampler().offer(figures, review_alerts(figures))
