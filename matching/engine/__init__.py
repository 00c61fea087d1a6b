"""The matching engine: commands in, events out, with no clock, I/O or randomness.

Its public parts are the names below and four modules. The other modules are its own business.

- `commands`: every input. Each starts with its time. Prices are ticks and quantities are lots.
- `events`: every output. A refused command gives a `Rejected` event, and changes nothing.
- `words`: sides, order types, validities, states, kinds of trade and the levels of limits.
- `reasons`: the codes of rejections, flags and cancellations, each with a sentence.

`Engine.apply(command)` returns the command's events. A new engine is set up with `DefineProduct`,
`DefineOutright`, `DefineSpread`, `DefineSeries` and `DefineMember`. A day then runs `StartDay`,
`SetState` to open, orders, `Close`, and a `Settle` for each outright and series. The engine numbers
orders and trades itself, and asks nobody's rights: whoever sends `Cancel` or `Amend` has checked.

`encode` makes a command or an event a list for `json`; `decode_command` and `decode_event` undo it.
`Engine.snapshot()` is for `json` too, and `Engine.restore` gives an engine that goes on exactly as
the first would. `Engine.depth`, `summary`, `order` and `working_orders` return read-only views.

Its own business, all in memory:
- `engine`: the one entrance.
- `market`, `books`, `queues`, `members`: the state: all of it, each instrument's book, the orders
  queued there, and who trades with what exposure.
- `settings`, `days`, `orders`: carry out the commands that define things, run the day, and trade.
- `shortcut`: names that an earlier release offered.
- `admission`, `protection`, `bands`: an order's checks, the protection limits, and price bands.
- `margins`, `stakes`: the margin check, and each account's worst case in a product.
- `option_stakes`, `hedges`: that worst case with options, and which lots cover others.
- `unfit`: cancels working orders that would not be accepted now.
- `conditions`: derives each book's state and reference price.
- `offers`, `matcher`, `trades`: what an order can meet, the sweep, and the trades that result.
- `views`, `snapshots`, `codec`: read-only pictures, the whole state as JSON, and commands as JSON.
"""

from matching.engine import commands, events, reasons, words
from matching.engine.books import Band
from matching.engine.codec import decode_command, decode_event, encode
from matching.engine.commands import Command
from matching.engine.engine import Engine
from matching.engine.events import Event
from matching.engine.views import Depth, Level, Summary, WorkingOrder

__all__ = [
    "Band",
    "Command",
    "Depth",
    "Engine",
    "Event",
    "Level",
    "Summary",
    "WorkingOrder",
    "commands",
    "decode_command",
    "decode_event",
    "encode",
    "events",
    "reasons",
    "words",
]
