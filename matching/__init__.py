"""The exchange: the engine, the worker that runs it, and the services that talk to the worker.

Pages, the API and gateways use `orders`, `batches`, `controls`, `limits` and `market_data`, which
check every right themselves.

Writes:
- `orders`: `place`, `amend`, `cancel`, `cancel_all`, `square_off`. Each waits for the commit and
  returns a `Receipt`, or raises `Refusal`. Never call one while holding the book's lock.
- `batches`: many orders, amendments and cancels at once, each with an outcome of its own.
- `sending`: hands commands to the worker, and waits until it has committed.
- `controls`: staff halt and resume, widen a band and choose a spread convention.
- `limits`: protection limits, and a trading member's choice about self-trades.
- `revising`: stores a setting of those two, for the worker to follow.
- `intervening`: the exchange's own orders and cancels, made without the worker.
- `closing`: the market's part in the nightly run, also without the worker.
- `market_time`: the time in the market, which a demo sets apart from the time on the wall.
- `worker/`: the process around the engine.
- `desk/`, `fix/`: what the trading screen needs, and the FIX gateway.
- `interventions/`: risk users' stops and square-offs.
- `simulator/`: made-up order flow.

Only reads:
- `market_data`: the state of the market, and each instrument's depth and figures, from Redis.
- `headroom`: how much more margin a member's orders may take, and its restriction, from Redis.
- `known`: the users, accounts and instruments that orders name, held in memory.
- `history`: the books as they stood just before a trade.
- `explaining`: adds to the engine's refusal what a trader needs to put the order right.
- `restrictions`: which members margin has blocked, or left only to reduce.
- `answers`: what lower packages are told of working orders and halts.
- `engine/`, `replay/`: the engine, and running a file of orders through it. Neither has a database.

Declares:
- `models/`: `Order`, `OrderEvent` and `TradeFlag`, each with `visible_to(user)`, and the rest.
- `controlled`: the house's square-offs, for a second person.
- `wire`: what passes over Redis between a sender and the worker.
- `hooks`, `apps`: what the worker asks of the rest, and the Django app.

To follow events exactly once, keep the last id and read `OrderEvent.objects.visible_to(user)
.after(last_id)`. Ids commit in rising order, so none can turn up later behind it.

The engine knows products by symbol and members by code. It knows instruments, accounts and users
by their ids as text, because an instrument can be renamed while orders rest in it.
"""
