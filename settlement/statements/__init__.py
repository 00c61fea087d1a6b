"""A clearing member's daily statement. Everything here only reads.

- `statement`: its totals and sections.
- `position_rows`, `moves`, `adjustments`: its rows of positions, of moves, and of adjustments.
- `workings`: one position's variation margin and fees, worked out again.
- `sheets`, `pdf`: the statement as CSV and xlsx, and as a PDF.
"""
