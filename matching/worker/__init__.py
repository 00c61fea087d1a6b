"""The process around the engine. docs/matching-worker.md says how its parts fit.

Writes:
- `loop`: waits for the lock, then reads, matches, commits and answers.
- `requests`: carries out each sender's request once, in time, or not at all.
- `batch`, `rows`: one transaction's commands, and the rows that their events become.
- `journal`: the engine, kept in step with the command log.
- `watch`: tells the health checks when the worker is blocked, or in the wrong state.
- `follower`: tells the engine of the clock, the day, reference data and restrictions.
- `positions`: tells it of lots that it did not match itself.
- `series`: tells it of options' series and their reference prices, and lists more strikes.
- `grants`: tells it which accounts make up a user's net position.
- `margin_feed`: tells it the limits, collateral, rates and losses that orders are checked against.
- `errors`: takes busted trades out of its last and average prices.
- `alerts`: stores flagged trades, and tells those who should know.
- `publisher`: puts the books and members' headroom into Redis.

Only reads:
- `reference`: reference data, as the commands that would tell the engine all of it.
- `margin_figures`, `option_figures`: live risk and options' risk arrays, as the engine's margin
  check takes them.
"""
