"""What `audit` checks of unloaded trades. Each query gives a line for each fault."""

from clearing.models import Movement
from clearing.unloaded import counted, stands

# The run passes over these movements, and the live figures add them up. So they have to cancel.
_UNLOADED_CANCEL = f"""
    SELECT DISTINCT 'trade ' || t.reference || CASE WHEN {counted("t.id")}
               THEN ' has movements that undo it, but it was not unloaded in time'
               ELSE ' was unloaded, but its movements do not cancel' END
    FROM (SELECT trade_id FROM clearing_movement
          WHERE cause = {Movement.Cause.UNLOADED.value} OR NOT {counted("trade_id")}
          GROUP BY trade_id, day, account_id, instrument_id, price_ticks
          HAVING sum(lots) <> 0 OR sum(fee_lots) <> 0) odd
    JOIN clearing_trade t ON t.id = trade_id
"""
_ONE_STANDS = f"""
    SELECT DISTINCT 'trade ID ' || reference || ' was loaded again while it still stood'
    FROM clearing_trade later JOIN clearing_trade earlier USING (reference)
    WHERE later.edition > 0 AND earlier.edition < later.edition AND {stands("earlier.id")}
"""
CHECKS = (_UNLOADED_CANCEL, _ONE_STANDS)
