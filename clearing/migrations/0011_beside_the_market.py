import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("clearing", "0010_average_prices"),
    ]

    operations = [
        pgtrigger.migrations.RemoveTrigger(
            model_name="movement",
            name="movements_are_sound",
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="movement",
            trigger=pgtrigger.compiler.Trigger(
                name="movements_are_sound",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    declare="DECLARE last_settled date; fault text;",
                    func="\n            PERFORM pg_advisory_xact_lock_shared(1, CASE\n                WHEN (SELECT id FROM added LIMIT 1)\n                     >= nullif(current_setting('novate.beside_from', true), '')::bigint\n                THEN 8 ELSE 2 END);\n            SELECT max(date) INTO last_settled FROM contracts_businessday\n            WHERE settled_at IS NOT NULL;\n\n            SELECT CASE WHEN sets.day <= last_settled THEN 'movements on a settled day'\n                        WHEN i.id IS NULL THEN 'movements in an unknown instrument'\n                        ELSE 'movements must net to zero' END INTO fault\n            FROM (SELECT day, instrument_id, sum(lots) AS lots, sum(lots * price_ticks) AS cost\n                  FROM added GROUP BY day, instrument_id) sets\n            LEFT JOIN contracts_instrument i ON i.id = sets.instrument_id\n            WHERE sets.day <= last_settled OR i.id IS NULL OR sets.lots <> 0 OR sets.cost <> 0;\n\n            IF EXISTS (SELECT FROM (SELECT DISTINCT account_id FROM added) used\n                       WHERE NOT EXISTS (SELECT FROM accounts_account WHERE id = used.account_id))\n            THEN\n                fault = 'movements in an unknown account';\n            END IF;\n            IF fault IS NOT NULL THEN\n                RAISE check_violation USING MESSAGE = fault;\n            END IF;\n            RETURN NULL;\n        ",
                    hash="3d87cf7e34c6038c875d5c4389a711d0fce9500d",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_movements_are_sound_9753f",
                    referencing="REFERENCING NEW TABLE AS added ",
                    table="clearing_movement",
                    when="AFTER",
                ),
            ),
        ),
    ]
