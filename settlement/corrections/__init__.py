"""Repairs to settled days, and adjustments: the cash that they and busts add to a run.

Writes:
- `request_kinds`: the request to correct a price.
- `services`: plans a correction, shows its effect, and books it.
- `rates`: corrects a spot or RBI rate.
- `repairs`: one repair from end to end, after trades, prices or rates have changed.
- `late_trades`, `late_lots`: the movements that the days lacked, through to the open day.
- `exercise`: an expiry's exercise and assignment, worked out again.
- `repricing`, `doubts`: the prices and rates that change, and what their witnesses say.
- `restating`: books a restated day, less what was booked before.
- `bust_cash`, `deliveries`: what hangs on those trades and rates.
- `averages`: the residuals of average prices, and what busts and repairs change in a group.
- `effects`: what it moves for each clearing member, who is told.
- `nightly`: the run's part, for the day after a corrected price.
- `adjustments`: books cash for the next run to post.
- `manual`: refunds, penalties and interest that staff book by hand.
- `controlled`: the repairs that take a second person.

Only reads:
- `standing`: a settled day's prices and USD rates, with every correction.
- `restated`, `portfolios`: a day worked out again, and its portfolio transfers.
- `reversals`: cancelled market-on-close trades, which follow their close.
- `labels`: what adjustments say of themselves.
- `prices`: what a settled price stands at now, and which others follow it.
- `prices_now`: a day's prices from the trades that stand now.
- `option_prices`: the prices of series, which follow their future's.
- `differences`: what a correction changes in two days' variation margin.
- `trade_book`: late trades, for the trade book.
- `at_risk`: what live risk is told of adjustments.
- `reading`, `workings`: the lists, and one adjustment step by step.
- `audit`: the audit's checks of adjustments.

Declares:
- `models`, `triggers`, `apps`: its tables, the check of what adjustments point at, and the app.
- `hooks`: what it tells higher packages.
"""
