"""The PostgreSQL and Redis that run in the home when no external ones are named.

- `postgres`, `redis`: each server, on a private socket.
- `server`: what they share: starting detached, being found again, and stopping.
- `archive`, `wal_copy`: where PostgreSQL archives its WAL, and the script that copies it.
- `unprivileged`: lets root run PostgreSQL, which refuses to be root.
"""
