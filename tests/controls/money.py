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


class Watch:
    """Tells which tables differ from how they were when it was made."""

    def __init__(self):
        tables = sorted(set(connection.introspection.table_names()) - BOOKKEEPING)
        self._query = " UNION ALL ".join(
            f"""SELECT '{table}', sum(hashtextextended(t::text, 0)) FROM "{table}" t"""
            for table in tables
        )
        self._before = self._read()

    def changed(self):
        return {table for table, _ in self._read() - self._before}

    def money_moved(self):
        return self.changed() - HARMLESS

    def _read(self):
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL jit = off")  # Compiling it takes longer than running it.
            cursor.execute(self._query)
            return set(cursor.fetchall())
