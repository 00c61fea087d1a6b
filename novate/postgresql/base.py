"""A connection that both ends give up when the other falls silent."""

from typing import Any

from django.db.backends.postgresql import base

# A host that vanishes sends no reset, and Linux alone would wait a quarter of an hour for it.
# A write just before the probes give up starts the wait again, so it can take twice this.
SILENCE_SECONDS = 8
KEEPALIVE_IDLE_SECONDS = 4
KEEPALIVE_INTERVAL_SECONDS = 1
KEEPALIVE_COUNT = 4
# A server that stops reading counts as silent, and a long restore should outlast a stalled disk.
PATIENT_SECONDS = 120
# For each of several hosts, so that a lost one does not keep us from the next for long.
NEXT_HOST_SECONDS = 3

_DEFAULTS = {
    "connect_timeout": 10,
    "keepalives_idle": KEEPALIVE_IDLE_SECONDS,
    "keepalives_interval": KEEPALIVE_INTERVAL_SECONDS,
    "keepalives_count": KEEPALIVE_COUNT,
    "tcp_user_timeout": SILENCE_SECONDS * 1000,
}
_WITH_SEVERAL_HOSTS = {"connect_timeout": NEXT_HOST_SECONDS, "target_session_attrs": "read-write"}
# The server must be as quick, as a session keeps its locks until the server ends it.
_SERVERS_END = """
    SET tcp_keepalives_idle = %(keepalives_idle)s;
    SET tcp_keepalives_interval = %(keepalives_interval)s;
    SET tcp_keepalives_count = %(keepalives_count)s;
    SET tcp_user_timeout = %(tcp_user_timeout)s;
    SET client_connection_check_interval = '1s'
"""


class DatabaseWrapper(base.DatabaseWrapper):
    # The host and port that last answered any thread of this process.
    last_reached = ("", "")
    # Whether this process is a command, whose wait for a lost server holds nobody else up.
    is_patient = False

    def get_connection_params(self) -> dict[str, Any]:
        """Whatever DATABASE_URL says itself stands."""
        given = super().get_connection_params()
        if "," not in given.get("host", ""):
            return _DEFAULTS | given
        return _DEFAULTS | _WITH_SEVERAL_HOSTS | given | _last_reached_first(given)

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        if self.is_patient and "tcp_user_timeout" not in self.settings_dict["OPTIONS"]:
            conn_params = conn_params | {"tcp_user_timeout": PATIENT_SECONDS * 1000}
        connection = super().get_new_connection(conn_params)
        DatabaseWrapper.last_reached = connection.info.host, connection.pgconn.port.decode()
        return connection

    def init_connection_state(self) -> None:
        super().init_connection_state()
        if self.connection.info.hostaddr:  # A Unix socket has none, and no host to lose.
            with self.connection.cursor() as cursor:
                cursor.execute(_SERVERS_END, self.get_connection_params())


def _last_reached_first(given: dict[str, Any]) -> dict[str, str]:
    """Or every connection after a failover would first wait for the host that is gone."""
    hosts, ports = given["host"].split(","), str(given.get("port", "")).split(",")
    if len(ports) == 1:
        ports *= len(hosts)
    if len(ports) != len(hosts) or "hostaddr" in given:
        return {}
    host, port = DatabaseWrapper.last_reached
    ordered = sorted(
        zip(hosts, ports, strict=True), key=lambda each: each not in ((host, port), (host, ""))
    )
    return {"host": ",".join(h for h, _ in ordered), "port": ",".join(p for _, p in ordered)}
