"""The statements of the house's bank account: reading them, matching lines, reconciling.

Whatever of a line is not in the cash book yet is posted to `suspense`, and matches draw on that.

Writes:
- `loader`: `load bank`.
- `unloading`: takes a statement out again.
- `automatic`: matches new lines by the references that they quote.
- `services`: what staff do with a line that waits, or with a wrong match.
- `following`: keeps lines in step with money that staff record or reverse by hand.
- `matches`: makes and undoes one match, with its entry in the ledger.

Only reads:
- `formats/`: the bank's files.
- `checks`: why a statement is refused on its own.
- `sequence`: how it stands to those that came before.
- `repeats`: which of its lines are stored already.
- `cash_book`: money that was recorded without a statement.
- `suggestions`: what a line that waits may be.
- `reconciliation`: the bank's balance, the ledger's, and the difference.
- `audit`: what `audit` proves of the bank account.
- `reading`: `report bank`, and what waits.
- `filters`: for the lists.

Declares:
- `models`: statements, lines and matches.
- `controlled`: the services that can take two people.
- `hooks`: what it asks of higher packages.
"""
