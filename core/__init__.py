"""What every package stands on. It owns the audit log, and the records of attempts and uploads.

Writes:
- `audit_log`: who acts and when (`Stamp`), and the entry that each change leaves.
- `attempts`: remembers a write's key, so that it is safe to send twice.
- `bulk`: columns and rows to and from PostgreSQL by COPY.
- `loading`: what every kind of `load` has in common.
- `waiting`: keeps a web process's threads from all waiting for a lock.
- `long_work`: loads and their dry runs, done so that orders do not wait for them.
- `sequences`: gives back the ids that a dry run drew.
- `heartbeats`: each process's sign of life, in Redis.
- `tasks`: the timed job that forgets old attempts.

Stores nothing:
- `money`, `integers`: exact arithmetic, on one figure and on columns.
- `row_hashes`: a quick hash of a row in SQL, for the audit and the large seals.
- `scans`: reading all of a large day in the order in which its rows lie.
- `runs`: sets of ids, kept as runs.
- `clock`: Dubai time.
- `refusals`: the exception for bad input.
- `hooks`: how a lower package asks a higher one.
- `locks`: the advisory locks, in the order in which they are taken.
- `connections`: tells a lost database connection from a fault in the work.
- `compiled`: queries that are asked very often, turned into SQL once.
- `stack`: room for Python's call stack, which makes deep work faster.
- `prepared`: the queries that every order or poll makes, planned once.
- `stillness`: whether anybody has written anything lately.
- `keeping`: work that is done once for all who watch a live page.
- `redis`: the client, and the names of keys.
- `commands`, `arguments`, `progress`: the base of commands, their argument types, and progress.
- `exports`, `pdf`: tables as CSV, JSON, xlsx and PDF.
- `workbook`: the care that writing xlsx takes, over failures and over text.
- `disk`: a file that is written whole or not at all, and telling that a disk is full.
- `day_filters`: "since" and "until", for lists.
- `files/`: the one reader of the files that users load.

Declares:
- `models`, `triggers`: its tables, and the triggers that keep any table's history.
- `dated`: the base of a value that changes from a day on, and what it was on any day.
- `controlled`: a service that can take two people, and how a page or a route calls it.
- `permissions`: what a user can be allowed to do.
- `words`: the expression by which the audit log is searched.
"""
