"""Live pages' polls are served by a process of their own, so that no order waits for one.

Stores nothing:
- `relay`: in a web process. It starts the other, and hands it each poll.
- `__main__`: the process that serves them, at a low priority, with `core.keeping` on.
- `frames`: what passes between the two.
"""
