from django.db import migrations

# Only an index's owner may do this, and the role that settles a day need not be that.
SUMMARISE = """
    CREATE FUNCTION novate_summarise_margins() RETURNS integer LANGUAGE sql SECURITY DEFINER
    AS $$ SELECT brin_summarize_new_values('margin_by_block') $$
"""
PIN_SEARCH_PATH = """
    DO $$ BEGIN
        EXECUTE format('ALTER FUNCTION novate_summarise_margins SET search_path = %I, pg_temp', current_schema());
    END $$
"""


class Migration(migrations.Migration):
    dependencies = [("margin", "0006_parts_of_deliveries")]

    operations = [
        migrations.RunSQL([SUMMARISE, PIN_SEARCH_PATH], ["DROP FUNCTION novate_summarise_margins"])
    ]
