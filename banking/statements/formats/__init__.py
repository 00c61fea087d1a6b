"""The formats in which a bank sends its statements. Nothing here touches the database.

Only reads:
- `files`: opens a file of any of them.
- `camt`: ISO 20022 statements (camt.053) and notifications (camt.054).
- `swift`: MT940.
- `plain`: a table of date, amount, reference and text.

Declares:
- `parsed`: a statement and its lines, whichever format they came in.
"""
