"""Fingerprints each new row, and the rows that are there already, which it leaves as they are.

These triggers are plain SQL, as any session can tell those of pgtrigger to stand aside.
"""

from django.db import migrations

COVERED = {
    "core_auditentry": (
        "trim_scale(extract(epoch FROM at)), actor, action, subject, subject_key, before, after"
    ),
    "accounts_ledgeraccount": "code, clearing_member_id, category, purpose",
    "accounts_journalentry": "key, kind, day, value_date, booked_on, cause, link",
    "accounts_earlierentry": "entry_id, book_day, cause, link",
    "accounts_posting": "entry_id, account_id, trim_scale(amount_usd)",
    "settlement_seal": "day, part, rows, digest, trim_scale(extract(epoch FROM sealed_at))",
}


def cover(table: str, columns: str) -> migrations.RunSQL:
    function = f"novate_fingerprint_{table}"
    keep = f"""
        INSERT INTO chain_waitingfingerprint (source, row_id, digest)
        SELECT '{table}', id,
               sha256(convert_to(jsonb_build_array('{table}', id, {columns})::text, 'UTF8'))"""
    return migrations.RunSQL(
        [
            f"""CREATE FUNCTION {function}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER
                AS $$ BEGIN {keep} FROM added; RETURN NULL; END $$""",
            f"""DO $$ BEGIN EXECUTE format(
                'ALTER FUNCTION {function} SET search_path = %I, pg_temp', current_schema());
                END $$""",
            f"""CREATE TRIGGER fingerprint AFTER INSERT ON {table} REFERENCING NEW TABLE AS added
                FOR EACH STATEMENT EXECUTE FUNCTION {function}()""",
            f"{keep} FROM {table}",
        ],
        [f"DROP FUNCTION {function} CASCADE"],
    )


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0007_whole_books"),
        ("chain", "0001_chain"),
        ("core", "0004_loads"),
        ("settlement", "0005_dues_of_earlier_statements"),
    ]

    operations = [cover(table, columns) for table, columns in COVERED.items()]
