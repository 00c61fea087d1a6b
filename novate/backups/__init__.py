"""A backup is a zip of a manifest, the home's secret key, and the database from pg_dump.

- `writing`: makes one. It only reads the database.
- `restoring`: writes one into an empty home, all or nothing.
- `unfinished`: takes out a restore that failed or was killed.
- `archiving`: has the embedded server keep every change in an archive as well.
- `recovering`: makes a new home from an archive, as of a chosen moment.
- `programs`: runs PostgreSQL's own client programs.
"""
