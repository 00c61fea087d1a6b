"""The audit's checks that each clearer and category is the one that the recorded changes give."""

from accounts.categories import category_sql
from members.clearers import clearer_id_sql

# A book that has settled nothing can still start on another day.
_OPEN_DAY = """(
    SELECT min(date) FILTER (WHERE settled_at IS NULL) AS day FROM contracts_businessday
    HAVING count(settled_at) > 0) open"""
_CLEARERS = f"""
    SELECT format('%%s is cleared by %%s, but the recorded changes give %%s',
                  m.code, stored.code, due.code)
    FROM {_OPEN_DAY}, members_member m, members_member stored, members_member due
    WHERE stored.id = m.cleared_by_id AND due.id = {clearer_id_sql("open.day", "m")}
      AND stored.id <> due.id
"""
_FIRST_CLEARERS = f"""
    SELECT format('%%s joined under %%s, and no change to %%s is recorded',
                  m.code, e.after ->> 'cleared_by', earliest.code)
    FROM members_member m
    JOIN core_auditentry e ON e.subject_key = 'members_member ' || m.id AND action = 'member added'
    JOIN members_member earliest ON earliest.id = {clearer_id_sql("'0001-01-01'::date", "m")}
    WHERE earliest.code <> e.after ->> 'cleared_by'
"""
_CATEGORIES = f"""
    SELECT format('%%s/%%s is %%s, but the recorded changes give %%s',
                  m.code, a.code, a.category, {category_sql("open.day", "a")})
    FROM {_OPEN_DAY}, accounts_account a JOIN members_member m ON m.id = a.member_id
    WHERE a.id IN (SELECT account_id FROM accounts_categorychange)
      AND a.category <> {category_sql("open.day", "a")}
"""
CHECKS = (_CLEARERS, _FIRST_CLEARERS, _CATEGORIES)
