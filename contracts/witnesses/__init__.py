"""Whether a price or rate agrees with the other figures that bear witness to it.

Writes:
- `rates`: checks each rate against the last one in force before it.
- `records`: which figures are confirmed or set aside, and which days were opened.

Stores nothing:
- `judgement`: the verdict on a figure beside its witnesses, with no database or clock.
"""
