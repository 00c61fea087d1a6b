"""Give-ups, splits and transfers. Lines are asked for, planned into moves, and then booked.

Writes:
- `services`: previews moves, and makes them at once or lodges a request.
- `booking`: stores planned moves and their movements.
- `rescheduling`: keeps transfers on the open day when a holiday changes it.

Only reads:
- `lines`, `files`: what is asked for, in users' codes, and many such lines from a file.
- `planning`: turns lines into moves, or says what is wrong with each.
- `group_lots`: which fills of an average price group a line takes.
- `holdings`: what the accounts hold, kept up as a plan moves lots about.
- `effects`: what the moves would do to the accounts that a user can see.
- `headroom`: asks whether they would push anybody over a margin limit.
- `gains`: refuses moves by which a stopped member would come to hold more.
- `growth`: whether a transfer is now more than the other member accepted.
- `repeats`: which rows of an allocation file were sent before.
- `history`: the moves that a user may look back on.
- `acceptance`, `pickers`: the form in which a member accepts lots, and boxes that suggest.
"""
