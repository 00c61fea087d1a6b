"""Lets Novate run as a role that owns no table, and so cannot get past what guards them.

deploy/owner.sql makes the two roles, and names the one in a setting of the other.
"""

import logging

from django.db import connection, transaction

from core.refusals import Refusal

logger = logging.getLogger(__name__)

_OURS = "current_schema()::regnamespace AND pg_get_userbyid({}) = current_user"
# These run as the owner, and PostgreSQL lets everybody call a new function.
_CLOSE_FUNCTIONS = f"""
    SELECT format('REVOKE ALL ON FUNCTION %%s FROM PUBLIC', oid::regprocedure) FROM pg_proc
    WHERE prosecdef AND proname ~ '^novate_' AND pronamespace = {_OURS.format("proowner")}
"""
_OPEN_FUNCTIONS = f"""
    SELECT format('GRANT EXECUTE ON FUNCTION %%s TO %%I', oid::regprocedure, %(role)s) FROM pg_proc
    WHERE prosecdef AND proname ~ '^novate_' AND pronamespace = {_OURS.format("proowner")}
      AND prorettype <> 'trigger'::regtype
"""
_HAS_TRIGGER = "EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgname ~ '^pgtrigger_{}_')"
_TABLES = f"""
    SELECT format('REVOKE ALL ON %%1$s FROM %%2$I; GRANT %%3$s ON %%1$s TO %%2$I',
        oid::regclass, %(role)s, CASE
            WHEN relkind = 'S' THEN 'USAGE, SELECT, UPDATE'
            WHEN relkind IN ('p', 'v') OR relname = 'django_migrations' THEN 'SELECT'
            WHEN relname = 'chain_waitingfingerprint' THEN 'SELECT, DELETE'
            WHEN {_HAS_TRIGGER.format("append_only")} THEN 'SELECT, INSERT'
            WHEN {_HAS_TRIGGER.format("never_deleted")} THEN 'SELECT, INSERT, UPDATE'
            ELSE 'SELECT, INSERT, UPDATE, DELETE' END)
    FROM pg_class c WHERE relkind IN ('r', 'p', 'v', 'S') AND NOT relispartition
      AND relnamespace = {_OURS.format("relowner")}
"""
# A backup reads each by its own name.
_PARTITIONS = f"""
    SELECT format('GRANT SELECT ON %%s TO %%I', oid::regclass, %(role)s) FROM pg_class
    WHERE relkind = 'r' AND relispartition AND relnamespace = {_OURS.format("relowner")}
      AND NOT has_table_privilege(%(role)s, oid, 'SELECT')
"""
# Otherwise a temporary table could stand in for one that a trigger reads.
_PIN_TRIGGERS = f"""
    SELECT format('ALTER FUNCTION %%s SET search_path = %%I, pg_temp',
                  oid::regprocedure, current_schema())
    FROM pg_proc WHERE proname ~ '^pgtrigger_' AND pronamespace = {_OURS.format("proowner")}
"""
# pgtrigger's own lets any session name triggers that are to stand aside.
_NEVER_STAND_ASIDE = """
    CREATE OR REPLACE FUNCTION public._pgtrigger_should_ignore(trigger_name name) RETURNS boolean
    LANGUAGE plpgsql AS 'BEGIN RETURN false; END'
"""


def grant_what_services_need() -> None:
    """Call it as the owner, whenever tables have been made. A partition takes care of itself."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting('novate.service_role', true)")
        (role,) = cursor.fetchone()
        _run_each(_CLOSE_FUNCTIONS, role)
        if not role:
            return
        with transaction.atomic():
            for query in (_OPEN_FUNCTIONS, _TABLES, _PIN_TRIGGERS):
                _run_each(query, role)
            cursor.execute(_NEVER_STAND_ASIDE)
        _run_each(_PARTITIONS, role)


def check_may_create_tables() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT has_schema_privilege(current_schema(), 'CREATE')")
        (may_create,) = cursor.fetchone()
    if not may_create:
        raise Refusal(
            "database_forbidden",
            "The user in DATABASE_URL may not create tables. Make it the owner of the database, "
            "or run `migrate` and `restore` with the owner's DATABASE_URL.",
        )


def warn_if_owner() -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_has_role(relowner, 'MEMBER') FROM pg_class "
            "WHERE oid = 'core_auditentry'::regclass"
        )
        (is_owner,) = cursor.fetchone()
    if is_owner:
        logger.warning(
            "The user in DATABASE_URL owns Novate's tables, so it can switch off their triggers "
            "or empty them. deploy/owner.sql gives them to another role."
        )


def _run_each(query: str, role: str | None) -> None:
    with connection.cursor() as cursor:
        cursor.execute(query, {"role": role})
        for (statement,) in cursor.fetchall():
            cursor.execute(statement)
