"""The end of a day: its prices, the run that posts it, obligations, and putting errors right.

Writes:
- `starting`, `schedule`, `tasks`: start the run on request or on time, as Celery jobs.
- `run`: the nightly run: checks the day, closes the market, fixes prices and posts.
- `posting`: stores all of a day's results, and opens the next.
- `positions`: closes what expires, and stores the day's positions.
- `seals/`: keeps a settled day as it was, and notices if it has changed.
- `chain/`: the hashes that show any change to the audit log, the ledger or the seals.
- `audit/`: works positions, cash and collateral out again, and records each difference.
- `loaders`: `load positions`, which opens an empty book.
- `review/`: what the run would post, the figures that it waits for, and what it did post.
- `busts/`: cancelling and repricing erroneous trades.
- `corrections/`: corrected prices, and the cash that they and busts add to a run.
- `deliveries/`: what is to be delivered after expiry, how that ends, and its invoices.
- `exercise/`: the expiry of options: exercise, declining it, and assignment.
- `statements/`: each member's daily statement, and what the run keeps for it.

Only reads:
- `prices/`: works out a day's settlement prices, which `posting` stores.
- `holdings`, `marks`: what was carried and moved, and its variation margin, premium and fees.
- `reports`: the reports.

Declares:
- `controlled`: what staff do to a day's run, for a second person.
- `models`: the run's events, obligations, open interest, seals, statements' bases and audits.
"""
