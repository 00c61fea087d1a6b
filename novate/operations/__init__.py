"""How an operator sees that the system is well. Nothing here changes its data.

- `components`: the parts of a running system, and how each is checked.
- `readings`: what is measured, for the metrics.
- `logs`: one JSON object a line, with the request's id and no secrets.
"""
