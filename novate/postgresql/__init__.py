"""Django's PostgreSQL backend, for a network on which a host can vanish.

- `base`: the connection, which notices a silent host and remembers which one answered.
- `pooling`: whether a pooler shares sessions between its clients.
"""
