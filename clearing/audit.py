"""What `audit` checks of unloaded trades. Each query gives a line for each fault."""

from clearing.models import Movement
from clearing.unloaded import UNLOADED_IN_TIME, counted, stands

_UNDOING = Movement.Cause.UNLOADED.value
# The run passes over these movements, and the live figures add them up. So they have to cancel.
UNLOADED_CANCEL = f"""
    SELECT DISTINCT 'trade ' || t.reference || CASE WHEN {counted("t.id")}
               THEN ' has movements that undo it, but it was not unloaded in time'
               ELSE ' was unloaded, but its movements do not cancel' END
    FROM (SELECT trade_id
          FROM (SELECT * FROM clearing_movement WHERE cause = {_UNDOING}
                UNION ALL
                SELECT * FROM clearing_movement
                WHERE EXISTS (SELECT FROM {UNLOADED_IN_TIME}) AND NOT {counted("trade_id")}
                  AND cause <> {_UNDOING}) parts
          GROUP BY trade_id, day, account_id, instrument_id, price_ticks
          HAVING sum(lots) <> 0 OR sum(fee_lots) <> 0) odd
    JOIN clearing_trade t ON t.id = trade_id
"""
ONE_STANDS = f"""
    SELECT DISTINCT 'trade ID ' || reference || ' was loaded again while it still stood'
    FROM clearing_trade later JOIN clearing_trade earlier USING (reference)
    WHERE later.edition > 0 AND earlier.edition < later.edition AND {stands("earlier.id")}
"""
CHECKS = (UNLOADED_CANCEL, ONE_STANDS)
