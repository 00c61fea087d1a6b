"""Whether margin is enough: backtests of the rates, and stress tests of the clearing members."""

from core.permissions import Permission

# Risk staff and the auditor. The figures cover every member.
MAY_READ = (Permission.MANAGE_RISK, Permission.VIEW_AUDIT_LOG)
