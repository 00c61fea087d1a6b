import pgtrigger

_TABLES = {
    "member": "members_member",
    "account": "accounts_account",
    "instrument": "contracts_instrument",
    "correction": "corrections_pricecorrection",
    "repair": "corrections_repair",
    "amends": "corrections_adjustment",
}


def references_are_sound() -> pgtrigger.Trigger:
    """Stands for an adjustment's foreign keys, and checks each statement's rows together."""
    columns = ", ".join(f"{name}_id" for name in _TABLES)
    unknown = " UNION ALL ".join(
        f"""SELECT '{name}_id' FROM used WHERE {name}_id IS NOT NULL
            AND NOT EXISTS (SELECT FROM {table} t WHERE t.id = used.{name}_id)"""
        for name, table in _TABLES.items()
    )
    return pgtrigger.Trigger(
        name="references_are_sound",
        level=pgtrigger.Statement,
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        referencing=pgtrigger.Referencing(new="added"),
        declare=[("fault", "text")],
        func=f"""
            WITH used AS MATERIALIZED (
                SELECT {columns} FROM added GROUP BY GROUPING SETS (
                    (member_id, account_id), (instrument_id, correction_id, repair_id, amends_id)))
            SELECT min(name) INTO fault FROM ({unknown}) faults (name);
            IF fault IS NOT NULL THEN
                RAISE foreign_key_violation USING MESSAGE = 'adjustments with unknown ' || fault;
            END IF;
            RETURN NULL;
        """,
    )
