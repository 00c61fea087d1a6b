from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions

from core import clock
from members.models import User
from members.tokens import holder_of


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        if user := holder_of(key, now=clock.now()):
            return user, None
        raise exceptions.AuthenticationFailed(
            "The token is unknown, expired or revoked, its user is suspended, "
            "or it was made without the authenticator that its user must use."
        )


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = TokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: object) -> dict[str, str]:
        description = "The word `Token`, a space and the token."
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": description,
        }
