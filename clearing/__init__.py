"""Trades, the movements of lots that they and moves cause, and the positions that result.

Writes:
- `loaders`: `load trades`.
- `resolving`: turns a file's codes and prices into ids and ticks, listing instruments as needed.
- `capture`: stores trades and their movements, once each.
- `ids`: ids for trades and movements, which commit in rising order even beside the market.
- `trade_checks`: checks trades against their witnesses, and sets aside the impossible.
- `busting`: the trades that only the exchange books: reversals, rebookings and insertions.
- `unloading`: marks trades as unloaded, and cancels their movements.
- `partitions`: makes the table for one settled day's positions.
- `request_kinds`: forms 16.4 to 16.6, the give-ups and transfers that staff approve.
- `moves/`: give-ups, splits and transfers.
- `averages/`: groups of fills, allocated at their average price.
- `wholesale/`: block, EFP and EFS trades.

Only reads:
- `sides`: trades as their holders see them, with no word of the other side.
- `trade_record`: one trade, as much of it as a user may see.
- `bust_lines`: what a day's busts add to a trade book, and who can ask for one.
- `positions`, `filters`, `lookups`: the columns, filters and one SQL expression of its lists.
- `unloaded`, `audit`: telling unloaded and late trades from the rest, and the audit's checks.
- `stored_codes`: a trade whose ID is stored as a spreadsheet spelt it.
- `spoilt_ids`: such a trade, when a file gives it again under its true ID.
- `shortened_ids`: warns of IDs that may have lost their leading zeros or their last digits.
- `option_checks`, `option_values`: what an option was worth when it traded, as a witness.
- `witnessing`: the day's trades as witnesses of a price.
- `stopped_sides`: warns of loaded trades that name a stopped member.
- `flat`: whether an account still holds lots, which keeps it from closing.

Declares:
- `models`, `triggers`: its tables, and the check that movements net to zero.
- `hooks`: what it asks of higher packages.
- `apps`: the Django app.
"""
