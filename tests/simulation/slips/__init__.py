"""Slips, and their repair. None of them reaches the record, which has only what they touch.

A slip is a generator. It makes its mistake and yields a `Touch`. It goes on when somebody notices,
and yields again if the repair takes another step at another moment.
"""
