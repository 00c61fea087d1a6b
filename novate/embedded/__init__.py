"""The PostgreSQL and Redis that run in the home when no external ones are named."""
