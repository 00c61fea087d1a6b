"""What counts as money or margin in the database: every table that is not named here."""

from django.db import connection

# Written by any request, so a change to these alone shows that nothing was done.
BOOKKEEPING = {"core_attempt", "django_session"}
HARMLESS = {
    # Who is logged in, and who is who. test_second_identity.py is about these.
    *("axes_accessattempt", "axes_accessfailurelog", "axes_accesslog", "otp_totp_totpdevice"),
    *("members_user", "members_apitoken", "members_login", "members_passwordlink"),
    *("members_recoverycode", "members_memberunit", "accounts_grant"),
    # Names. A change of clearer or of category is a row in a table of its own.
    *("members_member", "accounts_account"),
    # What was asked, told or logged.
    *("approvals_request", "approvals_step", "approvals_notification", "approvals_controlchange"),
    *("core_auditentry", "core_upload", "core_load", "live_alert"),
    *("office_savedmapping", "office_heldfile"),
    "chain_waitingfingerprint",  # It follows every entry of the log.
    *("busts_step", "busts_documentcall", "busts_document"),
    *("desk_watchlist", "desk_quoterequest", "desk_broadcast"),
    # These stop or admit orders and reports of trades, and set no price that cash follows.
    *("matching_halt", "matching_bandwidening", "matching_spreadconvention"),
    *("matching_protectionlimits", "matching_selftradechoice", "wholesale_minimumsizes"),
    # Only the reports of stress tests and backtests read these.
    *("margin_stressscenario", "margin_pricehistory", "margin_defaultfund"),
    # Saved percentages move nothing until a group is allocated by them.
    "averages_split",
    # A sizing binds nobody until it is called.
    *("fund_sizing", "fund_share"),
}

# For each table, a count that grows with every row that this transaction writes, undone or not.
_WRITES = """
    SELECT coalesce(pg_partition_root(oid), oid::regclass)::text, written FROM pg_class,
    LATERAL (SELECT pg_stat_get_xact_tuples_inserted(oid) + pg_stat_get_xact_tuples_updated(oid)
                    + pg_stat_get_xact_tuples_deleted(oid) AS written) counted
    WHERE relkind = 'r' AND relnamespace = 'public'::regnamespace AND written > 0
"""


class Watch:
    """Tells which tables differ from how they were when it was made."""

    def __init__(self):
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL jit = off")  # Compiling takes longer than running.
        self._tables = set(connection.introspection.table_names()) - BOOKKEEPING
        self._before, self._writes = _digests(self._tables), _rows(_WRITES)

    def again(self):
        """For when all that was written since has been undone."""
        self._writes = _rows(_WRITES)
        return self

    def changed(self):
        """Reading every table each time would be a third of the walk's work."""
        written = {table for table, _ in _rows(_WRITES) - self._writes} & self._tables
        return {table for table, _ in _digests(written) - self._before}

    def money_moved(self):
        return self.changed() - HARMLESS


def _digests(tables):
    query = " UNION ALL ".join(
        f"""SELECT '{table}', sum(hashtextextended(t::text, 0)) FROM "{table}" t"""
        for table in tables
    )
    return _rows(query) if tables else set()


def _rows(query):
    with connection.cursor() as cursor:
        cursor.execute(query)
        return set(cursor.fetchall())
