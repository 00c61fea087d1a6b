from importlib import import_module

from django.db import migrations

AS_BEFORE = import_module("clearing.migrations.0007_unloaded_and_late_trades").OPEN_POSITIONS

# The planner locks every partition unless it knows the day, and it calls only an IMMUTABLE
# function while it plans. A plan that a client keeps is dropped when a partition is attached.
LAST_SETTLED_DAY = """
    CREATE FUNCTION novate_last_settled_day() RETURNS date IMMUTABLE PARALLEL SAFE
    RETURN (SELECT max(date) FROM contracts_businessday WHERE settled_at IS NOT NULL)
"""
# The movements are those of the day after it, even if a run commits once the plan is made.
OPEN_POSITIONS = """
    CREATE OR REPLACE VIEW clearing_openposition AS
    SELECT account.id AS account_id, sums.*
    FROM accounts_account account, LATERAL (
        SELECT instrument_id,
               coalesce(sum(lots) FILTER (WHERE cause IN (1, 9)), 0)::bigint AS opening,
               coalesce(sum(lots) FILTER (WHERE cause = 2 AND lots > 0), 0)::bigint AS bought,
               coalesce(sum(-lots) FILTER (WHERE cause = 2 AND lots < 0), 0)::bigint AS sold,
               coalesce(sum(lots) FILTER (WHERE cause NOT IN (1, 2, 9)), 0)::bigint AS moved,
               sum(lots)::bigint AS net
        FROM (SELECT instrument_id, lots, 1 AS cause FROM clearing_position
              WHERE account_id = account.id AND lots <> 0 AND day = novate_last_settled_day()
              UNION ALL
              SELECT instrument_id, lots, cause FROM clearing_movement
              WHERE account_id = account.id AND day = (
                  SELECT min(date) FROM contracts_businessday
                  WHERE date > coalesce(novate_last_settled_day(), '-infinity'))
                AND (trade_id <@ (SELECT range_agg(int8range(first_id, last_id, '[]'))
                                  FROM clearing_unloadedtrades WHERE NOT is_late)) IS NOT TRUE) parts
        GROUP BY instrument_id) sums
"""

# They run as the tables' owner, so that a role which owns nothing can settle a day.
START_POSITIONS = """
    CREATE FUNCTION novate_start_positions(day date) RETURNS text
    LANGUAGE plpgsql SECURITY DEFINER AS $$
    DECLARE name text = 'clearing_position_' || to_char(day, 'YYYYMMDD');
    BEGIN
        EXECUTE format('CREATE TABLE %I (LIKE clearing_position)', name);
        EXECUTE format('ALTER TABLE %I ALTER day SET DEFAULT %L', name, day);
        IF session_user <> current_user THEN
            EXECUTE format('GRANT SELECT, INSERT ON %I TO %I', name, session_user);
        END IF;
        RETURN name;
    END $$
"""
ATTACH_POSITIONS = """
    CREATE FUNCTION novate_attach_positions(day date) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER AS $$
    DECLARE name text = 'clearing_position_' || to_char(day, 'YYYYMMDD');
    BEGIN
        EXECUTE format('ALTER TABLE %I ADD PRIMARY KEY (account_id, instrument_id)', name);
        EXECUTE format('ALTER TABLE clearing_position ATTACH PARTITION %I FOR VALUES IN (%L)', name, day);
        IF session_user <> current_user THEN
            EXECUTE format('REVOKE INSERT ON %I FROM %I', name, session_user);
        END IF;
    END $$
"""
# Otherwise a caller's temporary table could stand in for the real one.
PIN_SEARCH_PATHS = """
    DO $$ BEGIN
        EXECUTE format('ALTER FUNCTION novate_start_positions SET search_path = %I, pg_temp', current_schema());
        EXECUTE format('ALTER FUNCTION novate_attach_positions SET search_path = %I, pg_temp', current_schema());
    END $$
"""


class Migration(migrations.Migration):
    dependencies = [("clearing", "0007_unloaded_and_late_trades")]

    operations = [
        migrations.RunSQL(
            [LAST_SETTLED_DAY, OPEN_POSITIONS],
            [AS_BEFORE, "DROP FUNCTION novate_last_settled_day"],
        ),
        migrations.RunSQL(
            [START_POSITIONS, ATTACH_POSITIONS, PIN_SEARCH_PATHS],
            ["DROP FUNCTION novate_start_positions, novate_attach_positions"],
        ),
    ]
