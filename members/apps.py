from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in, user_logged_out


class MembersConfig(AppConfig):
    name = "members"

    def ready(self) -> None:
        from members.web import sessions

        # However Django comes to log somebody in, the session gets its `Login`.
        user_logged_in.connect(sessions.on_login)
        user_logged_out.connect(sessions.on_logout)
