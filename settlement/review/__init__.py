"""What a day's run would post, shown before it does, and what it did post.

Writes:
- `services`: enters all of the figures that a run waits for, or confirms those that hold it.
- `keeping`: keeps the open day's latest review in Redis, and makes one by itself after the close.

Only reads:
- `rehearsal`: the review. It is the real run, read back and then rolled back.
- `outlook`: what the run would wait for now. It takes no lock, so a page can ask at any time.
- `prices`, `cash`, `pending`: a review's prices and rates, its cash, and what else it meets.
- `wanted`: the figures that staff may have to give, each with its witnesses.
- `inputs`: a value that changes with anything that the run reads.
- `summary`: what a settled day posted.
- `printing`: a review and a summary as plain text.
"""
