"""Each night's calls, worked out again from margin, closing holdings and haircuts."""

from datetime import date
from typing import Any

from margin.collateral.haircuts import percents_on
from margin.collateral.models import NON_CASH_CAP
from margin.collateral.valuation import CASH

_NIGHT_CALLS = """
    WITH basis AS (
        SELECT holdings, handovers FROM settlement_statementbasis
        JOIN contracts_businessday ON date = day WHERE day = %(day)s AND NOT is_opening
    ), valued AS (
        SELECT h.clearing_member_id, h.category, h.asset = ANY (%(cash_assets)s) AS is_cash,
               floor(floor((h.amount - kept.lapsed) * greatest(price, 0) * 100)
                     * (100 - percent) / 100) / 100 AS usd
        FROM collateral_closingholding h
        JOIN unnest(%(assets)s::text[], %(haircuts)s::numeric[]) cut (asset, percent) USING (asset)
        JOIN (SELECT each.* FROM basis, jsonb_to_recordset(holdings) each (
                  member int, category text, asset text, lapsed numeric, price numeric)) kept
            ON (member, kept.category, kept.asset) = (clearing_member_id, h.category, h.asset)
        WHERE day = %(day)s
    ), parts (member, category, margin, cash, non_cash, called, stored) AS (
        SELECT member_id, category, amount_usd, 0, 0, 0, 0 FROM margin_membermargin
        JOIN members_member m ON m.id = member_id WHERE day = %(day)s AND m.type = 'clearing'
        UNION ALL
        SELECT member, category, usd, 0, 0, 0, 0
        FROM basis, jsonb_to_recordset(handovers) each (member int, category text, usd numeric)
        UNION ALL SELECT clearing_member_id, category, 0, usd, 0, 0, 0 FROM valued WHERE is_cash
        UNION ALL SELECT clearing_member_id, category, 0, 0, usd, 0, 0 FROM valued WHERE NOT is_cash
        UNION ALL
        SELECT clearing_member_id, category, 0, 0, 0, outstanding_usd, 0
        FROM settlement_statementdue line JOIN collateral_due d ON d.id = due_id
        WHERE line.day = %(day)s AND (kind = 'intraday_call' OR kind = 'night_call'
                                                                AND d.day < line.day)
        UNION ALL
        SELECT clearing_member_id, category, 0, 0, 0, 0, amount_usd FROM collateral_due
        WHERE day = %(day)s AND kind = 'night_call'
    )
    SELECT format('the night call on %%s %%s is %%s USD, but margin and collateral give %%s',
                  cm.code, category, stored::numeric(30, 2), due::numeric(30, 2))
    FROM (SELECT member, category, sum(stored) AS stored,
                 greatest(0, sum(margin) - sum(cash) - sum(called)
                             - least(sum(non_cash), floor(sum(margin) * %(cap)s) / 100)) AS due
          FROM parts GROUP BY member, category) compared
    JOIN members_member cm ON cm.id = member
    WHERE stored <> due AND EXISTS (TABLE basis)
"""
OF_A_SETTLED_DAY = (_NIGHT_CALLS,)

# Staff can call any amount by day, but beyond the shortfall only with a reason.
_WORKINGS = """
    SELECT format('call %%s is for %%s USD, but its workings give %%s', id, amount_usd, worked)
    FROM collateral_due,
         LATERAL (SELECT sum(amount_usd) FROM jsonb_to_recordset(workings) line (amount_usd numeric)
                  ) lines (worked)
    WHERE kind = 'night_call' AND amount_usd <> worked
       OR kind = 'intraday_call' AND amount_usd > worked AND reason = ''
"""
_PAID_INTO_COLLATERAL = """
    SELECT format('calls on %%s %%s were paid %%s USD, but brought in %%s of collateral', cm.code,
                  category, sum(paid)::numeric(30, 2), sum(lodged)::numeric(30, 2))
    FROM (SELECT clearing_member_id, category, p.amount_usd AS paid, 0 AS lodged
          FROM collateral_payment p JOIN collateral_due d ON d.id = due_id
          WHERE kind IN ('night_call', 'intraday_call')
          UNION ALL
          SELECT clearing_member_id, category, 0, amount FROM accounts_collateraldeposit
          WHERE source IN ('call', 'reversal')) parts
    JOIN members_member cm ON cm.id = clearing_member_id
    GROUP BY cm.code, category HAVING sum(paid) <> sum(lodged)
"""
OF_THE_BOOK = (_WORKINGS, _PAID_INTO_COLLATERAL)


def parameters_of(day: date) -> dict[str, Any]:
    percents = percents_on(day)
    return {
        "assets": [str(each) for each in percents],
        "haircuts": list(percents.values()),
        "cap": percents[NON_CASH_CAP],
        "cash_assets": [each.value for each in CASH],
    }
