"""Who may connect, and for how long they may stay."""

import re
from datetime import datetime

from core.permissions import Permission
from core.refusals import Forbidden, Refusal
from matching.fix.messages import COMP_ID, VERSION, Message, sending_time
from matching.fix.rejects import in_words
from matching.fix.tags import Tag, Type
from matching.known import Known, Names
from members import credentials, totp
from members.models import User
from members.sources import Source

LONGEST_HEARTBEAT_SECONDS = 300


def admit(logon: Message, *, now: datetime, address: str | None = None) -> User:
    """Call it outside any transaction, so that a failed attempt is counted."""
    _check_terms(logon)
    code, source = logon.get(Tag.SenderCompID), Source(address)
    user = credentials.check_password(
        code=code, password=logon.get(Tag.Password), now=now, source=source
    )
    if code != user.code:
        raise Refusal("bad_logon", f"SenderCompID (49) must be written {user.code}.")
    _check_rights(user)
    if user.must_use_totp or totp.is_enrolled(user):
        if not logon.get(Tag.RawData):
            raise Refusal("totp_needed", "Give the authenticator's code in RawData (96).")
        credentials.check_code(user=user, code=logon.get(Tag.RawData), now=now, source=source)
    return user


def still_admitted(user: User) -> User:
    """The user with today's roles, or the refusal that ends the connection."""
    fresh = Known(Names(user_ids={user.pk})).users[user.pk]
    check_unchanged(user, fresh)
    return fresh


def check_unchanged(user: User, fresh: User) -> None:
    if not fresh.is_active:
        raise Refusal("user_suspended", "The user is suspended.")
    if (fresh.password, fresh.is_drop_copy) != (user.password, user.is_drop_copy):
        raise Refusal("credentials_changed", "The user's credentials have changed. Log on again.")
    _check_rights(fresh)


def refusal_of(logon: Message, refusal: Refusal) -> Message:
    """Its number is always 1, and so tells a stranger nothing about the session."""
    values = {
        Tag.MsgSeqNum: 1,
        Tag.SenderCompID: COMP_ID,
        Tag.TargetCompID: logon.get(Tag.SenderCompID),
        Tag.Text: in_words(refusal),
    }
    return Message.of(Type.Logout, values).with_header([sending_time()])


def _check_terms(logon: Message) -> None:
    seconds = logon.get(Tag.HeartBtInt)
    if logon.version != VERSION:
        fault = f"BeginString (8) must be {VERSION}."
    elif logon.get(Tag.TargetCompID) != COMP_ID:
        fault = f"TargetCompID (56) must be {COMP_ID}."
    elif logon.get(Tag.Username) not in ("", logon.get(Tag.SenderCompID)):
        fault = "Username (553) must be the same as SenderCompID (49)."
    elif logon.get(Tag.EncryptMethod) != "0":
        fault = "EncryptMethod (98) must be 0."
    elif not (
        re.fullmatch("[0-9]{1,3}", seconds) and 0 < int(seconds) <= LONGEST_HEARTBEAT_SECONDS
    ):
        fault = f"HeartBtInt (108) must be from 1 to {LONGEST_HEARTBEAT_SECONDS}."
    elif logon.get(Tag.CancelOnDisconnect) not in ("", "Y", "N"):
        fault = "CancelOnDisconnect (8013) must be Y or N."
    elif logon.get(Tag.NewPassword):
        fault = "NewPassword (925) is not offered, and nothing has changed. Change it on the web."
    else:
        return
    raise Refusal("bad_logon", fault)


def _check_rights(user: User) -> None:
    if not user.is_fix_user or user.member_id is None:
        raise Refusal("not_a_fix_user", "This user ID is not for FIX.")
    if not user.can(Permission.VIEW_TRADES if user.is_drop_copy else Permission.TRADE):
        raise Forbidden
