"""The exchange: the engine, the worker that runs it, and the services that talk to the worker.

Pages, the API and gateways use these modules, which check every right themselves:

- `orders`: `place`, `amend`, `cancel`, `cancel_all`, `square_off`. Each waits for the commit and
  returns a `Receipt`, or raises `Refusal`. Never call one while holding the book's lock.
- `controls`: staff halt and resume, widen a band and choose a spread convention.
- `limits`: protection limits, and a trading member's choice about self-trades.
- `market_data`: the state of the market, and each instrument's depth and figures, from Redis.
- `market_time`: the time in the market, which in a demo is not the time on the wall.
- `history`: the books as they stood just before a trade.
- `restrictions`: where margin's blocks come in.
- `models`: `Order`, `OrderEvent` and `TradeFlag`, each with `visible_to(user)`.

To follow events exactly once, keep the last id and read `OrderEvent.objects.visible_to(user)
.after(last_id)`. Ids commit in rising order, so none can turn up later behind it.

The engine knows products by symbol and members by code. It knows instruments, accounts and users
by their ids as text, because an instrument can be renamed while orders rest in it.
"""
