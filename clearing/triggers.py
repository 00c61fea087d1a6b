import pgtrigger

from core.locks import LOCK_SPACE, Lock
from core.long_work import BESIDE_FROM


def movements_are_sound() -> pgtrigger.Trigger:
    """Holds whatever code writes movements to the rules, and makes it wait for a run."""
    return pgtrigger.Trigger(
        name="movements_are_sound",
        level=pgtrigger.Statement,
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        referencing=pgtrigger.Referencing(new="added"),
        declare=[("last_settled", "date"), ("fault", "text")],
        func=f"""
            PERFORM pg_advisory_xact_lock_shared({LOCK_SPACE}, CASE
                WHEN (SELECT id FROM added LIMIT 1)
                     >= nullif(current_setting('{BESIDE_FROM}', true), '')::bigint
                THEN {Lock.OFFICE.value} ELSE {Lock.BOOK.value} END);
            SELECT max(date) INTO last_settled FROM contracts_businessday
            WHERE settled_at IS NOT NULL;

            SELECT CASE WHEN sets.day <= last_settled THEN 'movements on a settled day'
                        WHEN i.id IS NULL THEN 'movements in an unknown instrument'
                        ELSE 'movements must net to zero' END INTO fault
            FROM (SELECT day, instrument_id, sum(lots) AS lots, sum(lots * price_ticks) AS cost
                  FROM added GROUP BY day, instrument_id) sets
            LEFT JOIN contracts_instrument i ON i.id = sets.instrument_id
            WHERE sets.day <= last_settled OR i.id IS NULL OR sets.lots <> 0 OR sets.cost <> 0;

            IF EXISTS (SELECT FROM (SELECT DISTINCT account_id FROM added) used
                       WHERE NOT EXISTS (SELECT FROM accounts_account WHERE id = used.account_id))
            THEN
                fault = 'movements in an unknown account';
            END IF;
            IF fault IS NOT NULL THEN
                RAISE check_violation USING MESSAGE = fault;
            END IF;
            RETURN NULL;
        """,
    )
