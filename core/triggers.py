"""Database triggers that more than one table uses."""

import pgtrigger


def append_only(*, is_partitioned: bool = False) -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="append_only",
        # Partitions take on only their parent's row triggers.
        level=pgtrigger.Row if is_partitioned else pgtrigger.Statement,
        when=pgtrigger.Before,
        operation=pgtrigger.Update | pgtrigger.Delete,
        func="RAISE restrict_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
    )


def never_deleted() -> pgtrigger.Trigger:
    """For rows that the big tables point at without a foreign key, which would slow COPY."""
    return pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete)
