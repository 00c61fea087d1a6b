"""Which file loaded what, and undoing it.

Writes:
- `services`: undoes a load, or the loads of a file.
- `record`: keeps the record of each load.
- `unrecorded`: works out the record of a load from before records were kept.
- `trades`, `figures`, `collateral`: take out the rows of one kind.
- `business_days`: takes back the days and the marks that unloaded trades left.
- `settled`: posts what a late or an unloaded file changes on settled days.

Only reads:
- `finding`: which loads a file stands for.
- `comparing`: the stored rows that say the same as a file's.
- `filters`: for the list of loads.

Declares:
- `kinds`: the kinds of file that can be undone.
- `controlled`: who may undo a load from a page or the API, which can take two people.
"""
