# Written by `python -m tests.releases.surface`. Never edit it.
accounts: {}
accounts.api: {}
accounts.api.accounts:
  AccountEndpoint: class
  AccountEndpoint.account: ()
  AccountEndpoint.output_class: class
  AccountEndpoint.permission: value
  AccountEndpoint.write_permission: value
  AccountHistory: class
  Accounts: class
  Accounts.filterset_class: class
  Close: class
  GrantSerializer: class
  GrantSerializer.name: value
  GrantSerializer.user: value
  Grants: class
  NewPkaSerializer: class
  NewPkaSerializer.category: value
  NewPkaSerializer.code: value
  NewPkaSerializer.name: value
  OneAccount: class
  PkaNameSerializer: class
  PkaNameSerializer.name: value
  PkaSerializer: class
  PkaSerializer.category: value
  PkaSerializer.closed_at: value
  PkaSerializer.code: value
  PkaSerializer.id: value
  PkaSerializer.member: value
  PkaSerializer.name: value
  PkaSerializer.status: value
  Rename: class
  Reopen: class
  Revoke: class
accounts.api.urls:
  urlpatterns: value
accounts.closing:
  Check: value
  obstacles_to_closing: (account)
  register: (check)
accounts.filters:
  AccountFilters: (*args, request=..., **kwargs)
  AccountFilters.category: value
  AccountFilters.granted_to: value
  AccountFilters.member: value
  AccountFilters.search: value
  AccountFilters.status: value
accounts.ledger:
  fee_account_code: (fee)
  house_account: (code)
  member_cash_accounts: (wanted)
  post_entry: (*, key, kind, day, value_date, amounts)
accounts.loaders:
  ACCOUNTS: value
  COLLATERAL: value
  accounts_of: (member)
accounts.models:
  Account: class
  Asset: class
  Category: class
  CollateralDeposit: class
  Grant: class
  JournalEntry: class
  LedgerAccount: class
  Posting: class
  USE_ACCOUNT: value
accounts.models.accounts:
  Account: class
  Account.category: value
  Account.closed_at: value
  Account.code: value
  Account.member: value
  Account.name: value
  Account.objects: value
  Account.status: value
  AccountQuerySet: class
  AccountQuerySet.visible_to: (user, permission=...)
  Category: class
  Category.HOUSE: value
  Category.NON_SEGREGATED: value
  Category.SEGREGATED: value
  Grant: class
  Grant.content_object: value
  USE_ACCOUNT: value
accounts.models.collateral:
  Asset: class
  Asset.AED: value
  Asset.DEPOSIT: value
  Asset.EUR: value
  Asset.GBP: value
  Asset.GOLD: value
  Asset.GUARANTEE: value
  Asset.JPY: value
  Asset.SILVER: value
  Asset.USD: value
  CollateralDeposit: class
  CollateralDeposit.amount: value
  CollateralDeposit.asset: value
  CollateralDeposit.category: value
  CollateralDeposit.clearing_member: value
  CollateralDeposit.day: value
  CollateralDeposit.objects: value
  CollateralDeposit.reference: value
  CollateralDeposit.request: value
  CollateralDeposit.source: value
  CollateralDepositQuerySet: class
  CollateralDepositQuerySet.visible_to: (user)
  DepositSource: class
  DepositSource.CALL: value
  DepositSource.FILE: value
  DepositSource.REQUEST: value
  DepositSource.REVERSAL: value
accounts.models.ledger:
  JournalEntry: class
  JournalEntry.Kind: class
  JournalEntry.Kind.ADJUSTMENTS: value
  JournalEntry.Kind.FEES: value
  JournalEntry.Kind.PAYMENT: value
  JournalEntry.Kind.REVERSAL: value
  JournalEntry.Kind.VARIATION: value
  JournalEntry.day: value
  JournalEntry.key: value
  JournalEntry.kind: value
  JournalEntry.value_date: value
  LedgerAccount: class
  LedgerAccount.BANK: value
  LedgerAccount.CALLS: value
  LedgerAccount.ROUNDING: value
  LedgerAccount.category: value
  LedgerAccount.clearing_member: value
  LedgerAccount.code: value
  Posting: class
  Posting.account: value
  Posting.amount_usd: value
  Posting.entry: value
  Posting.id: value
accounts.services:
  LONGEST_CODE: value
  LONGEST_NAME: value
  close_account: (*, account, user, now)
  create_account: (*, code, name, category, user, now)
  creation_entry: (account, stamp)
  grant_access: (*, account, trader_code, user, now)
  history_for: (user, account)
  manages: (user, account)
  rename_account: (*, account, name, user, now)
  reopen_account: (*, account, user, now)
  revoke_access: (*, account, trader_code, user, now)
  sees_access_to: (user, account)
  traders_with_access: (account)
  traders_without_access: (account)
accounts.web: {}
accounts.web.accounts:
  AccountPage: class
  AccountTable: class
  AccountTable.category: value
  AccountTable.code: value
  AccountTable.member: value
  AccountTable.name: value
  AccountTable.ordering: (sort)
  AccountTable.sheet: (name, rows)
  AccountTable.status: value
  AccountsPage: class
  ChangeAccountPage: class
  ClosePage: class
  ClosePage.warnings: ()
  GrantPage: class
  NameForm: class
  NameForm.name: value
  NewAccountForm: class
  NewAccountForm.category: value
  NewAccountForm.code: value
  NewAccountForm.name: value
  NewAccountPage: class
  NewAccountPage.created: value
  OneAccountPage: class
  OneAccountPage.account: value
  RenamePage: class
  ReopenPage: class
  RevokePage: class
  TraderForm: class
  TraderForm.user: value
accounts.web.urls:
  urlpatterns: value
approvals: {}
approvals.api: {}
approvals.api.notifications:
  MarkRead: class
  NotificationChoiceSerializer: class
  NotificationChoiceSerializer.ids: value
  NotificationChoiceSerializer.through: value
  NotificationSerializer: class
  NotificationSerializer.at: value
  NotificationSerializer.id: value
  NotificationSerializer.path: value
  NotificationSerializer.read_at: value
  NotificationSerializer.text: value
  Notifications: class
  Notifications.filterset_class: class
  NotificationsMarkedSerializer: class
  NotificationsMarkedSerializer.marked: value
approvals.api.requests:
  Accept: class
  Approve: class
  Decline: class
  Reject: class
  RequestAnswersSerializer: class
  RequestAnswersSerializer.account: value
  RequestAnswersSerializer.to_accounts: value
  RequestApprovalSerializer: class
  RequestApprovalSerializer.override: value
  RequestApprovalSerializer.reason: value
  RequestDetail: class
  RequestNoteSerializer: class
  RequestNoteSerializer.reason: value
  RequestPdf: class
  RequestReasonSerializer: class
  RequestReasonSerializer.reason: value
  Requests: class
  Requests.filterset_class: class
  Waiting: class
  Withdraw: class
approvals.api.serializers:
  RequestDetailSerializer: class
  RequestDetailSerializer.actions: value
  RequestDetailSerializer.asked_at: value
  RequestDetailSerializer.asked_by: value
  RequestDetailSerializer.counterparty: value
  RequestDetailSerializer.day: value
  RequestDetailSerializer.designation: value
  RequestDetailSerializer.form: value
  RequestDetailSerializer.get_asked_by: (request)
  RequestDetailSerializer.get_form: (request)
  RequestDetailSerializer.get_summary: (request)
  RequestDetailSerializer.id: value
  RequestDetailSerializer.kind: value
  RequestDetailSerializer.lines: value
  RequestDetailSerializer.member: value
  RequestDetailSerializer.outlook: value
  RequestDetailSerializer.signatory: value
  RequestDetailSerializer.status: value
  RequestDetailSerializer.summary: value
  RequestDetailSerializer.trail: value
  RequestOutlookSerializer: class
  RequestOutlookSerializer.effect: value
  RequestOutlookSerializer.objections: value
  RequestOutlookSerializer.obstacles: value
  RequestSerializer: class
  RequestSerializer.asked_at: value
  RequestSerializer.asked_by: value
  RequestSerializer.counterparty: value
  RequestSerializer.day: value
  RequestSerializer.get_asked_by: (request)
  RequestSerializer.get_summary: (request)
  RequestSerializer.id: value
  RequestSerializer.kind: value
  RequestSerializer.member: value
  RequestSerializer.status: value
  RequestSerializer.summary: value
  RequestStepSerializer: class
  RequestStepSerializer.at: value
  RequestStepSerializer.note: value
  RequestStepSerializer.status: value
  RequestStepSerializer.who: value
  Rows: class
approvals.api.urls:
  urlpatterns: value
approvals.email:
  TRIED_FOR: value
  send_waiting: (*, now)
approvals.filters:
  Day: class
  NotificationFilters: class
  NotificationFilters.in_state: (notifications, name, value)
  NotificationFilters.state: value
  NotificationFilters.text: value
  RequestFilters: class
  RequestFilters.kind: value
  RequestFilters.member: value
  RequestFilters.number: value
  RequestFilters.since: value
  RequestFilters.status: value
  RequestFilters.until: value
  RequestFilters.with_number: (requests, name, value)
  RequestFilters.with_status: (requests, name, value)
  WaitingFilters: class
  WaitingFilters.kind: value
  WaitingFilters.member: value
  WaitingFilters.number: value
  WaitingFilters.with_number: (requests, name, value)
  numbered: (records, field, text)
approvals.kinds:
  Approval: (user, at, reason, overrides=...)
  Approval.at: value
  Approval.overrides: value
  Approval.reason: value
  Approval.user: value
  Kind: ()
  Kind.accept: (request, answers)
  Kind.acceptance_form: (request, data)
  Kind.asked_with: value
  Kind.carry_out: (request, approval)
  Kind.code: value
  Kind.decided_with: value
  Kind.effect: (request, viewer)
  Kind.fields: (request)
  Kind.form_number: value
  Kind.form_route: value
  Kind.is_offered_to: (user)
  Kind.is_seen_by_clearer: value
  Kind.lines: (request)
  Kind.links: (request)
  Kind.objections: (request, viewer, now)
  Kind.offer: (request)
  Kind.purpose: value
  Kind.seen_with: value
  Kind.summary: (request)
  Kind.title: value
  Kind.undertaking: value
  all_kinds: ()
  register: (kind)
approvals.models:
  Notification: class
  Notification.at: value
  Notification.id: value
  Notification.needs_email: value
  Notification.path: value
  Notification.read_at: value
  Notification.text: value
  Notification.user: value
  PENDING: value
  Request: class
  Request.asked_at: value
  Request.asked_by: value
  Request.came_on_paper: value
  Request.counterparty: value
  Request.day: value
  Request.designation: value
  Request.details: value
  Request.is_pending: value
  Request.kind: value
  Request.member: value
  Request.objects: value
  Request.rules: value
  Request.signatory: value
  Request.status: value
  RequestQuerySet: class
  RequestQuerySet.awaiting: (user)
  RequestQuerySet.visible_to: (user)
  SEEING_REQUESTS: value
  Status: class
  Status.APPROVED: value
  Status.AWAITING_ACCEPTANCE: value
  Status.AWAITING_APPROVAL: value
  Status.DECLINED: value
  Status.LAPSED: value
  Status.REJECTED: value
  Status.WITHDRAWN: value
  Step: class
  Step.at: value
  Step.note: value
  Step.request: value
  Step.status: value
  Step.user: value
approvals.notifications:
  mark_read: (*, user, now, ids=..., through=...)
  notify: (users, text, *, path=..., now)
  users_with: (permission, member)
approvals.printing:
  write_pdf: (reading, stream)
approvals.reading:
  Action: class
  Action.ACCEPT: value
  Action.APPROVE: value
  Action.DECLINE: value
  Action.REJECT: value
  Action.WITHDRAW: value
  Grid: (columns, rows)
  Grid.columns: value
  Grid.figures: value
  Grid.of: (sheet)
  Grid.rows: value
  Grid.titles: value
  Outlook: (effect, obstacles, objections)
  Outlook.effect: value
  Outlook.objections: value
  Outlook.obstacles: value
  Reading: (request, viewer)
  Reading.actions: value
  Reading.allowed: value
  Reading.asked_by: value
  Reading.fields: value
  Reading.lines: value
  Reading.links: value
  Reading.needs_somebody_else: value
  Reading.outlook: value
  Reading.trail: value
  TrailEntry: (at, who, status, note)
  TrailEntry.at: value
  TrailEntry.note: value
  TrailEntry.status: value
  TrailEntry.who: value
  causes_of: (refusal)
  kinds_lodged_by: (user)
  name_for: (user, viewer)
  requests_for: (user)
approvals.request_kinds:
  kind: ()
approvals.services:
  MOST_REASON_CHARACTERS: value
  Signatory: (name=..., designation=...)
  Signatory.designation: value
  Signatory.name: value
  accept: (*, request, user, now, answers=...)
  acts_for: (user, member, kind)
  approve: (*, request, user, now, reason=..., override=...)
  decline: (*, request, reason, user, now)
  lapse: (*, through, now)
  lodge: (*, kind, member, details, user, now, counterparty=..., day=..., signatory=...)
  path_of: (request)
  reject: (*, request, reason, user, now)
  withdraw: (*, request, user, now, reason=...)
approvals.tasks:
  send_email: ()
approvals.templatetags: {}
approvals.templatetags.approvals:
  MOST_ROWS_SHOWN: value
  grid: (table)
  register: value
  tone: (status)
  unread: (user)
approvals.users: {}
approvals.users.api: {}
approvals.users.api.forms:
  AskForClearingRoles: class
  AskForReset: class
  AskForTrader: class
  AskForTradingRoles: class
  LodgeForm: class
  LodgeForm.kind: value
  NewTraderFormSerializer: class
  NewTraderFormSerializer.address: value
  NewTraderFormSerializer.dated: value
  NewTraderFormSerializer.designation: value
  NewTraderFormSerializer.email: value
  NewTraderFormSerializer.fax: value
  NewTraderFormSerializer.is_drop_copy: value
  NewTraderFormSerializer.is_fix_user: value
  NewTraderFormSerializer.member: value
  NewTraderFormSerializer.mobile_phone: value
  NewTraderFormSerializer.name: value
  NewTraderFormSerializer.office_phone: value
  NewTraderFormSerializer.sees_positions: value
  NewTraderFormSerializer.signatory: value
  PhonesSerializer: class
  PhonesSerializer.dated: value
  PhonesSerializer.designation: value
  PhonesSerializer.fax: value
  PhonesSerializer.member: value
  PhonesSerializer.mobile_phone: value
  PhonesSerializer.office_phone: value
  PhonesSerializer.signatory: value
  ResetFormSerializer: class
  ResetFormSerializer.dated: value
  ResetFormSerializer.designation: value
  ResetFormSerializer.member: value
  ResetFormSerializer.reason: value
  ResetFormSerializer.removes_totp: value
  ResetFormSerializer.signatory: value
  ResetFormSerializer.user: value
  RolesFormSerializer: class
  RolesFormSerializer.dated: value
  RolesFormSerializer.designation: value
  RolesFormSerializer.fax: value
  RolesFormSerializer.member: value
  RolesFormSerializer.mobile_phone: value
  RolesFormSerializer.name: value
  RolesFormSerializer.office_phone: value
  RolesFormSerializer.roles: value
  RolesFormSerializer.signatory: value
  RolesFormSerializer.user: value
  RolesFormSerializer.validate_roles: (roles)
  SignedSerializer: class
  SignedSerializer.dated: value
  SignedSerializer.designation: value
  SignedSerializer.member: value
  SignedSerializer.signatory: value
approvals.users.api.urls:
  urlpatterns: value
approvals.users.kind:
  Change: value
  Details: value
  NEW_USER: value
  PHONES: value
  UNDERTAKING: value
  UserKind: ()
  UserKind.accept: (request, answers)
  UserKind.acceptance_form: (request, data)
  UserKind.apply: (request, approval)
  UserKind.asked_with: value
  UserKind.carry_out: (request, approval)
  UserKind.changes: (member, details)
  UserKind.code: value
  UserKind.decided_with: value
  UserKind.effect: (request, viewer)
  UserKind.fields: (request)
  UserKind.form_number: value
  UserKind.form_route: value
  UserKind.is_offered_to: (user)
  UserKind.is_seen_by_clearer: value
  UserKind.lines: (request)
  UserKind.links: (request)
  UserKind.member_type: value
  UserKind.objections: (request, viewer, now)
  UserKind.offer: (request)
  UserKind.purpose: value
  UserKind.seen_with: value
  UserKind.summary: (request)
  UserKind.title: value
  UserKind.undertaking: value
  active_user: (member, code)
  add_user: (request, roles, approval)
  allow_link: (user, request, approval, *, removes_totp)
  labelled: (details, labels)
  member_of: (request)
  store_given: (user, request, names, approval)
  yes_or_no: (answer)
approvals.users.lodging:
  LODGING: value
  lodge_form: (*, kind, values, user, now)
approvals.users.resets:
  PasswordReset: ()
  PasswordReset.accept: (request, answers)
  PasswordReset.acceptance_form: (request, data)
  PasswordReset.apply: (request, approval)
  PasswordReset.asked_with: value
  PasswordReset.carry_out: (request, approval)
  PasswordReset.changes: (member, details)
  PasswordReset.code: value
  PasswordReset.decided_with: value
  PasswordReset.effect: (request, viewer)
  PasswordReset.fields: (request)
  PasswordReset.form_number: value
  PasswordReset.form_route: value
  PasswordReset.is_offered_to: (user)
  PasswordReset.is_seen_by_clearer: value
  PasswordReset.lines: (request)
  PasswordReset.links: (request)
  PasswordReset.member_type: value
  PasswordReset.objections: (request, viewer, now)
  PasswordReset.offer: (request)
  PasswordReset.purpose: value
  PasswordReset.seen_with: value
  PasswordReset.summary: (request)
  PasswordReset.title: value
  PasswordReset.undertaking: value
approvals.users.roles:
  ClearingRoles: ()
  ClearingRoles.accept: (request, answers)
  ClearingRoles.acceptance_form: (request, data)
  ClearingRoles.apply: (request, approval)
  ClearingRoles.asked_with: value
  ClearingRoles.carry_out: (request, approval)
  ClearingRoles.changes: (member, details)
  ClearingRoles.code: value
  ClearingRoles.decided_with: value
  ClearingRoles.effect: (request, viewer)
  ClearingRoles.fields: (request)
  ClearingRoles.form_number: value
  ClearingRoles.form_route: value
  ClearingRoles.is_offered_to: (user)
  ClearingRoles.is_seen_by_clearer: value
  ClearingRoles.lines: (request)
  ClearingRoles.links: (request)
  ClearingRoles.member_type: value
  ClearingRoles.objections: (request, viewer, now)
  ClearingRoles.offer: (request)
  ClearingRoles.offered: value
  ClearingRoles.purpose: value
  ClearingRoles.seen_with: value
  ClearingRoles.summary: (request)
  ClearingRoles.title: value
  ClearingRoles.undertaking: value
  RolesKind: ()
  RolesKind.accept: (request, answers)
  RolesKind.acceptance_form: (request, data)
  RolesKind.apply: (request, approval)
  RolesKind.asked_with: value
  RolesKind.carry_out: (request, approval)
  RolesKind.changes: (member, details)
  RolesKind.code: value
  RolesKind.decided_with: value
  RolesKind.effect: (request, viewer)
  RolesKind.fields: (request)
  RolesKind.form_number: value
  RolesKind.form_route: value
  RolesKind.is_offered_to: (user)
  RolesKind.is_seen_by_clearer: value
  RolesKind.lines: (request)
  RolesKind.links: (request)
  RolesKind.member_type: value
  RolesKind.objections: (request, viewer, now)
  RolesKind.offer: (request)
  RolesKind.offered: value
  RolesKind.purpose: value
  RolesKind.seen_with: value
  RolesKind.summary: (request)
  RolesKind.title: value
  RolesKind.undertaking: value
  TradingRoles: ()
  TradingRoles.accept: (request, answers)
  TradingRoles.acceptance_form: (request, data)
  TradingRoles.apply: (request, approval)
  TradingRoles.asked_with: value
  TradingRoles.carry_out: (request, approval)
  TradingRoles.changes: (member, details)
  TradingRoles.code: value
  TradingRoles.decided_with: value
  TradingRoles.effect: (request, viewer)
  TradingRoles.fields: (request)
  TradingRoles.form_number: value
  TradingRoles.form_route: value
  TradingRoles.is_offered_to: (user)
  TradingRoles.is_seen_by_clearer: value
  TradingRoles.lines: (request)
  TradingRoles.links: (request)
  TradingRoles.member_type: value
  TradingRoles.objections: (request, viewer, now)
  TradingRoles.offer: (request)
  TradingRoles.offered: value
  TradingRoles.purpose: value
  TradingRoles.seen_with: value
  TradingRoles.summary: (request)
  TradingRoles.title: value
  TradingRoles.undertaking: value
approvals.users.traders:
  NewTrader: ()
  NewTrader.accept: (request, answers)
  NewTrader.acceptance_form: (request, data)
  NewTrader.apply: (request, approval)
  NewTrader.asked_with: value
  NewTrader.carry_out: (request, approval)
  NewTrader.changes: (member, details)
  NewTrader.code: value
  NewTrader.decided_with: value
  NewTrader.effect: (request, viewer)
  NewTrader.fields: (request)
  NewTrader.form_number: value
  NewTrader.form_route: value
  NewTrader.is_offered_to: (user)
  NewTrader.is_seen_by_clearer: value
  NewTrader.lines: (request)
  NewTrader.links: (request)
  NewTrader.member_type: value
  NewTrader.objections: (request, viewer, now)
  NewTrader.offer: (request)
  NewTrader.purpose: value
  NewTrader.seen_with: value
  NewTrader.summary: (request)
  NewTrader.title: value
  NewTrader.undertaking: value
approvals.users.web: {}
approvals.users.web.forms:
  Either: (label, no=..., yes=..., **kwargs)
  NewTraderForm: class
  NewTraderForm.address: value
  NewTraderForm.dated: value
  NewTraderForm.designation: value
  NewTraderForm.email: value
  NewTraderForm.fax: value
  NewTraderForm.is_agreed: value
  NewTraderForm.is_drop_copy: value
  NewTraderForm.is_fix_user: value
  NewTraderForm.member: value
  NewTraderForm.mobile_phone: value
  NewTraderForm.name: value
  NewTraderForm.office_phone: value
  NewTraderForm.sees_positions: value
  NewTraderForm.signatory: value
  PhonesForm: class
  PhonesForm.dated: value
  PhonesForm.designation: value
  PhonesForm.fax: value
  PhonesForm.is_agreed: value
  PhonesForm.member: value
  PhonesForm.mobile_phone: value
  PhonesForm.office_phone: value
  PhonesForm.signatory: value
  ResetForm: class
  ResetForm.dated: value
  ResetForm.designation: value
  ResetForm.is_agreed: value
  ResetForm.member: value
  ResetForm.reason: value
  ResetForm.removes_totp: value
  ResetForm.signatory: value
  ResetForm.user: value
  RolesForm: class
  RolesForm.dated: value
  RolesForm.designation: value
  RolesForm.fax: value
  RolesForm.is_agreed: value
  RolesForm.member: value
  RolesForm.mobile_phone: value
  RolesForm.name: value
  RolesForm.office_phone: value
  RolesForm.roles: value
  RolesForm.signatory: value
  RolesForm.user: value
  SignedForm: class
  SignedForm.dated: value
  SignedForm.designation: value
  SignedForm.is_agreed: value
  SignedForm.member: value
  SignedForm.signatory: value
approvals.users.web.pages:
  UserFormPage: class
  UserFormPage.kind: value
  UserFormPage.lodged: value
approvals.users.web.urls:
  urlpatterns: value
approvals.web: {}
approvals.web.lists:
  NewRequestPage: class
  RequestTable: class
  RequestTable.asked_at: value
  RequestTable.kind: value
  RequestTable.member: value
  RequestTable.number: value
  RequestTable.ordering: (sort)
  RequestTable.other_member: value
  RequestTable.sheet: (name, rows)
  RequestTable.status: value
  RequestTable.summary: value
  RequestsPage: class
  StatusBadge: (title, read=..., *, sort=..., link=..., css_class=...)
  StatusBadge.cell: (row, name)
  StatusBadge.css_class: value
  StatusBadge.is_exported: value
  StatusBadge.read: value
  StatusBadge.shown: (cell)
  StatusBadge.sort: value
  WaitingPage: class
approvals.web.notifications:
  Message: (title, read=..., *, sort=..., link=..., css_class=...)
  Message.cell: (row, name)
  Message.css_class: value
  Message.is_exported: value
  Message.read: value
  Message.shown: (cell)
  Message.sort: value
  NotificationTable: class
  NotificationTable.at: value
  NotificationTable.ordering: (sort)
  NotificationTable.sheet: (name, rows)
  NotificationTable.state: value
  NotificationTable.text: value
  NotificationsPage: class
  NotificationsPage.latest_unread: ()
  NotificationsPage.post: (request)
  ReadingForm: class
  ReadingForm.open: value
  ReadingForm.through: value
approvals.web.request:
  DecisionPart: class
  ReasonForm: class
  ReasonForm.override: value
  ReasonForm.reason: value
  RequestPage: class
  RequestPage.action: value
  RequestPdf: class
  pdf_of: (reading)
approvals.web.urls:
  urlpatterns: value
clearing: {}
clearing.api: {}
clearing.api.days:
  day_asked: (request, visible, usual)
  day_parameter: (usual)
clearing.api.positions:
  OpenPositionSerializer: class
  OpenPositionSerializer.account: value
  OpenPositionSerializer.account_id: value
  OpenPositionSerializer.bought: value
  OpenPositionSerializer.category: value
  OpenPositionSerializer.instrument: value
  OpenPositionSerializer.member: value
  OpenPositionSerializer.moved: value
  OpenPositionSerializer.net: value
  OpenPositionSerializer.opening: value
  OpenPositionSerializer.sold: value
  OpenPositions: class
  OpenPositions.filterset_class: class
  SettledPositionSerializer: class
  SettledPositionSerializer.account: value
  SettledPositionSerializer.account_id: value
  SettledPositionSerializer.category: value
  SettledPositionSerializer.currency: value
  SettledPositionSerializer.day: value
  SettledPositionSerializer.fees_usd: value
  SettledPositionSerializer.instrument: value
  SettledPositionSerializer.member: value
  SettledPositionSerializer.quantity: value
  SettledPositionSerializer.variation: value
  SettledPositionSerializer.variation_usd: value
  SettledPositions: class
  SettledPositions.filterset_class: class
clearing.api.trades:
  BustedTradeSerializer: class
  BustedTradeSerializer.at: value
  BustedTradeSerializer.new_trade: value
  BustedTradeSerializer.price: value
  BustedTradeSerializer.reversal: value
  OneTrade: class
  TradePartSerializer: class
  TradePartSerializer.at: value
  TradePartSerializer.cause: value
  TradePartSerializer.from_account: value
  TradePartSerializer.from_member: value
  TradePartSerializer.get_cause: (part)
  TradePartSerializer.quantity: value
  TradePartSerializer.request: value
  TradePartSerializer.side: value
  TradePartSerializer.to_account: value
  TradePartSerializer.to_member: value
  TradeRecordSerializer: class
  TradeRecordSerializer.bust: value
  TradeRecordSerializer.parts: value
  TradeRecordSerializer.sides: value
  TradeRecordSerializer.trade_id: value
  TradeSideSerializer: class
  TradeSideSerializer.account: value
  TradeSideSerializer.account_id: value
  TradeSideSerializer.bust: value
  TradeSideSerializer.category: value
  TradeSideSerializer.day: value
  TradeSideSerializer.executed_at: value
  TradeSideSerializer.held: value
  TradeSideSerializer.instrument: value
  TradeSideSerializer.kind: value
  TradeSideSerializer.member: value
  TradeSideSerializer.moved: value
  TradeSideSerializer.price: value
  TradeSideSerializer.side: value
  TradeSideSerializer.trade_id: value
  TradeSideSerializer.traded: value
  Trades: class
  Trades.filterset_class: class
clearing.api.urls:
  urlpatterns: value
clearing.apps:
  ClearingConfig: class
  ClearingConfig.name: value
clearing.busting:
  EXCHANGE: value
  holders_of: (trade)
  insert: (trade, *, now)
  is_settled: (trade)
  mark_as_error: (trade, *, now)
  rebook: (trade, *, price_ticks, at, now)
  reverse: (trade, *, price_ticks, day, at, now)
clearing.capture:
  CONTENT: value
  MATCHED_COLUMNS: value
  MOVEMENT_COLUMNS: value
  Matched: value
  as_date: (days_from_1970)
  find_repeats: (trades)
  mark_traded: (instrument_ids, day)
  store: (trades, *, now)
  store_matched: (trades, *, day, letter=...)
  try_to_store: (trades, *, now)
clearing.filters:
  HeldFilters: class
  HeldFilters.account: value
  HeldFilters.category: value
  HeldFilters.instrument: value
  HeldFilters.member: value
  OpenPositionFilters: class
  OpenPositionFilters.account: value
  OpenPositionFilters.category: value
  OpenPositionFilters.direction: value
  OpenPositionFilters.held: (positions, name, direction)
  OpenPositionFilters.instrument: value
  OpenPositionFilters.member: value
  SideFilters: class
  SideFilters.account: value
  SideFilters.category: value
  SideFilters.instrument: value
  SideFilters.kind: value
  SideFilters.member: value
  SideFilters.of_kind: (sides, name, kind)
  SideFilters.of_side: (sides, name, side)
  SideFilters.side: value
  SideFilters.trade_id: value
clearing.flat:
  lots_still_held: (account)
clearing.loaders:
  TRADES: value
clearing.lookups:
  IsAmong: (field, rows)
clearing.models:
  BustedTrade: class
  BustedTrade.at: value
  BustedTrade.day: value
  BustedTrade.id: value
  BustedTrade.new_trade: value
  BustedTrade.objects: value
  BustedTrade.outcome: value
  BustedTrade.price: value
  BustedTrade.price_ticks: value
  BustedTrade.reversal: value
  BustedTrade.trade: value
  BustedTradeQuerySet: class
  BustedTradeQuerySet.after: (last_id)
  ErrorTrade: class
  ErrorTrade.at: value
  ErrorTrade.id: value
  ErrorTrade.trade: value
  FORMS_A_PRICE: value
  MAX_LOTS: value
  Move: class
  Move.CAUSES: value
  Move.actor: value
  Move.at: value
  Move.cause: value
  Move.day: value
  Move.destination: value
  Move.id: value
  Move.instrument: value
  Move.lots: value
  Move.objects: value
  Move.price: value
  Move.price_ticks: value
  Move.request: value
  Move.source: value
  Move.trade: value
  MoveQuerySet: class
  MoveQuerySet.visible_to: (user)
  Movement: class
  Movement.Cause: class
  Movement.Cause.EXPIRY: value
  Movement.Cause.FEE_WAIVER: value
  Movement.Cause.GIVE_UP: value
  Movement.Cause.OPENING: value
  Movement.Cause.PORTFOLIO_TRANSFER: value
  Movement.Cause.POSITION_TRANSFER: value
  Movement.Cause.TRADE: value
  Movement.account: value
  Movement.cause: value
  Movement.day: value
  Movement.fee_lots: value
  Movement.id: value
  Movement.instrument: value
  Movement.lots: value
  Movement.objects: value
  Movement.price: value
  Movement.price_ticks: value
  Movement.trade: value
  MovementQuerySet: class
  MovementQuerySet.of_accounts: (accounts)
  MovementQuerySet.visible_to: (user)
  OpenPosition: class
  OpenPosition.account: value
  OpenPosition.bought: value
  OpenPosition.instrument: value
  OpenPosition.moved: value
  OpenPosition.net: value
  OpenPosition.objects: value
  OpenPosition.opening: value
  OpenPosition.sold: value
  Position: class
  Position.account: value
  Position.clearing_fee_cents: value
  Position.day: value
  Position.fees_usd: value
  Position.instrument: value
  Position.lots: value
  Position.objects: value
  Position.sca_fee_cents: value
  Position.trade_fee_cents: value
  Position.variation: value
  Position.variation_ticks: value
  Position.variation_usd: value
  Position.variation_usd_cents: value
  PositionQuerySet: class
  PositionQuerySet.of_accounts: (accounts)
  PositionQuerySet.visible_to: (user)
  Trade: class
  Trade.Kind: class
  Trade.Kind.ADJUSTED: value
  Trade.Kind.BLOCK: value
  Trade.Kind.EFP: value
  Trade.Kind.EFS: value
  Trade.Kind.INSERTED: value
  Trade.Kind.MOC: value
  Trade.Kind.REGULAR: value
  Trade.Kind.REVERSAL: value
  Trade.Kind.SPREAD_LEG: value
  Trade.Kind.words: value
  Trade.bust_outcome: value
  Trade.buy_account: value
  Trade.day: value
  Trade.executed_at: value
  Trade.id: value
  Trade.instrument: value
  Trade.kind: value
  Trade.lots: value
  Trade.price: value
  Trade.price_ticks: value
  Trade.reference: value
  Trade.sell_account: value
clearing.moves: {}
clearing.moves.acceptance:
  AcceptanceForm: (request, lines, sources, data)
  AcceptanceForm.field_of_line: value
  MOST_FIELDS: value
clearing.moves.api: {}
clearing.moves.api.moves:
  GiveUp: class
  GiveUpFile: class
  GiveUpPreview: class
  Moves: class
  Moves.filterset_class: class
  PortfolioTransfer: class
  PortfolioTransferPreview: class
  PositionTransfer: class
  PositionTransferPreview: class
clearing.moves.api.serializers:
  GiveUpFileSerializer: class
  GiveUpFileSerializer.file: value
  GiveUpFileSerializer.member: value
  GiveUpFileSerializer.text: value
  GiveUpSerializer: class
  GiveUpSerializer.designation: value
  GiveUpSerializer.lines: value
  GiveUpSerializer.member: value
  GiveUpSerializer.signatory: value
  MoveSerializer: class
  MoveSerializer.at: value
  MoveSerializer.day: value
  MoveSerializer.from_account: value
  MoveSerializer.from_member: value
  MoveSerializer.get_kind: (move)
  MoveSerializer.get_quantity: (move)
  MoveSerializer.get_side: (move)
  MoveSerializer.id: value
  MoveSerializer.instrument: value
  MoveSerializer.kind: value
  MoveSerializer.price: value
  MoveSerializer.quantity: value
  MoveSerializer.request: value
  MoveSerializer.side: value
  MoveSerializer.to_account: value
  MoveSerializer.to_member: value
  MoveSerializer.trade_id: value
  MovesPreviewSerializer: class
  MovesPreviewSerializer.at_once: value
  MovesPreviewSerializer.effect: value
  MovesPreviewSerializer.lines: value
  MovesPreviewSerializer.notes: value
  MovesPreviewSerializer.objections: value
  MovesResultSerializer: class
  MovesResultSerializer.moves: value
  MovesResultSerializer.requests: value
  PortfolioLineSerializer: class
  PortfolioLineSerializer.from_account: value
  PortfolioLineSerializer.to_account: value
  PortfolioLineSerializer.to_member: value
  PortfolioTransferSerializer: class
  PortfolioTransferSerializer.designation: value
  PortfolioTransferSerializer.lines: value
  PortfolioTransferSerializer.member: value
  PortfolioTransferSerializer.signatory: value
  PositionLineSerializer: class
  PositionLineSerializer.direction: value
  PositionLineSerializer.from_account: value
  PositionLineSerializer.instrument: value
  PositionLineSerializer.quantity: value
  PositionLineSerializer.to_account: value
  PositionLineSerializer.to_member: value
  PositionTransferSerializer: class
  PositionTransferSerializer.designation: value
  PositionTransferSerializer.lines: value
  PositionTransferSerializer.member: value
  PositionTransferSerializer.signatory: value
  TradeLineSerializer: class
  TradeLineSerializer.from_account: value
  TradeLineSerializer.instrument: value
  TradeLineSerializer.quantity: value
  TradeLineSerializer.side: value
  TradeLineSerializer.to_account: value
  TradeLineSerializer.to_member: value
  TradeLineSerializer.trade_id: value
clearing.moves.api.urls:
  urlpatterns: value
clearing.moves.booking:
  book: (moves, *, stamp, request=...)
  fee_waiver: (trade, account_id, lots)
clearing.moves.effects:
  COLUMNS: value
  Change: (account, instrument, prices, before, after)
  Change.account: value
  Change.after: value
  Change.before: value
  Change.instrument: value
  Change.prices: value
  changes: (moves)
  effect_of: (moves, viewer)
  offer_of: (moves)
clearing.moves.files:
  Allocations: (name, lines, numbers, notes)
  Allocations.lines: value
  Allocations.name: value
  Allocations.notes: value
  Allocations.numbers: value
  Allocations.placing_faults: ()
  COLUMNS: value
  MOST_MEGABYTES: value
  read_allocations: (upload)
clearing.moves.headroom:
  Breach: (member, message)
  Breach.member: value
  Breach.message: value
  Check: value
  breaches: (moves, now)
  register_headroom_check: (check)
  told_to: (viewer, found)
clearing.moves.history:
  KINDS: value
  MoveFilters: class
  MoveFilters.account: value
  MoveFilters.day: value
  MoveFilters.instrument: value
  MoveFilters.kind: value
  MoveFilters.member: value
  MoveFilters.of_kind: (moves, name, value)
  MoveFilters.of_request: (moves, name, value)
  MoveFilters.request: value
  MoveFilters.trade_id: value
  moves_for: (user)
  side_of: (move)
  with_names: (moves)
clearing.moves.holdings:
  BUY: value
  Holdings: (account_ids, day)
  Holdings.apply: (move)
  Holdings.carried: value
  Holdings.movable: (account_id, instrument_id, side)
  Holdings.net: value
  Holdings.read_trades: (trades)
  Holdings.read_trades_of: (account_id)
  Holdings.sides: value
  Holdings.trades: value
  SELL: value
  net_lots: (account_ids, day)
  sign: (lots)
clearing.moves.lines:
  Direction: class
  Direction.LONG: value
  Direction.SHORT: value
  Line: (*, from_account=..., to_member=..., to_account)
  Line.from_account: value
  Line.to_account: value
  Line.to_member: value
  MOST_LINES: value
  PortfolioLine: (*, from_account=..., to_member=..., to_account)
  PortfolioLine.from_account: value
  PortfolioLine.to_account: value
  PortfolioLine.to_member: value
  PositionLine: (*, from_account=..., to_member=..., to_account, instrument, direction, quantity)
  PositionLine.direction: value
  PositionLine.from_account: value
  PositionLine.instrument: value
  PositionLine.quantity: value
  PositionLine.to_account: value
  PositionLine.to_member: value
  Side: class
  Side.BUY: value
  Side.SELL: value
  TradeLine: (*, from_account=..., to_member=..., to_account, trade_id, side=..., quantity=..., instrument=...)
  TradeLine.from_account: value
  TradeLine.instrument: value
  TradeLine.quantity: value
  TradeLine.side: value
  TradeLine.to_account: value
  TradeLine.to_member: value
  TradeLine.trade_id: value
clearing.moves.pickers:
  Picker: (route, query=...)
  prefix_of: (name)
clearing.moves.planning:
  Cause: class
  ELSEWHERE: value
  Plan: (day, lines, moves)
  Plan.all_moves: value
  Plan.day: value
  Plan.lines: value
  Plan.moves: value
  check_destination: (source, destination, line)
  plan: (member, lines, *, check_other_member)
clearing.moves.services:
  Preview: (lines, at_once, effect, objections)
  Preview.at_once: value
  Preview.effect: value
  Preview.lines: value
  Preview.objections: value
  Result: (moves, requests)
  Result.moves: value
  Result.requests: value
  ask_for_moves: (*, member, lines, user, now, signatory=...)
  member_for: (user, code)
  preview_moves: (*, member, lines, user, now)
clearing.moves.web: {}
clearing.moves.web.confirming:
  ConfirmingPage: class
  ConfirmingPage.confirm: (draft)
  ConfirmingPage.draft: ()
  ConfirmingPage.kind: value
  ConfirmingPage.kind_code: value
  ConfirmingPage.show_preview: (head, preview, notes=...)
  Draft: (head, lines)
  Draft.head: value
  Draft.lines: value
clearing.moves.web.entry:
  EntryPage: class
  EntryPage.can_be_changed: value
  EntryPage.line_form: value
  EntryPage.start: ()
  GiveUpPage: class
  MOST_ROWS: value
  PortfolioTransferPage: class
  PositionTransferPage: class
  Row: value
clearing.moves.web.forms:
  DestinationForm: class
  DestinationForm.to_account: value
  DestinationForm.to_member: value
  FileForm: (*args, user, **kwargs)
  FileForm.clean_member: ()
  FileForm.designation: value
  FileForm.file: value
  FileForm.member: value
  FileForm.signatory: value
  FileForm.user: value
  HeadForm: (*args, user, **kwargs)
  HeadForm.clean_member: ()
  HeadForm.designation: value
  HeadForm.member: value
  HeadForm.signatory: value
  HeadForm.user: value
  LineForm: (data, *, index, **kwargs)
  LineForm.line: ()
  LineForm.line_class: value
  LineForm.repeated: value
  PortfolioLineForm: (data, *, index, **kwargs)
  PortfolioLineForm.from_account: value
  PortfolioLineForm.line: ()
  PortfolioLineForm.line_class: class
  PortfolioLineForm.repeated: value
  PortfolioLineForm.to_account: value
  PortfolioLineForm.to_member: value
  PositionLineForm: (data, *, index, **kwargs)
  PositionLineForm.direction: value
  PositionLineForm.from_account: value
  PositionLineForm.instrument: value
  PositionLineForm.line: ()
  PositionLineForm.line_class: class
  PositionLineForm.quantity: value
  PositionLineForm.repeated: value
  PositionLineForm.to_account: value
  PositionLineForm.to_member: value
  TradeLineForm: (data, *, index, **kwargs)
  TradeLineForm.from_account: value
  TradeLineForm.instrument: value
  TradeLineForm.line: ()
  TradeLineForm.line_class: class
  TradeLineForm.quantity: value
  TradeLineForm.repeated: value
  TradeLineForm.side: value
  TradeLineForm.to_account: value
  TradeLineForm.to_member: value
  TradeLineForm.trade_id: value
clearing.moves.web.moves:
  MoveTable: class
  MoveTable.at: value
  MoveTable.by: value
  MoveTable.day: value
  MoveTable.destination: value
  MoveTable.instrument: value
  MoveTable.kind: value
  MoveTable.ordering: (sort)
  MoveTable.price: value
  MoveTable.quantity: value
  MoveTable.sheet: (name, rows)
  MoveTable.side: value
  MoveTable.source: value
  MoveTable.trade_id: value
  MovesPage: class
clearing.moves.web.starts:
  Start: (member=..., rows=..., notes=...)
  Start.member: value
  Start.notes: value
  Start.rows: value
  accounts_of: (user)
  from_account: (user, pk)
  from_position: (user, pk, instrument)
  from_sides: (user, chosen)
  movable_positions: (account)
clearing.moves.web.suggestions:
  AccountSuggestions: class
  MOST_OPTIONS: value
  PositionSuggestions: class
clearing.moves.web.upload:
  UploadPage: class
clearing.moves.web.urls:
  urlpatterns: value
clearing.partitions:
  new_positions_table: (day)
clearing.positions:
  ORDER: value
  named: (positions)
clearing.request_kinds:
  GiveUp: ()
  GiveUp.accept: (request, answers)
  GiveUp.acceptance_form: (request, data)
  GiveUp.asked_with: value
  GiveUp.carry_out: (request, approval)
  GiveUp.code: value
  GiveUp.columns: value
  GiveUp.decided_with: value
  GiveUp.describe: (line)
  GiveUp.effect: (request, viewer)
  GiveUp.fields: (request)
  GiveUp.form_number: value
  GiveUp.form_route: value
  GiveUp.is_offered_to: (user)
  GiveUp.is_seen_by_clearer: value
  GiveUp.line_class: class
  GiveUp.lines: (request)
  GiveUp.lines_of: (request)
  GiveUp.links: (request)
  GiveUp.objections: (request, viewer, now)
  GiveUp.offer: (request)
  GiveUp.purpose: value
  GiveUp.seen_with: value
  GiveUp.sheet_of: (member, lines)
  GiveUp.summary: (request)
  GiveUp.title: value
  GiveUp.undertaking: value
  MoveKind: ()
  MoveKind.accept: (request, answers)
  MoveKind.acceptance_form: (request, data)
  MoveKind.asked_with: value
  MoveKind.carry_out: (request, approval)
  MoveKind.code: value
  MoveKind.columns: value
  MoveKind.decided_with: value
  MoveKind.describe: (line)
  MoveKind.effect: (request, viewer)
  MoveKind.fields: (request)
  MoveKind.form_number: value
  MoveKind.form_route: value
  MoveKind.is_offered_to: (user)
  MoveKind.is_seen_by_clearer: value
  MoveKind.line_class: value
  MoveKind.lines: (request)
  MoveKind.lines_of: (request)
  MoveKind.links: (request)
  MoveKind.objections: (request, viewer, now)
  MoveKind.offer: (request)
  MoveKind.purpose: value
  MoveKind.seen_with: value
  MoveKind.sheet_of: (member, lines)
  MoveKind.summary: (request)
  MoveKind.title: value
  MoveKind.undertaking: value
  PortfolioTransfer: ()
  PortfolioTransfer.accept: (request, answers)
  PortfolioTransfer.acceptance_form: (request, data)
  PortfolioTransfer.asked_with: value
  PortfolioTransfer.carry_out: (request, approval)
  PortfolioTransfer.code: value
  PortfolioTransfer.columns: value
  PortfolioTransfer.decided_with: value
  PortfolioTransfer.describe: (line)
  PortfolioTransfer.effect: (request, viewer)
  PortfolioTransfer.fields: (request)
  PortfolioTransfer.form_number: value
  PortfolioTransfer.form_route: value
  PortfolioTransfer.is_offered_to: (user)
  PortfolioTransfer.is_seen_by_clearer: value
  PortfolioTransfer.line_class: class
  PortfolioTransfer.lines: (request)
  PortfolioTransfer.lines_of: (request)
  PortfolioTransfer.links: (request)
  PortfolioTransfer.objections: (request, viewer, now)
  PortfolioTransfer.offer: (request)
  PortfolioTransfer.purpose: value
  PortfolioTransfer.seen_with: value
  PortfolioTransfer.sheet_of: (member, lines)
  PortfolioTransfer.summary: (request)
  PortfolioTransfer.title: value
  PortfolioTransfer.undertaking: value
  PositionTransfer: ()
  PositionTransfer.accept: (request, answers)
  PositionTransfer.acceptance_form: (request, data)
  PositionTransfer.asked_with: value
  PositionTransfer.carry_out: (request, approval)
  PositionTransfer.code: value
  PositionTransfer.columns: value
  PositionTransfer.decided_with: value
  PositionTransfer.describe: (line)
  PositionTransfer.effect: (request, viewer)
  PositionTransfer.fields: (request)
  PositionTransfer.form_number: value
  PositionTransfer.form_route: value
  PositionTransfer.is_offered_to: (user)
  PositionTransfer.is_seen_by_clearer: value
  PositionTransfer.line_class: class
  PositionTransfer.lines: (request)
  PositionTransfer.lines_of: (request)
  PositionTransfer.links: (request)
  PositionTransfer.objections: (request, viewer, now)
  PositionTransfer.offer: (request)
  PositionTransfer.purpose: value
  PositionTransfer.seen_with: value
  PositionTransfer.sheet_of: (member, lines)
  PositionTransfer.summary: (request)
  PositionTransfer.title: value
  PositionTransfer.undertaking: value
  kind_for: (line)
clearing.resolving:
  Resolver: (table)
  Resolver.accounts: (member_column, account_column)
  Resolver.are_closed: (account_ids)
  Resolver.instruments: (days, day_column)
  Resolver.listings: value
  Resolver.reject: (rows, column, cause)
  Resolver.reject_with: (rows, refusal)
  Resolver.start: (batch)
  Resolver.ticks: (instrument_ids)
  Resolver.why_closed: (account_id)
clearing.sides:
  LATEST_FIRST: value
  Part: (move, source, destination)
  Part.destination: value
  Part.move: value
  Part.quantity: value
  Part.side: value
  Part.source: value
  TradeSide: (id, day, reference, executed_at, kind_number, instrument, account_id, member, account, account_name, category, traded, held, bust_id, corrected_ticks, side, price)
  TradeSide.account: value
  TradeSide.account_id: value
  TradeSide.account_name: value
  TradeSide.bust: value
  TradeSide.bust_id: value
  TradeSide.can_move: value
  TradeSide.category: value
  TradeSide.corrected_ticks: value
  TradeSide.day: value
  TradeSide.executed_at: value
  TradeSide.held: value
  TradeSide.id: value
  TradeSide.instrument: value
  TradeSide.kind: value
  TradeSide.kind_number: value
  TradeSide.member: value
  TradeSide.moved: value
  TradeSide.price: value
  TradeSide.reference: value
  TradeSide.side: value
  TradeSide.traded: value
  as_seen_by: (user, visible_moves)
  describe: (sides)
  described: (records)
  records_of: (sides)
  sides_visible_to: (user)
clearing.trade_record:
  TradeRecord: (sides, parts, bust)
  TradeRecord.bust: value
  TradeRecord.first: value
  TradeRecord.parts: value
  TradeRecord.sides: value
  find_trade: (reference, user)
clearing.triggers:
  movements_are_sound: ()
clearing.web: {}
clearing.web.columns:
  CategoryColumn: (title, read=..., *, sort=..., link=..., css_class=...)
  CategoryColumn.cell: (row, name)
  CategoryColumn.css_class: value
  CategoryColumn.is_exported: value
  CategoryColumn.read: value
  CategoryColumn.shown: (cell)
  CategoryColumn.sort: value
  Lots: (title, read=..., *, sort=..., link=..., css_class=...)
  Lots.cell: (row, name)
  Lots.css_class: value
  Lots.is_exported: value
  Lots.read: value
  Lots.shown: (cell)
  Lots.sort: value
  account_url: (row)
clearing.web.positions:
  OpenPositionTable: class
  OpenPositionTable.account: value
  OpenPositionTable.account_name: value
  OpenPositionTable.bought: value
  OpenPositionTable.category: value
  OpenPositionTable.instrument: value
  OpenPositionTable.member: value
  OpenPositionTable.moved: value
  OpenPositionTable.net: value
  OpenPositionTable.opening: value
  OpenPositionTable.ordering: (sort)
  OpenPositionTable.sheet: (name, rows)
  OpenPositionTable.sold: value
  OpenPositionTable.square_off: value
  OpenPositionTable.transfer: value
  OpenPositionsPage: class
  SquareOffs: (title, read=..., *, sort=..., link=..., css_class=...)
  SquareOffs.cell: (row, name)
  SquareOffs.css_class: value
  SquareOffs.is_exported: value
  SquareOffs.read: value
  SquareOffs.shown: (cell)
  SquareOffs.sort: value
  Transfers: (title, read=..., *, sort=..., link=..., css_class=...)
  Transfers.cell: (row, name)
  Transfers.css_class: value
  Transfers.is_exported: value
  Transfers.read: value
  Transfers.shown: (cell)
  Transfers.sort: value
clearing.web.trades:
  BustColumn: (title, read=..., *, sort=..., link=..., css_class=...)
  BustColumn.cell: (row, name)
  BustColumn.css_class: value
  BustColumn.is_exported: value
  BustColumn.read: value
  BustColumn.shown: (cell)
  BustColumn.sort: value
  KindColumn: (title, read=..., *, sort=..., link=..., css_class=...)
  KindColumn.cell: (row, name)
  KindColumn.css_class: value
  KindColumn.is_exported: value
  KindColumn.read: value
  KindColumn.shown: (cell)
  KindColumn.sort: value
  PriceColumn: (title, read=..., *, sort=..., link=..., css_class=...)
  PriceColumn.cell: (row, name)
  PriceColumn.css_class: value
  PriceColumn.is_exported: value
  PriceColumn.read: value
  PriceColumn.shown: (cell)
  PriceColumn.sort: value
  Selection: (title, read=..., *, sort=..., link=..., css_class=...)
  Selection.cell: (row, name)
  Selection.css_class: value
  Selection.is_exported: value
  Selection.read: value
  Selection.shown: (cell)
  Selection.sort: value
  SideColumn: (title, read=..., *, sort=..., link=..., css_class=...)
  SideColumn.cell: (row, name)
  SideColumn.css_class: value
  SideColumn.is_exported: value
  SideColumn.read: value
  SideColumn.shown: (cell)
  SideColumn.sort: value
  SideTable: class
  SideTable.account: value
  SideTable.bust: value
  SideTable.category: value
  SideTable.executed_at: value
  SideTable.held: value
  SideTable.instrument: value
  SideTable.kind: value
  SideTable.member: value
  SideTable.moved: value
  SideTable.ordering: (sort)
  SideTable.pick: value
  SideTable.price: value
  SideTable.sheet: (name, rows)
  SideTable.side: value
  SideTable.trade_id: value
  SideTable.traded: value
  TimeOfDay: (title, read=..., *, sort=..., link=..., css_class=...)
  TimeOfDay.cell: (row, name)
  TimeOfDay.css_class: value
  TimeOfDay.is_exported: value
  TimeOfDay.read: value
  TimeOfDay.shown: (cell)
  TimeOfDay.sort: value
  TradePage: class
  TradePage.record: value
  TradesPage: class
  TradesPage.may_ask_for_bust: value
  TradesPage.may_give_up: value
  trade_url: (row)
clearing.web.urls:
  urlpatterns: value
clearing.wholesale: {}
clearing.wholesale.api: {}
clearing.wholesale.api.trades:
  ChangeSizes: class
  Sizes: class
  WholesaleReportSerializer: class
  WholesaleReportSerializer.account: value
  WholesaleReportSerializer.designation: value
  WholesaleReportSerializer.executed_at: value
  WholesaleReportSerializer.instrument: value
  WholesaleReportSerializer.kind: value
  WholesaleReportSerializer.member: value
  WholesaleReportSerializer.other_member: value
  WholesaleReportSerializer.price: value
  WholesaleReportSerializer.quantity: value
  WholesaleReportSerializer.related: value
  WholesaleReportSerializer.side: value
  WholesaleReportSerializer.signatory: value
  WholesaleSizesSerializer: class
  WholesaleSizesSerializer.block: value
  WholesaleSizesSerializer.efp: value
  WholesaleSizesSerializer.efs: value
  WholesaleSizesSerializer.product: value
  WholesaleTradeSerializer: class
  WholesaleTradeSerializer.buy_account: value
  WholesaleTradeSerializer.buy_member: value
  WholesaleTradeSerializer.day: value
  WholesaleTradeSerializer.executed_at: value
  WholesaleTradeSerializer.id: value
  WholesaleTradeSerializer.instrument: value
  WholesaleTradeSerializer.kind: value
  WholesaleTradeSerializer.price: value
  WholesaleTradeSerializer.quantity: value
  WholesaleTradeSerializer.related: value
  WholesaleTradeSerializer.reported_by: value
  WholesaleTradeSerializer.sell_account: value
  WholesaleTradeSerializer.sell_member: value
  WholesaleTradeSerializer.status: value
  WholesaleTradeSerializer.trade_id: value
  WholesaleTrades: class
  WholesaleTrades.filterset_class: class
clearing.wholesale.api.urls:
  urlpatterns: value
clearing.wholesale.bars:
  Bars: (is_halted, is_stopped)
  Bars.is_halted: value
  Bars.is_stopped: value
  check_not_stopped: (members)
  halts: (instrument)
  register_bars: (bars)
clearing.wholesale.deals:
  ADVICE: value
  Deal: (kind, side, instrument, quantity, price, executed_at, account, related=..., other_account=...)
  Deal.account: value
  Deal.buyer_first: (reporters, others)
  Deal.executed_at: value
  Deal.instrument: value
  Deal.kind: value
  Deal.lots: value
  Deal.of: (request)
  Deal.other_account: value
  Deal.price: value
  Deal.quantity: value
  Deal.related: value
  Deal.side: value
  Deal.words: value
  REQUEST_KIND: value
  as_move: (request)
  check_near_market: (booked)
  check_owners_differ: (first, second)
  off_market: (booked)
  open_account: (member, code)
  parties: (request)
clearing.wholesale.models:
  Booking: class
  Booking.day: value
  Booking.request: value
  Booking.trade: value
  MinimumSizes: class
  MinimumSizes.block: value
  MinimumSizes.efp: value
  MinimumSizes.efs: value
  MinimumSizes.entered_at: value
  MinimumSizes.entered_by: value
  MinimumSizes.product: value
clearing.wholesale.reading:
  Report: (request, deal, buyer, buy_account, seller, sell_account, trade_id)
  Report.buy_account: value
  Report.buyer: value
  Report.deal: value
  Report.request: value
  Report.sell_account: value
  Report.seller: value
  Report.trade_id: value
  ReportFilters: class
  ReportFilters.day: value
  ReportFilters.instrument: value
  ReportFilters.kind: value
  ReportFilters.member: value
  ReportFilters.status: value
  describe: (requests, user)
  reported_to: (user)
clearing.wholesale.request_kinds:
  WholesaleTrade: ()
  WholesaleTrade.accept: (request, answers)
  WholesaleTrade.acceptance_form: (request, data)
  WholesaleTrade.asked_with: value
  WholesaleTrade.carry_out: (request, approval)
  WholesaleTrade.code: value
  WholesaleTrade.decided_with: value
  WholesaleTrade.effect: (request, viewer)
  WholesaleTrade.fields: (request)
  WholesaleTrade.form_number: value
  WholesaleTrade.form_route: value
  WholesaleTrade.is_offered_to: (user)
  WholesaleTrade.is_seen_by_clearer: value
  WholesaleTrade.lines: (request)
  WholesaleTrade.links: (request)
  WholesaleTrade.objections: (request, viewer, now)
  WholesaleTrade.offer: (request)
  WholesaleTrade.purpose: value
  WholesaleTrade.seen_with: value
  WholesaleTrade.summary: (request)
  WholesaleTrade.title: value
  WholesaleTrade.undertaking: value
clearing.wholesale.services:
  MOST_RELATED_CHARACTERS: value
  report_trade: (*, member, kind, side, instrument, quantity, price, account, other_member, user, now, executed_at=..., related=..., signatory=...)
clearing.wholesale.sizes:
  KINDS: value
  KIND_CHOICES: value
  USUAL_SIZES: value
  check_size: (product, kind, lots)
  products_with_sizes: ()
  set_sizes: (*, product, sizes, stamp)
  sizes_of: (product)
clearing.wholesale.web: {}
clearing.wholesale.web.sizes:
  Change: (title, read=..., *, sort=..., link=..., css_class=...)
  Change.cell: (row, name)
  Change.css_class: value
  Change.is_exported: value
  Change.read: value
  Change.shown: (cell)
  Change.sort: value
  ChangeSizesPage: class
  ChangeSizesPage.product: value
  Least: (title, read=..., *, sort=..., link=..., css_class=...)
  Least.cell: (row, name)
  Least.css_class: value
  Least.is_exported: value
  Least.read: value
  Least.shown: (cell)
  Least.sort: value
  SizeTable: class
  SizeTable.block: value
  SizeTable.change: value
  SizeTable.efp: value
  SizeTable.efs: value
  SizeTable.name: value
  SizeTable.ordering: (sort)
  SizeTable.sheet: (name, rows)
  SizeTable.symbol: value
  SizesForm: class
  SizesForm.block: value
  SizesForm.efp: value
  SizesForm.efs: value
  SizesPage: class
clearing.wholesale.web.trades:
  ReportForm: (*args, user, **kwargs)
  ReportForm.account: value
  ReportForm.clean_member: ()
  ReportForm.designation: value
  ReportForm.executed_at: value
  ReportForm.instrument: value
  ReportForm.kind: value
  ReportForm.member: value
  ReportForm.other_member: value
  ReportForm.price: value
  ReportForm.quantity: value
  ReportForm.related: value
  ReportForm.side: value
  ReportForm.signatory: value
  ReportForm.user: value
  ReportPage: class
  ReportPage.suggestions: ()
  ReportTable: class
  ReportTable.buyer: value
  ReportTable.executed_at: value
  ReportTable.instrument: value
  ReportTable.kind: value
  ReportTable.ordering: (sort)
  ReportTable.price: value
  ReportTable.quantity: value
  ReportTable.report: value
  ReportTable.seller: value
  ReportTable.sheet: (name, rows)
  ReportTable.status: value
  ReportTable.trade_id: value
  RequestStatus: (title, read=..., *, sort=..., link=..., css_class=...)
  RequestStatus.cell: (row, name)
  RequestStatus.css_class: value
  RequestStatus.is_exported: value
  RequestStatus.read: value
  RequestStatus.shown: (cell)
  RequestStatus.sort: value
  WholesalePage: class
clearing.wholesale.web.urls:
  urlpatterns: value
contracts: {}
contracts.api: {}
contracts.api.base:
  ReferenceEndpoint: class
  ReferenceEndpoint.output_class: class
  ReferenceEndpoint.permission: value
  ReferenceEndpoint.today: value
  ReferenceEndpoint.write_permission: value
  RevisionSerializer: class
  RevisionSerializer.entered_at: value
  RevisionSerializer.entered_by: value
  RevisionSerializer.is_replaced: value
contracts.api.calendars:
  AddHoliday: class
  CalendarDaySerializer: class
  CalendarDaySerializer.calendar: value
  CalendarDaySerializer.date: value
  HolidaySerializer: class
  HolidaySerializer.calendar: value
  HolidaySerializer.date: value
  HolidaySerializer.is_built_in: value
  HolidaySerializer.name: value
  HolidayYear: class
  HolidayYearSerializer: class
  HolidayYearSerializer.holidays: value
  HolidayYearSerializer.warnings: value
  Hours: class
  HoursSerializer: class
  HoursSerializer.closes: value
  HoursSerializer.effective_from: value
  HoursSerializer.entered_at: value
  HoursSerializer.entered_by: value
  HoursSerializer.is_replaced: value
  HoursSerializer.opens: value
  OffItsDaySerializer: class
  OffItsDaySerializer.due: value
  OffItsDaySerializer.instrument: value
  OffItsDaySerializer.last_trading_day: value
  RemoveHoliday: class
contracts.api.instruments:
  BasePriceSerializer: class
  BasePriceSerializer.price: value
  InstrumentEndpoint: class
  Instruments: class
  Instruments.filterset_class: class
  LastDaySerializer: class
  LastDaySerializer.last_trading_day: value
  ListedInstrumentSerializer: class
  ListedInstrumentSerializer.base_price: value
  ListedInstrumentSerializer.far: value
  ListedInstrumentSerializer.get_base_price: (instrument)
  ListedInstrumentSerializer.last_traded_on: value
  ListedInstrumentSerializer.last_trading_day: value
  ListedInstrumentSerializer.listed_on: value
  ListedInstrumentSerializer.name: value
  ListedInstrumentSerializer.near: value
  ListedInstrumentSerializer.product: value
  ListingSerializer: class
  ListingSerializer.instrument: value
  MoveLastDay: class
  OneInstrument: class
  SetBasePrice: class
contracts.api.market_data:
  ClosingSpot: class
  ClosingSpotSerializer: class
  ClosingSpotSerializer.currency: value
  ClosingSpotSerializer.day: value
  ClosingSpotSerializer.usd_rate: value
  EnteredPriceSerializer: class
  EnteredPriceSerializer.day: value
  EnteredPriceSerializer.entered_at: value
  EnteredPriceSerializer.entered_by: value
  EnteredPriceSerializer.instrument: value
  EnteredPriceSerializer.is_replaced: value
  EnteredPriceSerializer.price: value
  EnteredPriceSerializer.reason: value
  EnteredPrices: class
  EnteredPrices.filterset_class: class
  RbiRateSerializer: class
  RbiRateSerializer.currency: value
  RbiRateSerializer.day: value
  RbiRateSerializer.entered_at: value
  RbiRateSerializer.entered_by: value
  RbiRateSerializer.inr_rate: value
  RbiRateSerializer.is_replaced: value
  RbiRateSerializer.validate_currency: (currency)
  RbiRates: class
  RbiRates.filterset_class: class
  SpotRateSerializer: class
  SpotRateSerializer.as_of: value
  SpotRateSerializer.currency: value
  SpotRateSerializer.entered_at: value
  SpotRateSerializer.entered_by: value
  SpotRateSerializer.is_replaced: value
  SpotRateSerializer.usd_rate: value
  SpotRates: class
  SpotRates.filterset_class: class
  UnpublishedRbiDays: class
  UnpublishedSerializer: class
  UnpublishedSerializer.day: value
  UnpublishedSerializer.entered_at: value
  UnpublishedSerializer.entered_by: value
  UnpublishedSerializer.is_replaced: value
  UnpublishedSerializer.reason: value
contracts.api.products:
  IdentitySerializer: class
  IdentitySerializer.asset_class: value
  IdentitySerializer.currency: value
  IdentitySerializer.launched_on: value
  IdentitySerializer.name: value
  IdentitySerializer.quote: value
  IdentitySerializer.size: value
  IdentitySerializer.symbol: value
  IdentitySerializer.tick: value
  IdentitySerializer.tick_value: value
  NewProductSerializer: class
  NewProductSerializer.asset_class: value
  NewProductSerializer.clearing_fee: value
  NewProductSerializer.currency: value
  NewProductSerializer.delivery: value
  NewProductSerializer.dynamic_band: value
  NewProductSerializer.final_price: value
  NewProductSerializer.initial_margin: value
  NewProductSerializer.last_trading_day: value
  NewProductSerializer.launched_on: value
  NewProductSerializer.max_lots: value
  NewProductSerializer.max_lots_bank: value
  NewProductSerializer.months: value
  NewProductSerializer.name: value
  NewProductSerializer.quote: value
  NewProductSerializer.sca_fee: value
  NewProductSerializer.settlement_method: value
  NewProductSerializer.size: value
  NewProductSerializer.static_band: value
  NewProductSerializer.symbol: value
  NewProductSerializer.tick: value
  NewProductSerializer.tick_value: value
  NewProductSerializer.trade_fee: value
  NewTermsSerializer: class
  NewTermsSerializer.clearing_fee: value
  NewTermsSerializer.delivery: value
  NewTermsSerializer.dynamic_band: value
  NewTermsSerializer.final_price: value
  NewTermsSerializer.initial_margin: value
  NewTermsSerializer.last_trading_day: value
  NewTermsSerializer.max_lots: value
  NewTermsSerializer.max_lots_bank: value
  NewTermsSerializer.months: value
  NewTermsSerializer.sca_fee: value
  NewTermsSerializer.settlement_method: value
  NewTermsSerializer.static_band: value
  NewTermsSerializer.trade_fee: value
  OneProduct: class
  ProductEndpoint: class
  ProductSerializer: class
  ProductSerializer.asset_class: value
  ProductSerializer.assumed: value
  ProductSerializer.currency: value
  ProductSerializer.get_terms: (product)
  ProductSerializer.launched_on: value
  ProductSerializer.name: value
  ProductSerializer.quote: value
  ProductSerializer.size: value
  ProductSerializer.symbol: value
  ProductSerializer.terms: value
  ProductSerializer.tick: value
  ProductSerializer.tick_value: value
  ProductTerms: class
  ProductTerms.product: ()
  Products: class
  Products.filterset_class: class
  TermsChangeSerializer: class
  TermsChangeSerializer.effective_from: value
  TermsChangeSerializer.entered_at: value
  TermsChangeSerializer.entered_by: value
  TermsChangeSerializer.values: value
  TermsSerializer: class
  TermsSerializer.clearing_fee: value
  TermsSerializer.delivery: value
  TermsSerializer.dynamic_band: value
  TermsSerializer.final_price: value
  TermsSerializer.initial_margin: value
  TermsSerializer.last_trading_day: value
  TermsSerializer.max_lots: value
  TermsSerializer.max_lots_bank: value
  TermsSerializer.months: value
  TermsSerializer.sca_fee: value
  TermsSerializer.settlement_method: value
  TermsSerializer.static_band: value
  TermsSerializer.trade_fee: value
contracts.api.urls:
  urlpatterns: value
contracts.calendars:
  Calendars: (loaded)
  Calendars.before: (day, *calendars, count=...)
  Calendars.current: ()
  Calendars.holidays: (calendar, year)
  Calendars.is_open: (day, *calendars)
  Calendars.next_business_day: (day)
  Calendars.on_or_before: (day, *calendars)
  Calendars.why_closed: (day)
  ONE_DAY: value
  SATURDAY: value
  add_months: (month, count)
  built_in_holidays: (calendar, year)
  month_end: (month)
contracts.catalogue:
  CATALOGUE: value
  catalogue_terms: ()
  install_catalogue: ()
contracts.days:
  check_business_day: (day, calendars, *, field=...)
  check_unsettled: (day, last_settled, *, field=...)
  close_of: (day)
  closing_next: (now)
  current_day: ()
  is_book_untouched: ()
  mark_movements: (day, *, now)
  open_day: (day, *, now)
  open_today: (*, now)
  reopen_current_day: (*, now)
  scheduled_hours: (day)
  settled_day: (day)
  settled_through: ()
contracts.expiry_rules:
  DUBAI: value
  EXCHANGE: value
  ExpiryRule: (last_trading_day, months_before_delivery=...)
  ExpiryRule.last_trading_day: value
  ExpiryRule.months_before_delivery: value
  ExpiryRule.parse: (phrase)
  MONTH_NAMES: value
  MOST_LISTED: value
  MUMBAI: value
  MonthCycle: (delivery_months, listed)
  MonthCycle.delivery_months: value
  MonthCycle.listed: value
  MonthCycle.parse: (phrase)
  US: value
  WEDNESDAY: value
  currency_delivery_day: (calendars, month)
contracts.filters:
  EnteredPriceFilters: class
  EnteredPriceFilters.instrument: value
  EnteredPriceFilters.since: value
  EnteredPriceFilters.until: value
  InstrumentFilters: class
  InstrumentFilters.include: value
  InstrumentFilters.product: value
  InstrumentFilters.search: value
  InstrumentFilters.shape: value
  ProductFilters: class
  ProductFilters.asset_class: value
  ProductFilters.search: value
  RbiFilters: class
  RbiFilters.currency: value
  RbiFilters.since: value
  RbiFilters.until: value
  SpotFilters: class
  SpotFilters.currency: value
  SpotFilters.since: value
  SpotFilters.until: value
contracts.holidays:
  Year: value
  add_holiday: (*, calendar, day, name, stamp)
  check_holiday: (calendar, day, its_year, in_use)
  days_in_use: ()
  follow_calendars: (stamp)
  remove_holiday: (*, calendar, day, stamp)
  replace_year: (calendar, year, old, new, stamp)
contracts.hours:
  set_hours: (*, effective_from, opens, closes, stamp)
contracts.instruments:
  OffItsDay: (instrument, due)
  OffItsDay.due: value
  OffItsDay.instrument: value
  early_end_notes: (name, listings)
  follow_rules: (*, stamp)
  instruments_off_their_day: ()
  list_by_name: (*, name, listings, stamp)
  list_instrument: (*, name, stamp)
  move_instrument: (*, name, day, stamp)
  move_last_day: (*, name, day, listings, stamp)
contracts.listings:
  Listings: ()
  Listings.add_outright: (product, expiry, *, listed_on)
  Listings.by_name: value
  Listings.calendars: value
  Listings.dated: (product, expiry)
  Listings.expiring_in: (product, month)
  Listings.list_all: (day)
  Listings.list_product: (product, day)
  Listings.outright: (name, day)
  Listings.outrights: (product, day)
  Listings.overdue: (day)
  Listings.product: (symbol, *, field=...)
  Listings.products: value
  Listings.spread: (near, far, *, listed_on)
  Listings.to_be_priced: (name, day)
contracts.loaders: {}
contracts.loaders.calendars:
  HOLIDAYS: value
  HOURS: value
contracts.loaders.prices:
  BASE_PRICES: value
  PRICES: value
  QUOTES: value
contracts.loaders.products:
  INSTRUMENTS: value
  PRODUCTS: value
contracts.loaders.rates:
  RBI: value
  SPOT: value
contracts.management: {}
contracts.management.commands: {}
contracts.management.commands.expiries:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
contracts.market_data:
  LARGEST_RATE: value
  MOST_QUOTED_LOTS: value
  MarketDataEntry: (revisions)
  MarketDataEntry.base_price: (*, name, price, today)
  MarketDataEntry.closing_spot: (*, day, currency, usd_rate)
  MarketDataEntry.price: (*, day, name, price, reason)
  MarketDataEntry.quote: (*, day, name, bid, bid_lots, ask, ask_lots)
  MarketDataEntry.rbi_rate: (*, day, currency, inr_rate, field=...)
  MarketDataEntry.rbi_unpublished: (*, day, reason)
  MarketDataEntry.revisions: value
  MarketDataEntry.spot: (*, as_of, currency, usd_rate)
  RATE_PLACES: value
  RBI_CURRENCIES: value
  entering_market_data: (stamp, *, from_file=...)
contracts.models:
  BasePrice: class
  BusinessDay: class
  Calendar: class
  ClosingQuote: class
  EnteredPrice: class
  Holiday: class
  Instrument: class
  Method: class
  Product: class
  RbiRate: class
  SettlementPrice: class
  SpotRate: class
  TermsChange: class
  TradingHours: class
  UnpublishedRbiDay: class
contracts.models.days:
  BusinessDay: class
  BusinessDay.closed_at: value
  BusinessDay.date: value
  BusinessDay.has_movements: value
  BusinessDay.is_opening: value
  BusinessDay.opened_at: value
  BusinessDay.settled_at: value
  BusinessDay.value_date: value
  Calendar: class
  Calendar.DUBAI: value
  Calendar.EXCHANGE: value
  Calendar.MUMBAI: value
  Calendar.US: value
  Holiday: class
  Holiday.calendar: value
  Holiday.date: value
  Holiday.name: value
  TradingHours: class
  TradingHours.closes: value
  TradingHours.effective_from: value
  TradingHours.entered_at: value
  TradingHours.entered_by: value
  TradingHours.opens: value
contracts.models.market_data:
  BasePrice: class
  BasePrice.entered_at: value
  BasePrice.entered_by: value
  BasePrice.instrument: value
  BasePrice.price_ticks: value
  ClosingQuote: class
  ClosingQuote.ask_lots: value
  ClosingQuote.ask_ticks: value
  ClosingQuote.bid_lots: value
  ClosingQuote.bid_ticks: value
  ClosingQuote.day: value
  ClosingQuote.entered_at: value
  ClosingQuote.entered_by: value
  ClosingQuote.instrument: value
  EnteredPrice: class
  EnteredPrice.day: value
  EnteredPrice.entered_at: value
  EnteredPrice.entered_by: value
  EnteredPrice.instrument: value
  EnteredPrice.price: value
  EnteredPrice.price_ticks: value
  EnteredPrice.reason: value
  RbiRate: class
  RbiRate.currency: value
  RbiRate.day: value
  RbiRate.entered_at: value
  RbiRate.entered_by: value
  RbiRate.inr_rate: value
  SpotRate: class
  SpotRate.as_of: value
  SpotRate.currency: value
  SpotRate.entered_at: value
  SpotRate.entered_by: value
  SpotRate.usd_rate: value
  UnpublishedRbiDay: class
  UnpublishedRbiDay.day: value
  UnpublishedRbiDay.entered_at: value
  UnpublishedRbiDay.entered_by: value
  UnpublishedRbiDay.reason: value
contracts.models.products:
  Instrument: class
  Instrument.expiry_month: value
  Instrument.far: value
  Instrument.follows_rule: value
  Instrument.is_spread: value
  Instrument.last_traded_on: value
  Instrument.last_trading_day: value
  Instrument.listed_on: value
  Instrument.name: value
  Instrument.near: value
  Instrument.product: value
  Instrument.trades_on: (day)
  MAX_PRICE_TICKS: value
  Product: class
  Product.AssetClass: class
  Product.AssetClass.CURRENCY: value
  Product.AssetClass.ENERGY: value
  Product.AssetClass.METAL: value
  Product.AssetClass.OTHER: value
  Product.amount: (tick_lots)
  Product.asset_class: value
  Product.assumed: value
  Product.currency: value
  Product.first_expiry_from: value
  Product.launched_on: value
  Product.name: value
  Product.nearest_ticks: (price)
  Product.price: (ticks)
  Product.quote: value
  Product.size: value
  Product.symbol: value
  Product.tick: value
  Product.tick_value: value
  Product.ticks: (price, *, field=...)
  TermsChange: class
  TermsChange.FROM_THE_START: value
  TermsChange.effective_from: value
  TermsChange.entered_at: value
  TermsChange.entered_by: value
  TermsChange.product: value
  TermsChange.values: value
contracts.models.revision:
  Revision: class
  Revision.entered_at: value
  Revision.entered_by: value
contracts.models.settlement_prices:
  Method: class
  Method.FINAL: value
  Method.LAST_TRADE: value
  Method.MANUAL: value
  Method.MIDPOINT: value
  Method.NONE: value
  Method.QUOTES: value
  Method.VWAP_10M: value
  Method.VWAP_10M_ALL: value
  Method.VWAP_5M: value
  Method.VWAP_DAY: value
  Method.VWAP_LAST_15: value
  SettlementPrice: class
  SettlementPrice.day: value
  SettlementPrice.instrument: value
  SettlementPrice.is_final: value
  SettlementPrice.method: value
  SettlementPrice.name: value
  SettlementPrice.previous_price: value
  SettlementPrice.previous_ticks: value
  SettlementPrice.price: value
  SettlementPrice.price_basis: value
  SettlementPrice.price_ticks: value
  SettlementPrice.rate_basis: value
  SettlementPrice.ties_to_even: value
  SettlementPrice.trade_count: value
  SettlementPrice.usd_rate: value
contracts.names:
  outright_name: (symbol, expiry)
  parse_name: (name)
  spread_name: (near_name, far_name)
contracts.product_changes:
  ProductChanges: (stamp)
  ProductChanges.add: (*, symbol, asset_class, **values)
  ProductChanges.changed_anything: value
  ProductChanges.define: (*, symbol, effective_from, values)
  ProductChanges.notes: value
  changing_products: (stamp)
contracts.products:
  IDENTITY: value
  define_product: (*, symbol, effective_from, values, stamp)
contracts.rates:
  SPOT_WINDOW: value
  closing_spot: (currency, *, day, close)
  rbi_rate: (currency, *, day, calendars)
contracts.reference:
  CalendarDay: (calendar, day, name, is_built_in)
  CalendarDay.calendar: value
  CalendarDay.day: value
  CalendarDay.is_built_in: value
  CalendarDay.name: value
  base_price_of: (instrument)
  entered_prices: ()
  holidays_in: (year, calendars)
  instruments: ()
  rbi_rates: ()
  spot_rates: ()
  today: ()
  trading_hours: ()
  unpublished_rbi_days: ()
contracts.revisions:
  Revisions: (stamp, *, from_file=...)
  Revisions.put: (model, key, values, *, instrument=..., refusal=..., may_add=...)
  Revisions.save: ()
contracts.terms:
  AMOUNT_TERMS: value
  COUNT_TERMS: value
  Delivery: class
  Delivery.CASH: value
  Delivery.PHYSICAL: value
  FEES: value
  FEE_PLACES: value
  FinalPriceRule: (numerator=..., source_symbol=..., rbi_currency=...)
  FinalPriceRule.numerator: value
  FinalPriceRule.parse: (phrase)
  FinalPriceRule.rbi_currency: value
  FinalPriceRule.source_symbol: value
  PHRASE_TERMS: value
  PriceProcedure: class
  PriceProcedure.AMENDED: value
  PriceProcedure.ORIGINAL: value
  Terms: (months, last_trading_day, initial_margin, max_lots, max_lots_bank, trade_fee, clearing_fee, sca_fee, final_price=..., delivery=..., settlement_method=..., dynamic_band=..., static_band=...)
  Terms.clearing_fee: value
  Terms.cycle: value
  Terms.delivery: value
  Terms.dynamic_band: value
  Terms.fee: (name)
  Terms.final_price: value
  Terms.final_price_rule: value
  Terms.fold: (changes, day)
  Terms.initial_margin: value
  Terms.last_trading_day: value
  Terms.max_lots: value
  Terms.max_lots_bank: value
  Terms.months: value
  Terms.sca_fee: value
  Terms.settlement_method: value
  Terms.static_band: value
  Terms.trade_fee: value
  expiry_by_rule: (product, month, calendars)
  terms_on: (product, day)
contracts.web: {}
contracts.web.calendars:
  AddHolidayPage: class
  CalendarDayForm: class
  CalendarDayForm.calendar: value
  CalendarDayForm.date: value
  ChangeHoursPage: class
  HolidayFilters: class
  HolidayFilters.calendar: value
  HolidayFilters.year: value
  HolidayForm: class
  HolidayForm.calendar: value
  HolidayForm.date: value
  HolidayForm.name: value
  HolidayFormPage: class
  HolidayFormPage.query: value
  HolidayTable: class
  HolidayTable.calendar: value
  HolidayTable.date: value
  HolidayTable.name: value
  HolidayTable.ordering: (sort)
  HolidayTable.remove: value
  HolidayTable.sheet: (name, rows)
  HolidayTable.source: value
  HolidayTable.weekday: value
  HolidaysPage: class
  HolidaysPage.warnings: ()
  HoursForm: class
  HoursForm.closes: value
  HoursForm.effective_from: value
  HoursForm.opens: value
  HoursPage: class
  HoursTable: class
  HoursTable.closes: value
  HoursTable.effective_from: value
  HoursTable.entered_at: value
  HoursTable.entered_by: value
  HoursTable.opens: value
  HoursTable.ordering: (sort)
  HoursTable.sheet: (name, rows)
  HoursTable.status: value
  RemoveHolidayPage: class
contracts.web.changes:
  ReferenceFormPage: class
  ReferenceFormPage.warn: (notes)
contracts.web.instruments:
  BasePriceForm: class
  BasePriceForm.price: value
  BasePricePage: class
  ChangeInstrumentPage: class
  InstrumentPage: class
  InstrumentPage.warnings: ()
  InstrumentTable: class
  InstrumentTable.base_price: value
  InstrumentTable.instrument: value
  InstrumentTable.last_traded_on: value
  InstrumentTable.last_trading_day: value
  InstrumentTable.listed_on: value
  InstrumentTable.ordering: (sort)
  InstrumentTable.product: value
  InstrumentTable.shape: value
  InstrumentTable.sheet: (name, rows)
  InstrumentsPage: class
  InstrumentsPage.warnings: ()
  LastDayForm: class
  LastDayForm.last_trading_day: value
  ListInstrumentPage: class
  ListInstrumentPage.listed: value
  ListingForm: class
  ListingForm.instrument: value
  MoveLastDayPage: class
  OneInstrumentPage: class
  OneInstrumentPage.instrument: value
contracts.web.market_data:
  EntryPage: class
  EntryPage.list_route: value
  LiveSpotEntryPage: class
  LiveSpotForm: class
  LiveSpotForm.currency: value
  LiveSpotForm.usd_rate: value
  PriceEntryPage: class
  PriceEntryPage.suggestions: ()
  PriceForm: class
  PriceForm.day: value
  PriceForm.instrument: value
  PriceForm.price: value
  PriceForm.reason: value
  RbiEntryPage: class
  RbiForm: class
  RbiForm.currency: value
  RbiForm.day: value
  RbiForm.inr_rate: value
  SpotEntryPage: class
  SpotForm: class
  SpotForm.currency: value
  SpotForm.day: value
  SpotForm.usd_rate: value
  UnpublishedEntryPage: class
  UnpublishedForm: class
  UnpublishedForm.day: value
  UnpublishedForm.reason: value
contracts.web.product_forms:
  ChangeTermsForm: class
  ChangeTermsForm.clearing_fee: value
  ChangeTermsForm.delivery: value
  ChangeTermsForm.dynamic_band: value
  ChangeTermsForm.effective_from: value
  ChangeTermsForm.final_price: value
  ChangeTermsForm.initial_margin: value
  ChangeTermsForm.last_trading_day: value
  ChangeTermsForm.leave_empty: (in_force)
  ChangeTermsForm.max_lots: value
  ChangeTermsForm.max_lots_bank: value
  ChangeTermsForm.months: value
  ChangeTermsForm.sca_fee: value
  ChangeTermsForm.settlement_method: value
  ChangeTermsForm.static_band: value
  ChangeTermsForm.trade_fee: value
  IdentityForm: class
  IdentityForm.asset_class: value
  IdentityForm.currency: value
  IdentityForm.launched_on: value
  IdentityForm.name: value
  IdentityForm.quote: value
  IdentityForm.size: value
  IdentityForm.symbol: value
  IdentityForm.tick: value
  IdentityForm.tick_value: value
  NewProductForm: class
  NewProductForm.asset_class: value
  NewProductForm.clearing_fee: value
  NewProductForm.currency: value
  NewProductForm.delivery: value
  NewProductForm.dynamic_band: value
  NewProductForm.final_price: value
  NewProductForm.initial_margin: value
  NewProductForm.last_trading_day: value
  NewProductForm.launched_on: value
  NewProductForm.max_lots: value
  NewProductForm.max_lots_bank: value
  NewProductForm.months: value
  NewProductForm.name: value
  NewProductForm.quote: value
  NewProductForm.sca_fee: value
  NewProductForm.settlement_method: value
  NewProductForm.size: value
  NewProductForm.static_band: value
  NewProductForm.symbol: value
  NewProductForm.tick: value
  NewProductForm.tick_value: value
  NewProductForm.trade_fee: value
  TERM_LABELS: value
  TermsForm: class
  TermsForm.clearing_fee: value
  TermsForm.delivery: value
  TermsForm.dynamic_band: value
  TermsForm.final_price: value
  TermsForm.initial_margin: value
  TermsForm.last_trading_day: value
  TermsForm.max_lots: value
  TermsForm.max_lots_bank: value
  TermsForm.months: value
  TermsForm.sca_fee: value
  TermsForm.settlement_method: value
  TermsForm.static_band: value
  TermsForm.trade_fee: value
contracts.web.products:
  ChangeTermsPage: class
  NewProductPage: class
  OneProductPage: class
  OneProductPage.product: value
  ProductFormPage: class
  ProductPage: class
  ProductRow: (product, terms)
  ProductRow.product: value
  ProductRow.terms: value
  ProductTable: class
  ProductTable.asset_class: value
  ProductTable.clearing_fee: value
  ProductTable.currency: value
  ProductTable.delivery: value
  ProductTable.initial_margin: value
  ProductTable.name: value
  ProductTable.ordering: (sort)
  ProductTable.sca_fee: value
  ProductTable.sheet: (name, rows)
  ProductTable.symbol: value
  ProductTable.tick: value
  ProductTable.tick_value: value
  ProductTable.trade_fee: value
  ProductsPage: class
contracts.web.rates:
  EnteredPriceTable: class
  EnteredPriceTable.date: value
  EnteredPriceTable.entered_at: value
  EnteredPriceTable.entered_by: value
  EnteredPriceTable.instrument: value
  EnteredPriceTable.ordering: (sort)
  EnteredPriceTable.price: value
  EnteredPriceTable.reason: value
  EnteredPriceTable.sheet: (name, rows)
  EnteredPriceTable.status: value
  EnteredPricesPage: class
  RatesPage: class
  RatesPage.entries: value
  RatesPage.upload_kind: value
  RbiRatesPage: class
  RbiRatesPage.unpublished: ()
  RbiTable: class
  RbiTable.currency: value
  RbiTable.date: value
  RbiTable.entered_at: value
  RbiTable.entered_by: value
  RbiTable.inr_rate: value
  RbiTable.ordering: (sort)
  RbiTable.sheet: (name, rows)
  RbiTable.status: value
  RevisionTable: class
  RevisionTable.entered_at: value
  RevisionTable.entered_by: value
  RevisionTable.ordering: (sort)
  RevisionTable.sheet: (name, rows)
  RevisionTable.status: value
  SpotRatesPage: class
  SpotTable: class
  SpotTable.as_of: value
  SpotTable.currency: value
  SpotTable.entered_at: value
  SpotTable.entered_by: value
  SpotTable.ordering: (sort)
  SpotTable.sheet: (name, rows)
  SpotTable.status: value
  SpotTable.usd_rate: value
contracts.web.urls:
  urlpatterns: value
core: {}
core.api: {}
core.api.endpoints:
  Detail: class
  Detail.get: (request, **kwargs)
  Endpoint: class
  Endpoint.now: value
  Endpoint.stamp: ()
  Endpoint.user: value
  File: class
  File.extensions: value
  File.file: (extension)
  File.get: (request, extension, **kwargs)
  KEY_HEADER: value
  List: class
  List.get: (request, **kwargs)
  List.ordering: value
  MOST_KEY_CHARACTERS: value
  Write: class
  Write.input_class: class
  Write.output_class: value
  Write.perform: (values)
  Write.post: (request, **kwargs)
  Write.secrets: value
  Write.success_status: value
  Write.write_permission: value
core.api.errors:
  CauseSerializer: class
  CauseSerializer.code: value
  CauseSerializer.field: value
  CauseSerializer.message: value
  ErrorSerializer: class
  ErrorSerializer.causes: value
  ErrorSerializer.code: value
  ErrorSerializer.message: value
  TooLarge: class
  answer_error: (error, context)
  no_such_route: (request)
core.api.fields:
  Code: (**kwargs)
  Day: class
  Exact: (**kwargs)
  Instant: class
  Rate: (**kwargs)
core.api.history:
  AuditEntrySerializer: class
  AuditEntrySerializer.action: value
  AuditEntrySerializer.actor: value
  AuditEntrySerializer.after: value
  AuditEntrySerializer.at: value
  AuditEntrySerializer.before: value
  AuditEntrySerializer.id: value
  AuditEntrySerializer.subject: value
  AuditEntrySerializer.subject_key: value
  History: class
core.api.limits:
  JsonParser: ()
  MOST_JSON_BYTES: value
  RequestsAMinute: ()
core.api.outcomes:
  OutcomeSerializer: class
  OutcomeSerializer.added: value
  OutcomeSerializer.changed: value
  OutcomeSerializer.notes: value
  OutcomeSerializer.unchanged: value
core.api.paging:
  CursorPaging: ()
  CursorPaging.continue_after: (request, last)
  CursorPaging.last_seen: (request)
  CursorPaging.limit: (request)
  MOST_ROWS: value
  USUAL_ROWS: value
core.api.schema:
  Schema: class
core.arguments:
  YEARS: value
  iso_date: (text)
  iso_month: (text)
core.attempts:
  KEPT_FOR: value
  KEY_REUSED: value
  digest_of_upload: (file)
  fingerprint_of: (content)
  forget_old_attempts: (now)
  once: (*, key, content, stamp, write)
core.audit_log:
  COMMAND_LINE: value
  SCHEDULER: value
  Stamp: (actor, at)
  Stamp.actor: value
  Stamp.at: value
  as_text: (value)
  changes_in: (entry)
  entry: (stamp, action, subject, *, before=..., after=...)
  history_of: (subject)
  record: (stamp, action, subject, *, before=..., after=...)
  update: (stamp, instance, **values)
core.bulk:
  EPOCH_DAYS: value
  EPOCH_MICROSECONDS: value
  copy_columns: (table, numbers, text=..., *, is_new=...)
  copy_lines: (table, columns, lines)
  copy_rows: (table, columns, rows)
  read_columns: (columns, source, parameters)
core.clock:
  DUBAI: value
  dubai_date: (moment)
  dubai_moment: (day, clock_time)
  from_microseconds: (since_1970)
  now: ()
  to_microseconds: (moment)
core.commands:
  NovateCommand: class
  NovateCommand.is_service: value
  NovateCommand.needs_database: value
  NovateCommand.progress: ()
  NovateCommand.say: (text)
  SECONDS_BETWEEN_PLAIN_LINES: value
  exiting_plainly: ()
core.day_filters:
  Since: (field)
  Until: (field)
core.exports:
  Cell: value
  SHEET_DIGITS: value
  SHEET_ROWS: value
  Sheet: (name, columns, rows)
  Sheet.columns: value
  Sheet.name: value
  Sheet.rows: value
  WRITERS: value
  write_csv: (sheet, stream)
  write_json: (sheet, stream)
  write_workbook: (sheets, stream)
  write_xlsx: (sheet, stream)
core.files:
  Column: (name, type, optional=..., blank=..., aliases=..., max_length=..., numeral=...)
  ReadOptions: (date_order=..., decimal=..., encoding=..., sheet=...)
  Type: class
core.files.code_pages:
  ARABIC_WORD: value
  COMMONEST_ARABIC_LETTERS: value
  SIGNS: value
  SIGN_INSIDE_WORD: value
  WESTERN_ALPHABETS: value
  WORD: value
  guess_code_page: (source, lines, notes)
core.files.columns:
  ARROW_TYPES: value
  Typed: (values, numbers=..., causes=...)
  Typed.causes: value
  Typed.numbers: value
  Typed.values: value
  absent_column: (column, rows)
  typed_column: (column, block, decimal, order)
core.files.conventions:
  Convention: (question, file_name, grid, given, usual)
  Convention.read: (text, kind, block)
  DATE_ORDER: value
  DECIMAL_MARK: value
  Parser: value
  Question: (code, subject, option, answers, parsers)
  Question.answers: value
  Question.code: value
  Question.option: value
  Question.parsers: value
  Question.subject: value
core.files.dates:
  COMPACT_TIME: value
  DATE_SPELLINGS: value
  DAY: value
  GAP: value
  LAST_SHORT_YEAR: value
  MONTHS: value
  MONTH_NAME: value
  MONTH_NAMES: value
  PLAIN_SPELLING: value
  SERIAL: value
  SERIALS: value
  SERIAL_EPOCH: value
  TIME_OF_DAY: value
  YEAR: value
  YEARS: value
  read_date: (text, order)
  read_timestamp: (text, order)
core.files.decoding:
  BYTE_ORDER_MARKS: value
  SAMPLE_LINES: value
  find_encoding: (source, stated, notes)
  is_text_encoding: (name)
  marked_encoding: (head)
  utf8_chunks: (source, encoding)
core.files.delimited:
  MOST_LINES_IN_HEADER: value
  SEPARATORS: value
  SEPARATOR_LINE: value
  open_delimited: (source, encoding, columns)
core.files.grid:
  BATCH_BYTES: value
  BATCH_ROWS: value
  Block: (lines, cells, problems, share_read)
  Block.cells: value
  Block.lines: value
  Block.of_rows: (columns, rows, problems, share_read)
  Block.problems: value
  Block.share_read: value
  Grid: (header, blocks, usual_decimal=...)
  Grid.blocks: value
  Grid.header: value
  Grid.usual_decimal: value
  gathered: (blocks)
core.files.header:
  Header: (line, titles, positions, missing, repeated, ignored)
  Header.ignored: value
  Header.is_complete: value
  Header.likeness: value
  Header.line: value
  Header.missing: value
  Header.of: (line, cells, columns)
  Header.positions: value
  Header.repeated: value
  Header.titles: value
  IGNORED_IN_TITLES: value
  check_header: (name, header, columns)
  listed: (titles, most=...)
core.files.html:
  DECLARED_CHARSET: value
  HTML_START: value
  WIDEST_SPAN: value
  html_sheet: (source, stated_encoding, notes)
  is_html: (source)
core.files.limits:
  HEADER_WITHIN_ROWS: value
  MAX_INFLATED_BYTES: value
  MAX_LINE_BYTES: value
  MAX_PROBLEMS: value
  MAX_ROWS: value
  MAX_SHEET_CELLS: value
  MAX_TEXT_BYTES: value
  MAX_WORKBOOK_BYTES: value
  MIB: value
  PROBLEMS_SHOWN: value
  too_large: (name, limit, advice)
core.files.lines:
  END_OF_FILE_MARKS: value
  Lines: (first, total, utf8, share_read)
  Lines.decoded: ()
  Lines.first: value
  Lines.share_read: value
  Lines.starting_at: (line)
  Lines.total: value
  Lines.utf8: value
  check_row_count: (source)
  runs_of_lines: (source, encoding)
core.files.numbers:
  ARABIC_DECIMAL_MARK: value
  MAX_DECIMAL_PLACES: value
  MAX_WHOLE_DIGITS: value
  NEGATIVE: value
  PLAIN_SPELLING: value
  UNSIGNED: value
  read_integer: (text, decimal)
  read_number: (text, decimal)
core.files.problems:
  BadCell: class
  BadRows: (message, found)
  BadRows.code: value
  BadRows.details: value
  BadRows.field: value
  BadRows.message: value
  BadRows.problems: value
  BadRows.rest: value
  LONGEST_QUOTE: value
  Problem: (line, column, cause)
  Problem.cause: value
  Problem.column: value
  Problem.line: value
  Problems: (file_name)
  Problems.add: (line, column, cause)
  Problems.raise_if_any: ()
  quoted: (value)
core.files.reader:
  Batch: (lines, columns)
  NO_OPTIONS: value
  OTHER_FORMATS: value
  Row: (line, values)
  Table: (name, grid, columns, options, notes, progress)
  open_table: (path, columns, options=..., progress=...)
core.files.sheets:
  BLOCK_ROWS: value
  EXACT_DIGITS: value
  Sheet: (name, height, rows)
  Sheet.height: value
  Sheet.name: value
  Sheet.rows: value
  open_sheet: (file_name, sheets, columns, notes)
core.files.source:
  CHUNK_BYTES: value
  HEAD_BYTES: value
  Source: (name, file)
  Source.chunks: ()
  Source.file: value
  Source.head: value
  Source.name: value
  Source.size: value
  open_source: (path)
core.files.spec:
  Column: (name, type, optional=..., blank=..., aliases=..., max_length=..., numeral=...)
  Column.aliases: value
  Column.blank: value
  Column.max_length: value
  Column.name: value
  Column.needs_value: value
  Column.numeral: value
  Column.optional: value
  Column.type: value
  ReadOptions: (date_order=..., decimal=..., encoding=..., sheet=...)
  ReadOptions.date_order: value
  ReadOptions.decimal: value
  ReadOptions.encoding: value
  ReadOptions.sheet: value
  Type: class
  Type.CODE: value
  Type.DATE: value
  Type.FLAG: value
  Type.INTEGER: value
  Type.NUMBER: value
  Type.TEXT: value
  Type.TIMESTAMP: value
core.files.table:
  Batch: (lines, columns)
  Batch.lines: value
  Batch.numbers: (name)
  Batch.rows: ()
  Row: (line, values)
  Row.line: value
  Row.values: value
  Table: (name, grid, columns, options, notes, progress)
  Table.batches: ()
  Table.name: value
  Table.notes: value
  Table.present: value
  Table.problems: value
  Table.rows: ()
core.files.text:
  CONTROL_CHARACTER: value
  FLAGS: value
  FORMATTED_NUMERAL: value
  NO_BREAK_SPACE: value
  OTHER_DIGITS: value
  PADDING: value
  SCIENTIFIC_NUMERAL: value
  read_code: (text, max_length)
  read_flag: (text)
  read_numeral: (text, max_length)
  read_text: (text, max_length)
core.files.timestamps:
  AROUND_SECONDS: value
  SHORTEST_ISO: value
  UTC_MICROSECONDS: value
  cast_iso: (cells)
  split_seconds: (cells)
core.files.workbooks:
  FILLED_CELL: value
  SAVE_AS_CSV: value
  XLSX_SIGNATURE: value
  XLS_SIGNATURE: value
  check_cell_count: (name, cells)
  check_workbook_size: (source)
  workbook_sheets: (source, wanted, notes)
core.heartbeats:
  INTERVAL_SECONDS: value
  LIFETIME_SECONDS: value
  Process: (host, pid, is_standby, silent_seconds)
  Process.host: value
  Process.is_standby: value
  Process.pid: value
  Process.silent_seconds: value
  forget: (component)
  is_alive: (component)
  processes: (component)
  send: (component, *, is_standby=...)
core.integers:
  as_stored: (column, day)
  column_of: (values)
  nearest_ratio: (numerators, denominators, *, ties_to_even)
  sums_by: (keys, *columns)
  times: (values, factors)
  weighted_sum: (length, terms)
core.loading:
  Effect: class
  Effect.ADDED: value
  Effect.CHANGED: value
  Effect.UNCHANGED: value
  Effect.of_update: (changed)
  Loader: (columns, store)
  Loader.columns: value
  Loader.store: value
  MOST_CHANGES_KEPT: value
  Outcome: (counts=..., notes=..., changes=...)
  Outcome.changed_anything: value
  Outcome.changes: value
  Outcome.count: (effect, row)
  Outcome.counts: value
  Outcome.notes: value
  Outcome.of: (effect, notes=...)
  one_of: (value, choices, *, field)
  store_rows: (table, store, *, key, rows=...)
core.locks:
  LOCK_SPACE: value
  Lock: class
  Lock.BOOK: value
  Lock.FIX_GATEWAY: value
  Lock.MATCHER: value
  Lock.RISK: value
  Lock.RUN: value
  changing_book: ()
  holding: (lock)
  is_held: (lock)
  try_to_hold: (lock)
core.models:
  Attempt: class
  Attempt.actor: value
  Attempt.answer: value
  Attempt.at: value
  Attempt.fingerprint: value
  Attempt.id: value
  Attempt.key: value
  AuditEntry: class
  AuditEntry.action: value
  AuditEntry.actor: value
  AuditEntry.after: value
  AuditEntry.at: value
  AuditEntry.before: value
  AuditEntry.id: value
  AuditEntry.subject: value
  AuditEntry.subject_key: value
  Upload: class
  Upload.changed_rows: value
  Upload.checked_at: value
  Upload.checked_by: value
  Upload.confirmed_at: value
  Upload.content: value
  Upload.findings: value
  Upload.kind: value
  Upload.loaded_at: value
  Upload.member_code: value
  Upload.name: value
  Upload.options: value
  Upload.request_number: value
core.money:
  USD: value
  exactly: (amount)
  from_cents: (cents)
  nearest: (value)
  places: (value)
  trimmed: (value, *, least_places=...)
core.pdf:
  Column: (title, width, is_number=...)
  Column.is_number: value
  Column.title: value
  Column.width: value
  Paper: (*, title, orientation=...)
  Paper.c_margin: value
  Paper.fitted_grid: (titles, rows, figures)
  Paper.grid: (columns, rows, total=...)
  Paper.heading: (text)
  Paper.paragraph: (text, *, points=..., style=..., above=...)
  Paper.prose: (text, *, points=..., above=...)
core.permissions:
  Needed: value
  Permission: class
  Permission.ACT_FOR_TRADERS: value
  Permission.ALLOCATE: value
  Permission.APPROVE_COLLATERAL: value
  Permission.APPROVE_MOVES: value
  Permission.APPROVE_USERS: value
  Permission.ENTER_PRICES: value
  Permission.LODGE_FORMS: value
  Permission.MANAGE_ACCOUNTS: value
  Permission.MANAGE_MARKET: value
  Permission.MANAGE_MEMBERS: value
  Permission.MANAGE_RISK: value
  Permission.MANAGE_USERS: value
  Permission.MOVE_COLLATERAL: value
  Permission.REQUEST_BUSTS: value
  Permission.RUN_SETTLEMENT: value
  Permission.SET_MARGIN_LIMITS: value
  Permission.SET_PROTECTION: value
  Permission.SQUARE_OFF: value
  Permission.TRADE: value
  Permission.VIEW_ACCOUNTS: value
  Permission.VIEW_AUDIT_LOG: value
  Permission.VIEW_BOOK: value
  Permission.VIEW_BUSTS: value
  Permission.VIEW_COLLATERAL: value
  Permission.VIEW_HOUSE: value
  Permission.VIEW_MARKET: value
  Permission.VIEW_MOVES: value
  Permission.VIEW_ORDERS: value
  Permission.VIEW_POSITIONS: value
  Permission.VIEW_RISK: value
  Permission.VIEW_TRADES: value
  Permission.VIEW_USERS: value
  admits: (needed, user)
core.progress:
  Progress: value
  silent: (activity, share)
core.redis:
  redis_client: ()
  redis_key: (name)
core.refusals:
  BadLines: (faults)
  BadLines.code: value
  BadLines.details: value
  BadLines.faults: value
  BadLines.field: value
  BadLines.message: value
  Forbidden: (message=...)
  Forbidden.code: value
  Forbidden.details: value
  Forbidden.field: value
  Forbidden.message: value
  Refusal: (code, message, details=..., *, field=...)
  Refusal.code: value
  Refusal.details: value
  Refusal.field: value
  Refusal.message: value
core.tasks:
  forget_old_attempts: ()
core.templatetags: {}
core.templatetags.pages:
  HISTORY_ENTRIES_SHOWN: value
  attempt: ()
  can: (user, permission)
  history: (subject)
  register: value
core.triggers:
  append_only: (*, is_partitioned=...)
  never_deleted: ()
core.web: {}
core.web.charts:
  Place: value
  Point: value
  Series: (label, points, tone=..., is_step=..., is_dots=...)
  Series.is_dots: value
  Series.is_step: value
  Series.label: value
  Series.points: value
  Series.tone: value
  line_chart: (title, series, *, from_zero=...)
core.web.converters:
  DayConverter: ()
  DayConverter.regex: value
  DayConverter.to_python: (value)
  DayConverter.to_url: (value)
  ReferenceConverter: ()
  ReferenceConverter.regex: value
  ReferenceConverter.to_python: (value)
  ReferenceConverter.to_url: (value)
core.web.downloads:
  CONTENT_TYPES: value
  download: (name, extension, write)
core.web.errors:
  NotFound: class
  not_found: (request, exception)
core.web.figures:
  MINUS: value
  NOTHING: value
  figure: (value)
  moment: (value)
core.web.filters:
  Choice: (label, field, choices, **kwargs)
  Search: (label, *fields, lookup=...)
  Search.lookups: value
core.web.forms:
  ATTEMPT_FIELD: value
  CodeField: class
  DayField: class
  EARLIEST_DAY: value
  ExactField: (**kwargs)
  FormPage: class
  FormPage.field_aliases: value
  FormPage.once: (perform)
  FormPage.perform: (values, stamp)
  FormPage.show_refusal: (form, refusal)
  FormPage.submit_label: value
  LATEST_DAY: value
  sentence: (text)
core.web.lists:
  EXPORT_FORMATS: value
  ListPage: class
  ListPage.empty_text: value
  ListPage.export_name: ()
  ListPage.export_rows: (matching)
  ListPage.filters: value
  ListPage.filterset_class: value
  ListPage.get_queryset: ()
  ListPage.has_bad_filters: ()
  ListPage.hidden_columns: ()
  ListPage.matching: ()
  ListPage.ordering: value
  ListPage.page_rows: (records)
  ListPage.rows: (records)
  ListPage.table_class: value
  Paging: (number, first_row, last_row, has_next)
  Paging.first_row: value
  Paging.has_next: value
  Paging.last_row: value
  Paging.number: value
  ROWS_A_PAGE: value
core.web.menu:
  Place: (section, rank, label=..., family=...)
  Place.family: value
  Place.label: value
  Place.rank: value
  Place.section: value
  Section: class
  Section.ADMINISTRATION: value
  Section.CLEARING: value
  Section.REFERENCE: value
  Section.RISK: value
  Section.SETTLEMENT: value
  Section.TOP: value
  Section.TRADING: value
core.web.middleware:
  CONTENT_SECURITY_POLICY: value
  Handler: value
  is_background: (request)
  private_pages: (get_response)
  whole_page_on_failure: (get_response)
core.web.pages:
  Page: class
  Page.get_title: ()
  Page.is_open_to: (user)
  Page.lead: value
  Page.menu: value
  Page.permission: value
  Page.stamp: ()
  Page.title: value
  Page.user: value
core.web.tables:
  Moment: (title, read=..., *, sort=..., link=..., css_class=...)
  Moment.cell: (row, name)
  Moment.css_class: value
  Moment.is_exported: value
  Moment.read: value
  Moment.shown: (cell)
  Moment.sort: value
  Number: (title, read=..., *, sort=..., link=..., css_class=...)
  Number.cell: (row, name)
  Number.css_class: value
  Number.is_exported: value
  Number.read: value
  Number.shown: (cell)
  Number.sort: value
  Table: class
  Table.ordering: (sort)
  Table.sheet: (name, rows)
  Text: (title, read=..., *, sort=..., link=..., css_class=...)
  Text.cell: (row, name)
  Text.css_class: value
  Text.is_exported: value
  Text.read: value
  Text.shown: (cell)
  Text.sort: value
core.words:
  EntryWords: ()
  SEARCHED_CHARACTERS: value
  WithoutPunctuation: class
margin: {}
margin.adequacy:
  MAY_READ: value
margin.adequacy.backtests:
  Backtest: (product, source, moves, left_out)
  Backtest.breach_count: value
  Backtest.breaches: value
  Backtest.coverage: value
  Backtest.days: value
  Backtest.first_day: value
  Backtest.last_day: value
  Backtest.left_out: value
  Backtest.meets_target: value
  Backtest.moves: value
  Backtest.product: value
  Backtest.rate_needed: value
  Backtest.source: value
  Backtest.worst_day: value
  Breach: (day, previous_day, contract, previous_price, price, gain, rate, may_be_roll)
  Breach.contract: value
  Breach.day: value
  Breach.excess: value
  Breach.gain: value
  Breach.may_be_roll: value
  Breach.previous_day: value
  Breach.previous_price: value
  Breach.price: value
  Breach.rate: value
  Breach.side: value
  MOST_DAYS_APART: value
  Move: (day, previous_day, contract, previous_price, price, gain, rate)
  Move.contract: value
  Move.day: value
  Move.excess: value
  Move.gain: value
  Move.previous_day: value
  Move.previous_price: value
  Move.price: value
  Move.rate: value
  Move.side: value
  TARGET_PERCENT: value
  all_backtests: ()
  backtest: (product, source=..., *, first_day=..., last_day=..., rate=...)
margin.adequacy.histories:
  Curves: value
  EARLIEST_DAY: value
  MOST_PRICES: value
  PastPrice: (day, price, contract=...)
  PastPrice.contract: value
  PastPrice.day: value
  PastPrice.price: value
  Source: class
  Source.SETTLED: value
  Source.UPLOADED: value
  curves_of: (product, source)
  nearest_in_both: (before, after)
  store_history: (*, product, prices, source, stamp)
  uploaded_history: (product)
margin.adequacy.history_files:
  DATE_ORDERS: value
  store_history_file: (*, product, path, options, stamp)
margin.adequacy.shocks:
  LONGEST_NAME: value
  Scenario: (name, prices, rates)
  Scenario.name: value
  Scenario.prices: value
  Scenario.rates: value
  Shock: (size, is_percent)
  Shock.is_percent: value
  Shock.parse: (text, *, field=...)
  Shock.size: value
  foreign_currencies: ()
  remove_scenario: (*, name, stamp)
  save_historical_scenario: (*, name, first_day, last_day, stamp)
  save_scenario: (*, name, prices, rates, stamp)
  scenarios: ()
margin.adequacy.stress:
  Exposure: (product, net_lots, value_ticks)
  Exposure.net_lots: value
  Exposure.product: value
  Exposure.value_ticks: value
  LARGEST_FUND: value
  MemberLoss: (member, pools)
  MemberLoss.member: value
  MemberLoss.pools: value
  MemberLoss.uncovered_usd: value
  PoolLoss: (category, products, margin_usd, collateral_usd)
  PoolLoss.category: value
  PoolLoss.collateral_usd: value
  PoolLoss.loss_usd: value
  PoolLoss.margin_usd: value
  PoolLoss.products: value
  PoolLoss.uncovered_usd: value
  ProductLoss: (product, net_lots, loss_usd)
  ProductLoss.loss_usd: value
  ProductLoss.net_lots: value
  ProductLoss.product: value
  StressResult: (scenario, members, default_fund_usd)
  StressResult.default_fund_usd: value
  StressResult.headroom_usd: value
  StressResult.members: value
  StressResult.scenario: value
  StressResult.two_largest: value
  StressResult.two_largest_usd: value
  StressTest: (day)
  StressTest.lacking_rates: value
  StressTest.results: value
  StressTest.under: (scenario)
  default_fund_on: (day)
  set_default_fund: (*, amount_usd, effective_from, stamp)
margin.api: {}
margin.api.backtests:
  BacktestSerializer: class
  BacktestSerializer.breach_count: value
  BacktestSerializer.breaches: value
  BacktestSerializer.coverage: value
  BacktestSerializer.currency: value
  BacktestSerializer.days: value
  BacktestSerializer.first_day: value
  BacktestSerializer.last_day: value
  BacktestSerializer.left_out: value
  BacktestSerializer.meets_target: value
  BacktestSerializer.prices: value
  BacktestSerializer.product: value
  BacktestSerializer.rate_needed: value
  BacktestSerializer.worst_day: value
  BacktestSummarySerializer: class
  BacktestSummarySerializer.breach_count: value
  BacktestSummarySerializer.coverage: value
  BacktestSummarySerializer.currency: value
  BacktestSummarySerializer.days: value
  BacktestSummarySerializer.first_day: value
  BacktestSummarySerializer.last_day: value
  BacktestSummarySerializer.left_out: value
  BacktestSummarySerializer.meets_target: value
  BacktestSummarySerializer.prices: value
  BacktestSummarySerializer.product: value
  BacktestSummarySerializer.rate_needed: value
  BacktestSummarySerializer.worst_day: value
  Backtests: class
  BacktestsSerializer: class
  BacktestsSerializer.backtests: value
  History: class
  MarginBreachSerializer: class
  MarginBreachSerializer.contract: value
  MarginBreachSerializer.day: value
  MarginBreachSerializer.excess: value
  MarginBreachSerializer.gain: value
  MarginBreachSerializer.may_be_roll: value
  MarginBreachSerializer.previous_day: value
  MarginBreachSerializer.previous_price: value
  MarginBreachSerializer.price: value
  MarginBreachSerializer.rate: value
  OneBacktest: class
  PastPriceSerializer: class
  PastPriceSerializer.contract: value
  PastPriceSerializer.date: value
  PastPriceSerializer.price: value
  PriceHistorySerializer: class
  PriceHistorySerializer.date_order: value
  PriceHistorySerializer.file: value
  PriceHistorySerializer.lines: value
margin.api.days:
  DAY: value
  OfSettledDay: class
  OfSettledDay.day: ()
  OfSettledDay.day_if_any: ()
  takes_a_day: (view)
margin.api.margins:
  AccountMarginSerializer: class
  AccountMarginSerializer.account: value
  AccountMarginSerializer.account_id: value
  AccountMarginSerializer.amount_usd: value
  AccountMarginSerializer.category: value
  AccountMarginSerializer.day: value
  AccountMarginSerializer.member: value
  AccountMargins: class
  AccountMargins.filterset_class: class
  CreditEarnedSerializer: class
  CreditEarnedSerializer.against: value
  CreditEarnedSerializer.amount: value
  CreditEarnedSerializer.lots: value
  CreditEarnedSerializer.percent: value
  MarginParts: class
  MarginPartsSerializer: class
  MarginPartsSerializer.agrees: value
  MarginPartsSerializer.products: value
  MarginPartsSerializer.stored: value
  MemberMarginSerializer: class
  MemberMarginSerializer.amount_usd: value
  MemberMarginSerializer.category: value
  MemberMarginSerializer.day: value
  MemberMarginSerializer.member: value
  MemberMarginSerializer.type: value
  MemberMargins: class
  MemberMargins.filterset_class: class
  ProductPartsSerializer: class
  ProductPartsSerializer.amount: value
  ProductPartsSerializer.amount_usd: value
  ProductPartsSerializer.awaiting_lots: value
  ProductPartsSerializer.credit: value
  ProductPartsSerializer.credits: value
  ProductPartsSerializer.currency: value
  ProductPartsSerializer.delivery: value
  ProductPartsSerializer.extra: value
  ProductPartsSerializer.long_lots: value
  ProductPartsSerializer.product: value
  ProductPartsSerializer.rate: value
  ProductPartsSerializer.scan_risk: value
  ProductPartsSerializer.scenarios: value
  ProductPartsSerializer.short_lots: value
  ProductPartsSerializer.spread_charge: value
  ProductPartsSerializer.usd_rate: value
  ScenarioLossSerializer: class
  ScenarioLossSerializer.cover_percent: value
  ScenarioLossSerializer.is_worst: value
  ScenarioLossSerializer.loss: value
  ScenarioLossSerializer.number: value
  ScenarioLossSerializer.price_move: value
  ScenarioLossSerializer.volatility: value
  SpanFile: class
  WhatIf: class
  WhatIfAnswerSerializer: class
  WhatIfAnswerSerializer.accounts: value
  WhatIfLineSerializer: class
  WhatIfLineSerializer.account: value
  WhatIfLineSerializer.instrument: value
  WhatIfLineSerializer.member: value
  WhatIfLineSerializer.quantity: value
  WhatIfLineSerializer.to_account: value
  WhatIfLineSerializer.to_member: value
  WhatIfOutcomeSerializer: class
  WhatIfOutcomeSerializer.account: value
  WhatIfOutcomeSerializer.account_id: value
  WhatIfOutcomeSerializer.after_usd: value
  WhatIfOutcomeSerializer.before_usd: value
  WhatIfOutcomeSerializer.category: value
  WhatIfOutcomeSerializer.change_usd: value
  WhatIfOutcomeSerializer.member: value
  WhatIfOutcomeSerializer.products: value
  WhatIfSerializer: class
  WhatIfSerializer.lines: value
margin.api.parameters:
  Changes: class
  InForce: class
  MarginChangeSerializer: class
  MarginChangeSerializer.effective_from: value
  MarginChangeSerializer.entered_at: value
  MarginChangeSerializer.entered_by: value
  MarginChangeSerializer.parameter: value
  MarginChangeSerializer.subject: value
  MarginChangeSerializer.value: value
  MarginChangesSerializer: class
  MarginChangesSerializer.changes: value
  MarginCreditSerializer: class
  MarginCreditSerializer.first: value
  MarginCreditSerializer.percent: value
  MarginCreditSerializer.second: value
  MarginParametersSerializer: class
  MarginParametersSerializer.credits: value
  MarginParametersSerializer.day: value
  MarginParametersSerializer.products: value
  NewMarginChangeSerializer: class
  NewMarginChangeSerializer.delivery_multiple: value
  NewMarginChangeSerializer.effective_from: value
  NewMarginChangeSerializer.extra_margin: value
  NewMarginChangeSerializer.product: value
  NewMarginChangeSerializer.rate: value
  NewMarginChangeSerializer.spread_benefit: value
  NewMarginCreditSerializer: class
  NewMarginCreditSerializer.effective_from: value
  NewMarginCreditSerializer.first: value
  NewMarginCreditSerializer.percent: value
  NewMarginCreditSerializer.second: value
  ProductParametersSerializer: class
  ProductParametersSerializer.currency: value
  ProductParametersSerializer.delivery_multiple: value
  ProductParametersSerializer.extra_margin: value
  ProductParametersSerializer.product: value
  ProductParametersSerializer.rate: value
  ProductParametersSerializer.spread_benefit: value
  SetCredit: class
margin.api.stress:
  CategoryLossSerializer: class
  CategoryLossSerializer.category: value
  CategoryLossSerializer.collateral_usd: value
  CategoryLossSerializer.loss_usd: value
  CategoryLossSerializer.margin_usd: value
  CategoryLossSerializer.products: value
  CategoryLossSerializer.uncovered_usd: value
  DefaultFundSerializer: class
  DefaultFundSerializer.amount_usd: value
  DefaultFundSerializer.effective_from: value
  Historical: class
  HistoricalScenarioSerializer: class
  HistoricalScenarioSerializer.first_day: value
  HistoricalScenarioSerializer.last_day: value
  HistoricalScenarioSerializer.name: value
  MemberLossSerializer: class
  MemberLossSerializer.categories: value
  MemberLossSerializer.clearing_member: value
  MemberLossSerializer.uncovered_usd: value
  ProductLossSerializer: class
  ProductLossSerializer.loss_usd: value
  ProductLossSerializer.net_lots: value
  ProductLossSerializer.product: value
  Remove: class
  ScenarioNameSerializer: class
  ScenarioNameSerializer.name: value
  Scenarios: class
  SetDefaultFund: class
  StressResultSerializer: class
  StressResultSerializer.headroom_usd: value
  StressResultSerializer.members: value
  StressResultSerializer.scenario: value
  StressResultSerializer.two_largest_usd: value
  StressScenarioSerializer: class
  StressScenarioSerializer.name: value
  StressScenarioSerializer.prices: value
  StressScenarioSerializer.rates: value
  StressScenariosSerializer: class
  StressScenariosSerializer.scenarios: value
  StressTestSerializer: class
  StressTestSerializer.day: value
  StressTestSerializer.default_fund_usd: value
  StressTestSerializer.lacking_rates: value
  StressTestSerializer.results: value
  StressTests: class
margin.api.urls:
  urlpatterns: value
margin.audit:
  CHECKS: value
  prepare_checks: (cursor, day)
margin.changes:
  change_parameters: (*, product, effective_from, values, stamp)
  parameters_of: (product, day)
  set_credit: (*, first, second, percent, effective_from, stamp)
margin.collateral: {}
margin.collateral.api: {}
margin.collateral.api.collateral:
  CollateralHoldingSerializer: class
  CollateralHoldingSerializer.amount: value
  CollateralHoldingSerializer.asset: value
  CollateralHoldingSerializer.haircut_percent: value
  CollateralHoldingSerializer.is_cash: value
  CollateralHoldingSerializer.market_value_usd: value
  CollateralHoldingSerializer.price: value
  CollateralHoldingSerializer.value_usd: value
  CollateralMoveSerializer: class
  CollateralMoveSerializer.amount: value
  CollateralMoveSerializer.asset: value
  CollateralMoveSerializer.category: value
  CollateralMoveSerializer.clearing_member: value
  CollateralMoveSerializer.reference: value
  CollateralMovementSerializer: class
  CollateralMovementSerializer.amount: value
  CollateralMovementSerializer.asset: value
  CollateralMovementSerializer.category: value
  CollateralMovementSerializer.clearing_member: value
  CollateralMovementSerializer.day: value
  CollateralMovementSerializer.id: value
  CollateralMovementSerializer.origin: value
  CollateralMovementSerializer.reference: value
  CollateralMovementSerializer.request: value
  CollateralPriceSerializer: class
  CollateralPriceSerializer.as_of: value
  CollateralPriceSerializer.basis: value
  CollateralPriceSerializer.usd: value
  CollateralStandingSerializer: class
  CollateralStandingSerializer.cash_usd: value
  CollateralStandingSerializer.category: value
  CollateralStandingSerializer.counted_usd: value
  CollateralStandingSerializer.excess_usd: value
  CollateralStandingSerializer.holdings: value
  CollateralStandingSerializer.initial_margin_usd: value
  CollateralStandingSerializer.intraday_loss_usd: value
  CollateralStandingSerializer.non_cash_counted_usd: value
  CollateralStandingSerializer.non_cash_usd: value
  CollateralStandingSerializer.requirement_basis: value
  CollateralStandingSerializer.requirement_usd: value
  CollateralStandingSerializer.uncalled_usd: value
  CollateralStandingSerializer.unpaid_calls_usd: value
  CollateralStandingSerializer.unpaid_obligations_usd: value
  CollateralStandingSerializer.utilisation_percent: value
  Deposits: class
  LodgedCollateralMoveSerializer: class
  LodgedCollateralMoveSerializer.id: value
  LodgedCollateralMoveSerializer.kind: value
  LodgedCollateralMoveSerializer.status: value
  MemberCollateralSerializer: class
  MemberCollateralSerializer.categories: value
  MemberCollateralSerializer.clearing_member: value
  MemberStanding: class
  Movements: class
  Movements.filterset_class: class
  PoolInput: class
  PoolInput.category: value
  PoolInput.clearing_member: value
  Standings: class
  Withdrawals: class
margin.collateral.api.dues:
  CallWorkingSerializer: class
  CallWorkingSerializer.amount_usd: value
  CallWorkingSerializer.part: value
  CancelCall: class
  DuePaymentSerializer: class
  DuePaymentSerializer.amount_usd: value
  DuePaymentSerializer.bank_reference: value
  DuePaymentSerializer.due: value
  DuePaymentSerializer.id: value
  DuePaymentSerializer.reason: value
  DuePaymentSerializer.recorded_at: value
  DuePaymentSerializer.recorded_by: value
  DuePaymentSerializer.reverses: value
  DuePaymentSerializer.value_date: value
  DueReasonSerializer: class
  DueReasonSerializer.reason: value
  DueSerializer: class
  DueSerializer.amount_usd: value
  DueSerializer.cancel_reason: value
  DueSerializer.cancelled_at: value
  DueSerializer.category: value
  DueSerializer.clearing_member: value
  DueSerializer.day: value
  DueSerializer.due_at: value
  DueSerializer.id: value
  DueSerializer.issued_at: value
  DueSerializer.issued_by: value
  DueSerializer.kind: value
  DueSerializer.outstanding_usd: value
  DueSerializer.paid_usd: value
  DueSerializer.payments: value
  DueSerializer.reason: value
  DueSerializer.status: value
  DueSerializer.workings: value
  Dues: class
  Dues.filterset_class: class
  IssueCall: class
  MarginCallSerializer: class
  MarginCallSerializer.amount_usd: value
  MarginCallSerializer.beyond_shortfall: value
  MarginCallSerializer.category: value
  MarginCallSerializer.clearing_member: value
  MarginCallSerializer.due_at: value
  MarginCallSerializer.reason: value
  OneDue: class
  PaymentBatchSerializer: class
  PaymentBatchSerializer.lines: value
  PaymentBatchSerializer.value_date: value
  PaymentLineSerializer: class
  PaymentLineSerializer.amount_usd: value
  PaymentLineSerializer.bank_reference: value
  PaymentLineSerializer.due: value
  Payments: class
  Payments.filterset_class: class
  RecordPayment: class
  RecordPayments: class
  RecordedPaymentsSerializer: class
  RecordedPaymentsSerializer.payments: value
  ReversePayment: class
margin.collateral.api.haircuts:
  HaircutChangeSerializer: class
  HaircutChangeSerializer.effective_from: value
  HaircutChangeSerializer.entered_at: value
  HaircutChangeSerializer.entered_by: value
  HaircutChangeSerializer.percent: value
  HaircutChangeSerializer.reason: value
  HaircutChangeSerializer.term: value
  HaircutChanges: class
  HaircutChanges.filterset_class: class
  HaircutSerializer: class
  HaircutSerializer.asset: value
  HaircutSerializer.haircut_percent: value
  HaircutSerializer.is_cash: value
  HaircutSerializer.price: value
  Haircuts: class
  HaircutsInForceSerializer: class
  HaircutsInForceSerializer.assets: value
  HaircutsInForceSerializer.day: value
  HaircutsInForceSerializer.non_cash_cap_percent: value
margin.collateral.api.urls:
  urlpatterns: value
margin.collateral.apps:
  CollateralConfig: class
  CollateralConfig.name: value
margin.collateral.calls:
  LONGEST_NOTICE: value
  USUAL_NOTICE: value
  call_intraday: (*, clearing_member, category, amount_usd=..., due_at=..., reason=..., beyond_shortfall=..., user, now)
  call_on: (standing, kind, day, due_at, stamp)
  cancel_call: (*, call, reason, user, now)
  issue: (calls, stamp)
  tell_member: (due, text, now)
margin.collateral.checks:
  LARGEST_AMOUNT: value
  checked_amount: (amount, *, field, most_places=...)
  checked_reason: (reason)
margin.collateral.filters:
  ANY_CALL: value
  DueFilters: class
  DueFilters.category: value
  DueFilters.day: value
  DueFilters.in_status: (dues, name, status)
  DueFilters.kind: value
  DueFilters.member: value
  DueFilters.of_kind: (dues, name, kind)
  DueFilters.status: value
  HaircutFilters: class
  HaircutFilters.term: value
  MovementFilters: class
  MovementFilters.asset: value
  MovementFilters.category: value
  MovementFilters.day: value
  MovementFilters.member: value
  MovementFilters.reference: value
  OUTSTANDING: value
  PaymentFilters: class
  PaymentFilters.member: value
  PaymentFilters.reference: value
  PaymentFilters.value_date: value
  PoolMovementFilters: class
  PoolMovementFilters.asset: value
  PoolMovementFilters.reference: value
margin.collateral.haircuts:
  DEFAULT_PERCENTS: value
  change_haircut: (*, term, percent, effective_from, reason, user, now)
  percents_on: (day)
margin.collateral.holdings:
  Terms: (day, assets, cap_percent)
  Terms.assets: value
  Terms.cap_percent: value
  Terms.day: value
  Terms.holding: (asset, amount)
  book_day: (now)
  read_covers: (*, now, day=...)
  read_terms: (now, day=...)
margin.collateral.models:
  CALLS: value
  Due: class
  Due.amount_usd: value
  Due.cancel_reason: value
  Due.cancelled_at: value
  Due.category: value
  Due.clearing_member: value
  Due.day: value
  Due.due_at: value
  Due.get_absolute_url: ()
  Due.is_call: value
  Due.issued_at: value
  Due.issued_by: value
  Due.kind: value
  Due.objects: value
  Due.outstanding_usd: value
  Due.paid_usd: value
  Due.reason: value
  Due.workings: value
  DueKind: class
  DueKind.INTRADAY_CALL: value
  DueKind.NIGHT_CALL: value
  DueKind.PAY_IN: value
  DueKind.PAY_OUT: value
  DueQuerySet: class
  DueQuerySet.outstanding: ()
  DueQuerySet.visible_to: (user)
  DueQuerySet.with_status: (now)
  DueStatus: class
  DueStatus.CANCELLED: value
  DueStatus.MET: value
  DueStatus.OPEN: value
  DueStatus.OVERDUE: value
  DueStatus.PART_PAID: value
  HaircutChange: class
  HaircutChange.effective_from: value
  HaircutChange.entered_at: value
  HaircutChange.entered_by: value
  HaircutChange.percent: value
  HaircutChange.reason: value
  HaircutChange.term: value
  NON_CASH_CAP: value
  Payment: class
  Payment.amount_usd: value
  Payment.bank_reference: value
  Payment.due: value
  Payment.objects: value
  Payment.reason: value
  Payment.recorded_at: value
  Payment.recorded_by: value
  Payment.reverses: value
  Payment.value_date: value
  PaymentQuerySet: class
  PaymentQuerySet.visible_to: (user)
  TERMS: value
margin.collateral.movements:
  Movement: (member, category, asset, amount, reference)
  Movement.amount: value
  Movement.asset: value
  Movement.category: value
  Movement.member: value
  Movement.reference: value
  book: (movement, source, stamp, *, request=...)
  checked_effect: (movement, now)
margin.collateral.nightly:
  DUE_AT: value
  open_dues: (*, day, value_date, now)
margin.collateral.payments:
  MOST_LINES: value
  PaymentLine: (due, amount_usd, bank_reference)
  PaymentLine.amount_usd: value
  PaymentLine.bank_reference: value
  PaymentLine.due: value
  record_payment: (*, due, amount_usd, bank_reference, value_date=..., user, now)
  record_payments: (*, lines, value_date=..., user, now)
  reverse_payment: (*, payment, reason, user, now)
margin.collateral.prices:
  latest_prices: (now)
margin.collateral.request_kinds:
  CollateralKind: ()
  CollateralKind.accept: (request, answers)
  CollateralKind.acceptance_form: (request, data)
  CollateralKind.ask: (*, clearing_member, category, asset, amount, reference=..., user, now)
  CollateralKind.asked_with: value
  CollateralKind.carry_out: (request, approval)
  CollateralKind.code: value
  CollateralKind.decided_with: value
  CollateralKind.effect: (request, viewer)
  CollateralKind.fields: (request)
  CollateralKind.form_number: value
  CollateralKind.form_route: value
  CollateralKind.is_offered_to: (user)
  CollateralKind.is_seen_by_clearer: value
  CollateralKind.lines: (request)
  CollateralKind.links: (request)
  CollateralKind.objections: (request, viewer, now)
  CollateralKind.offer: (request)
  CollateralKind.purpose: value
  CollateralKind.seen_with: value
  CollateralKind.sign: value
  CollateralKind.summary: (request)
  CollateralKind.title: value
  CollateralKind.undertaking: value
  Deposit: ()
  Deposit.accept: (request, answers)
  Deposit.acceptance_form: (request, data)
  Deposit.ask: (*, clearing_member, category, asset, amount, reference=..., user, now)
  Deposit.asked_with: value
  Deposit.carry_out: (request, approval)
  Deposit.code: value
  Deposit.decided_with: value
  Deposit.effect: (request, viewer)
  Deposit.fields: (request)
  Deposit.form_number: value
  Deposit.form_route: value
  Deposit.is_offered_to: (user)
  Deposit.is_seen_by_clearer: value
  Deposit.lines: (request)
  Deposit.links: (request)
  Deposit.objections: (request, viewer, now)
  Deposit.offer: (request)
  Deposit.purpose: value
  Deposit.seen_with: value
  Deposit.sign: value
  Deposit.summary: (request)
  Deposit.title: value
  Deposit.undertaking: value
  Withdrawal: ()
  Withdrawal.accept: (request, answers)
  Withdrawal.acceptance_form: (request, data)
  Withdrawal.ask: (*, clearing_member, category, asset, amount, reference=..., user, now)
  Withdrawal.asked_with: value
  Withdrawal.carry_out: (request, approval)
  Withdrawal.code: value
  Withdrawal.decided_with: value
  Withdrawal.effect: (request, viewer)
  Withdrawal.fields: (request)
  Withdrawal.form_number: value
  Withdrawal.form_route: value
  Withdrawal.is_offered_to: (user)
  Withdrawal.is_seen_by_clearer: value
  Withdrawal.lines: (request)
  Withdrawal.links: (request)
  Withdrawal.objections: (request, viewer, now)
  Withdrawal.offer: (request)
  Withdrawal.purpose: value
  Withdrawal.seen_with: value
  Withdrawal.sign: value
  Withdrawal.summary: (request)
  Withdrawal.title: value
  Withdrawal.undertaking: value
margin.collateral.requirements:
  Reader: value
  Requirement: (initial_margin=..., intraday_loss=..., unpaid_obligations=...)
  Requirement.initial_margin: value
  Requirement.intraday_loss: value
  Requirement.total: value
  Requirement.unpaid_obligations: value
  Requirements: (by_pool, basis)
  Requirements.basis: value
  Requirements.by_pool: value
  read_requirements: (now)
  register_reader: (reader)
  requirements_after: (day)
margin.collateral.standing:
  Standing: (member, category, cover, requirement, requirement_basis, called)
  Standing.above_cap: value
  Standing.after_pay_ins: value
  Standing.called: value
  Standing.cap: value
  Standing.category: value
  Standing.counted: value
  Standing.cover: value
  Standing.excess: value
  Standing.is_empty: value
  Standing.member: value
  Standing.non_cash_counted: value
  Standing.requirement: value
  Standing.requirement_basis: value
  Standing.shortfall: value
  Standing.uncalled: value
  Standing.utilisation_percent: value
  clearing_members_of: (user)
  find_clearing_member: (code, user)
  read_standing: (member, category, *, now)
  read_standings: (members, *, now)
  standings_from: (members, covers, requirements)
margin.collateral.unpaid:
  outstanding_totals: (dues, now)
  unpaid_calls: ()
  unpaid_obligations: ()
margin.collateral.valuation:
  CASH: value
  Cover: (holdings=..., cap_percent=...)
  Cover.amount_of: (asset)
  Cover.cap: (requirement)
  Cover.cap_percent: value
  Cover.cash: value
  Cover.counted: (requirement)
  Cover.holdings: value
  Cover.non_cash: value
  Holding: (asset, amount, price, haircut_percent)
  Holding.amount: value
  Holding.asset: value
  Holding.haircut_percent: value
  Holding.is_cash: value
  Holding.market_value: value
  Holding.price: value
  Holding.value: value
  Pool: value
  Price: (usd, basis, as_of=...)
  Price.as_of: value
  Price.basis: value
  Price.usd: value
  ZERO: value
margin.collateral.web: {}
margin.collateral.web.collateral:
  CollateralPage: class
  CollateralPage.standings: value
  MovementTable: class
  MovementTable.amount: value
  MovementTable.asset: value
  MovementTable.category: value
  MovementTable.clearing_member: value
  MovementTable.day: value
  MovementTable.ordering: (sort)
  MovementTable.reference: value
  MovementTable.sheet: (name, rows)
  MovementTable.source: value
  MovementsPage: class
  PoolMovementTable: class
  PoolMovementTable.amount: value
  PoolMovementTable.asset: value
  PoolMovementTable.day: value
  PoolMovementTable.ordering: (sort)
  PoolMovementTable.reference: value
  PoolMovementTable.sheet: (name, rows)
  PoolMovementTable.source: value
  PoolPage: class
  PoolPage.standing: value
  StandingTable: class
  StandingTable.called_usd: value
  StandingTable.cash_usd: value
  StandingTable.category: value
  StandingTable.clearing_member: value
  StandingTable.counted_usd: value
  StandingTable.excess_usd: value
  StandingTable.name: value
  StandingTable.non_cash_usd: value
  StandingTable.ordering: (sort)
  StandingTable.requirement_usd: value
  StandingTable.sheet: (name, rows)
  StandingTable.utilisation_percent: value
margin.collateral.web.columns:
  Minute: (title, read=..., *, sort=..., link=..., css_class=...)
  Minute.cell: (row, name)
  Minute.css_class: value
  Minute.is_exported: value
  Minute.read: value
  Minute.shown: (cell)
  Minute.sort: value
  StatusColumn: (title, read=..., *, sort=..., link=..., css_class=...)
  StatusColumn.cell: (row, name)
  StatusColumn.css_class: value
  StatusColumn.is_exported: value
  StatusColumn.read: value
  StatusColumn.shown: (cell)
  StatusColumn.sort: value
  category_of: (row)
  pool_url: (row)
  status_badge: (status)
margin.collateral.web.due_forms:
  CallForm: class
  CallForm.amount_usd: value
  CallForm.beyond_shortfall: value
  CallForm.category: value
  CallForm.clearing_member: value
  CallForm.due_at: value
  CallForm.reason: value
  CallPage: class
  CancelCallPage: class
  PayPage: class
  PaymentForm: class
  PaymentForm.amount_usd: value
  PaymentForm.bank_reference: value
  PaymentForm.value_date: value
  ReasonForm: class
  ReasonForm.reason: value
  ReversePage: class
  ReversePage.payment: value
margin.collateral.web.dues:
  DuePage: class
  DueTable: class
  DueTable.amount_usd: value
  DueTable.category: value
  DueTable.clearing_member: value
  DueTable.day: value
  DueTable.due: value
  DueTable.due_at: value
  DueTable.ordering: (sort)
  DueTable.outstanding_usd: value
  DueTable.paid_usd: value
  DueTable.sheet: (name, rows)
  DueTable.status: value
  DuesPage: class
  OfDue: class
  OfDue.due: value
  PaymentTable: class
  PaymentTable.amount_usd: value
  PaymentTable.bank_reference: value
  PaymentTable.category: value
  PaymentTable.clearing_member: value
  PaymentTable.due: value
  PaymentTable.ordering: (sort)
  PaymentTable.recorded_at: value
  PaymentTable.recorded_by: value
  PaymentTable.sheet: (name, rows)
  PaymentTable.value_date: value
  PaymentsPage: class
margin.collateral.web.haircuts:
  ChangeForm: class
  ChangeForm.effective_from: value
  ChangeForm.percent: value
  ChangeForm.reason: value
  ChangeForm.term: value
  ChangeHaircutPage: class
  ChangeTable: class
  ChangeTable.effective_from: value
  ChangeTable.entered_at: value
  ChangeTable.entered_by: value
  ChangeTable.ordering: (sort)
  ChangeTable.percent: value
  ChangeTable.reason: value
  ChangeTable.sheet: (name, rows)
  ChangeTable.term: value
  HaircutsPage: class
margin.collateral.web.movements:
  DepositPage: class
  MovementForm: class
  MovementForm.amount: value
  MovementForm.asset: value
  MovementForm.category: value
  MovementForm.clearing_member: value
  MovementForm.reference: value
  PoolForm: class
  PoolForm.category: value
  PoolForm.clearing_member: value
  PoolFormPage: class
  WithdrawalPage: class
margin.collateral.web.payment_sheet:
  PaymentSheet: (*, dues, **kwargs)
  PaymentSheet.dues: value
  PaymentSheet.lines: ()
  PaymentSheet.rows: ()
  PaymentSheet.value_date: value
  PaymentSheetPage: class
  PaymentSheetPage.filters: value
  PaymentSheetPage.most_rows: value
  PaymentSheetPage.sheet: value
margin.collateral.web.urls:
  urlpatterns: value
margin.deliveries:
  awaited_on: (day)
  going_to_delivery: (day, prices)
  mark_delivered: (*, delivery, reference, stamp)
  open_deliveries: (day, instruments)
margin.filters:
  AccountMarginFilters: class
  AccountMarginFilters.account: value
  AccountMarginFilters.category: value
  AccountMarginFilters.clearing_member: value
  AccountMarginFilters.member: value
  MemberMarginFilters: class
  MemberMarginFilters.category: value
  MemberMarginFilters.member: value
  MemberMarginFilters.type: value
margin.holdings:
  AWAITED_DELIVERIES: value
  Holdings: (accounts, instruments, lots, awaiting)
  Holdings.accounts: value
  Holdings.awaiting: value
  Holdings.instruments: value
  Holdings.lots: value
  Holdings.plus: (changes)
  awaiting_delivery: (day)
  current_holdings: (account_ids=...)
  settled_holdings: (day, account_ids=...)
margin.initial:
  Margins: (parameters, accounts, net_lots, gross_lots, awaiting_lots, offset_lots, exact)
  Margins.accounts: value
  Margins.awaiting_lots: value
  Margins.cents: (row)
  Margins.column_of: (account_id)
  Margins.exact: value
  Margins.gross_lots: value
  Margins.lacking_rates: value
  Margins.net_lots: value
  Margins.offset_lots: value
  Margins.parameters: value
  Margins.total_usd_cents: value
  Margins.usd_cents: value
  Margins.usd_cents_of: (account_id)
  initial_margin: (parameters, accounts, instruments, lots, awaiting=..., *, needs_rates=...)
margin.live: {}
margin.live.adjustments:
  Amount: value
  Amounts: value
  SOURCES: value
  Source: (tables, coming, posted_on)
  Source.coming: value
  Source.posted_on: value
  Source.tables: value
  UsdRate: value
  coming: (day, settled, usd_rate)
  posted_on: (day)
margin.live.alerts:
  ACTOR: value
  CLEARS_BELOW_POINTS: value
  MAY_ACKNOWLEDGE: value
  acknowledge: (*, alert, user, now)
  may_acknowledge: (user, alert)
  review_alerts: (figures)
  worst_open_alerts: (user)
margin.live.api: {}
margin.live.api.alerts:
  Acknowledge: class
  Alerts: class
  Alerts.filterset_class: class
  RiskAlertSerializer: class
  RiskAlertSerializer.acknowledged_at: value
  RiskAlertSerializer.acknowledged_by: value
  RiskAlertSerializer.category: value
  RiskAlertSerializer.cleared_at: value
  RiskAlertSerializer.currency: value
  RiskAlertSerializer.id: value
  RiskAlertSerializer.kind: value
  RiskAlertSerializer.level: value
  RiskAlertSerializer.member: value
  RiskAlertSerializer.raised_at: value
  RiskAlertSerializer.status: value
  RiskAlertSerializer.text: value
margin.live.api.figures:
  AccountBreakdownSerializer: class
  AccountBreakdownSerializer.account: value
  AccountBreakdownSerializer.account_id: value
  AccountBreakdownSerializer.as_of: value
  AccountBreakdownSerializer.category: value
  AccountBreakdownSerializer.currencies: value
  AccountBreakdownSerializer.initial_margin_usd: value
  AccountBreakdownSerializer.instruments: value
  AccountBreakdownSerializer.member: value
  AccountBreakdownSerializer.products: value
  AccountBreakdownSerializer.variation_usd: value
  AccountRisk: class
  AccountRiskSerializer: class
  AccountRiskSerializer.account: value
  AccountRiskSerializer.account_id: value
  AccountRiskSerializer.category: value
  AccountRiskSerializer.initial_margin_usd: value
  AccountRiskSerializer.member: value
  AccountRiskSerializer.variation_usd: value
  CurrencyVariationSerializer: class
  CurrencyVariationSerializer.currency: value
  CurrencyVariationSerializer.rate: value
  CurrencyVariationSerializer.variation: value
  CurrencyVariationSerializer.variation_usd: value
  HolderSerializer: class
  HolderSerializer.account: value
  HolderSerializer.account_id: value
  HolderSerializer.category: value
  HolderSerializer.figures: value
  HolderSerializer.member: value
  Holders: class
  HoldersSerializer: class
  HoldersSerializer.as_of: value
  HoldersSerializer.holders: value
  HoldingRisk: class
  InstrumentVariationSerializer: class
  InstrumentVariationSerializer.awaiting_lots: value
  InstrumentVariationSerializer.currency: value
  InstrumentVariationSerializer.instrument: value
  InstrumentVariationSerializer.long_lots: value
  InstrumentVariationSerializer.price: value
  InstrumentVariationSerializer.price_basis: value
  InstrumentVariationSerializer.short_lots: value
  InstrumentVariationSerializer.traded_at: value
  InstrumentVariationSerializer.variation: value
  InstrumentVariationSerializer.variation_usd: value
  LiveRateSerializer: class
  LiveRateSerializer.age_seconds: value
  LiveRateSerializer.as_of: value
  LiveRateSerializer.currency: value
  LiveRateSerializer.usd_rate: value
  LiveWorkingsSerializer: class
  LiveWorkingsSerializer.account: value
  LiveWorkingsSerializer.account_id: value
  LiveWorkingsSerializer.as_of: value
  LiveWorkingsSerializer.category: value
  LiveWorkingsSerializer.figures: value
  LiveWorkingsSerializer.lines: value
  LiveWorkingsSerializer.member: value
  LiveWorkingsSerializer.rate: value
  MemberHistory: class
  MemberRisk: class
  MemberRiskSerializer: class
  MemberRiskSerializer.accounts: value
  MemberRiskSerializer.currencies: value
  MemberRiskSerializer.instruments: value
  MemberRiskSerializer.overview: value
  PoolRiskSerializer: class
  PoolRiskSerializer.adjustments_usd: value
  PoolRiskSerializer.category: value
  PoolRiskSerializer.collateral_usd: value
  PoolRiskSerializer.headroom_usd: value
  PoolRiskSerializer.initial_margin_usd: value
  PoolRiskSerializer.level: value
  PoolRiskSerializer.member: value
  PoolRiskSerializer.requirement_usd: value
  PoolRiskSerializer.unpaid_usd: value
  PoolRiskSerializer.utilisation_percent: value
  PoolRiskSerializer.variation_usd: value
  RiskOverview: class
  RiskOverviewSerializer: class
  RiskOverviewSerializer.as_of: value
  RiskOverviewSerializer.clearing_members: value
  RiskOverviewSerializer.day: value
  RiskOverviewSerializer.is_watched: value
  RiskOverviewSerializer.rates: value
  RiskOverviewSerializer.trading_members: value
  RiskSampleSerializer: class
  RiskSampleSerializer.at: value
  RiskSampleSerializer.category: value
  RiskSampleSerializer.requirement_usd: value
  RiskSampleSerializer.utilisation_percent: value
  RiskSampleSerializer.variation_usd: value
  TraderRiskSerializer: class
  TraderRiskSerializer.adjustments_usd: value
  TraderRiskSerializer.headroom_usd: value
  TraderRiskSerializer.initial_margin_usd: value
  TraderRiskSerializer.level: value
  TraderRiskSerializer.limit_usd: value
  TraderRiskSerializer.member: value
  TraderRiskSerializer.requirement_usd: value
  TraderRiskSerializer.restriction: value
  TraderRiskSerializer.unpaid_usd: value
  TraderRiskSerializer.utilisation_percent: value
  TraderRiskSerializer.variation_usd: value
  VariationLineSerializer: class
  VariationLineSerializer.cause: value
  VariationLineSerializer.gain: value
  VariationLineSerializer.lots: value
  VariationLineSerializer.price: value
margin.live.api.limits:
  Limits: class
  MarginLimitSerializer: class
  MarginLimitSerializer.amount_usd: value
  MarginLimitSerializer.entered_at: value
  MarginLimitSerializer.entered_by: value
  MarginLimitSerializer.member: value
  MarginLimitSerializer.reason: value
  MemberStopSerializer: class
  MemberStopSerializer.entered_at: value
  MemberStopSerializer.entered_by: value
  MemberStopSerializer.is_stopped: value
  MemberStopSerializer.member: value
  MemberStopSerializer.reason: value
  OfClearedMember: class
  OfClearedMember.member: ()
  SetLimit: class
  Stops: class
margin.live.api.urls:
  urlpatterns: value
margin.live.apps:
  LiveConfig: class
  LiveConfig.name: value
margin.live.arrears:
  Arrears: ()
  Arrears.read: (owners)
margin.live.book:
  Book: (rows)
  Book.accounts: value
  Book.by_instrument: ()
  Book.instruments: value
  Book.of: (*parts)
  Book.plus: (more)
  Book.rows: value
  Rows: (keys, lots, cost_ticks, awaiting)
  Rows.at_prices: (keys, lots, price_ticks)
  Rows.awaiting: value
  Rows.cost_ticks: value
  Rows.keys: value
  Rows.lots: value
  read_awaiting: (day, accounts)
  read_carried: (day, prices, accounts)
  read_movements: (day, accounts, *, after_id=..., through_id)
margin.live.breakdown:
  AccountBreakdown: (overview, account, initial_margin, variation_usd, currencies, instruments, products)
  AccountBreakdown.account: value
  AccountBreakdown.currencies: value
  AccountBreakdown.initial_margin: value
  AccountBreakdown.instruments: value
  AccountBreakdown.overview: value
  AccountBreakdown.products: value
  AccountBreakdown.variation_usd: value
  AccountFigures: (account, initial_margin, variation_usd)
  AccountFigures.account: value
  AccountFigures.initial_margin: value
  AccountFigures.variation_usd: value
  Breakdown: (member, user, *, now)
  Breakdown.accounts: value
  Breakdown.currencies: value
  Breakdown.currencies_of: (instruments)
  Breakdown.follower: value
  Breakdown.holders_of: (instrument)
  Breakdown.instruments: value
  Breakdown.of_account: (account)
  Breakdown.overview: value
  Breakdown.standings: value
  CurrencyFigures: (currency, variation, variation_usd, rate)
  CurrencyFigures.currency: value
  CurrencyFigures.rate: value
  CurrencyFigures.variation: value
  CurrencyFigures.variation_usd: value
  InstrumentFigures: (instrument, long_lots, short_lots, awaiting_lots, mark, variation, variation_usd)
  InstrumentFigures.awaiting_lots: value
  InstrumentFigures.currency: value
  InstrumentFigures.instrument: value
  InstrumentFigures.long_lots: value
  InstrumentFigures.mark: value
  InstrumentFigures.net_lots: value
  InstrumentFigures.price: value
  InstrumentFigures.price_basis: value
  InstrumentFigures.short_lots: value
  InstrumentFigures.traded_at: value
  InstrumentFigures.variation: value
  InstrumentFigures.variation_usd: value
margin.live.figures:
  Figures: (as_of, day, version, usages, rates)
  Figures.as_of: value
  Figures.day: value
  Figures.lacking_rates: value
  Figures.rates: value
  Figures.usages: value
  Figures.version: value
  LIFETIME: value
  publish: (figures, *, now)
  published: ()
  withdraw: ()
margin.live.filters:
  AlertFilters: class
  AlertFilters.having: (alerts, name, status)
  AlertFilters.kind: value
  AlertFilters.member: value
  AlertFilters.status: value
  MemberFilters: class
  MemberFilters.member: value
margin.live.follower:
  Follower: (member_ids=..., *, now)
  Follower.book: value
  Follower.capacities: value
  Follower.catch_up: (now)
  Follower.figures: value
  Follower.marks: value
  Follower.owners: value
  Follower.parameters: value
  Follower.previous_prices: value
  Follower.usages_after: (more)
  Follower.valuation: value
margin.live.headroom:
  check_moves: (moves, now)
margin.live.limits:
  is_stopped: (member)
  members_cleared_for: (user)
  set_limit: (*, member, amount_usd, reason=..., user, now)
  set_stopped: (*, member, stopped, reason, user, now)
margin.live.management: {}
margin.live.management.commands: {}
margin.live.management.commands.risk_worker:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
margin.live.marks:
  Mark: (price_ticks, traded_at=...)
  Mark.price_ticks: value
  Mark.traded_at: value
  read_marks: (day, instrument_ids, previous)
  settlement_prices: (day)
margin.live.models:
  Alert: class
  Alert.acknowledged_at: value
  Alert.acknowledged_by: value
  Alert.category: value
  Alert.cleared_at: value
  Alert.currency: value
  Alert.due_at: value
  Alert.kind: value
  Alert.level: value
  Alert.member: value
  Alert.objects: value
  Alert.path: value
  Alert.raised_at: value
  Alert.status: value
  Alert.text: value
  AlertKind: class
  AlertKind.COLLATERAL: value
  AlertKind.LIMIT: value
  AlertKind.RATE: value
  AlertQuerySet: class
  AlertQuerySet.at_limit: ()
  AlertQuerySet.open: ()
  AlertQuerySet.visible_to: (user)
  Decisions: class
  Decisions.current: ()
  Decisions.visible_to: (user)
  FULL: value
  LEVELS: value
  MarginLimit: class
  MarginLimit.amount_usd: value
  MarginLimit.entered_at: value
  MarginLimit.entered_by: value
  MarginLimit.member: value
  MarginLimit.objects: value
  MarginLimit.reason: value
  OfMembers: class
  OfMembers.visible_to: (user)
  Sample: class
  Sample.at: value
  Sample.category: value
  Sample.day: value
  Sample.id: value
  Sample.member: value
  Sample.objects: value
  Sample.percent: value
  Sample.requirement_usd: value
  Sample.variation_usd: value
  Stop: class
  Stop.entered_at: value
  Stop.entered_by: value
  Stop.is_stopped: value
  Stop.member: value
  Stop.objects: value
  Stop.reason: value
margin.live.owners:
  Owners: (member_ids)
  Owners.accounts: value
  Owners.clearer_of: value
  Owners.clearers: value
  Owners.groups_of: (accounts)
  Owners.knows: (accounts)
  member_and_category: (group)
margin.live.rate_updates:
  DUE_BEFORE_THE_CLOSE: value
  GRACE: value
  missed_updates: (rates, *, day, now)
  updates_due: (day)
margin.live.reading:
  Overview: (figures, is_watched, trading_members, pools)
  Overview.figures: value
  Overview.is_watched: value
  Overview.pools: value
  Overview.rates: value
  Overview.trading_members: value
  Rate: (currency, usd_rate, as_of, age)
  Rate.age: value
  Rate.age_seconds: value
  Rate.as_of: value
  Rate.currency: value
  Rate.usd_rate: value
  Standing: (member, usage, restriction=...)
  Standing.member: value
  Standing.restriction: value
  Standing.usage: value
  accounts_in_sight: (user)
  live_requirements: (now)
  members_in_sight: (user)
  overview_of: (figures, user, *, is_watched)
  read_overview: (user, *, now)
margin.live.samples:
  EVERY: value
  Sampler: ()
  Sampler.offer: (figures, urgent=...)
margin.live.templatetags: {}
margin.live.templatetags.risk:
  age: (span)
  bar_width: (usage)
  may_acknowledge: (user, alert)
  register: value
  tone: (level)
margin.live.usage:
  Capacities: (limits, covers, unpaid, arrears, adjustments)
  Capacities.adjustments: value
  Capacities.arrears: value
  Capacities.covers: value
  Capacities.limits: value
  Capacities.unpaid: value
  Usage: (member_id, category, initial_margin=..., variation=..., unpaid=..., capacity=..., adjustments=...)
  Usage.adjustments: value
  Usage.capacity: value
  Usage.category: value
  Usage.headroom: value
  Usage.initial_margin: value
  Usage.key: value
  Usage.level: value
  Usage.loss: value
  Usage.member_id: value
  Usage.percent: value
  Usage.reaches: (percent)
  Usage.requirement: value
  Usage.unpaid: value
  Usage.variation: value
  usages_of: (exposures, owners, capacities)
margin.live.valuation:
  Exposure: (margin_cents=..., variation_cents=...)
  Exposure.margin_cents: value
  Exposure.variation_cents: value
  Gains: (product, rows, ticks, usd_cents)
  Gains.product: value
  Gains.rows: value
  Gains.ticks: value
  Gains.usd_cents: value
  Valuation: (book, marks, gains, margins, variation_cents, exposures)
  Valuation.book: value
  Valuation.exposures: value
  Valuation.gains: value
  Valuation.margins: value
  Valuation.marks: value
  Valuation.variation_cents: value
  revalue: (book, marks, parameters, owners)
margin.live.versions:
  Version: (day, settled, movement_id, deliveries, owners, parameters, capacities, adjustments)
  Version.adjustments: value
  Version.capacities: value
  Version.day: value
  Version.deliveries: value
  Version.movement_id: value
  Version.of_positions: value
  Version.owners: value
  Version.parameters: value
  Version.settled: value
  one_snapshot: ()
  read_version: (now)
margin.live.web: {}
margin.live.web.alerts:
  AcknowledgePage: class
  AcknowledgePage.alert: value
  AcknowledgePage.get_lead: ()
  AlertTable: class
  AlertTable.acknowledged_by: value
  AlertTable.cleared_at: value
  AlertTable.level: value
  AlertTable.ordering: (sort)
  AlertTable.raised_at: value
  AlertTable.sheet: (name, rows)
  AlertTable.status: value
  AlertTable.subject: value
  AlertTable.text: value
  AlertsPage: class
margin.live.web.charts:
  MOST_LINES: value
  charts_of: (standings, figures)
margin.live.web.figures:
  ALERTS_SHOWN: value
  AccountPage: class
  AccountPage.account: value
  HoldersPage: class
  HoldersPage.instrument: value
  HoldingPage: class
  HoldingPage.instrument: value
  LivePage: class
  LivePage.get_lead: ()
  LivePage.paged: (rows)
  LivePage.trail: ()
  MemberPage: class
  MemberPage.member: value
  OverviewPage: class
  OverviewPage.tab: value
margin.live.web.limits:
  ClearedMemberForm: class
  ClearedMemberForm.member: value
  LimitForm: class
  LimitForm.amount_usd: value
  LimitForm.reason: value
  LimitTable: class
  LimitTable.at: value
  LimitTable.by: value
  LimitTable.limit_usd: value
  LimitTable.member: value
  LimitTable.ordering: (sort)
  LimitTable.reason: value
  LimitTable.sheet: (name, rows)
  LimitsPage: class
  RiskList: class
  RiskList.tab: value
  SetLimitPage: class
  SetLimitPage.get_lead: ()
  StopTable: class
  StopTable.action: value
  StopTable.at: value
  StopTable.by: value
  StopTable.member: value
  StopTable.ordering: (sort)
  StopTable.reason: value
  StopTable.sheet: (name, rows)
  StopsPage: class
margin.live.web.urls:
  urlpatterns: value
margin.live.worker:
  COMPONENT: value
  LOOK_EVERY: value
  RECONNECT_SECONDS: value
  RENEW_EVERY: value
  STANDBY_SECONDS: value
  run: (stop, *, now=...)
margin.live.workings:
  CARRIED: value
  Line: (cause, lots, price, gain)
  Line.cause: value
  Line.gain: value
  Line.lots: value
  Line.price: value
  Workings: (overview, account, figures, rate, lines)
  Workings.account: value
  Workings.figures: value
  Workings.lines: value
  Workings.overview: value
  Workings.rate: value
  workings_of: (account, instrument, user, *, now)
margin.models:
  AccountMargin: class
  AccountMargin.account: value
  AccountMargin.amount_usd: value
  AccountMargin.day: value
  AccountMargin.objects: value
  AccountMargin.usd_cents: value
  CreditChange: class
  CreditChange.effective_from: value
  CreditChange.entered_at: value
  CreditChange.entered_by: value
  CreditChange.first: value
  CreditChange.percent: value
  CreditChange.second: value
  DefaultFund: class
  DefaultFund.amount_usd: value
  DefaultFund.effective_from: value
  DefaultFund.entered_at: value
  DefaultFund.entered_by: value
  Delivery: class
  Delivery.account: value
  Delivery.day: value
  Delivery.instrument: value
  Delivery.lots: value
  Delivery.objects: value
  DeliveryDone: class
  DeliveryDone.day: value
  DeliveryDone.delivery: value
  DeliveryDone.entered_at: value
  DeliveryDone.entered_by: value
  DeliveryDone.reference: value
  MarginRate: class
  MarginRate.as_of: value
  MarginRate.currency: value
  MarginRate.day: value
  MarginRate.usd_rate: value
  MemberMargin: class
  MemberMargin.amount_usd: value
  MemberMargin.category: value
  MemberMargin.day: value
  MemberMargin.member: value
  MemberMargin.objects: value
  MemberMarginQuerySet: class
  MemberMarginQuerySet.of_clearers: ()
  MemberMarginQuerySet.of_traders: ()
  MemberMarginQuerySet.visible_to: (user)
  OfAccounts: class
  OfAccounts.visible_to: (user)
  ParameterChange: class
  ParameterChange.effective_from: value
  ParameterChange.entered_at: value
  ParameterChange.entered_by: value
  ParameterChange.product: value
  ParameterChange.values: value
  PoolPosition: class
  PoolPosition.category: value
  PoolPosition.clearing_member: value
  PoolPosition.day: value
  PoolPosition.instrument: value
  PoolPosition.lots: value
  PriceHistory: class
  PriceHistory.contracts: value
  PriceHistory.days: value
  PriceHistory.entered_at: value
  PriceHistory.entered_by: value
  PriceHistory.price_ticks: value
  PriceHistory.product: value
  PriceHistory.source: value
  ProductMargin: class
  ProductMargin.account: value
  ProductMargin.cents: value
  ProductMargin.day: value
  ProductMargin.objects: value
  ProductMargin.product: value
  ProductMargin.usd_cents: value
  StressScenario: class
  StressScenario.entered_at: value
  StressScenario.entered_by: value
  StressScenario.name: value
  StressScenario.prices: value
  StressScenario.rates: value
margin.nightly:
  AFTER_MARGIN: value
  AfterMargin: (*args, **kwargs)
  DayMargin: (day, spots, pools, *, needs_rates)
  DayMargin.add: (accounts, instruments, lots)
  DayMargin.finish: ()
margin.parameter_history:
  Change: (entered_at, entered_by, effective_from, subject, parameter, value)
  Change.effective_from: value
  Change.entered_at: value
  Change.entered_by: value
  Change.parameter: value
  Change.subject: value
  Change.value: value
  all_changes: ()
margin.parameters:
  Charges: (denominator, net, spread, extra, delivery, credits)
  Charges.credits: value
  Charges.delivery: value
  Charges.denominator: value
  Charges.extra: value
  Charges.net: value
  Charges.spread: value
  Credit: (first, second, percent)
  Credit.first: value
  Credit.percent: value
  Credit.second: value
  DEFAULT_CREDITS: value
  PARAMETERS: value
  Parameters: (day, products, credits, spots, product_of_instrument)
  Parameters.charges: value
  Parameters.credits: value
  Parameters.current: (now)
  Parameters.knows: (instrument_id)
  Parameters.on: (day, spots)
  Parameters.row_of_symbol: value
  Parameters.rows_of: (instrument_ids)
  Parameters.settled: (day)
  Parameters.usd_rate: (currency)
  ProductParameters: (product, rate, spread_benefit=..., extra_margin=..., delivery_multiple=...)
  ProductParameters.charge_per_spread: value
  ProductParameters.delivery_multiple: value
  ProductParameters.delivery_per_lot: value
  ProductParameters.extra_margin: value
  ProductParameters.fold: (product, changes, day)
  ProductParameters.product: value
  ProductParameters.rate: value
  ProductParameters.scan_per_lot: value
  ProductParameters.spread_benefit: value
  Spot: (usd_rate, as_of)
  Spot.as_of: value
  Spot.usd_rate: value
  credits_on: (day)
  latest_spots: (now)
margin.parts:
  CreditEarned: (against, percent, lots, amount)
  CreditEarned.against: value
  CreditEarned.amount: value
  CreditEarned.lots: value
  CreditEarned.percent: value
  ProductParts: (parameters, long_lots, short_lots, awaiting_lots, credits, spot, amount_usd)
  ProductParts.amount: value
  ProductParts.amount_usd: value
  ProductParts.awaiting_lots: value
  ProductParts.credit: value
  ProductParts.credits: value
  ProductParts.delivery: value
  ProductParts.extra: value
  ProductParts.gross_lots: value
  ProductParts.long_lots: value
  ProductParts.net_lots: value
  ProductParts.parameters: value
  ProductParts.product: value
  ProductParts.scan_risk: value
  ProductParts.scenarios: value
  ProductParts.short_lots: value
  ProductParts.spot: value
  ProductParts.spread_charge: value
  ProductParts.spreads: value
  ProductParts.usd_rate: value
  ScenarioLoss: (number, scenario, loss, is_worst)
  ScenarioLoss.is_worst: value
  ScenarioLoss.loss: value
  ScenarioLoss.number: value
  ScenarioLoss.scenario: value
  parts_of: (margins, account_id)
  total_usd: (products)
margin.pools:
  Pools: ()
  Pools.hold: (accounts, instruments, lots)
  Pools.positions: ()
  Pools.sums: (accounts, *columns)
margin.scenarios:
  EXTREME_COVER: value
  EXTREME_MOVE: value
  SCENARIOS: value
  Scenario: (move, volatility, cover=...)
  Scenario.cover: value
  Scenario.cover_percent: value
  Scenario.loss: value
  Scenario.move: value
  Scenario.volatility: value
  WORST_LOSS: value
margin.span_file:
  Node: value
  ORGANISATION: value
  span_download: (day)
  span_file: (day)
margin.uploads:
  MOST_MIB: value
  on_disk: (upload)
margin.variation:
  CROSS_RATE_PLACES: value
  cents_per_tick: (product, usd_rate)
  cross_rate: (*, inr_per_unit, inr_per_usd)
margin.web: {}
margin.web.backtests:
  BacktestPage: class
  BacktestsPage: class
  BreachTable: class
  BreachTable.contract: value
  BreachTable.day: value
  BreachTable.excess: value
  BreachTable.gain: value
  BreachTable.note: value
  BreachTable.ordering: (sort)
  BreachTable.previous_price: value
  BreachTable.price: value
  BreachTable.rate: value
  BreachTable.sheet: (name, rows)
  BreachTable.side: value
  ChoicesForm: class
  ChoicesForm.first_day: value
  ChoicesForm.last_day: value
  ChoicesForm.rate: value
  ChoicesForm.source: value
  UploadForm: class
  UploadForm.date_order: value
  UploadForm.file: value
  UploadPage: class
margin.web.fields:
  PastDayField: class
margin.web.pages:
  MarginPage: class
  MarginPage.offers_what_if: ()
margin.web.parameters:
  ChangePage: class
  ChangePage.product: value
  ChangeTable: class
  ChangeTable.effective_from: value
  ChangeTable.entered_at: value
  ChangeTable.entered_by: value
  ChangeTable.ordering: (sort)
  ChangeTable.parameter: value
  ChangeTable.sheet: (name, rows)
  ChangeTable.subject: value
  ChangeTable.value: value
  CreditForm: class
  CreditForm.effective_from: value
  CreditForm.first: value
  CreditForm.percent: value
  CreditForm.second: value
  CreditPage: class
  DayForm: class
  DayForm.day: value
  ParametersPage: class
margin.web.settled:
  AccountTable: class
  AccountTable.account: value
  AccountTable.account_name: value
  AccountTable.amount_usd: value
  AccountTable.category: value
  AccountTable.clearing_member: value
  AccountTable.member: value
  AccountTable.ordering: (sort)
  AccountTable.sheet: (name, rows)
  AccountsPage: class
  MemberTable: class
  MemberTable.amount_usd: value
  MemberTable.category: value
  MemberTable.member: value
  MemberTable.name: value
  MemberTable.ordering: (sort)
  MemberTable.sheet: (name, rows)
  MemberTable.type: value
  MembersPage: class
  PartsPage: class
  PartsPage.workings: value
  SpanFile: class
margin.web.stress:
  DefaultFundForm: class
  DefaultFundForm.amount_usd: value
  DefaultFundForm.effective_from: value
  DefaultFundPage: class
  HistoricalForm: class
  HistoricalForm.first_day: value
  HistoricalForm.last_day: value
  HistoricalForm.name: value
  HistoricalPage: class
  NameForm: class
  NameForm.name: value
  RemoveForm: class
  RemoveForm.name: value
  RemovePage: class
  ScenarioPage: class
  StressPage: class
  StressPage.test: value
margin.web.urls:
  urlpatterns: value
margin.web.what_if:
  LineForm: (*args, **kwargs)
  LineForm.account: value
  LineForm.instrument: value
  LineForm.member: value
  LineForm.quantity: value
  LineForm.to_account: value
  LineForm.to_member: value
  MOST_TYPED: value
  SPARE_LINES: value
  WhatIfPage: class
  WhatIfPage.most_with_workings: value
  WhatIfPage.post: (request, *args, **kwargs)
margin.what_if:
  COLUMNS: value
  Line: (member, account, instrument, quantity, to_member=..., to_account=...)
  Line.account: value
  Line.instrument: value
  Line.member: value
  Line.quantity: value
  Line.to_account: value
  Line.to_member: value
  MAY_ASK: value
  MOST_LINES: value
  MOST_LOTS: value
  Outcome: (account, before_usd, products)
  Outcome.account: value
  Outcome.after_usd: value
  Outcome.before_usd: value
  Outcome.change_usd: value
  Outcome.products: value
  tradable: (day)
  what_if: (*, lines, user, now)
  what_if_file: (*, path, user, now)
margin.workings:
  Workings: (stored, products)
  Workings.agrees: value
  Workings.amount_usd: value
  Workings.products: value
  Workings.stored: value
  account_margins: (user, day)
  lacking_rates: (user, day)
  workings_of: (user, day, account_id)
matching: {}
matching.api: {}
matching.api.commands:
  Command: class
  CommandSerializer: class
  CommandSerializer.client_order_id: value
matching.api.control:
  AnnouncementSerializer: class
  AnnouncementSerializer.text: value
  BandWideningSerializer: class
  BandWideningSerializer.extra_dynamic: value
  BandWideningSerializer.extra_static: value
  BandWideningSerializer.instrument: value
  BandWideningSerializer.reason: value
  HaltOrResumeSerializer: class
  HaltOrResumeSerializer.reason: value
  HaltOrResumeSerializer.subject: value
  HaltSerializer: class
  HaltSerializer.entered_at: value
  HaltSerializer.get_subject: (halt)
  HaltSerializer.reason: value
  HaltSerializer.subject: value
  Halts: class
  Resume: class
  SpreadConventionSerializer: class
  SpreadConventionSerializer.buys_far: value
  SpreadConventionSerializer.flat_band: value
  SpreadConventionSerializer.product: value
  SpreadConventions: class
  Widenings: class
matching.api.fields:
  AfterFilter: class
  AfterFilter.after: value
  SideField: (**kwargs)
  lots_field: (**kwargs)
  optional_price: (**kwargs)
matching.api.limits:
  AppliedLimitSerializer: class
  AppliedLimitSerializer.name: value
  AppliedLimitSerializer.set_at: value
  AppliedLimitSerializer.value: value
  Limits: class
  Limits.filterset_class: class
  ProtectionLimitsSerializer: class
  ProtectionLimitsSerializer.better_basis_points: value
  ProtectionLimitsSerializer.level: value
  ProtectionLimitsSerializer.net_lots: value
  ProtectionLimitsSerializer.net_usd: value
  ProtectionLimitsSerializer.open_lots: value
  ProtectionLimitsSerializer.open_usd: value
  ProtectionLimitsSerializer.order_lots: value
  ProtectionLimitsSerializer.order_usd: value
  ProtectionLimitsSerializer.owner: value
  ProtectionLimitsSerializer.product: value
  ProtectionLimitsSerializer.worse_basis_points: value
  SelfTrade: class
  SelfTrade.member: ()
  SelfTradeSerializer: class
  SelfTradeSerializer.prevents: value
  StrictestLimits: class
  StrictestLimitsSerializer: class
  StrictestLimitsSerializer.limits: value
matching.api.market:
  Depth: class
  DepthSerializer: class
  DepthSerializer.average: value
  DepthSerializer.band_high: value
  DepthSerializer.band_low: value
  DepthSerializer.bid: value
  DepthSerializer.bids: value
  DepthSerializer.change: value
  DepthSerializer.get_is_live: (quote)
  DepthSerializer.high: value
  DepthSerializer.instrument: value
  DepthSerializer.is_live: value
  DepthSerializer.last: value
  DepthSerializer.last_quantity: value
  DepthSerializer.low: value
  DepthSerializer.offer: value
  DepthSerializer.offers: value
  DepthSerializer.open: value
  DepthSerializer.open_interest: value
  DepthSerializer.previous: value
  DepthSerializer.state: value
  DepthSerializer.volume: value
  MarketStatus: class
  MarketStatusSerializer: class
  MarketStatusSerializer.day: value
  MarketStatusSerializer.is_live: value
  MarketStatusSerializer.state: value
  MarketStatusSerializer.time: value
  MarketWatch: class
  MarketWatch.filterset_class: class
  MarketWatchSerializer: class
  MarketWatchSerializer.average: value
  MarketWatchSerializer.band_high: value
  MarketWatchSerializer.band_low: value
  MarketWatchSerializer.bid: value
  MarketWatchSerializer.change: value
  MarketWatchSerializer.get_is_live: (quote)
  MarketWatchSerializer.high: value
  MarketWatchSerializer.instrument: value
  MarketWatchSerializer.is_live: value
  MarketWatchSerializer.last: value
  MarketWatchSerializer.last_quantity: value
  MarketWatchSerializer.low: value
  MarketWatchSerializer.offer: value
  MarketWatchSerializer.open: value
  MarketWatchSerializer.open_interest: value
  MarketWatchSerializer.previous: value
  MarketWatchSerializer.state: value
  MarketWatchSerializer.volume: value
  PriceLevelSerializer: class
  PriceLevelSerializer.implied_quantity: value
  PriceLevelSerializer.price: value
  PriceLevelSerializer.quantity: value
  PriceLineSerializer: class
  PriceLineSerializer.average: value
  PriceLineSerializer.change: value
  PriceLineSerializer.high: value
  PriceLineSerializer.instrument: value
  PriceLineSerializer.last: value
  PriceLineSerializer.low: value
  PriceLineSerializer.open: value
  PriceLineSerializer.open_interest: value
  PriceLineSerializer.previous: value
  PriceLineSerializer.settlement: value
  PriceLineSerializer.trades: value
  PriceLineSerializer.volume: value
  PriceList: class
  PriceList.day: value
  PriceList.filterset_class: class
  PricePointSerializer: class
  PricePointSerializer.at: value
  PricePointSerializer.price: value
  TradedPrices: class
  TradedPricesSerializer: class
  TradedPricesSerializer.points: value
  WatchList: class
  WatchListSerializer: class
  WatchListSerializer.instruments: value
matching.api.messages:
  BroadcastSerializer: class
  BroadcastSerializer.at: value
  BroadcastSerializer.id: value
  BroadcastSerializer.text: value
  Broadcasts: class
  Broadcasts.filterset_class: class
  QuoteRequestSerializer: class
  QuoteRequestSerializer.at: value
  QuoteRequestSerializer.id: value
  QuoteRequestSerializer.instrument: value
  QuoteRequestSerializer.price: value
  QuoteRequestSerializer.quantity: value
  QuoteRequestSerializer.side: value
  QuoteRequests: class
  QuoteRequests.filterset_class: class
matching.api.orders:
  AmendOrder: class
  AmendmentSerializer: class
  AmendmentSerializer.client_order_id: value
  AmendmentSerializer.price: value
  AmendmentSerializer.quantity: value
  AmendmentSerializer.trigger: value
  CancelAll: class
  CancelAllReceiptSerializer: class
  CancelAllReceiptSerializer.cancelled: value
  CancelAllReceiptSerializer.client_order_id: value
  CancelAllReceiptSerializer.is_repeat: value
  CancelAllSerializer: class
  CancelAllSerializer.account: value
  CancelAllSerializer.client_order_id: value
  CancelAllSerializer.instrument: value
  CancelAllSerializer.member: value
  CancelAllSerializer.trader: value
  CancelOrder: class
  EventsOfOrder: class
  NewOrderSerializer: class
  NewOrderSerializer.account: value
  NewOrderSerializer.client_order_id: value
  NewOrderSerializer.display_quantity: value
  NewOrderSerializer.expires_at: value
  NewOrderSerializer.expires_on: value
  NewOrderSerializer.instrument: value
  NewOrderSerializer.order_type: value
  NewOrderSerializer.price: value
  NewOrderSerializer.quantity: value
  NewOrderSerializer.side: value
  NewOrderSerializer.trader: value
  NewOrderSerializer.trigger: value
  NewOrderSerializer.validity: value
  OneOrder: class
  OrderEventSerializer: class
  OrderEventSerializer.at: value
  OrderEventSerializer.average_price: value
  OrderEventSerializer.client_order_id: value
  OrderEventSerializer.event: value
  OrderEventSerializer.filled_quantity: value
  OrderEventSerializer.id: value
  OrderEventSerializer.open_quantity: value
  OrderEventSerializer.order_id: value
  OrderEventSerializer.price: value
  OrderEventSerializer.quantity: value
  OrderEventSerializer.reason: value
  OrderEventSerializer.reason_text: value
  OrderEventSerializer.status: value
  OrderEventSerializer.trade_id: value
  OrderEventSerializer.trade_instrument: value
  OrderEventSerializer.trade_price: value
  OrderEvents: class
  OrderEvents.filterset_class: class
  OrderReceiptSerializer: class
  OrderReceiptSerializer.client_order_id: value
  OrderReceiptSerializer.is_repeat: value
  OrderReceiptSerializer.order: value
  OrderSerializer: class
  OrderSerializer.account: value
  OrderSerializer.average_price: value
  OrderSerializer.changed_at: value
  OrderSerializer.client_order_id: value
  OrderSerializer.day: value
  OrderSerializer.display_quantity: value
  OrderSerializer.entered_at: value
  OrderSerializer.entered_by: value
  OrderSerializer.expires_at: value
  OrderSerializer.expires_on: value
  OrderSerializer.filled_quantity: value
  OrderSerializer.id: value
  OrderSerializer.instrument: value
  OrderSerializer.member: value
  OrderSerializer.open_quantity: value
  OrderSerializer.order_type: value
  OrderSerializer.price: value
  OrderSerializer.quantity: value
  OrderSerializer.reason: value
  OrderSerializer.reason_text: value
  OrderSerializer.side: value
  OrderSerializer.status: value
  OrderSerializer.trader: value
  OrderSerializer.trigger: value
  OrderSerializer.validity: value
  Orders: class
  Orders.filterset_class: class
matching.api.trades:
  FillSerializer: class
  FillSerializer.account: value
  FillSerializer.bust: value
  FillSerializer.day: value
  FillSerializer.executed_at: value
  FillSerializer.id: value
  FillSerializer.instrument: value
  FillSerializer.is_aggressor: value
  FillSerializer.member: value
  FillSerializer.order_id: value
  FillSerializer.price: value
  FillSerializer.quantity: value
  FillSerializer.side: value
  FillSerializer.spread: value
  FillSerializer.spread_price: value
  FillSerializer.trade_id: value
  FillSerializer.trader: value
  FlaggedTradeSerializer: class
  FlaggedTradeSerializer.account: value
  FlaggedTradeSerializer.day: value
  FlaggedTradeSerializer.executed_at: value
  FlaggedTradeSerializer.id: value
  FlaggedTradeSerializer.instrument: value
  FlaggedTradeSerializer.level: value
  FlaggedTradeSerializer.limit: value
  FlaggedTradeSerializer.member: value
  FlaggedTradeSerializer.order_id: value
  FlaggedTradeSerializer.price: value
  FlaggedTradeSerializer.quantity: value
  FlaggedTradeSerializer.side: value
  FlaggedTradeSerializer.trade_id: value
  FlaggedTrades: class
  FlaggedTrades.filterset_class: class
  TradeBook: class
  TradeBook.filterset_class: class
matching.api.urls:
  urlpatterns: value
matching.apps:
  MatchingConfig: class
  MatchingConfig.name: value
  orders_still_working: (account)
matching.closing:
  close_market: (day, *, close, stamp)
  cross_on_close: (day, prices, *, close, stamp)
  has_orders_on_close: ()
matching.controls:
  LONGEST_REASON: value
  halt: (*, actor, subject, reason, now)
  resume: (*, actor, subject, reason, now)
  set_spread_convention: (*, actor, product, buys_far, flat_band=..., now)
  widen_band: (*, actor, instrument, extra_static=..., extra_dynamic=..., reason, now)
matching.desk: {}
matching.desk.blotter:
  events_of: (user)
  flags_of: (user)
  latest_trade_ids: (user, day, count)
  orders_of: (user)
  trade_book: (user)
matching.desk.board:
  Quote: (instrument, open_interest, state=..., previous=..., open=..., high=..., low=..., last=..., average=..., band_low=..., band_high=..., last_lots=..., volume=..., bids=..., offers=...)
  Quote.average: value
  Quote.band_high: value
  Quote.band_low: value
  Quote.bid: value
  Quote.bids: value
  Quote.change: value
  Quote.high: value
  Quote.instrument: value
  Quote.last: value
  Quote.last_lots: value
  Quote.low: value
  Quote.offer: value
  Quote.offers: value
  Quote.open: value
  Quote.open_interest: value
  Quote.previous: value
  Quote.state: value
  Quote.state_words: value
  Quote.volume: value
  Rung: (price, lots, implied_lots)
  Rung.implied_lots: value
  Rung.lots: value
  Rung.price: value
  STATE_WORDS: value
  quotes: (user, instruments, day)
matching.desk.control:
  convention_of: (row)
  halt: (*, actor, subject, reason, now)
  halts_in_force: ()
  in_quote_units: (widening)
  resume: (*, actor, subject, reason, now)
  set_spread_convention: (*, actor, product, buys_far, flat_band, now)
  subject_of: (halt)
  widen_band: (*, actor, instrument, extra_static, extra_dynamic, reason, now)
  widenings_on: (day)
matching.desk.filters:
  FillFilters: class
  FillFilters.account: value
  FillFilters.day: value
  FillFilters.instrument: value
  FillFilters.member: value
  FillFilters.side: value
  FillFilters.trade_id: value
  InstrumentFilters: class
  InstrumentFilters.instrument: value
  LimitFilters: class
  LimitFilters.level: value
  LimitFilters.owner: value
  LimitFilters.product: value
  OrderFilters: class
  OrderFilters.account: value
  OrderFilters.client_order_id: value
  OrderFilters.day: value
  OrderFilters.has: (orders, name, status)
  OrderFilters.instrument: value
  OrderFilters.member: value
  OrderFilters.side: value
  OrderFilters.status: value
  OrderFilters.trader: value
  SIDES: value
  TradeBookFilters: class
  TradeBookFilters.account: value
  TradeBookFilters.day: value
  TradeBookFilters.instrument: value
  TradeBookFilters.member: value
  TradeBookFilters.side: value
  TradeBookFilters.trade_id: value
  TradeBookFilters.trader: value
  WORKING: value
matching.desk.interest:
  open_interest: (day)
  volumes: (day)
matching.desk.listed:
  listed: (day)
  listed_instrument: (name, *, field=...)
  names_and_symbols: (day)
  not_listed: (name, field=...)
matching.desk.messages:
  QUOTE_REQUESTS_A_MINUTE: value
  TOO_MANY: value
  announce: (*, actor, text, now)
  broadcast: (*, text, stamp)
  broadcasts_for: (user, now)
  quote_requests_for: (user, watching)
  request_quote: (*, user, instrument, side=..., lots=..., price=..., client_request_id=..., now)
matching.desk.models:
  Broadcast: class
  Broadcast.at: value
  Broadcast.id: value
  Broadcast.objects: value
  Broadcast.sent_by: value
  Broadcast.text: value
  LONGEST_BROADCAST: value
  MessageQuerySet: class
  MessageQuerySet.after: (last_id)
  QuoteRequest: class
  QuoteRequest.at: value
  QuoteRequest.client_request_id: value
  QuoteRequest.day: value
  QuoteRequest.id: value
  QuoteRequest.instrument: value
  QuoteRequest.lots: value
  QuoteRequest.objects: value
  QuoteRequest.price: value
  QuoteRequest.price_ticks: value
  QuoteRequest.side: value
  QuoteRequest.user: value
  WatchList: class
  WatchList.instrument_ids: value
  WatchList.user: value
matching.desk.prices:
  MOST_POINTS: value
  PriceLine: (instrument, open, high, low, last, average, previous, settlement, trades, volume, open_interest)
  PriceLine.average: value
  PriceLine.change: value
  PriceLine.high: value
  PriceLine.instrument: value
  PriceLine.last: value
  PriceLine.low: value
  PriceLine.open: value
  PriceLine.open_interest: value
  PriceLine.previous: value
  PriceLine.settlement: value
  PriceLine.trades: value
  PriceLine.volume: value
  price_lines: (instruments, day)
  price_list: (day)
  traded_prices: (instrument, day)
matching.desk.protection:
  Limit: (name, values, applies, level)
  Limit.applies: value
  Limit.level: value
  Limit.name: value
  Limit.values: value
  chain: (owner)
  find_owner: (user, level, code)
  limits_in_sight: (user)
  own_level: (user)
  owners_in_sight: (user)
  product_named: (symbol, *, field=...)
  strictest: (user, product, owner)
matching.desk.sharing:
  REUSED_FOR: value
  SLOW_SECONDS: value
  shared: (name, work_out)
matching.desk.tickets:
  accounts_matching: (trader, typed)
  cancel_all: (*, actor, member=..., trader=..., account=..., instrument=..., side=..., client_order_id=...)
  place: (*, actor, account, instrument, trader=..., client_order_id=..., **terms)
  trader_named: (actor, code)
matching.desk.watching:
  MOST_WATCHED: value
  WATCHED_AT_FIRST: value
  move: (*, user, name, places)
  set_watch_list: (*, user, names)
  unwatch: (*, user, name)
  watch: (*, user, name)
  watched: (user, day)
matching.engine:
  Band: (lower_ticks, upper_ticks)
  Command: value
  Depth: (bids, asks)
  Engine: ()
  Event: value
  Level: (price_ticks, lots, implied_lots)
  Summary: (instrument, state, reference_ticks, band, open_ticks, high_ticks, low_ticks, last_ticks, last_lots, average_ticks, volume_lots)
  WorkingOrder: (order_id, request, status, price_ticks, trigger_ticks, open_lots, visible_lots, filled_lots, filled_value_ticks, sequence)
  commands: value
  decode_command: (data)
  decode_event: (data)
  encode: (value)
  events: value
  reasons: value
  words: value
matching.engine.admission:
  admit: (desk, side, lots, price_ticks, trigger_ticks, replaced=...)
  check_terms: (market, book, request)
  is_iso_date: (text)
  max_order_lots: (desk)
  uncovers_a_spread: (market, command)
matching.engine.bands:
  band_of: (book)
  enforce_bands: (market, product)
  enforce_spread_bands: (market, product)
  move_band: (market, book, last_ticks)
  priced_band: (book)
  set_band: (book)
matching.engine.books:
  Band: (lower_ticks, upper_ticks)
  Band.lower_ticks: value
  Band.upper_ticks: value
  Book: (name, product, last_trading_day=..., legs=...)
  Book.at_close: value
  Book.best_ticks: (side)
  Book.day_ended: value
  Book.dynamic_ticks: value
  Book.expires_on: ()
  Book.extra_dynamic_ticks: value
  Book.extra_static_ticks: value
  Book.last_trading_day: value
  Book.latest_ticks: ()
  Book.legs: value
  Book.lower_ticks: value
  Book.name: value
  Book.orders: (side)
  Book.outright_sides: (side)
  Book.own_reference_ticks: value
  Book.own_state: value
  Book.product: value
  Book.queue: (order, sequence)
  Book.reference_ticks: value
  Book.refusal: value
  Book.settlement_ticks: value
  Book.sides: value
  Book.state: value
  Book.static_lower_ticks: value
  Book.static_upper_ticks: value
  Book.statistics: value
  Book.stops: value
  Book.upper_ticks: value
  Legs: (near, far)
  Legs.far: value
  Legs.near: value
  Product: (terms)
  Product.books: ()
  Product.buys_near: value
  Product.exposures: value
  Product.has_spread_orders: value
  Product.hold: (books)
  Product.limits: value
  Product.outrights: value
  Product.own_state: value
  Product.spreads: value
  Product.terms: value
  Product.usd_rate: value
  Statistics: (open_ticks=..., high_ticks=..., low_ticks=..., last_ticks=..., last_lots=..., volume_lots=..., priced_lots=..., priced_value_ticks=...)
  Statistics.high_ticks: value
  Statistics.last_lots: value
  Statistics.last_ticks: value
  Statistics.low_ticks: value
  Statistics.open_ticks: value
  Statistics.priced_lots: value
  Statistics.priced_value_ticks: value
  Statistics.record_price: (lots, price_ticks)
  Statistics.volume_lots: value
matching.engine.codec:
  decode_command: (data)
  decode_event: (data)
  encode: (value)
matching.engine.commands:
  Amend: (time_us, order_id, lots=..., price_ticks=..., trigger_ticks=..., client_order_id=..., total_lots=...)
  Amend.client_order_id: value
  Amend.lots: value
  Amend.order_id: value
  Amend.price_ticks: value
  Amend.time_us: value
  Amend.total_lots: value
  Amend.trigger_ticks: value
  Cancel: (time_us, order_id, by_staff=...)
  Cancel.by_staff: value
  Cancel.order_id: value
  Cancel.time_us: value
  CancelAll: (time_us, member=..., account=..., user=..., instrument=..., by_staff=..., side=...)
  CancelAll.account: value
  CancelAll.by_staff: value
  CancelAll.instrument: value
  CancelAll.member: value
  CancelAll.side: value
  CancelAll.time_us: value
  CancelAll.user: value
  Close: (time_us, product=..., instrument=...)
  Close.instrument: value
  Close.product: value
  Close.time_us: value
  Command: value
  DefineMember: (time_us, member, clearing_member, is_bank=..., prevents_self_trade=...)
  DefineMember.clearing_member: value
  DefineMember.is_bank: value
  DefineMember.member: value
  DefineMember.prevents_self_trade: value
  DefineMember.time_us: value
  DefineOutright: (time_us, instrument, product, last_trading_day)
  DefineOutright.instrument: value
  DefineOutright.last_trading_day: value
  DefineOutright.product: value
  DefineOutright.time_us: value
  DefineProduct: (time_us, product, tick_value, currency, static_band_ticks, dynamic_band_ticks, max_lots, max_lots_bank, convention=..., flat_spread_band_ticks=...)
  DefineProduct.convention: value
  DefineProduct.currency: value
  DefineProduct.dynamic_band_ticks: value
  DefineProduct.flat_spread_band_ticks: value
  DefineProduct.max_lots: value
  DefineProduct.max_lots_bank: value
  DefineProduct.product: value
  DefineProduct.static_band_ticks: value
  DefineProduct.tick_value: value
  DefineProduct.time_us: value
  DefineSpread: (time_us, instrument, near, far)
  DefineSpread.far: value
  DefineSpread.instrument: value
  DefineSpread.near: value
  DefineSpread.time_us: value
  MovePosition: (time_us, member, account, instrument, lots)
  MovePosition.account: value
  MovePosition.instrument: value
  MovePosition.lots: value
  MovePosition.member: value
  MovePosition.time_us: value
  NewOrder: (time_us, client_order_id, member, account, user, instrument, side, lots, price_ticks=..., order_type=..., validity=..., trigger_ticks=..., display_lots=..., expires_on=..., expires_at_us=...)
  NewOrder.account: value
  NewOrder.client_order_id: value
  NewOrder.display_lots: value
  NewOrder.expires_at_us: value
  NewOrder.expires_on: value
  NewOrder.instrument: value
  NewOrder.lots: value
  NewOrder.member: value
  NewOrder.order_type: value
  NewOrder.price_ticks: value
  NewOrder.side: value
  NewOrder.time_us: value
  NewOrder.trigger_ticks: value
  NewOrder.user: value
  NewOrder.validity: value
  RestatePrices: (time_us, instrument, open_ticks=..., high_ticks=..., low_ticks=..., last_ticks=..., last_lots=..., priced_lots=..., priced_value_ticks=...)
  RestatePrices.high_ticks: value
  RestatePrices.instrument: value
  RestatePrices.last_lots: value
  RestatePrices.last_ticks: value
  RestatePrices.low_ticks: value
  RestatePrices.open_ticks: value
  RestatePrices.priced_lots: value
  RestatePrices.priced_value_ticks: value
  RestatePrices.time_us: value
  SetBlocked: (time_us, member, blocked)
  SetBlocked.blocked: value
  SetBlocked.member: value
  SetBlocked.time_us: value
  SetLimits: (time_us, product, level, owner, order_lots=..., order_usd=..., better_basis_points=..., worse_basis_points=..., open_lots=..., open_usd=..., net_lots=..., net_usd=...)
  SetLimits.better_basis_points: value
  SetLimits.level: value
  SetLimits.net_lots: value
  SetLimits.net_usd: value
  SetLimits.open_lots: value
  SetLimits.open_usd: value
  SetLimits.order_lots: value
  SetLimits.order_usd: value
  SetLimits.owner: value
  SetLimits.product: value
  SetLimits.time_us: value
  SetLimits.worse_basis_points: value
  SetPosition: (time_us, member, account, instrument, lots)
  SetPosition.account: value
  SetPosition.instrument: value
  SetPosition.lots: value
  SetPosition.member: value
  SetPosition.time_us: value
  SetReduceOnly: (time_us, member, reduce_only)
  SetReduceOnly.member: value
  SetReduceOnly.reduce_only: value
  SetReduceOnly.time_us: value
  SetReference: (time_us, instrument, price_ticks)
  SetReference.instrument: value
  SetReference.price_ticks: value
  SetReference.time_us: value
  SetState: (time_us, state, product=..., instrument=...)
  SetState.instrument: value
  SetState.product: value
  SetState.state: value
  SetState.time_us: value
  SetUsdRate: (time_us, product, usd_rate)
  SetUsdRate.product: value
  SetUsdRate.time_us: value
  SetUsdRate.usd_rate: value
  Settle: (time_us, instrument, price_ticks)
  Settle.instrument: value
  Settle.price_ticks: value
  Settle.time_us: value
  StartDay: (time_us, day, reference_ticks)
  StartDay.day: value
  StartDay.reference_ticks: value
  StartDay.time_us: value
  Tick: (time_us)
  Tick.time_us: value
  WidenBand: (time_us, instrument, extra_static_ticks=..., extra_dynamic_ticks=...)
  WidenBand.extra_dynamic_ticks: value
  WidenBand.extra_static_ticks: value
  WidenBand.instrument: value
  WidenBand.time_us: value
matching.engine.conditions:
  derive_conditions: (market, product)
  refresh: (market, product)
matching.engine.days:
  close: (market, command)
  set_state: (market, command)
  settle: (market, command)
  start_day: (market, command)
matching.engine.engine:
  Engine: ()
  Engine.apply: (command)
  Engine.day: value
  Engine.depth: (instrument, levels=...)
  Engine.instruments: ()
  Engine.next_expiry_us: ()
  Engine.order: (order_id)
  Engine.position: (member, account, instrument)
  Engine.restore: (snapshot)
  Engine.snapshot: ()
  Engine.state: value
  Engine.summary: (instrument)
  Engine.time_us: value
  Engine.uncovers_a_spread: (command)
  Engine.working_orders: ()
matching.engine.events:
  Accepted: (order_id, request)
  Accepted.order_id: value
  Accepted.request: value
  Accepted.status: value
  Amended: (order_id, request, price_ticks, trigger_ticks, open_lots, filled_lots, filled_value_ticks, kept_place)
  Amended.filled_lots: value
  Amended.filled_value_ticks: value
  Amended.kept_place: value
  Amended.open_lots: value
  Amended.order_id: value
  Amended.price_ticks: value
  Amended.request: value
  Amended.status: value
  Amended.trigger_ticks: value
  Cancelled: (order_id, request, price_ticks, removed_lots, filled_lots, filled_value_ticks, reason)
  Cancelled.filled_lots: value
  Cancelled.filled_value_ticks: value
  Cancelled.order_id: value
  Cancelled.price_ticks: value
  Cancelled.reason: value
  Cancelled.removed_lots: value
  Cancelled.request: value
  Cancelled.status: value
  ClosingQuote: (instrument, bid_ticks, bid_lots, ask_ticks, ask_lots)
  ClosingQuote.ask_lots: value
  ClosingQuote.ask_ticks: value
  ClosingQuote.bid_lots: value
  ClosingQuote.bid_ticks: value
  ClosingQuote.instrument: value
  Duplicate: (order_id)
  Duplicate.order_id: value
  Event: value
  Fill: (order_id, request, open_lots, filled_lots, filled_value_ticks, spread_price_ticks)
  Fill.filled_lots: value
  Fill.filled_value_ticks: value
  Fill.open_lots: value
  Fill.order_id: value
  Fill.request: value
  Fill.spread: value
  Fill.spread_price_ticks: value
  Fill.status: value
  Flagged: (trade_id, side, request, limit, level)
  Flagged.level: value
  Flagged.limit: value
  Flagged.message: value
  Flagged.request: value
  Flagged.side: value
  Flagged.trade_id: value
  Priced: (order_id, request, price_ticks)
  Priced.order_id: value
  Priced.price_ticks: value
  Priced.request: value
  Rejected: (reason, level=...)
  Rejected.level: value
  Rejected.message: value
  Rejected.reason: value
  StateChanged: (instrument, state)
  StateChanged.instrument: value
  StateChanged.state: value
  Trade: (trade_id, match_id, time_us, instrument, lots, price_ticks, kind, aggressor, buy, sell)
  Trade.aggressor: value
  Trade.buy: value
  Trade.instrument: value
  Trade.kind: value
  Trade.lots: value
  Trade.match_id: value
  Trade.price_ticks: value
  Trade.sell: value
  Trade.time_us: value
  Trade.trade_id: value
  Triggered: (order_id, request, price_ticks, open_lots)
  Triggered.open_lots: value
  Triggered.order_id: value
  Triggered.price_ticks: value
  Triggered.request: value
  working_status: (open_lots, filled_lots)
matching.engine.market:
  Market: ()
  Market.book: (instrument)
  Market.books: value
  Market.cancel: (order, reason)
  Market.cleared_desks: value
  Market.client_order_ids: value
  Market.day: value
  Market.desks: value
  Market.events: value
  Market.expiries: value
  Market.fired: value
  Market.last_order_id: value
  Market.last_sequence: value
  Market.last_trade_id: value
  Market.member: (code)
  Market.members: value
  Market.orders: value
  Market.outright: (instrument)
  Market.price_moved: value
  Market.product: (symbol)
  Market.products: value
  Market.state: value
  Market.time_us: value
  Rejection: (reason, level=...)
  Rejection.level: value
  Rejection.reason: value
  quickly: value
matching.engine.matcher:
  finish: (market, product)
  uncross: (market, product)
  work: (market, order)
matching.engine.members:
  Desk: (book, member, positions, client_order_ids, user, exposures, spare_lots=..., spare_value_ticks=..., max_lots=..., safe_ticks=...)
  Desk.add_open: (lots, lot_value_ticks)
  Desk.book: value
  Desk.claim: (lots, value_ticks)
  Desk.client_order_ids: value
  Desk.exposures: value
  Desk.give_back_spare: ()
  Desk.max_lots: value
  Desk.member: value
  Desk.positions: value
  Desk.safe_ticks: value
  Desk.spare_lots: value
  Desk.spare_value_ticks: value
  Desk.user: value
  DeskKey: value
  Exposure: (claimed_lots=..., claimed_value_ticks=..., net_lots=..., max_order_lots=..., max_order_value_ticks=..., max_better_basis_points=..., max_worse_basis_points=..., max_open_lots=..., max_open_value_ticks=..., max_net_lots=..., max_net_value_ticks=..., levels=..., desks=...)
  Exposure.claimed_lots: value
  Exposure.claimed_value_ticks: value
  Exposure.desks: value
  Exposure.levels: value
  Exposure.max_better_basis_points: value
  Exposure.max_net_lots: value
  Exposure.max_net_value_ticks: value
  Exposure.max_open_lots: value
  Exposure.max_open_value_ticks: value
  Exposure.max_order_lots: value
  Exposure.max_order_value_ticks: value
  Exposure.max_worse_basis_points: value
  Exposure.net_lots: value
  Member: (terms, blocked=..., reduce_only=..., accounts=...)
  Member.accounts: value
  Member.blocked: value
  Member.reduce_only: value
  Member.terms: value
  Positions: value
  UNLIMITED: value
matching.engine.offers:
  Offer: value
  Route: value
  best_offer: (real, routes)
  can_fill: (order, worst_rank, routes, sequence)
  implied_levels: (route)
  is_self_trade: (order, makers)
  routes_into: (book, side)
matching.engine.orders:
  amend_order: (market, command)
  awaits_crossing: (order)
  cancel_all: (market, command)
  cancel_order: (market, command)
  enter_order: (market, request)
  expire_timed_orders: (market)
matching.engine.protection:
  BASIS_POINTS: value
  NO_RATE: value
  ORDERS_AHEAD: value
  apply_limits: (product)
  check_limits: (desk, side, lots, lot_value_ticks, book_price_ticks, replaced=...)
  desk_of: (market, request)
  flag_net_position: (market, order, side, price_ticks)
  member_exposures: (product, member)
  recount: (market, user_nets)
  user_exposure: (product, member, user)
  user_net_lots: (market)
matching.engine.queues:
  Ladder: ()
  Ladder.add: (order, rank, sequence)
  Ladder.best_rank: value
  Ladder.first: ()
  Ladder.level: (rank)
  Ladder.levels: value
  Ladder.ranks: value
  Ladder.remove: (order)
  Ladder.scratch_copy: (lots)
  Ladder.take: (order, lots, sequence)
  Ladder.visible_levels: ()
  NO_RANK: value
  Order: ()
  Order.ahead: value
  Order.behind: value
  Order.desk: value
  Order.display_lots: value
  Order.filled_lots: value
  Order.filled_value_ticks: value
  Order.id: value
  Order.ladder: value
  Order.lot_value_ticks: value
  Order.open_lots: value
  Order.price_ticks: value
  Order.rank: value
  Order.request: value
  Order.sequence: value
  Order.side: value
  Order.trigger_ticks: value
  Order.visible_lots: value
  new_order: (order_id, request, desk, lot_value_ticks)
matching.engine.reasons:
  CANCELLATIONS: value
  EXPIRIES: value
  FLAGS: value
  REJECTIONS: value
matching.engine.settings:
  add_book: (market, book)
  change_position: (market, command)
  define_member: (market, terms)
  define_outright: (market, command)
  define_product: (market, terms)
  define_spread: (market, command)
  require: (condition)
  restate_prices: (market, command)
  set_blocked: (market, command)
  set_limits: (market, limits)
  set_reduce_only: (market, command)
  set_reference: (market, command)
  set_usd_rate: (market, command)
  widen_band: (market, command)
matching.engine.shortcut:
  cancel_quickly: (market, command)
  enter_and_clear_desk: (market, request)
  enter_quickly: (market, request)
matching.engine.snapshots:
  FORMAT: value
  restore_snapshot: (data)
  take_snapshot: (market)
matching.engine.trades:
  Party: value
  execute: (market, taker, makers, lots, ticks)
  execute_at_close: (market, buyer, seller, lots, ticks)
  fire_stops: (market, book, ticks)
matching.engine.views:
  Depth: (bids, asks)
  Depth.asks: value
  Depth.bids: value
  Level: (price_ticks, lots, implied_lots)
  Level.implied_lots: value
  Level.lots: value
  Level.price_ticks: value
  Summary: (instrument, state, reference_ticks, band, open_ticks, high_ticks, low_ticks, last_ticks, last_lots, average_ticks, volume_lots)
  Summary.average_ticks: value
  Summary.band: value
  Summary.high_ticks: value
  Summary.instrument: value
  Summary.last_lots: value
  Summary.last_ticks: value
  Summary.low_ticks: value
  Summary.open_ticks: value
  Summary.reference_ticks: value
  Summary.state: value
  Summary.volume_lots: value
  WorkingOrder: (order_id, request, status, price_ticks, trigger_ticks, open_lots, visible_lots, filled_lots, filled_value_ticks, sequence)
  WorkingOrder.filled_lots: value
  WorkingOrder.filled_value_ticks: value
  WorkingOrder.open_lots: value
  WorkingOrder.order_id: value
  WorkingOrder.price_ticks: value
  WorkingOrder.request: value
  WorkingOrder.sequence: value
  WorkingOrder.status: value
  WorkingOrder.trigger_ticks: value
  WorkingOrder.visible_lots: value
  depth: (book, levels)
  summary: (book)
  working_order: (order)
matching.engine.words:
  AT_CLOSE: value
  BUY: value
  BUYS_FAR: value
  BUYS_NEAR: value
  CLEARING_MEMBER: value
  CLOSED: value
  DAY: value
  FILL_AND_KILL: value
  FILL_OR_KILL: value
  GLOBAL: value
  GOOD_TILL_CANCEL: value
  GOOD_TILL_DATE: value
  GOOD_TILL_TIME: value
  HALTED: value
  IMMEDIATE: value
  LEVELS: value
  LIMIT: value
  MARKET: value
  MARKET_ON_CLOSE: value
  MARKET_TO_LIMIT: value
  MAX_PRICE_TICKS: value
  NEITHER: value
  OPEN: value
  ORDER_TYPES: value
  OVERNIGHT: value
  PRE_OPEN: value
  REGULAR: value
  SELL: value
  SPREAD_LEG: value
  STATES: value
  STOP: value
  TRADING_MEMBER: value
  USER: value
  VALIDITIES: value
matching.explaining:
  explaining: (account, instrument, validity)
matching.fix:
  COMPONENT: value
  is_installed: ()
matching.fix.changes:
  cancel: (request, *, user, order)
  cancel_after_disconnect: (user_id)
  owed_cancels: ()
  replace: (request, *, user, order)
  too_late: ()
matching.fix.conversation:
  CONNECTION_ERRORS: value
  Conversation: (line, user, store, protocol)
  Conversation.run: (first, latest, stop)
  POLL_SECONDS: value
  USER_CHECK_SECONDS: value
  converse: (line, first, user, *, latest, stop)
matching.fix.feeds:
  DropCopy: (user, marks)
  DropCopy.step: (latest)
  Feed: (user, marks)
  Feed.step: (latest)
  IDS_AT_ONCE: value
  OrderFeed: (user, marks)
  OrderFeed.step: (latest)
  ROWS_AT_ONCE: value
matching.fix.gateway:
  Gateway: (listener)
  Gateway.serve: (stop)
  HANDOVER_SECONDS: value
  HIGHEST_PORT: value
  IDLE_SECONDS: value
  LOGON_SECONDS: value
  MOST_SOCKETS: value
  RETRY_SECONDS: value
  STANDBY_SECONDS: value
  STOP_SECONDS: value
  run: (stop, *, host, port)
matching.fix.history:
  History: (some, *, bust_id)
  History.order_after: (event)
  History.replaced_name: (event)
  events: ()
  last_events: (orders, *, through)
matching.fix.line:
  LINGER_SECONDS: value
  Line: (peer, address)
  Line.close: ()
  Line.read: (seconds)
  Line.write: (message)
  WRITE_SECONDS: value
matching.fix.logon:
  LONGEST_HEARTBEAT_SECONDS: value
  admit: (logon, *, now)
  refusal_of: (logon, refusal)
  still_admitted: (user)
matching.fix.management: {}
matching.fix.management.commands: {}
matching.fix.management.commands.fix:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
matching.fix.marks:
  Marks: (event_id, movement_id, bust_id, quote_request_id)
  Marks.bust_id: value
  Marks.event_id: value
  Marks.is_behind: (other)
  Marks.movement_id: value
  Marks.quote_request_id: value
  latest: ()
  start_of_day: ()
matching.fix.messages:
  COMP_ID: value
  DATA_LENGTHS: value
  Field: value
  LONGEST_BODY: value
  Message: (type, fields, version=...)
  Message.encode: ()
  Message.fields: value
  Message.get: (tag)
  Message.is_set: (flag)
  Message.number: value
  Message.of: (message_type, *parts)
  Message.type: value
  Message.version: value
  Message.with_header: (fields)
  Message.without: (tags)
  Reader: ()
  Reader.feed: (data)
  Reader.next: ()
  VERSION: value
  Values: value
  decode: (text)
  sending_time: ()
matching.fix.models:
  ChangeRequest: class
  ChangeRequest.client_order_id: value
  ChangeRequest.order: value
  SentMessage: class
  SentMessage.id: value
  SentMessage.number: value
  SentMessage.session: value
  SentMessage.text: value
  Session: class
  Session.bust_id: value
  Session.cancels_on_disconnect: value
  Session.connection: value
  Session.event_id: value
  Session.movement_id: value
  Session.next_in: value
  Session.next_out: value
  Session.user: value
matching.fix.protocol:
  LONGEST_CONNECTION: value
  Protocol: (code, *, next_in, next_out)
  Protocol.close: ()
  Protocol.has_outgoing: value
  Protocol.is_logged_on: value
  Protocol.keep_time: ()
  Protocol.log_out: (text)
  Protocol.mark_answered: ()
  Protocol.next_in: value
  Protocol.next_out: value
  Protocol.receive: (message)
  Protocol.request: value
  Protocol.send: (message)
  Protocol.take_outgoing: ()
  dictionary_path: ()
matching.fix.rejects:
  Business: class
  Business.FIELD_MISSING: value
  Business.NOT_AUTHORISED: value
  Business.NOT_AVAILABLE: value
  Business.OTHER: value
  Business.UNSUPPORTED_TYPE: value
  Fault: class
  Fault.OUT_OF_RANGE: value
  Fault.TAG_MISSING: value
  NO_ORDER: value
  ORDER_ENDED: value
  STALE: value
  business: (request, reason, text)
  change: (request, refusal, existing)
  in_words: (refusal)
  mass_cancel: (request, refusal)
  no_order: (request)
  order: (request, refusal, existing=...)
  quote_request: (request, refusal)
  session: (request, fault, tag, text)
matching.fix.reports:
  Execution: (id, trade, account, side, lots, at, fill=..., text=...)
  Execution.account: value
  Execution.at: value
  Execution.fill: value
  Execution.id: value
  Execution.lots: value
  Execution.of_fill: (fill)
  Execution.side: value
  Execution.text: value
  Execution.trade: value
  Kind: class
  chain_of: (bust)
  of_bust: (chain, execution, *, event_id)
  of_event: (event, history)
  of_execution: (execution, history)
  side_id: (trade, side)
matching.fix.requests:
  Request: (message, *, user, feed, catch_up, now)
  Request.answer: ()
  STALE_AFTER: value
  State: value
matching.fix.store:
  Store: (user)
  Store.commit: (outgoing, *, next_in, next_out, reported)
  Store.marks: ()
  Store.release: ()
  Store.resent: (gap_fill)
  Store.session: value
  Store.set_cancel_on_disconnect: (is_on)
  Superseded: class
  skip_number: (code)
  take_over: ()
matching.fix.tags:
  ExecType: class
  ExecType.Canceled: value
  ExecType.Expired: value
  ExecType.New: value
  ExecType.OrderStatus: value
  ExecType.Rejected: value
  ExecType.Replaced: value
  ExecType.Restated: value
  ExecType.Trade: value
  ExecType.TradeCancel: value
  ExecType.TradeCorrect: value
  OrdStatus: class
  OrdStatus.Canceled: value
  OrdStatus.Expired: value
  OrdStatus.Filled: value
  OrdStatus.New: value
  OrdStatus.PartiallyFilled: value
  OrdStatus.Rejected: value
  Tag: class
  Tag.Account: value
  Tag.AvgPx: value
  Tag.BeginSeqNo: value
  Tag.BeginString: value
  Tag.BodyLength: value
  Tag.BusinessRejectReason: value
  Tag.BusinessRejectRefID: value
  Tag.CancelOnDisconnect: value
  Tag.CheckSum: value
  Tag.ClOrdID: value
  Tag.CopyMsgIndicator: value
  Tag.CumQty: value
  Tag.CxlRejReason: value
  Tag.CxlRejResponseTo: value
  Tag.DiscretionInst: value
  Tag.EffectiveTime: value
  Tag.EncryptMethod: value
  Tag.ExecID: value
  Tag.ExecInst: value
  Tag.ExecRefID: value
  Tag.ExecRestatementReason: value
  Tag.ExecType: value
  Tag.ExpireDate: value
  Tag.ExpireTime: value
  Tag.HeartBtInt: value
  Tag.LastLiquidityInd: value
  Tag.LastPx: value
  Tag.LastQty: value
  Tag.LastRptRequested: value
  Tag.LeavesQty: value
  Tag.MassCancelRejectReason: value
  Tag.MassCancelRequestType: value
  Tag.MassCancelResponse: value
  Tag.MassStatusReqID: value
  Tag.MassStatusReqType: value
  Tag.MaxFloor: value
  Tag.MaxShow: value
  Tag.MinQty: value
  Tag.MsgSeqNum: value
  Tag.MsgType: value
  Tag.MultiLegReportingType: value
  Tag.NewPassword: value
  Tag.NewSeqNo: value
  Tag.NoAllocs: value
  Tag.NoPartyIDs: value
  Tag.NoRelatedSym: value
  Tag.OrdRejReason: value
  Tag.OrdStatus: value
  Tag.OrdStatusReqID: value
  Tag.OrdType: value
  Tag.OrderID: value
  Tag.OrderQty: value
  Tag.OrigClOrdID: value
  Tag.OrigSendingTime: value
  Tag.PartyID: value
  Tag.PartyIDSource: value
  Tag.PartyRole: value
  Tag.Password: value
  Tag.PegOffsetValue: value
  Tag.PossDupFlag: value
  Tag.PossResend: value
  Tag.Price: value
  Tag.QuoteReqID: value
  Tag.QuoteRequestRejectReason: value
  Tag.RawData: value
  Tag.RefMsgType: value
  Tag.RefSeqNum: value
  Tag.RefTagID: value
  Tag.ResetSeqNumFlag: value
  Tag.SecondaryExecID: value
  Tag.SenderCompID: value
  Tag.SendingTime: value
  Tag.SessionRejectReason: value
  Tag.Side: value
  Tag.StopPx: value
  Tag.Symbol: value
  Tag.TargetCompID: value
  Tag.Text: value
  Tag.TimeInForce: value
  Tag.TotNumReports: value
  Tag.TotalAffectedOrders: value
  Tag.TradeDate: value
  Tag.TransactTime: value
  Tag.Username: value
  Type: class
  Type.BusinessMessageReject: value
  Type.ExecutionReport: value
  Type.Logon: value
  Type.Logout: value
  Type.NewOrderSingle: value
  Type.OrderCancelReject: value
  Type.OrderCancelReplaceRequest: value
  Type.OrderCancelRequest: value
  Type.OrderMassCancelReport: value
  Type.OrderMassCancelRequest: value
  Type.OrderMassStatusRequest: value
  Type.OrderStatusRequest: value
  Type.QuoteRequest: value
  Type.QuoteRequestReject: value
  Type.Reject: value
  Type.ResendRequest: value
  Type.SequenceReset: value
matching.fix.terms:
  Missing: (tag)
  SIDES: value
  UNSUPPORTED: value
  check_same: (request, order)
  lots: (request, tag)
  moment: (request, tag)
  number: (request, tag)
  of_order: (order)
  read: (request)
  require: (request, *tags)
  side: (request)
matching.history:
  market_before: (trade, instrument_ids=...)
matching.intervening:
  cancel_order: (*, order, stamp)
  insert_order: (*, ticket, user, stamp)
matching.interventions: {}
matching.interventions.api: {}
matching.interventions.api.interventions:
  ClosingSerializer: class
  ClosingSerializer.best_price: value
  ClosingSerializer.held_lots: value
  ClosingSerializer.instrument: value
  ClosingSerializer.left_lots: value
  ClosingSerializer.lots: value
  ClosingSerializer.lots_on_offer: value
  ClosingSerializer.price: value
  ClosingSerializer.side: value
  LiftSerializer: class
  LiftSerializer.member: value
  LiftSerializer.reason: value
  LiftStop: class
  MOST_LINES: value
  PreviewSquareOff: class
  SquareOff: class
  SquareOffLineSerializer: class
  SquareOffLineSerializer.instrument: value
  SquareOffLineSerializer.lots: value
  SquareOffLineSerializer.price: value
  SquareOffLinesSerializer: class
  SquareOffLinesSerializer.lines: value
  SquareOffOutcomeSerializer: class
  SquareOffOutcomeSerializer.average_price: value
  SquareOffOutcomeSerializer.cancelled: value
  SquareOffOutcomeSerializer.filled_lots: value
  SquareOffOutcomeSerializer.instrument: value
  SquareOffOutcomeSerializer.message: value
  SquareOffOutcomeSerializer.order: value
  SquareOffOutcomeSerializer.refusal: value
  SquareOffPreviewSerializer: class
  SquareOffPreviewSerializer.margin_after_usd: value
  SquareOffPreviewSerializer.margin_before_usd: value
  SquareOffPreviewSerializer.orders: value
  SquaredOffSerializer: class
  SquaredOffSerializer.orders: value
  StopMember: class
  StopReasonSerializer: class
  StopReasonSerializer.reason: value
  StoppedSerializer: class
  StoppedSerializer.cancelled: value
  StoppedSerializer.member: value
  StoppedSerializer.problem: value
matching.interventions.api.urls:
  urlpatterns: value
matching.interventions.restricted:
  restricted_members: ()
matching.interventions.square_offs:
  Closing: (instrument, held_lots, lots, price, best_price, lots_on_offer)
  Closing.best_price: value
  Closing.held_lots: value
  Closing.instrument: value
  Closing.left_lots: value
  Closing.lots: value
  Closing.lots_on_offer: value
  Closing.price: value
  Closing.side: value
  Line: (instrument, lots=..., price=...)
  Line.instrument: value
  Line.lots: value
  Line.price: value
  Outcome: (instrument, order=..., refusal=..., cancelled=...)
  Outcome.cancelled: value
  Outcome.filled_lots: value
  Outcome.instrument: value
  Outcome.order: value
  Outcome.refusal: value
  Preview: (orders, margin_before_usd, margin_after_usd)
  Preview.margin_after_usd: value
  Preview.margin_before_usd: value
  Preview.orders: value
  closable_accounts: (user)
  open_positions: (account)
  preview: (*, account, lines, user, now)
  send: (*, account, lines, key, user, now)
matching.interventions.stops:
  Stopped: (member, cancelled, problem=...)
  Stopped.cancelled: value
  Stopped.member: value
  Stopped.problem: value
  lift_stop: (*, member, reason=..., user, now)
  stop_member: (*, member, reason, user, now)
  working_orders_of: (member)
matching.interventions.web: {}
matching.interventions.web.square_offs:
  LineForm: (data, instrument, held, *, is_chosen)
  LineForm.lots: value
  LineForm.price: value
  SquareOffPage: class
  SquareOffPage.account: value
  SquareOffPage.back_url: ()
  SquareOffPage.post: (request, **kwargs)
  SquareOffPage.rows: value
matching.interventions.web.stops:
  LiftForm: class
  LiftForm.reason: value
  LiftPage: class
  LiftPage.get_lead: ()
  StopForm: class
  StopForm.reason: value
  StopPage: class
  StopPage.get_lead: ()
matching.interventions.web.urls:
  urlpatterns: value
matching.limits:
  LARGEST_LIMIT: value
  Owner: value
  level_of: (owner)
  may_set_limits: (actor, owner)
  prevents_self_trade: (member)
  set_limits: (*, actor, product, owner, limits, now)
  set_self_trade_prevention: (*, actor, member, prevents, now)
matching.management: {}
matching.management.commands: {}
matching.management.commands.replay:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
matching.management.commands.simulate:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
  LARGEST: value
matching.market_data:
  BookView: (instrument_id, state, reference_ticks, band, open_ticks, high_ticks, low_ticks, last_ticks, last_lots, average_ticks, volume_lots, bids, asks)
  BookView.asks: value
  BookView.average_ticks: value
  BookView.band: value
  BookView.best_ask: value
  BookView.best_bid: value
  BookView.bids: value
  BookView.high_ticks: value
  BookView.instrument_id: value
  BookView.last_lots: value
  BookView.last_ticks: value
  BookView.low_ticks: value
  BookView.open_ticks: value
  BookView.reference_ticks: value
  BookView.state: value
  BookView.volume_lots: value
  DEPTH_LEVELS: value
  MarketStatus: (is_running, day=..., state=..., version=...)
  MarketStatus.day: value
  MarketStatus.is_running: value
  MarketStatus.state: value
  MarketStatus.version: value
  STATUS_FIELD: value
  books: (instrument_ids=...)
  books_visible_to: (user, instrument_ids=...)
  market_status: ()
  published_key: ()
matching.market_time:
  LATEST_START: value
  SLOW_FOR: value
  is_mock_market: ()
  market_clock: ()
  market_time: (now)
  mock_time: (clock, now, *, closes)
  set_mock_clock: (day, *, not_before, now)
matching.models:
  BandWidening: class
  Halt: class
  LoggedCommand: class
  MockClock: class
  Order: class
  OrderEvent: class
  PositionFeed: class
  ProtectionLimits: class
  SelfTradeChoice: class
  Snapshot: class
  SpreadConvention: class
  TradeFlag: class
matching.models.journal:
  LoggedCommand: class
  LoggedCommand.actor: value
  LoggedCommand.answer: value
  LoggedCommand.at: value
  LoggedCommand.body: value
  LoggedCommand.day: value
  LoggedCommand.id: value
  LoggedCommand.key: value
  MockClock: class
  MockClock.day: value
  MockClock.market_at: value
  MockClock.wall_at: value
  PositionFeed: class
  PositionFeed.movement_id: value
  Snapshot: class
  Snapshot.at: value
  Snapshot.command_id: value
  Snapshot.state: value
matching.models.orders:
  AVERAGE_PLACES: value
  Order: class
  Order.Type: class
  Order.Type.LIMIT: value
  Order.Type.MARKET: value
  Order.Type.MARKET_ON_CLOSE: value
  Order.Type.MARKET_TO_LIMIT: value
  Order.Type.STOP: value
  Order.Validity: class
  Order.Validity.DAY: value
  Order.Validity.FILL_AND_KILL: value
  Order.Validity.FILL_OR_KILL: value
  Order.Validity.GOOD_TILL_CANCEL: value
  Order.Validity.GOOD_TILL_DATE: value
  Order.Validity.GOOD_TILL_TIME: value
  Order.account: value
  Order.average_price: value
  Order.changed_at: value
  Order.client_order_id: value
  Order.day: value
  Order.display_lots: value
  Order.entered_at: value
  Order.entered_by: value
  Order.expires_at: value
  Order.expires_on: value
  Order.filled_lots: value
  Order.filled_value_ticks: value
  Order.id: value
  Order.instrument: value
  Order.is_working: value
  Order.lots: value
  Order.objects: value
  Order.open_lots: value
  Order.order_type: value
  Order.price: value
  Order.price_ticks: value
  Order.reason: value
  Order.reason_text: value
  Order.side: value
  Order.status: value
  Order.trigger: value
  Order.trigger_ticks: value
  Order.user: value
  Order.validity: value
  OrderEvent: class
  OrderEvent.Kind: class
  OrderEvent.Kind.ACCEPTED: value
  OrderEvent.Kind.AMENDED: value
  OrderEvent.Kind.CANCELLED: value
  OrderEvent.Kind.EXPIRED: value
  OrderEvent.Kind.FILL: value
  OrderEvent.Kind.PRICED: value
  OrderEvent.Kind.TRIGGERED: value
  OrderEvent.at: value
  OrderEvent.average_price: value
  OrderEvent.client_order_id: value
  OrderEvent.command_id: value
  OrderEvent.filled_lots: value
  OrderEvent.filled_value_ticks: value
  OrderEvent.id: value
  OrderEvent.is_aggressor: value
  OrderEvent.kind: value
  OrderEvent.lots: value
  OrderEvent.objects: value
  OrderEvent.open_lots: value
  OrderEvent.order: value
  OrderEvent.price: value
  OrderEvent.price_ticks: value
  OrderEvent.reason: value
  OrderEvent.reason_text: value
  OrderEvent.side: value
  OrderEvent.spread: value
  OrderEvent.spread_price: value
  OrderEvent.spread_price_ticks: value
  OrderEvent.status: value
  OrderEvent.trade: value
  OrderEvent.trigger_ticks: value
  OrderEventQuerySet: class
  OrderEventQuerySet.after: (event_id)
  OrderEventQuerySet.fills: ()
  OrderEventQuerySet.fills_visible_to: (user)
  OrderEventQuerySet.visible_to: (user)
  OrderQuerySet: class
  OrderQuerySet.visible_to: (user)
  OrderQuerySet.working: ()
  Side: class
  Side.BUY: value
  Side.SELL: value
  Status: class
  Status.CANCELLED: value
  Status.EXPIRED: value
  Status.FILLED: value
  Status.NEW: value
  Status.PARTLY_FILLED: value
  TradeFlag: class
  TradeFlag.Limit: class
  TradeFlag.Limit.NET_TURNOVER: value
  TradeFlag.Limit.NET_VOLUME: value
  TradeFlag.at: value
  TradeFlag.id: value
  TradeFlag.level: value
  TradeFlag.limit: value
  TradeFlag.objects: value
  TradeFlag.order: value
  TradeFlag.side: value
  TradeFlag.trade: value
  TradeFlagQuerySet: class
  TradeFlagQuerySet.visible_to: (user)
matching.models.settings:
  BandWidening: class
  BandWidening.KEY: value
  BandWidening.day: value
  BandWidening.entered_at: value
  BandWidening.entered_by: value
  BandWidening.extra_dynamic_ticks: value
  BandWidening.extra_static_ticks: value
  BandWidening.instrument: value
  BandWidening.objects: value
  BandWidening.reason: value
  Halt: class
  Halt.KEY: value
  Halt.entered_at: value
  Halt.entered_by: value
  Halt.instrument: value
  Halt.is_halted: value
  Halt.objects: value
  Halt.product: value
  Halt.reason: value
  Level: class
  Level.CLEARING_MEMBER: value
  Level.GLOBAL: value
  Level.TRADING_MEMBER: value
  Level.USER: value
  ProtectionLimits: class
  ProtectionLimits.KEY: value
  ProtectionLimits.LIMITS: value
  ProtectionLimits.Level: class
  ProtectionLimits.better_basis_points: value
  ProtectionLimits.entered_at: value
  ProtectionLimits.entered_by: value
  ProtectionLimits.level: value
  ProtectionLimits.member: value
  ProtectionLimits.net_lots: value
  ProtectionLimits.net_usd: value
  ProtectionLimits.objects: value
  ProtectionLimits.open_lots: value
  ProtectionLimits.open_usd: value
  ProtectionLimits.order_lots: value
  ProtectionLimits.order_usd: value
  ProtectionLimits.owner: value
  ProtectionLimits.product: value
  ProtectionLimits.user: value
  ProtectionLimits.worse_basis_points: value
  ProtectionLimitsQuerySet: class
  ProtectionLimitsQuerySet.current: ()
  ProtectionLimitsQuerySet.visible_to: (user)
  SelfTradeChoice: class
  SelfTradeChoice.KEY: value
  SelfTradeChoice.entered_at: value
  SelfTradeChoice.entered_by: value
  SelfTradeChoice.member: value
  SelfTradeChoice.objects: value
  SelfTradeChoice.prevents: value
  SettingQuerySet: class
  SettingQuerySet.current: ()
  SpreadConvention: class
  SpreadConvention.KEY: value
  SpreadConvention.buys_far: value
  SpreadConvention.entered_at: value
  SpreadConvention.entered_by: value
  SpreadConvention.flat_band_ticks: value
  SpreadConvention.objects: value
  SpreadConvention.product: value
matching.orders:
  LAST_EXPIRY_YEAR: value
  Ticket: (*, account, instrument, side, lots, price=..., order_type=..., validity=..., trigger=..., display_lots=..., expires_on=..., expires_at=...)
  Ticket.account: value
  Ticket.display_lots: value
  Ticket.expires_at: value
  Ticket.expires_on: value
  Ticket.instrument: value
  Ticket.lots: value
  Ticket.order_type: value
  Ticket.price: value
  Ticket.side: value
  Ticket.trigger: value
  Ticket.validity: value
  amend: (*, actor, order, lots=..., total_lots=..., price=..., trigger=..., client_order_id=...)
  cancel: (*, actor, order, client_order_id=...)
  cancel_all: (*, actor, member=..., trader=..., account=..., instrument=..., side=..., client_order_id=...)
  find_order: (*, user, client_order_id)
  new_order: (ticket, trader, request_id)
  place: (*, actor, ticket, trader=..., client_order_id=...)
  square_off: (*, actor, account, instrument, lots=..., price=..., client_order_id=...)
  tradable_accounts: (user)
  traders_below: (user)
matching.replay: {}
matching.replay.instructions:
  ACTIONS: value
  COLUMNS: value
  Expiry: value
  Instruction: (action, order_id, instrument, side, quantity, price, time, order_type, validity, trigger, display, expires, user, account)
  Instruction.account: value
  Instruction.action: value
  Instruction.display: value
  Instruction.expires: value
  Instruction.instrument: value
  Instruction.order_id: value
  Instruction.order_type: value
  Instruction.price: value
  Instruction.quantity: value
  Instruction.side: value
  Instruction.time: value
  Instruction.trigger: value
  Instruction.user: value
  Instruction.validity: value
  read_instructions: (path, options)
matching.replay.products:
  ReplayProduct: (quotes, definition)
  ReplayProduct.definition: value
  ReplayProduct.quotes: value
  catalogue_products: ()
matching.replay.run:
  EPOCH: value
  Line: (event, order_id, instrument, side, quantity, price, reason=...)
  Line.event: value
  Line.instrument: value
  Line.order_id: value
  Line.price: value
  Line.quantity: value
  Line.reason: value
  Line.side: value
  MEMBER: value
  Replay: (instructions)
  Replay.lines: ()
  Replay.notes: value
  SIDES: value
  SIDE_NAMES: value
matching.restrictions:
  Restriction: class
  Restriction.BLOCKED: value
  Restriction.REDUCE_ONLY: value
  SOURCES: value
  Source: value
  in_force: ()
  register: (source)
matching.revising:
  revise: (model, key, values, stamp, action, subject)
matching.sending:
  DEADLINE_SECONDS: value
  GRACE_SECONDS: value
  POLL_SECONDS: value
  Receipt: (client_order_id, command_id, order_id, cancelled, is_repeat)
  Receipt.cancelled: value
  Receipt.client_order_id: value
  Receipt.command_id: value
  Receipt.is_repeat: value
  Receipt.order: value
  Receipt.order_id: value
  Unavailable: (code, message, details=..., *, field=...)
  Unavailable.code: value
  Unavailable.details: value
  Unavailable.field: value
  Unavailable.message: value
  catch_up: ()
  is_worker_running: ()
  receipt_for: (answer, request_id, *, is_repeat)
  send: (command, *, actor, request_id, squares_off=...)
matching.simulator: {}
matching.simulator.feed:
  supply: (day, stamp)
matching.simulator.flow:
  BUSY_PRODUCTS: value
  Book: (name, ticks, is_spread=..., is_front=...)
  Book.is_front: value
  Book.is_spread: value
  Book.name: value
  Book.ticks: value
  DEEP: value
  DRIFT_TICKS: value
  Flow: (products, *, seats, seed)
  Flow.opening: ()
  Flow.steps: ()
  PULL: value
  SHALLOW: value
  Step: (seat, instrument, side, lots, slot=..., price_ticks=..., order_type=..., validity=..., trigger_ticks=..., display_lots=..., asks_for_quote=...)
  Step.asks_for_quote: value
  Step.display_lots: value
  Step.instrument: value
  Step.lots: value
  Step.order_type: value
  Step.price_ticks: value
  Step.seat: value
  Step.side: value
  Step.slot: value
  Step.trigger_ticks: value
  Step.validity: value
matching.simulator.session:
  ACTOR: value
  DATED_ORDERS_LAST: value
  IDLE_SECONDS: value
  MONTHS_QUOTED: value
  ORDERS_LAST: value
  Seat: (user, account)
  Seat.account: value
  Seat.user: value
  Session: (day, seats, *, seed, now)
  Session.flow: value
  Session.products: value
  Session.take: (step)
  USER_SUFFIX: value
  clear: (seats)
  seats_of: (codes)
  simulate: (seats, *, seed, rate, stop, now)
matching.web: {}
matching.web.actions:
  ActionForm: class
  ActionForm.client_order_id: value
  ActionPage: class
  ActionPage.fell_short: value
  ActionPage.is_in_doubt: value
  ID_FIELD: value
  MAY_HAVE_ACTED: value
matching.web.control:
  BroadcastForm: class
  BroadcastForm.text: value
  BroadcastPage: class
  BroadcastTable: class
  BroadcastTable.at: value
  BroadcastTable.ordering: (sort)
  BroadcastTable.sent_by: value
  BroadcastTable.sheet: (name, rows)
  BroadcastTable.text: value
  ControlPage: class
  ConventionForm: class
  ConventionForm.buys_far: value
  ConventionForm.flat_band: value
  ConventionForm.product: value
  ConventionPage: class
  HaltForm: class
  HaltForm.is_everything: value
  HaltForm.reason: value
  HaltForm.subject: value
  HaltPage: class
  ResumePage: class
  WidenPage: class
  WideningForm: class
  WideningForm.extra_dynamic: value
  WideningForm.extra_static: value
  WideningForm.instrument: value
  WideningForm.reason: value
matching.web.limits:
  LimitTable: class
  LimitTable.better_percent: value
  LimitTable.level: value
  LimitTable.net_lots: value
  LimitTable.net_usd: value
  LimitTable.open_lots: value
  LimitTable.open_usd: value
  LimitTable.order_lots: value
  LimitTable.order_usd: value
  LimitTable.ordering: (sort)
  LimitTable.owner: value
  LimitTable.product: value
  LimitTable.sheet: (name, rows)
  LimitTable.worse_percent: value
  LimitsForm: (**kwargs)
  LimitsPage: class
  ProductLimitsPage: class
  ProductLimitsPage.strictest: value
  ProductLimitsPage.subject: value
  SelfTradeForm: class
  SelfTradeForm.prevents: value
  SelfTradePage: class
matching.web.lists:
  EventTable: class
  EventTable.at: value
  EventTable.event: value
  EventTable.filled_quantity: value
  EventTable.instrument: value
  EventTable.open_quantity: value
  EventTable.ordering: (sort)
  EventTable.price: value
  EventTable.quantity: value
  EventTable.reason: value
  EventTable.sheet: (name, rows)
  EventTable.trade_id: value
  EventTable.trade_price: value
  FillTable: class
  FillTable.account: value
  FillTable.bust: value
  FillTable.executed_at: value
  FillTable.instrument: value
  FillTable.member: value
  FillTable.order: value
  FillTable.ordering: (sort)
  FillTable.price: value
  FillTable.quantity: value
  FillTable.sheet: (name, rows)
  FillTable.side: value
  FillTable.spread: value
  FillTable.spread_price: value
  FillTable.trade_id: value
  FillTable.trader: value
  FlagTable: class
  FlagTable.account: value
  FlagTable.executed_at: value
  FlagTable.instrument: value
  FlagTable.level: value
  FlagTable.limit: value
  FlagTable.member: value
  FlagTable.ordering: (sort)
  FlagTable.price: value
  FlagTable.quantity: value
  FlagTable.sheet: (name, rows)
  FlagTable.side: value
  FlagTable.trade_id: value
  FlagsPage: class
  OrderPage: class
  OrderPage.order: value
  OrderTable: class
  OrderTable.account: value
  OrderTable.average_price: value
  OrderTable.client_order_id: value
  OrderTable.entered_at: value
  OrderTable.filled_quantity: value
  OrderTable.instrument: value
  OrderTable.member: value
  OrderTable.open_quantity: value
  OrderTable.order: value
  OrderTable.ordering: (sort)
  OrderTable.price: value
  OrderTable.quantity: value
  OrderTable.reason: value
  OrderTable.sheet: (name, rows)
  OrderTable.side: value
  OrderTable.status: value
  OrderTable.terms: value
  OrderTable.trader: value
  OrdersPage: class
  PriceLineTable: class
  PriceLineTable.average: value
  PriceLineTable.change: value
  PriceLineTable.high: value
  PriceLineTable.instrument: value
  PriceLineTable.last: value
  PriceLineTable.low: value
  PriceLineTable.open: value
  PriceLineTable.open_interest: value
  PriceLineTable.ordering: (sort)
  PriceLineTable.previous: value
  PriceLineTable.settlement: value
  PriceLineTable.sheet: (name, rows)
  PriceLineTable.trades: value
  PriceLineTable.volume: value
  PriceListPage: class
  TradeBookPage: class
matching.web.parts:
  CHART_SECONDS: value
  MESSAGES_SHOWN: value
  ORDERS_SHOWN: value
  Part: (name, key, values=..., is_of_the_frame=...)
  Part.html: (request)
  Part.is_of_the_frame: value
  Part.key: value
  Part.mark: value
  Part.name: value
  Part.values: class
  QUOTE_REQUESTS_LAST: value
  ROWS_SHOWN: value
  Screen: (user, name, now)
  Screen.day: value
  Screen.parts: (*, shows_positions)
  Screen.standing: ()
  Screen.today: value
  Screen.unread: value
  Screen.watching: value
  TEXTS_LAST: value
matching.web.screen:
  LiveParts: class
  ScreenPage: class
  WatchForm: class
  WatchForm.change: value
  WatchForm.client_order_id: value
  WatchForm.instrument: value
  WatchListPage: class
matching.web.ticket:
  AccountSuggestions: class
  AmendForm: class
  AmendForm.client_order_id: value
  AmendForm.lots: value
  AmendForm.price: value
  AmendForm.trigger: value
  AmendPage: class
  CancelAllForm: class
  CancelAllForm.account: value
  CancelAllForm.client_order_id: value
  CancelAllForm.instrument: value
  CancelAllForm.member: value
  CancelAllForm.trader: value
  CancelAllPage: class
  CancelPage: class
  MOST_SUGGESTIONS: value
  NewOrderPage: class
  QuoteRequestForm: class
  QuoteRequestForm.client_order_id: value
  QuoteRequestForm.instrument: value
  QuoteRequestForm.lots: value
  QuoteRequestForm.price: value
  QuoteRequestForm.side: value
  QuoteRequestPage: class
  TicketForm: class
  TicketForm.account: value
  TicketForm.client_order_id: value
  TicketForm.display_lots: value
  TicketForm.expires_at: value
  TicketForm.expires_on: value
  TicketForm.instrument: value
  TicketForm.lots: value
  TicketForm.order_type: value
  TicketForm.price: value
  TicketForm.side: value
  TicketForm.trader: value
  TicketForm.trigger: value
  TicketForm.validity: value
matching.web.urls:
  urlpatterns: value
matching.web.wording:
  kind: (order)
  outcome: (order)
  terms: (order)
matching.wire:
  Answer: (command_id=..., order_id=..., cancelled=..., refusal=..., level=...)
  Answer.cancelled: value
  Answer.command_id: value
  Answer.level: value
  Answer.order_id: value
  Answer.parse: (text)
  Answer.refusal: value
  BARRED: value
  FAILED: value
  FIELD: value
  ID_REUSED: value
  NOT_REDUCING: value
  Request: (reply_to, deadline_us, actor, request_id, squares_off, body)
  Request.actor: value
  Request.body: value
  Request.deadline_us: value
  Request.key: value
  Request.parse: (text)
  Request.reply_to: value
  Request.request_id: value
  Request.squares_off: value
  TOO_LATE: value
  UNCOVERS_SPREAD: value
  body_of: (command)
  command_key: (actor, request_id)
  commands_in: (bodies, time_us)
  stream: ()
matching.worker: {}
matching.worker.alerts:
  QUIET_FOR: value
  raise_flags: (flags, *, now)
matching.worker.batch:
  Batch: (journal, stamp)
  Batch.apply: (command, body, actor, request_id=..., key=...)
  Batch.close: (time_us)
  Batch.ensure: (setting)
  Batch.has_settings: value
  Batch.has_trades: value
  Batch.replay: ()
  Batch.start_day: (day, time_us)
  Batch.store: ()
  Batch.tell: (command)
  Batch.touched: value
  COMMAND_COLUMNS: value
matching.worker.errors:
  restate_prices: (batch, *, day, after_id, time_us)
matching.worker.follower:
  Follower: (*, is_demo)
  Follower.closed_accounts: value
  Follower.follow: (batch)
  Follower.note_own_trades: ()
  Follower.reduce_only: value
  Follower.spreads: value
  Follower.suspended_users: value
  LOOK_EVERY: value
  Standing: (command_id, movement_id, error_id, audit_id, day, closed_at)
  Standing.audit_id: value
  Standing.closed_at: value
  Standing.command_id: value
  Standing.day: value
  Standing.error_id: value
  Standing.movement_id: value
matching.worker.journal:
  COMMANDS_PER_WORKING_ORDER: value
  Journal: ()
  Journal.apply: (command)
  Journal.check_against_orders: ()
  Journal.engine: value
  Journal.has_told: (setting)
  Journal.is_snapshot_due: value
  Journal.last_id: value
  Journal.marked_day: value
  Journal.replay: (*, through=...)
  Journal.repriced: value
  Journal.restore: (*, through=...)
  Journal.save_snapshot: ()
  LEAST_COMMANDS_BETWEEN_SNAPSHOTS: value
matching.worker.loop:
  ACTOR: value
  BATCH_SIZE: value
  BUSY_PUBLISH_SECONDS: value
  COMPONENT: value
  IDLE_SECONDS: value
  Leader: (*, is_demo, now)
  Leader.commit: (asked)
  Leader.lead: (stop)
  RECONNECT_SECONDS: value
  REPLY_LIFETIME_SECONDS: value
  STANDBY_SECONDS: value
  run: (stop, *, is_demo=..., now=...)
matching.worker.positions:
  POOL: value
  look_up: (batch, accounts, *, time_us)
  take_in_movements: (batch, *, after_id, through_id, time_us)
matching.worker.publisher:
  Publisher: ()
  Publisher.needs_everything: value
  Publisher.note: (instruments)
  Publisher.publish: (pipeline, journal, spreads)
matching.worker.reference:
  fingerprint: ()
  is_market_halted: ()
  listed_on: (day)
  settings_for: (day, listed, restricted, time_us)
matching.worker.requests:
  carry_out: (requests, batch, follower, *, time_us)
  refusal: (request, code)
  reply: (request_id, answer, *, is_repeat=...)
  turn_away: (requests, code, day)
matching.worker.rows:
  EVENT_COLUMNS: value
  ORDER_COLUMNS: value
  Row: value
  Rows: (repriced)
  Rows.accepted: (event)
  Rows.amended: (event)
  Rows.cancelled: (event)
  Rows.entered: value
  Rows.priced: (event)
  Rows.store: (day)
  Rows.trade: (event)
  Rows.trades: value
  Rows.triggered: (event)
members: {}
members.api: {}
members.api.access:
  EndLogin: class
  Ending: class
  Ending.held: value
  Ending.model: value
  LiveLogins: class
  LoginSerializer: class
  LoginSerializer.active_at: value
  LoginSerializer.address: value
  LoginSerializer.browser: value
  LoginSerializer.ended_at: value
  LoginSerializer.expires_at: value
  LoginSerializer.id: value
  LoginSerializer.is_verified: value
  LoginSerializer.started_at: value
  LoginSerializer.user: value
  Logins: class
  Logins.filterset_class: class
  RevokeToken: class
  TokenSerializer: class
  TokenSerializer.created_at: value
  TokenSerializer.expires_at: value
  TokenSerializer.id: value
  TokenSerializer.is_verified: value
  TokenSerializer.name: value
  TokenSerializer.prefix: value
  TokenSerializer.revoked_at: value
  TokenSerializer.user: value
  Tokens: class
  Tokens.filterset_class: class
members.api.authentication:
  TokenAuthentication: ()
  TokenScheme: class
  TokenScheme.name: value
members.api.me:
  Me: class
  MeSerializer: class
  MeSerializer.code: value
  MeSerializer.get_permissions: (user)
  MeSerializer.member: value
  MeSerializer.name: value
  MeSerializer.permissions: value
  MeSerializer.roles: value
members.api.members:
  MemberChangeSerializer: class
  MemberChangeSerializer.is_bank: value
  MemberChangeSerializer.name: value
  MemberList: class
  MemberList.filterset_class: class
  MemberSerializer: class
  MemberSerializer.cleared_by: value
  MemberSerializer.code: value
  MemberSerializer.is_bank: value
  MemberSerializer.name: value
  MemberSerializer.type: value
  Members: class
  Members.permission: value
  NewMemberSerializer: class
  NewMemberSerializer.cleared_by: value
  NewMemberSerializer.code: value
  NewMemberSerializer.is_bank: value
  NewMemberSerializer.name: value
  NewMemberSerializer.type: value
  OneMember: class
members.api.security:
  ChangePassword: class
  ConfirmedSerializer: class
  ConfirmedSerializer.code: value
  ConfirmedSerializer.password: value
  IssuedTokenSerializer: class
  IssuedTokenSerializer.created_at: value
  IssuedTokenSerializer.expires_at: value
  IssuedTokenSerializer.id: value
  IssuedTokenSerializer.is_verified: value
  IssuedTokenSerializer.name: value
  IssuedTokenSerializer.prefix: value
  IssuedTokenSerializer.revoked_at: value
  IssuedTokenSerializer.secret: value
  IssuedTokenSerializer.user: value
  NewPasswordSerializer: class
  NewPasswordSerializer.code: value
  NewPasswordSerializer.new_password: value
  NewPasswordSerializer.password: value
  NewToken: class
  NewTokenSerializer: class
  NewTokenSerializer.code: value
  NewTokenSerializer.days: value
  NewTokenSerializer.name: value
  NewTokenSerializer.password: value
members.api.urls:
  urlpatterns: value
members.api.users:
  EndLogins: class
  IssueLink: class
  NewPasswordLinkSerializer: class
  NewPasswordLinkSerializer.removes_totp: value
  OneUser: class
  Oversight: class
  Oversight.act: (values, **parties)
  PasswordLinkSerializer: class
  PasswordLinkSerializer.expires_at: value
  PasswordLinkSerializer.removes_totp: value
  PasswordLinkSerializer.url: value
  Phone: (**kwargs)
  Reinstate: class
  RemoveRoles: class
  RoleRemovalSerializer: class
  RoleRemovalSerializer.roles: value
  RoleRemovalSerializer.validate_roles: (roles)
  Suspend: class
  SuspensionSerializer: class
  SuspensionSerializer.reason: value
  Unlock: class
  UserContactSerializer: class
  UserContactSerializer.address: value
  UserContactSerializer.email: value
  UserContactSerializer.fax: value
  UserContactSerializer.mobile_phone: value
  UserContactSerializer.name: value
  UserContactSerializer.office_phone: value
  UserHistory: class
  UserList: class
  UserList.filterset_class: class
  UserSerializer: class
  UserSerializer.address: value
  UserSerializer.code: value
  UserSerializer.email: value
  UserSerializer.fax: value
  UserSerializer.has_totp: value
  UserSerializer.is_drop_copy: value
  UserSerializer.is_fix_user: value
  UserSerializer.is_logged_in: value
  UserSerializer.last_login: value
  UserSerializer.member: value
  UserSerializer.mobile_phone: value
  UserSerializer.name: value
  UserSerializer.office_phone: value
  UserSerializer.roles: value
  UserSerializer.state: value
  UserSerializer.unit: value
  Users: class
  Users.permission: value
members.apps:
  MembersConfig: class
  MembersConfig.name: value
members.authority:
  OVERSEEING: value
  outranks: (user, actor)
  oversees: (actor, user)
  require_oversight: (actor, user)
  resets_directly: (actor, user)
  senior_roles: (user)
members.contact:
  MOST_PHONE_CHARACTERS: value
  phone_number: value
members.credentials:
  check_code: (*, user, code, now)
  check_password: (*, code, password, now)
  confirm_password: (*, user, password, now, field=...)
  forget_failures: (user)
  lockouts: (now)
members.directory:
  HolderFilters: class
  HolderFilters.member: value
  HolderFilters.user: value
  MemberFilters: class
  MemberFilters.cleared_by: value
  MemberFilters.search: value
  MemberFilters.type: value
  State: class
  State.ACTIVE: value
  State.LOCKED: value
  State.NO_PASSWORD: value
  State.SUSPENDED: value
  UserFilters: class
  UserFilters.holding: (users, name, role)
  UserFilters.member: value
  UserFilters.role: value
  UserFilters.search: value
  UserFilters.state: value
  members_seen_by: (viewer)
  users_seen_by: (viewer, now)
members.loaders:
  MEMBERS: value
  USERS: value
members.logins:
  ACTIVITY_GRAIN: value
  close_login: (*, login, end, now)
  end_logins: (*, user, end, now, but=...)
  mark_verified: (*, login)
  prolong: (*, login, now)
  start_login: (*, user, address, browser, now)
members.management: {}
members.management.commands: {}
members.management.commands.password:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
members.management.commands.token:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
members.models:
  ApiToken: class
  ApiToken.created_at: value
  ApiToken.digest: value
  ApiToken.expires_at: value
  ApiToken.is_verified: value
  ApiToken.lacks_totp: value
  ApiToken.name: value
  ApiToken.objects: value
  ApiToken.prefix: value
  ApiToken.revoked_at: value
  ApiToken.user: value
  ApiTokenQuerySet: class
  ApiTokenQuerySet.live: (now)
  ApiTokenQuerySet.visible_to: (user)
  CLEARING_CODE: value
  Login: class
  Login.End: class
  Login.End.CREDENTIALS: value
  Login.End.ENDED: value
  Login.End.LOGGED_OUT: value
  Login.End.SUSPENDED: value
  Login.active_at: value
  Login.address: value
  Login.browser: value
  Login.end: value
  Login.ended_at: value
  Login.expires_at: value
  Login.is_live: (now)
  Login.is_verified: value
  Login.note_activity: (now)
  Login.objects: value
  Login.started_at: value
  Login.user: value
  LoginQuerySet: class
  LoginQuerySet.live: (now)
  LoginQuerySet.visible_to: (user)
  Member: class
  Member.Type: class
  Member.Type.CLEARING: value
  Member.Type.TRADING: value
  Member.cleared_by: value
  Member.code: value
  Member.is_bank: value
  Member.name: value
  Member.objects: value
  Member.type: value
  MemberQuerySet: class
  MemberQuerySet.visible_to: (user)
  MemberUnit: class
  MemberUnit.code: value
  MemberUnit.member: value
  PasswordLink: class
  PasswordLink.approved_as: value
  PasswordLink.approved_until: value
  PasswordLink.digest: value
  PasswordLink.expires_at: value
  PasswordLink.removes_totp: value
  PasswordLink.user: value
  RecoveryCode: class
  RecoveryCode.digest: value
  RecoveryCode.user: value
  TRADING_CODE: value
  User: class
  User.USERNAME_FIELD: value
  User.address: value
  User.at_clearing_member: value
  User.can: (permission)
  User.code: value
  User.email: value
  User.fax: value
  User.held_roles: value
  User.is_drop_copy: value
  User.is_fix_user: value
  User.is_suspended_by_staff: value
  User.member: value
  User.mobile_phone: value
  User.must_use_totp: value
  User.name: value
  User.objects: value
  User.office_phone: value
  User.require: (permission)
  User.roles: value
  User.roles_with: (permission)
  User.stamp: (now)
  User.unit: value
  UserManager: class
  UserManager.visible_to: (user)
members.oversight:
  CONTACT_FIELDS: value
  change_contact: (*, user, values, actor, now)
  end_all_logins: (*, user, actor, now)
  end_login: (*, login, actor, now)
  reinstate: (*, user, actor, now)
  remove_roles: (*, user, roles, actor, now)
  require_own_or_oversight: (actor, user)
  revoke_token: (*, token, actor, now)
  suspend: (*, user, reason, actor, now)
  unlock: (*, user, actor, now)
members.passwords:
  APPROVAL_DAYS: value
  LINK_HOURS: value
  approve_link: (*, user, request, removes_totp, stamp)
  approved_link: (user, now)
  change_password: (*, user, password, stamp, keep=...)
  generate_password: (*, user, removes_totp, stamp)
  issue_link: (*, user, removes_totp, actor, now)
  open_link: (secret, now)
  use_link: (*, secret, password, now)
members.roles:
  CLEARING_MEMBER_ROLES: value
  GRANTED_ROLES: value
  P: class
  PERMISSIONS: value
  Role: class
  Role.AUDITOR: value
  Role.CLEARING: value
  Role.CRU: value
  Role.MA: value
  Role.MARKET: value
  Role.RISK: value
  Role.SA: value
  Role.TRU: value
  Role.TSU: value
  Role.TU: value
  Role.TULA: value
  SENDING_ORDERS: value
  STAFF_ROLES: value
  TRADER_ROLES: value
  TRADING_MEMBER_ROLES: value
  roles_held: (roles, *, at_clearing_member)
  roles_with: (permission, held, *, at_clearing_member)
members.services:
  add_first_staff: (*, code, stamp)
  add_member: (*, code, name, type, cleared_by, is_bank, stamp)
  change_member: (*, member, stamp, **values)
  define_member: (*, code, name, type, cleared_by, is_bank, stamp)
  define_user: (*, code, name, member_code, roles, stamp)
  find_member: (code, *, field, type=...)
  find_user: (code)
  lock_user: (user)
members.tokens:
  MOST_DAYS: value
  USUAL_DAYS: value
  digest_of: (secret)
  holder_of: (secret, *, now)
  issue_token: (*, user, name, days, stamp, is_verified=...)
  revoke_token: (*, token, stamp)
members.totp:
  FEW_RECOVERY_CODES: value
  RECOVERY_CODES: value
  enrol: (*, login, user, key, code, stamp)
  in_fours: (text, separator)
  is_enrolled: (user)
  opt_out: (*, user, stamp)
  remove: (*, user, stamp)
  renew_recovery_codes: (*, user, stamp)
  spend_code: (*, user, code, now)
members.web: {}
members.web.access:
  EndLoginPage: class
  EndLoginPage.explanation: ()
  EndingPage: class
  EndingPage.held: value
  EndingPage.model: value
  LoginTable: class
  LoginTable.active_at: value
  LoginTable.address: value
  LoginTable.browser: value
  LoginTable.member: value
  LoginTable.name: value
  LoginTable.ordering: (sort)
  LoginTable.sheet: (name, rows)
  LoginTable.started_at: value
  LoginTable.user: value
  LoginsPage: class
  PAST_LOGINS_SHOWN: value
  RevokeTokenPage: class
  RevokeTokenPage.explanation: ()
  access_of: (user, now)
members.web.days:
  AnyDayListPage: class
  AnyDayListPage.open_day: value
  DayListPage: class
  DayListPage.no_day_template_name: value
  DayPage: class
  DayPage.day: value
  DayPage.days: value
  DayPage.earlier_day: value
  DayPage.kind_of_day: value
  DayPage.later_day: value
  DayPage.usual_day: ()
  days_visible_to: (user)
  out_of_sight: (user, kind_of_day)
  settled_days_visible_to: (user)
members.web.forms:
  ChangePasswordForm: class
  ChangePasswordForm.again: value
  ChangePasswordForm.clean_again: ()
  ChangePasswordForm.new_password: value
  ChangePasswordForm.password: value
  CodeForm: class
  CodeForm.code: value
  ConfirmForm: class
  ConfirmForm.password: value
  ContactForm: class
  ContactForm.address: value
  ContactForm.email: value
  ContactForm.fax: value
  ContactForm.mobile_phone: value
  ContactForm.name: value
  ContactForm.office_phone: value
  LinkForm: class
  LinkForm.removes_totp: value
  LoginForm: class
  LoginForm.password: value
  LoginForm.username: value
  MemberForm: class
  MemberForm.is_bank: value
  MemberForm.name: value
  NewMemberForm: class
  NewMemberForm.cleared_by: value
  NewMemberForm.code: value
  NewMemberForm.is_bank: value
  NewMemberForm.name: value
  NewMemberForm.type: value
  NewPasswordForm: class
  NewPasswordForm.again: value
  NewPasswordForm.clean_again: ()
  NewPasswordForm.new_password: value
  PasswordField: (label, *, is_new=..., **kwargs)
  PhoneField: (label)
  ReasonForm: class
  ReasonForm.reason: value
  RolesForm: class
  RolesForm.roles: value
  TokenForm: class
  TokenForm.days: value
  TokenForm.name: value
  TokenForm.password: value
  TotpForm: class
  TotpForm.code: value
  TotpForm.password: value
members.web.links:
  address_of_link: (request, secret)
members.web.logins:
  CodePage: class
  CodePage.half_way: value
  LinkPage: class
  LinkPage.link: value
  LoginPage: class
  OpenPage: class
  OpenPage.perform: (values)
members.web.members:
  EditMemberPage: class
  MemberPage: class
  MemberTable: class
  MemberTable.bank: value
  MemberTable.cleared_by: value
  MemberTable.code: value
  MemberTable.name: value
  MemberTable.ordering: (sort)
  MemberTable.sheet: (name, rows)
  MemberTable.type: value
  MemberTable.user_count: value
  MembersPage: class
  NewMemberPage: class
  NewMemberPage.added: value
  OneMemberPage: class
  OneMemberPage.member: value
members.web.middleware:
  CompulsoryTotp: class
  CompulsoryTotp.process_view: (request, view, *arguments)
  LiveLogins: class
  NOTICE: value
members.web.oversight:
  EditUserPage: class
  EndLoginsPage: class
  IssueLinkPage: class
  OversightPage: class
  OversightPage.parties: (stamp)
  ReinstatePage: class
  RemoveRolesPage: class
  SuspendPage: class
  UnlockPage: class
members.web.pages:
  ActionPage: class
  ActionPage.secret: value
  PeoplePage: class
  Secret: (title, advice, lines)
  Secret.advice: value
  Secret.lines: value
  Secret.title: value
members.web.security:
  ConfirmedPage: class
  NewTokenPage: class
  PasswordPage: class
  RecoveryCodesPage: class
  RemoveTotpPage: class
  SecurityPage: class
  TotpPage: class
  TotpPage.key: value
members.web.sessions:
  current_login: (request)
  login_of: (request)
  on_login: (request, user, **signal)
  on_logout: (request, **signal)
members.web.urls:
  urlpatterns: value
members.web.users:
  OneUserPage: class
  OneUserPage.subject: value
  StateColumn: (title, read=..., *, sort=..., link=..., css_class=...)
  StateColumn.cell: (row, name)
  StateColumn.css_class: value
  StateColumn.is_exported: value
  StateColumn.read: value
  StateColumn.shown: (cell)
  StateColumn.sort: value
  UserPage: class
  UserTable: class
  UserTable.authenticator: value
  UserTable.code: value
  UserTable.connection: value
  UserTable.last_login: value
  UserTable.logged_in: value
  UserTable.member: value
  UserTable.name: value
  UserTable.ordering: (sort)
  UserTable.roles: value
  UserTable.sheet: (name, rows)
  UserTable.state: value
  UsersPage: class
  badge: (state)
  connection_of: (user)
novate:
  VERSION: value
novate.address:
  Address: (host, ip, port)
  Address.allowed_hosts: ()
  Address.check_free: ()
  Address.host: value
  Address.ip: value
  Address.is_every_interface: value
  Address.is_healthy: ()
  Address.port: value
  Address.resolve: (host, port)
  Address.url: value
  add_address_options: (parser)
novate.api: {}
novate.api.urls:
  app_name: value
  urlpatterns: value
novate.apps:
  NovateConfig: class
  NovateConfig.name: value
novate.backups: {}
novate.backups.programs:
  running: (name, *arguments, **pipes)
novate.backups.restoring:
  restore_backup: (*, path, stamp, progress=...)
novate.backups.writing:
  BLOCK_BYTES: value
  DATABASE: value
  FORMAT: value
  MANIFEST: value
  SECRET_KEY: value
  write_backup: (*, path, now, progress=...)
novate.celery:
  App: class
  EMAIL_SECONDS: value
  REQUEST_ID: value
  RUN_CHECK_SECONDS: value
  SENT_AT: value
  app: value
  run_celery: (*arguments)
novate.celery_heartbeats:
  BeatScheduler: class
  WorkerHeartbeat: class
novate.children:
  children: (address)
novate.cli:
  CommandLine: class
  NEED_NO_SERVERS: value
  NEED_SCHEMA_LEFT_ALONE: value
  main: ()
novate.database:
  OLDEST_POSTGRESQL: value
  SCHEMA_LOCK: value
  applied_migrations: ()
  bring_up_to_date: ()
  connect: ()
  shipped_migrations: ()
novate.demo:
  Login: (code, password, description)
  is_demo_home: ()
  prepare_demo: (*, now, progress=...)
novate.demo.back_office:
  complete_deliveries: (*, expired_before, now)
  connect_by_fix: (*, now)
  grant_accounts: (*, now)
  move_lots: (*, day, now)
  trade_wholesale: (*, day, now)
novate.demo.busts:
  ask_for_busts: (*, now)
  error_trades: (day)
novate.demo.cast:
  ACCOUNTS: value
  COLLATERAL: value
  COLLATERAL_USED: value
  DROP_COPY: value
  FIX_USER: value
  GIVER: value
  GRANTS: value
  LIMITS_USED: value
  MEMBERS: value
  SIMULATED: value
  SIMULATED_ACCOUNT: value
  TAKER: value
  USERS: value
  WATCHED: value
novate.demo.market:
  Market: ()
  Market.final_prices: (day)
  Market.move: ()
  Market.quotes: (day)
  Market.rbi: (day)
  Market.spot: (day)
  Market.spot_before_the_close: (day)
  Market.trades: (day, *, until=...)
  Row: value
  left_open_at_expiry: (day)
novate.demo.risk:
  Load: value
  pay_dues: (*, is_last_day, now)
  watch_trading: (day, trades, *, load, now)
novate.demo.setup:
  Login: (code, password, description)
  Login.code: value
  Login.description: value
  Login.password: value
  SETTLED_DAYS: value
  is_demo_home: ()
  prepare_demo: (*, now, progress=...)
novate.demo.trading:
  open_desks: ()
novate.embedded: {}
novate.embedded.postgres:
  CONFIGURATION: value
  Postgres: (home)
  Postgres.answers: ()
  Postgres.data: value
  Postgres.failure: (what)
  Postgres.home: value
  Postgres.lock: value
  Postgres.log: value
  Postgres.name: value
  Postgres.prepare: (lock_descriptor)
  Postgres.socket: value
  Postgres.socket_name: value
  Postgres.spawn: (command, lock_descriptor)
  Postgres.start: ()
  Postgres.stop: ()
  Postgres.stop_signal: value
  Postgres.title: value
  Postgres.url: value
  binary: (name)
novate.embedded.redis:
  Redis: (home)
  Redis.answers: ()
  Redis.failure: (what)
  Redis.home: value
  Redis.lock: value
  Redis.log: value
  Redis.name: value
  Redis.prepare: (lock_descriptor)
  Redis.socket: value
  Redis.socket_name: value
  Redis.spawn: (command, lock_descriptor)
  Redis.start: ()
  Redis.stop: ()
  Redis.stop_signal: value
  Redis.title: value
  Redis.url: value
novate.embedded.server:
  Command: value
  PATIENCE_SECONDS: value
  Server: (home)
  Server.answers: ()
  Server.failure: (what)
  Server.home: value
  Server.lock: value
  Server.log: value
  Server.name: value
  Server.prepare: (lock_descriptor)
  Server.socket: value
  Server.socket_name: value
  Server.spawn: (command, lock_descriptor)
  Server.start: ()
  Server.stop: ()
  Server.stop_signal: value
  Server.title: value
  package_folder: (package)
novate.embedded.unprivileged:
  CAPABILITY_VERSION_3: value
  CAP_DAC_OVERRIDE: value
  PR_CAP_AMBIENT: value
  PR_CAP_AMBIENT_RAISE: value
  PR_SET_NO_NEW_PRIVS: value
  PR_SET_SECUREBITS: value
  SECBIT_NO_SETUID_FIXUP: value
  USER: value
  command_prefix: ()
  hand_over: (folder)
novate.emptiness:
  is_home_empty: ()
novate.home:
  ASSETS: value
  Home: (path)
  Home.check_is_ours: ()
  Home.from_environment: ()
  Home.logs: value
  Home.make: ()
  Home.path: value
  Home.replace_secret_key: (key)
  Home.run: value
  Home.secret_key: ()
  Home.sockets: value
  Home.up_lock: value
  IS_CHECKOUT: value
  MAX_SOCKET_FOLDER_BYTES: value
  PACKAGE: value
  make_private_folder: (folder)
novate.loads:
  KINDS: value
  load_file: (*, kind, path, stamp, options=..., dry_run=..., progress=..., loader=...)
  loader_for: (kind)
novate.management: {}
novate.management.commands: {}
novate.management.commands.backup:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
novate.management.commands.beat:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
novate.management.commands.down:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
novate.management.commands.load:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
novate.management.commands.matcher:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
novate.management.commands.restore:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
novate.management.commands.up:
  Command: class
  Command.announce: (address, logins)
  Command.is_service: value
  Command.needs_database: value
  Command.prepare: (*, demo)
  Command.progress: ()
  Command.say: (text)
  Command.serve: (supervisor, address, logins)
  MOST_FAILED_STARTS: value
  STOP_SIGNALS: value
  TICK_SECONDS: value
novate.management.commands.web:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
  THREADS: value
novate.management.commands.worker:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
  MOST_KIB: value
novate.office: {}
novate.office.api: {}
novate.office.api.audit:
  AuditLog: class
  AuditLog.filterset_class: class
novate.office.api.uploads:
  CheckUpload: class
  ConfirmUpload: class
  FileParser: ()
  FileSerializer: class
  FileSerializer.date_order: value
  FileSerializer.decimal: value
  FileSerializer.encoding: value
  FileSerializer.file: value
  FileSerializer.sheet: value
  FileSerializer.text: value
  FindingsSerializer: class
  FindingsSerializer.added: value
  FindingsSerializer.changed: value
  FindingsSerializer.columns: value
  FindingsSerializer.notes: value
  FindingsSerializer.rows: value
  FindingsSerializer.unchanged: value
  OneUpload: class
  UploadEndpoint: class
  UploadEndpoint.output_class: class
  UploadEndpoint.permission: value
  UploadEndpoint.write_permission: value
  UploadSerializer: class
  UploadSerializer.checked_at: value
  UploadSerializer.checked_by: value
  UploadSerializer.confirmed_at: value
  UploadSerializer.findings: value
  UploadSerializer.id: value
  UploadSerializer.kind: value
  UploadSerializer.loaded_at: value
  UploadSerializer.name: value
  UploadSerializer.request: value
novate.office.api.urls:
  urlpatterns: value
novate.office.audit_search:
  AuditFilters: class
  AuditFilters.action: value
  AuditFilters.actor: value
  AuditFilters.search: value
  AuditFilters.since: value
  AuditFilters.subject_key: value
  AuditFilters.until: value
  AuditPageFilters: (*args, **kwargs)
  AuditPageFilters.action: value
  AuditPageFilters.actor: value
  AuditPageFilters.search: value
  AuditPageFilters.since: value
  AuditPageFilters.subject_key: value
  AuditPageFilters.until: value
  NEWEST_FIRST: value
novate.office.upload_kinds:
  ANY_UPLOAD: value
  UPLOAD_KINDS: value
  UploadKind: (title, purpose, permission=..., approved_as=...)
  UploadKind.approved_as: value
  UploadKind.permission: value
  UploadKind.purpose: value
  UploadKind.title: value
  kinds_open_to: (user)
  upload_loader: (kind, member)
novate.office.uploads:
  KEPT_UNCONFIRMED_FOR: value
  MOST_UPLOAD_BYTES: value
  TOO_LARGE: value
  bad_rows_of: (refusal)
  check_upload: (*, kind, name, content, options, user, now)
  confirm_upload: (*, upload, user, now)
  load_upload: (*, upload, stamp)
  uploads_visible_to: (user)
novate.office.web: {}
novate.office.web.api_reference:
  ApiReferencePage: class
novate.office.web.audit:
  AuditEntryPage: class
  AuditEntryPage.entry: value
  AuditLogPage: class
  AuditTable: class
  AuditTable.action: value
  AuditTable.actor: value
  AuditTable.after: value
  AuditTable.at: value
  AuditTable.before: value
  AuditTable.ordering: (sort)
  AuditTable.sheet: (name, rows)
  AuditTable.subject: value
  Values: (title, read=..., *, sort=..., link=..., css_class=...)
  Values.cell: (row, name)
  Values.css_class: value
  Values.is_exported: value
  Values.read: value
  Values.shown: (cell)
  Values.sort: value
novate.office.web.uploads:
  BadRowsPage: class
  BadRowsPage.bad_rows: value
  CheckPage: class
  CheckPage.checked: value
  CheckPage.kind: value
  FileForm: class
  FileForm.clean_file: ()
  FileForm.date_order: value
  FileForm.decimal: value
  FileForm.encoding: value
  FileForm.file: value
  FileForm.sheet: value
  ImportAccountsPage: class
  UploadPage: class
  UploadPage.upload: value
  UploadsPage: class
novate.office.web.urls:
  urlpatterns: value
novate.operations: {}
novate.operations.api: {}
novate.operations.api.health:
  ComponentHealthSerializer: class
  ComponentHealthSerializer.cause: value
  ComponentHealthSerializer.is_ready: value
  ComponentHealthSerializer.name: value
  ComponentHealthSerializer.processes: value
  ComponentHealthSerializer.readings: value
  ComponentHealthSerializer.title: value
  GaugeReadingSerializer: class
  GaugeReadingSerializer.metric: value
  GaugeReadingSerializer.subject: value
  GaugeReadingSerializer.title: value
  GaugeReadingSerializer.value: value
  ProcessSerializer: class
  ProcessSerializer.host: value
  ProcessSerializer.is_standby: value
  ProcessSerializer.pid: value
  ProcessSerializer.silent_seconds: value
  SystemHealth: class
  SystemHealthSerializer: class
  SystemHealthSerializer.components: value
novate.operations.api.urls:
  urlpatterns: value
novate.operations.components:
  COMPONENTS: value
  Component: (name, title, job, when_down, needs=..., has_heartbeat=..., from_database=..., from_redis=..., is_installed=...)
  Component.from_database: value
  Component.from_redis: value
  Component.has_heartbeat: value
  Component.is_installed: value
  Component.job: value
  Component.name: value
  Component.needs: value
  Component.title: value
  Component.when_down: value
  DATABASE: value
  Health: (component, survey)
  Health.cause: value
  Health.component: value
  Health.is_in_use: value
  Health.is_ready: value
  Health.processes: value
  Health.readings: value
  Health.standing_by: value
  Health.survey: value
  Health.working: value
  REDIS: value
  Source: value
  Survey: (now)
  Survey.all: ()
  Survey.answers: (server)
  Survey.essential: ()
  Survey.now: value
  Survey.one_or_404: (name)
novate.operations.logs:
  Handler: value
  ID_HEADER: value
  JsonFormatter: class
  JsonFormatter.service: value
  current_request_id: ()
  identify_requests: (get_response)
  log_as_service: (name)
novate.operations.readings:
  CONNECTIONS: value
  DATABASE_SIZE: value
  Gauge: (name, title, label=...)
  Gauge.label: value
  Gauge.name: value
  Gauge.title: value
  JOB_LAG: value
  ORDER_LAG: value
  QUEUED_JOBS: value
  QUEUED_ORDERS: value
  RBI_AGE: value
  REDIS_MEMORY: value
  RISK_AGE: value
  RUN_AGE: value
  RUN_DURATION: value
  RUN_ELAPSED: value
  RUN_STATUS: value
  Reading: (gauge, value, subject=...)
  Reading.gauge: value
  Reading.subject: value
  Reading.value: value
  Readings: value
  SPOT_AGE: value
  of_jobs: (now)
  of_orders: (now)
  of_rates: (now)
  of_redis: (now)
  of_risk_figures: (now)
  of_the_database: (now)
  of_the_run: (now)
novate.operations.web: {}
novate.operations.web.health:
  ComponentPage: class
  ComponentPage.health: value
  HealthPage: class
novate.operations.web.probes:
  healthz: (request, name=...)
  metrics: (request)
novate.operations.web.urls:
  urlpatterns: value
novate.packages:
  WITH_ROUTES: value
novate.pidlock:
  POLL_SECONDS: value
  PidLock: (path)
  PidLock.end_holder: (signal_number, *, patience_seconds)
  PidLock.hold: (*, wait)
  PidLock.holder: ()
  PidLock.is_held: ()
  PidLock.path: value
  PidLock.record: (pid)
novate.request_kinds:
  CollateralUpload: ()
  CollateralUpload.accept: (request, answers)
  CollateralUpload.acceptance_form: (request, data)
  CollateralUpload.asked_with: value
  CollateralUpload.carry_out: (request, approval)
  CollateralUpload.code: value
  CollateralUpload.decided_with: value
  CollateralUpload.effect: (request, viewer)
  CollateralUpload.fields: (request)
  CollateralUpload.form_number: value
  CollateralUpload.form_route: value
  CollateralUpload.is_offered_to: (user)
  CollateralUpload.is_seen_by_clearer: value
  CollateralUpload.lines: (request)
  CollateralUpload.links: (request)
  CollateralUpload.objections: (request, viewer, now)
  CollateralUpload.offer: (request)
  CollateralUpload.purpose: value
  CollateralUpload.seen_with: value
  CollateralUpload.summary: (request)
  CollateralUpload.title: value
  CollateralUpload.undertaking: value
  UploadApproval: ()
  UploadApproval.accept: (request, answers)
  UploadApproval.acceptance_form: (request, data)
  UploadApproval.asked_with: value
  UploadApproval.carry_out: (request, approval)
  UploadApproval.code: value
  UploadApproval.decided_with: value
  UploadApproval.effect: (request, viewer)
  UploadApproval.fields: (request)
  UploadApproval.form_number: value
  UploadApproval.form_route: value
  UploadApproval.is_offered_to: (user)
  UploadApproval.is_seen_by_clearer: value
  UploadApproval.lines: (request)
  UploadApproval.links: (request)
  UploadApproval.objections: (request, viewer, now)
  UploadApproval.offer: (request)
  UploadApproval.purpose: value
  UploadApproval.seen_with: value
  UploadApproval.summary: (request)
  UploadApproval.title: value
  UploadApproval.undertaking: value
  UsersUpload: ()
  UsersUpload.accept: (request, answers)
  UsersUpload.acceptance_form: (request, data)
  UsersUpload.asked_with: value
  UsersUpload.carry_out: (request, approval)
  UsersUpload.code: value
  UsersUpload.decided_with: value
  UsersUpload.effect: (request, viewer)
  UsersUpload.fields: (request)
  UsersUpload.form_number: value
  UsersUpload.form_route: value
  UsersUpload.is_offered_to: (user)
  UsersUpload.is_seen_by_clearer: value
  UsersUpload.lines: (request)
  UsersUpload.links: (request)
  UsersUpload.objections: (request, viewer, now)
  UsersUpload.offer: (request)
  UsersUpload.purpose: value
  UsersUpload.seen_with: value
  UsersUpload.summary: (request)
  UsersUpload.title: value
  UsersUpload.undertaking: value
novate.search: {}
novate.search.api: {}
novate.search.api.results:
  HitSerializer: class
  HitSerializer.detail: value
  HitSerializer.is_exact: value
  HitSerializer.kind: value
  HitSerializer.label: value
  HitSerializer.path: value
  HitsSerializer: class
  HitsSerializer.results: value
  Search: class
  SearchTextSerializer: class
  SearchTextSerializer.q: value
novate.search.api.urls:
  urlpatterns: value
novate.search.finding:
  Hit: (kind, label, detail, path, is_exact)
  Hit.detail: value
  Hit.is_exact: value
  Hit.kind: value
  Hit.label: value
  Hit.path: value
  MOST_CHARACTERS: value
  MOST_OF_A_KIND: value
  search: (text, user)
novate.search.web: {}
novate.search.web.results:
  SearchForm: class
  SearchForm.q: value
  SearchPage: class
novate.search.web.urls:
  urlpatterns: value
novate.servers:
  broker_url: (url)
  database_settings: (home)
  embedded_servers: (home)
  redis_url: (home)
  stop_servers: (home)
novate.settings:
  ALLOWED_HOSTS: value
  ANONYMOUS_USER_NAME: value
  AUTHENTICATION_BACKENDS: value
  AUTH_PASSWORD_VALIDATORS: value
  AUTH_USER_MODEL: value
  AXES_COOLOFF_TIME: value
  AXES_DISABLE_ACCESS_LOG: value
  AXES_FAILURE_LIMIT: value
  AXES_LOCKOUT_PARAMETERS: value
  AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT: value
  AXES_USERNAME_FORM_FIELD: value
  DATABASES: value
  DEBUG: value
  DEFAULT_AUTO_FIELD: value
  GUARDIAN_MONKEY_PATCH_GROUP: value
  GUARDIAN_MONKEY_PATCH_USER: value
  INSTALLED_APPS: value
  LOGGING: value
  LOGIN_REDIRECT_URL: value
  LOGIN_URL: value
  LOGOUT_REDIRECT_URL: value
  MIDDLEWARE: value
  NOVATE_API_REQUESTS_A_MINUTE: value
  NOVATE_BEHIND_TLS: value
  NOVATE_EMAIL_FROM: value
  NOVATE_EMAIL_URL: value
  NOVATE_FIX_HOST: value
  NOVATE_FIX_PORT: value
  NOVATE_FIX_SESSIONS: value
  NOVATE_HISTORY_DAYS: value
  NOVATE_HOME: value
  NOVATE_IDLE_MINUTES: value
  NOVATE_LOG_LEVEL: value
  NOVATE_METRICS_TOKEN: value
  NOVATE_PUBLIC_URL: value
  NOVATE_REDIS_PREFIX: value
  NOVATE_RUN_DELAY_MINUTES: value
  NOVATE_TOTP_ROLES: value
  NOVATE_TRADING_HISTORY_DAYS: value
  OTP_TOTP_ISSUER: value
  OTP_TOTP_THROTTLE_FACTOR: value
  REDIS_URL: value
  REST_FRAMEWORK: value
  ROOT_URLCONF: value
  SECRET_KEY: value
  SESSION_COOKIE_AGE: value
  SILENCED_SYSTEM_CHECKS: value
  SPECTACULAR_SETTINGS: value
  STATICFILES_DIRS: value
  STATIC_URL: value
  TEMPLATES: value
  TIME_ZONE: value
  USE_I18N: value
  USE_TZ: value
  WHITENOISE_USE_FINDERS: value
  WSGI_APPLICATION: value
novate.supervisor:
  Child: (name, command, environment, is_optional=..., process=..., started_at=..., start_at=..., failures=...)
  Child.back_off: ()
  Child.command: value
  Child.environment: value
  Child.failures: value
  Child.is_optional: value
  Child.kill_group: ()
  Child.name: value
  Child.process: value
  Child.start: ()
  Child.start_at: value
  Child.started_at: value
  DIE_WITH_PARENT: value
  LONGEST_BACKOFF_SECONDS: value
  SERVER_CHECK_SECONDS: value
  STABLE_SECONDS: value
  STOP_GRACE_SECONDS: value
  Supervisor: (children, servers, servers_checked_at=...)
  Supervisor.children: value
  Supervisor.servers: value
  Supervisor.servers_checked_at: value
  Supervisor.stop: ()
  Supervisor.tend: ()
novate.urls:
  handler404: value
  urlpatterns: value
novate.web: {}
novate.web.frame:
  frame: (request)
novate.web.home:
  HomePage: class
  PANELS: value
novate.web.navigation:
  Entry: (label, url, is_current)
  Entry.is_current: value
  Entry.label: value
  Entry.url: value
  menu_for: (user, path)
novate.web.panels: {}
novate.web.panels.attention:
  awaiting_others: (visit)
  awaiting_the_user: (visit)
  busts_waiting: (visit)
  nightly_run: (visit)
  users_held_up: (visit)
novate.web.panels.book:
  accounts_managed: (visit)
  latest_moves: (visit)
  latest_trades: (visit)
novate.web.panels.cash:
  cash_due: (visit)
  last_settled_book: (visit)
novate.web.panels.panel:
  Panel: (name, **values)
  ROWS_SHOWN: value
  Visit: (user, now)
  Visit.last_settled: value
  Visit.now: value
  Visit.open_day: value
  Visit.user: value
novate.web.panels.risk:
  closest_to_limits: (visit)
novate.web.panels.trading:
  market: (visit)
novate.wsgi:
  application: value
settlement: {}
settlement.api: {}
settlement.api.days:
  BusinessDayFilters: class
  BusinessDayFilters.since: value
  BusinessDayFilters.until: value
  BusinessDaySerializer: class
  BusinessDaySerializer.closed_at: value
  BusinessDaySerializer.date: value
  BusinessDaySerializer.is_opening: value
  BusinessDaySerializer.settled_at: value
  BusinessDaySerializer.value_date: value
  BusinessDays: class
  BusinessDays.filterset_class: class
  DayEndpoint: class
  DayEndpoint.business_day: value
  DayEndpoint.day: value
settlement.api.positions:
  CarriedLotsSerializer: class
  CarriedLotsSerializer.price: value
  CarriedLotsSerializer.quantity: value
  CarriedLotsSerializer.settlement_price: value
  CarriedLotsSerializer.tick_value: value
  CarriedLotsSerializer.ticks: value
  CarriedLotsSerializer.variation: value
  FeeWorkingsSerializer: class
  FeeWorkingsSerializer.charged_usd: value
  FeeWorkingsSerializer.fee: value
  FeeWorkingsSerializer.lots: value
  FeeWorkingsSerializer.rate_usd: value
  MovedLotsSerializer: class
  MovedLotsSerializer.cause: value
  MovedLotsSerializer.price: value
  MovedLotsSerializer.quantity: value
  MovedLotsSerializer.settlement_price: value
  MovedLotsSerializer.tick_value: value
  MovedLotsSerializer.ticks: value
  MovedLotsSerializer.trade_id: value
  MovedLotsSerializer.variation: value
  PositionMovements: class
  PositionWorkings: class
  WorkingsEndpoint: class
  WorkingsEndpoint.permission: value
  WorkingsEndpoint.workings: value
  WorkingsSerializer: class
  WorkingsSerializer.agrees: value
  WorkingsSerializer.carried: value
  WorkingsSerializer.currency: value
  WorkingsSerializer.fees: value
  WorkingsSerializer.moved_quantity: value
  WorkingsSerializer.moved_variation: value
  WorkingsSerializer.unrounded_usd: value
  WorkingsSerializer.usd_rate: value
  WorkingsSerializer.variation: value
  WorkingsSerializer.variation_usd: value
settlement.api.prices:
  ExplainedPriceSerializer: class
  ExplainedPriceSerializer.corrected_price: value
  ExplainedPriceSerializer.get_corrected_price: (price)
  ExplainedPriceSerializer.instrument: value
  ExplainedPriceSerializer.is_final: value
  ExplainedPriceSerializer.method: value
  ExplainedPriceSerializer.open_interest: value
  ExplainedPriceSerializer.previous_price: value
  ExplainedPriceSerializer.price: value
  ExplainedPriceSerializer.price_basis: value
  ExplainedPriceSerializer.rate_basis: value
  ExplainedPriceSerializer.usd_rate: value
  OnePrice: class
  PriceEndpoint: class
  Prices: class
  Prices.filterset_class: class
  PricingTradeSerializer: class
  PricingTradeSerializer.buyer: value
  PricingTradeSerializer.executed_at: value
  PricingTradeSerializer.price: value
  PricingTradeSerializer.quantity: value
  PricingTradeSerializer.seller: value
  PricingTradeSerializer.trade_id: value
  PricingTrades: class
  SettlementPriceSerializer: class
  SettlementPriceSerializer.corrected_price: value
  SettlementPriceSerializer.get_corrected_price: (price)
  SettlementPriceSerializer.instrument: value
  SettlementPriceSerializer.is_final: value
  SettlementPriceSerializer.method: value
  SettlementPriceSerializer.open_interest: value
  SettlementPriceSerializer.previous_price: value
  SettlementPriceSerializer.price: value
settlement.api.reports:
  Report: class
settlement.api.run:
  CloseEarly: class
  EarlyCloseSerializer: class
  EarlyCloseSerializer.day: value
  EarlyCloseSerializer.reason: value
  MissingInputSerializer: class
  MissingInputSerializer.day: value
  MissingInputSerializer.message: value
  MissingInputSerializer.need: value
  MissingInputSerializer.subject: value
  Run: class
  RunAnswerSerializer: class
  RunAnswerSerializer.message: value
  RunEventSerializer: class
  RunEventSerializer.actor: value
  RunEventSerializer.at: value
  RunEventSerializer.detail: value
  RunEventSerializer.state: value
  RunEventSerializer.step: value
  RunEvents: class
  RunSerializer: class
  RunSerializer.automatic_start: value
  RunSerializer.closes_at: value
  RunSerializer.day: value
  RunSerializer.has_closed: value
  RunSerializer.missing: value
  RunSerializer.status: value
  RunStartSerializer: class
  RunStartSerializer.day: value
  StartRun: class
settlement.api.statements:
  Cents: (**kwargs)
  ClearingEndpoint: class
  ClearingEndpoint.permission: value
  DatedObligationFilters: class
  DatedObligationFilters.category: value
  DatedObligationFilters.member: value
  DatedObligationFilters.since: value
  DatedObligationFilters.until: value
  ObligationSerializer: class
  ObligationSerializer.adjustments_usd: value
  ObligationSerializer.category: value
  ObligationSerializer.clearing_member: value
  ObligationSerializer.day: value
  ObligationSerializer.fees_usd: value
  ObligationSerializer.net_usd: value
  ObligationSerializer.value_date: value
  ObligationSerializer.variation_usd: value
  Obligations: class
  Obligations.filterset_class: class
  OneStatement: class
  StatementEndpoint: class
  StatementEndpoint.permission: value
  StatementEndpoint.statement: value
  StatementFile: class
  StatementPositionSerializer: class
  StatementPositionSerializer.account: value
  StatementPositionSerializer.account_id: value
  StatementPositionSerializer.category: value
  StatementPositionSerializer.clearing_fee_usd: value
  StatementPositionSerializer.currency: value
  StatementPositionSerializer.fees_usd: value
  StatementPositionSerializer.instrument: value
  StatementPositionSerializer.member: value
  StatementPositionSerializer.price: value
  StatementPositionSerializer.quantity: value
  StatementPositionSerializer.sca_fee_usd: value
  StatementPositionSerializer.trade_fee_usd: value
  StatementPositionSerializer.usd_rate: value
  StatementPositionSerializer.variation: value
  StatementPositionSerializer.variation_usd: value
  StatementPositions: class
  StatementPositions.filterset_class: class
  StatementSerializer: class
  StatementSerializer.adjustments_usd: value
  StatementSerializer.clearing_member: value
  StatementSerializer.day: value
  StatementSerializer.fees_usd: value
  StatementSerializer.obligations: value
  StatementSerializer.pay_in_usd: value
  StatementSerializer.pay_out_usd: value
  StatementSerializer.value_date: value
  StatementSerializer.variation_usd: value
  StatementSummarySerializer: class
  StatementSummarySerializer.clearing_member: value
  StatementSummarySerializer.day: value
  StatementSummarySerializer.pay_in_usd: value
  StatementSummarySerializer.pay_out_usd: value
  StatementSummarySerializer.value_date: value
  Statements: class
  Statements.filterset_class: class
settlement.api.urls:
  urlpatterns: value
settlement.audit:
  MOST_NAMED: value
  find_differences: (progress=...)
settlement.busts: {}
settlement.busts.api: {}
settlement.busts.api.busts:
  BustDocument: class
  BustEndpoint: class
  BustEndpoint.output_class: class
  BustEndpoint.permission: value
  BustForm: class
  BustRequestSerializer: class
  BustRequestSerializer.client_address: value
  BustRequestSerializer.designation: value
  BustRequestSerializer.member: value
  BustRequestSerializer.reason: value
  BustRequestSerializer.received_at: value
  BustRequestSerializer.signatory: value
  BustRequestSerializer.trade_ids: value
  BustTradesSerializer: class
  BustTradesSerializer.member: value
  BustTradesSerializer.received_at: value
  BustTradesSerializer.trade_ids: value
  Busts: class
  OneBust: class
  PreviewBust: class
  WaitingBusts: class
settlement.busts.api.interventions:
  CancelOrder: class
  CancelTrades: class
  ExchangeOrderCancelSerializer: class
  ExchangeOrderCancelSerializer.order: value
  ExchangeOrderCancelSerializer.reason: value
  ExchangeOrderSerializer: class
  ExchangeOrderSerializer.account: value
  ExchangeOrderSerializer.instrument: value
  ExchangeOrderSerializer.price: value
  ExchangeOrderSerializer.quantity: value
  ExchangeOrderSerializer.reason: value
  ExchangeOrderSerializer.side: value
  ExchangeTradeCancelSerializer: class
  ExchangeTradeCancelSerializer.reason: value
  ExchangeTradeCancelSerializer.trade_ids: value
  ExchangeTradeSerializer: class
  ExchangeTradeSerializer.buyer: value
  ExchangeTradeSerializer.instrument: value
  ExchangeTradeSerializer.price: value
  ExchangeTradeSerializer.quantity: value
  ExchangeTradeSerializer.reason: value
  ExchangeTradeSerializer.seller: value
  InsertOrder: class
  InsertTrade: class
settlement.busts.api.ranges:
  BustRangeSerializer: class
  BustRangeSerializer.discretionary: value
  BustRangeSerializer.name: value
  BustRangeSerializer.no_cancel: value
  BustRangeSerializer.symbols: value
  BustRangeSerializer.unit: value
  BustRanges: class
  BustRangesSerializer: class
  BustRangesSerializer.ranges: value
settlement.busts.api.serializers:
  BustDetailSerializer: class
  BustDetailSerializer.actions: value
  BustDetailSerializer.answer_by: value
  BustDetailSerializer.day: value
  BustDetailSerializer.documents: value
  BustDetailSerializer.documents_awaited: value
  BustDetailSerializer.form: value
  BustDetailSerializer.id: value
  BustDetailSerializer.is_late: value
  BustDetailSerializer.lines: value
  BustDetailSerializer.received_at: value
  BustDetailSerializer.status: value
  BustDetailSerializer.trade_ids: value
  BustDetailSerializer.trail: value
  BustDocumentSerializer: class
  BustDocumentSerializer.at: value
  BustDocumentSerializer.id: value
  BustDocumentSerializer.member: value
  BustDocumentSerializer.name: value
  BustDocumentSerializer.size: value
  BustFindingSerializer: class
  BustFindingSerializer.message: value
  BustFindingSerializer.refusal: value
  BustFindingSerializer.trade: value
  BustFindingSerializer.trade_id: value
  BustFormSerializer: class
  BustFormSerializer.client_address: value
  BustFormSerializer.designation: value
  BustFormSerializer.fee_usd: value
  BustFormSerializer.is_fee_waived: value
  BustFormSerializer.member: value
  BustFormSerializer.reason: value
  BustFormSerializer.signatory: value
  BustFormSerializer.value_usd: value
  BustLegSerializer: class
  BustLegSerializer.instrument: value
  BustLegSerializer.new_price: value
  BustLegSerializer.price: value
  BustLegSerializer.trade_id: value
  BustLineSerializer: class
  BustLineSerializer.account: value
  BustLineSerializer.answer_by: value
  BustLineSerializer.basis: value
  BustLineSerializer.distance: value
  BustLineSerializer.edges: value
  BustLineSerializer.executed_at: value
  BustLineSerializer.instrument: value
  BustLineSerializer.method: value
  BustLineSerializer.new_price: value
  BustLineSerializer.other_leg: value
  BustLineSerializer.other_member: value
  BustLineSerializer.price: value
  BustLineSerializer.quantity: value
  BustLineSerializer.range: value
  BustLineSerializer.reference_price: value
  BustLineSerializer.side: value
  BustLineSerializer.status: value
  BustLineSerializer.trade_id: value
  BustPreviewSerializer: class
  BustPreviewSerializer.deadline: value
  BustPreviewSerializer.fee_usd: value
  BustPreviewSerializer.findings: value
  BustPreviewSerializer.is_admissible: value
  BustPreviewSerializer.is_late: value
  BustPreviewSerializer.value_usd: value
  BustSerializer: class
  BustSerializer.answer_by: value
  BustSerializer.day: value
  BustSerializer.form: value
  BustSerializer.id: value
  BustSerializer.is_late: value
  BustSerializer.received_at: value
  BustSerializer.status: value
  BustSerializer.trade_ids: value
  BustStepSerializer: class
  BustStepSerializer.at: value
  BustStepSerializer.readers: value
  BustStepSerializer.text: value
  BustStepSerializer.who: value
  DocumentCallSerializer: class
  DocumentCallSerializer.at: value
  DocumentCallSerializer.member: value
  DocumentCallSerializer.text: value
  JudgedTradeSerializer: class
  JudgedTradeSerializer.account: value
  JudgedTradeSerializer.basis: value
  JudgedTradeSerializer.distance: value
  JudgedTradeSerializer.edges: value
  JudgedTradeSerializer.executed_at: value
  JudgedTradeSerializer.instrument: value
  JudgedTradeSerializer.method: value
  JudgedTradeSerializer.other_leg: value
  JudgedTradeSerializer.other_member: value
  JudgedTradeSerializer.price: value
  JudgedTradeSerializer.quantity: value
  JudgedTradeSerializer.range: value
  JudgedTradeSerializer.reference_price: value
  JudgedTradeSerializer.side: value
  JudgedTradeSerializer.trade_id: value
settlement.busts.api.steps:
  Agree: class
  AskForDocuments: class
  BustAgreementSerializer: class
  BustAgreementSerializer.prices: value
  BustAgreementSerializer.validate_prices: (prices)
  BustCallSerializer: class
  BustCallSerializer.member: value
  BustCallSerializer.text: value
  BustFileSerializer: class
  BustFileSerializer.file: value
  BustFileSerializer.text: value
  BustOtherLegSerializer: class
  BustOtherLegSerializer.price: value
  BustOtherLegSerializer.trade_id: value
  BustReasonSerializer: class
  BustReasonSerializer.reason: value
  BustReferenceSerializer: class
  BustReferenceSerializer.carry_percent: value
  BustReferenceSerializer.instrument: value
  BustReferenceSerializer.price: value
  BustReferenceSerializer.reason: value
  BustReferenceSerializer.spot: value
  BustRejectionSerializer: class
  BustRejectionSerializer.reason: value
  Decline: class
  DocumentParser: ()
  IncludeOtherLeg: class
  Reject: class
  SendDocument: class
  SetReference: class
  Verify: class
  WaiveFee: class
settlement.busts.api.urls:
  urlpatterns: value
settlement.busts.asking:
  ASKING: value
  BUSTABLE: value
  Finding: (trade_id, line, fault)
  Finding.fault: value
  Finding.line: value
  Finding.trade_id: value
  MOST_TRADES: value
  Review: (member, received_at, findings, value_usd)
  Review.deadline: value
  Review.fee_usd: value
  Review.findings: value
  Review.is_admissible: value
  Review.is_late: value
  Review.lines: value
  Review.member: value
  Review.received_at: value
  Review.value_usd: value
  UNDERTAKING: value
  in_use: (trade, member=...)
  objection_to: (line)
  request_bust: (*, trade_ids, reason, user, now, member=..., received_at=..., client_address=..., signatory=..., designation=...)
  review: (*, trade_ids, user, now, member=..., received_at=...)
  take_reference: (line, reference)
settlement.busts.deciding:
  agree: (*, bust, prices, user, now)
  decline: (*, bust, user, now)
  include_other_leg: (*, bust, trade_id, price, user, now)
  lines_of: (bust, *statuses)
  reject: (*, bust, user, now, reason=...)
  set_reference: (*, bust, instrument, reason, user, now, price=..., spot=..., carry_percent=...)
  verify: (*, bust, user, now)
settlement.busts.documents:
  MOST_BYTES: value
  MOST_DOCUMENTS: value
  MOST_NAME_CHARACTERS: value
  TOO_LARGE: value
  TYPES: value
  as_download: (document)
  ask_for_documents: (*, bust, member, text, user, now)
  may_send: (bust, member)
  send_document: (*, bust, file, user, now)
settlement.busts.execution:
  carry_out: (prices, *, reference, stamp, grounds=...)
  follow_the_clock: (*, now)
  go_ahead: (bust, lines, why, *, user, now)
  members_concerned: (trade)
settlement.busts.fees:
  LEAST_USD: value
  MOST_USD: value
  SHARE: value
  charge: (bust, value_usd, *, user, now)
  fee_on: (value_usd)
  value_of: (trades, now)
  waive_fee: (*, bust, reason, user, now)
settlement.busts.legs:
  other_leg_of: (trade)
settlement.busts.models:
  Bust: class
  Bust.asked_by: value
  Bust.client_address: value
  Bust.day: value
  Bust.designation: value
  Bust.fee_usd: value
  Bust.is_fee_waived: value
  Bust.is_late: value
  Bust.member: value
  Bust.objects: value
  Bust.path: value
  Bust.reason: value
  Bust.received_at: value
  Bust.signatory: value
  Bust.value_usd: value
  BustQuerySet: class
  BustQuerySet.awaiting: (user)
  BustQuerySet.visible_to: (user)
  CONSENT_WINDOW: value
  Document: class
  Document.at: value
  Document.bust: value
  Document.content: value
  Document.content_type: value
  Document.member: value
  Document.name: value
  Document.objects: value
  Document.size: value
  DocumentCall: class
  DocumentCall.answered_at: value
  DocumentCall.at: value
  DocumentCall.bust: value
  DocumentCall.member: value
  DocumentCall.text: value
  DocumentQuerySet: class
  DocumentQuerySet.visible_to: (user)
  LAST_HOUR: value
  Line: class
  Line.account: value
  Line.answer_by: value
  Line.basis: value
  Line.bust: value
  Line.discretionary_ticks: value
  Line.is_told: value
  Line.limits: value
  Line.method: value
  Line.new_price: value
  Line.new_ticks: value
  Line.no_cancel_ticks: value
  Line.objects: value
  Line.other_leg: value
  Line.other_leg_price: value
  Line.other_leg_ticks: value
  Line.other_member: value
  Line.product: value
  Line.reference_price: value
  Line.reference_ticks: value
  Line.side: value
  Line.status: value
  Line.ticks_by_rule: value
  Line.trade: value
  Line.zone: value
  LineQuerySet: class
  LineQuerySet.about: (trade)
  LineQuerySet.visible_to: (user)
  LineQuerySet.with_trades: ()
  Method: class
  Method.ENTERED: value
  Method.LAST_TRADE: value
  Method.MIDPOINT: value
  Method.THEORETICAL: value
  OPEN: value
  REQUEST_WINDOW: value
  RangeChange: class
  RangeChange.discretionary: value
  RangeChange.entered_at: value
  RangeChange.entered_by: value
  RangeChange.name: value
  RangeChange.no_cancel: value
  RangeChange.symbols: value
  RangeChange.unit: value
  Status: class
  Status.AWAITING_CONSENT: value
  Status.CARRIED_OUT: value
  Status.DECLINED: value
  Status.REJECTED: value
  Status.REQUESTED: value
  Status.SCHEDULED: value
  Status.UNANSWERED: value
  Step: class
  Step.at: value
  Step.bust: value
  Step.readers: value
  Step.text: value
  Step.user: value
  Unit: class
  Unit.PERCENT: value
  Unit.TICKS: value
settlement.busts.nightly:
  check_requests_are_in: (day, now)
  prices_held: (day)
settlement.busts.printing:
  pdf_of: (case)
settlement.busts.ranges:
  Range: (name, symbols, unit, no_cancel, discretionary)
  Range.around: (reference_ticks)
  Range.discretionary: value
  Range.name: value
  Range.no_cancel: value
  Range.symbols: value
  Range.unit: value
  range_of: (product, day)
  ranges_in_force: ()
  set_range: (*, name, symbols, unit, no_cancel, discretionary, user, now)
settlement.busts.reading:
  Action: class
  Action.AGREE: value
  Action.ASK_FOR_DOCUMENTS: value
  Action.DECLINE: value
  Action.INCLUDE_OTHER_LEG: value
  Action.REJECT: value
  Action.SEND_DOCUMENT: value
  Action.SET_REFERENCE: value
  Action.VERIFY: value
  Action.WAIVE_FEE: value
  BustFilters: class
  BustFilters.day: value
  BustFilters.instrument: value
  BustFilters.status: value
  BustFilters.trade_id: value
  Case: (bust, viewer)
  Case.actions: value
  Case.answer_by: value
  Case.asked_by: value
  Case.documents: value
  Case.documents_awaited: value
  Case.form: value
  Case.instruments: value
  Case.lines: value
  Case.lots: value
  Case.parties: value
  Case.sees_asker: value
  Case.status: value
  Case.to_answer: value
  Case.trade_ids: value
  Case.trail: value
  Leg: (trade, new_price)
  Leg.new_price: value
  Leg.trade: value
  SeenLine: (line, viewer, *, sees_asker=...)
  SeenLine.account: value
  SeenLine.distance: value
  SeenLine.edges: value
  SeenLine.other_leg: value
  SeenLine.other_member: value
  SeenLine.price_by_rule: value
  SeenLine.side: value
  TrailEntry: (at, who, text, readers)
  TrailEntry.at: value
  TrailEntry.readers: value
  TrailEntry.text: value
  TrailEntry.who: value
  busts_for: (user)
  reaches: (user, member)
settlement.busts.reference:
  DAYS_A_YEAR: value
  Reference: (ticks, method, basis)
  Reference.basis: value
  Reference.method: value
  Reference.ticks: value
  STALE_MINUTES: value
  from_the_market: (trades)
  theoretical: (trade, *, spot, carry_percent)
settlement.busts.request_kinds:
  CancelOrder: ()
  CancelOrder.accept: (request, answers)
  CancelOrder.acceptance_form: (request, data)
  CancelOrder.ask: (*, reason, user, now, **details)
  CancelOrder.asked_with: value
  CancelOrder.carry_out: (request, approval)
  CancelOrder.code: value
  CancelOrder.columns: value
  CancelOrder.decided_with: value
  CancelOrder.effect: (request, viewer)
  CancelOrder.fields: (request)
  CancelOrder.form_number: value
  CancelOrder.form_route: value
  CancelOrder.give_notice: (request, members, what, path, now)
  CancelOrder.is_offered_to: (user)
  CancelOrder.is_seen_by_clearer: value
  CancelOrder.labels: value
  CancelOrder.lines: (request)
  CancelOrder.links: (request)
  CancelOrder.objections: (request, viewer, now)
  CancelOrder.offer: (request)
  CancelOrder.purpose: value
  CancelOrder.rows: (details)
  CancelOrder.seen_with: value
  CancelOrder.summary: (request)
  CancelOrder.title: value
  CancelOrder.undertaking: value
  CancelTrades: ()
  CancelTrades.accept: (request, answers)
  CancelTrades.acceptance_form: (request, data)
  CancelTrades.ask: (*, reason, user, now, **details)
  CancelTrades.asked_with: value
  CancelTrades.carry_out: (request, approval)
  CancelTrades.code: value
  CancelTrades.columns: value
  CancelTrades.decided_with: value
  CancelTrades.effect: (request, viewer)
  CancelTrades.fields: (request)
  CancelTrades.form_number: value
  CancelTrades.form_route: value
  CancelTrades.give_notice: (request, members, what, path, now)
  CancelTrades.is_offered_to: (user)
  CancelTrades.is_seen_by_clearer: value
  CancelTrades.labels: value
  CancelTrades.lines: (request)
  CancelTrades.links: (request)
  CancelTrades.objections: (request, viewer, now)
  CancelTrades.offer: (request)
  CancelTrades.purpose: value
  CancelTrades.rows: (details)
  CancelTrades.seen_with: value
  CancelTrades.summary: (request)
  CancelTrades.title: value
  CancelTrades.undertaking: value
  Details: value
  InsertOrder: ()
  InsertOrder.accept: (request, answers)
  InsertOrder.acceptance_form: (request, data)
  InsertOrder.ask: (*, reason, user, now, **details)
  InsertOrder.asked_with: value
  InsertOrder.carry_out: (request, approval)
  InsertOrder.code: value
  InsertOrder.columns: value
  InsertOrder.decided_with: value
  InsertOrder.effect: (request, viewer)
  InsertOrder.fields: (request)
  InsertOrder.form_number: value
  InsertOrder.form_route: value
  InsertOrder.give_notice: (request, members, what, path, now)
  InsertOrder.is_offered_to: (user)
  InsertOrder.is_seen_by_clearer: value
  InsertOrder.labels: value
  InsertOrder.lines: (request)
  InsertOrder.links: (request)
  InsertOrder.objections: (request, viewer, now)
  InsertOrder.offer: (request)
  InsertOrder.purpose: value
  InsertOrder.rows: (details)
  InsertOrder.seen_with: value
  InsertOrder.summary: (request)
  InsertOrder.title: value
  InsertOrder.undertaking: value
  InsertTrade: ()
  InsertTrade.accept: (request, answers)
  InsertTrade.acceptance_form: (request, data)
  InsertTrade.ask: (*, reason, user, now, **details)
  InsertTrade.asked_with: value
  InsertTrade.carry_out: (request, approval)
  InsertTrade.code: value
  InsertTrade.columns: value
  InsertTrade.decided_with: value
  InsertTrade.effect: (request, viewer)
  InsertTrade.fields: (request)
  InsertTrade.form_number: value
  InsertTrade.form_route: value
  InsertTrade.give_notice: (request, members, what, path, now)
  InsertTrade.is_offered_to: (user)
  InsertTrade.is_seen_by_clearer: value
  InsertTrade.labels: value
  InsertTrade.lines: (request)
  InsertTrade.links: (request)
  InsertTrade.objections: (request, viewer, now)
  InsertTrade.offer: (request)
  InsertTrade.purpose: value
  InsertTrade.rows: (details)
  InsertTrade.seen_with: value
  InsertTrade.summary: (request)
  InsertTrade.title: value
  InsertTrade.undertaking: value
  Intervention: ()
  Intervention.accept: (request, answers)
  Intervention.acceptance_form: (request, data)
  Intervention.ask: (*, reason, user, now, **details)
  Intervention.asked_with: value
  Intervention.carry_out: (request, approval)
  Intervention.code: value
  Intervention.columns: value
  Intervention.decided_with: value
  Intervention.effect: (request, viewer)
  Intervention.fields: (request)
  Intervention.form_number: value
  Intervention.form_route: value
  Intervention.give_notice: (request, members, what, path, now)
  Intervention.is_offered_to: (user)
  Intervention.is_seen_by_clearer: value
  Intervention.labels: value
  Intervention.lines: (request)
  Intervention.links: (request)
  Intervention.objections: (request, viewer, now)
  Intervention.offer: (request)
  Intervention.purpose: value
  Intervention.rows: (details)
  Intervention.seen_with: value
  Intervention.summary: (request)
  Intervention.title: value
  Intervention.undertaking: value
  Row: value
settlement.busts.tasks:
  move_busts_on: ()
settlement.busts.templatetags: {}
settlement.busts.templatetags.busts:
  bust_tone: (status)
  register: value
  scale: (seen)
  waiting_bust_count: (user)
  waiting_busts: (user)
  zone_tone: (zone)
settlement.busts.trail:
  move_on: (bust, lines, status, text, *, user, now)
  note: (bust, text, readers, *, user, now)
  stamp_of: (user, now)
  tell: (members, text, *, path, now)
settlement.busts.web: {}
settlement.busts.web.asking:
  NewBustPage: class
  NewBustPage.review: value
  NewBustPage.trades_form: value
  PaperTradesForm: class
  PaperTradesForm.member: value
  PaperTradesForm.received_at: value
  PaperTradesForm.trade_ids: value
  RequestForm: class
  RequestForm.client_address: value
  RequestForm.designation: value
  RequestForm.reason: value
  RequestForm.signatory: value
  TradesForm: class
  TradesForm.trade_ids: value
settlement.busts.web.bust:
  BustPage: class
  BustPage.action: value
  BustPage.case: value
  BustPdf: class
  DocumentFile: class
settlement.busts.web.fields:
  CodesField: (**kwargs)
settlement.busts.web.interventions:
  CancelOrderForm: class
  CancelOrderForm.order: value
  CancelOrderPage: class
  CancelTradesForm: class
  CancelTradesForm.trade_ids: value
  CancelTradesPage: class
  InsertOrderForm: class
  InsertOrderForm.account: value
  InsertOrderForm.instrument: value
  InsertOrderForm.price: value
  InsertOrderForm.quantity: value
  InsertOrderForm.side: value
  InsertOrderPage: class
  InsertTradeForm: class
  InsertTradeForm.buyer: value
  InsertTradeForm.instrument: value
  InsertTradeForm.price: value
  InsertTradeForm.quantity: value
  InsertTradeForm.seller: value
  InsertTradePage: class
settlement.busts.web.lists:
  BustTable: class
  BustTable.answer_by: value
  BustTable.asked_by: value
  BustTable.bust: value
  BustTable.instrument: value
  BustTable.lots: value
  BustTable.ordering: (sort)
  BustTable.received_at: value
  BustTable.sheet: (name, rows)
  BustTable.status: value
  BustTable.trades: value
  BustsPage: class
  RangeChangeTable: class
  RangeChangeTable.discretionary: value
  RangeChangeTable.entered_at: value
  RangeChangeTable.name: value
  RangeChangeTable.no_cancel: value
  RangeChangeTable.ordering: (sort)
  RangeChangeTable.sheet: (name, rows)
  RangeChangeTable.symbols: value
  RangeChangeTable.unit: value
  RangeForm: class
  RangeForm.discretionary: value
  RangeForm.name: value
  RangeForm.no_cancel: value
  RangeForm.symbols: value
  RangeForm.unit: value
  RangePage: class
  RangesPage: class
  StatusBadge: (title, read=..., *, sort=..., link=..., css_class=...)
  StatusBadge.cell: (row, name)
  StatusBadge.css_class: value
  StatusBadge.is_exported: value
  StatusBadge.read: value
  StatusBadge.shown: (cell)
  StatusBadge.sort: value
  TONES: value
  busts_awaiting: (user)
  waiting_for: (user)
settlement.busts.web.urls:
  urlpatterns: value
settlement.busts.zones:
  Limits: (reference, no_cancel, discretionary)
  Limits.discretionary: value
  Limits.distance_of: (ticks)
  Limits.edge_towards: (ticks)
  Limits.edges: value
  Limits.no_cancel: value
  Limits.reference: value
  Limits.zone_of: (ticks)
  Zone: class
  Zone.DISCRETIONARY: value
  Zone.MANDATORY: value
  Zone.NO_CANCEL: value
settlement.corrections: {}
settlement.corrections.adjustments:
  Cause: (key, reference, cause, link=..., correction_id=...)
  Cause.cause: value
  Cause.correction_id: value
  Cause.key: value
  Cause.link: value
  Cause.reference: value
  Difference: (account_id, instrument_id, day, ticks, usd_cents=...)
  Difference.account_id: value
  Difference.day: value
  Difference.instrument_id: value
  Difference.ticks: value
  Difference.usd_cents: value
  book_differences: (*, kind, cause, differences, stamp)
  charge_bust_fee: (*, cause, member, amount_usd, day, stamp)
  usd_cents: (ticks, price)
settlement.corrections.api: {}
settlement.corrections.api.adjustments:
  AdjustmentSerializer: class
  AdjustmentSerializer.account: value
  AdjustmentSerializer.amount: value
  AdjustmentSerializer.amount_usd: value
  AdjustmentSerializer.category: value
  AdjustmentSerializer.cause: value
  AdjustmentSerializer.clearing_member: value
  AdjustmentSerializer.currency: value
  AdjustmentSerializer.for_day: value
  AdjustmentSerializer.id: value
  AdjustmentSerializer.instrument: value
  AdjustmentSerializer.kind: value
  AdjustmentSerializer.member: value
  AdjustmentSerializer.posted_on: value
  AdjustmentSerializer.reference: value
  AdjustmentSerializer.usd_rate: value
  AdjustmentStepSerializer: class
  AdjustmentStepSerializer.figure: value
  AdjustmentStepSerializer.note: value
  AdjustmentStepSerializer.step: value
  AdjustmentStepSerializer.unit: value
  Adjustments: class
  Adjustments.filterset_class: class
  ExplainedAdjustmentSerializer: class
  ExplainedAdjustmentSerializer.account: value
  ExplainedAdjustmentSerializer.amount: value
  ExplainedAdjustmentSerializer.amount_usd: value
  ExplainedAdjustmentSerializer.category: value
  ExplainedAdjustmentSerializer.cause: value
  ExplainedAdjustmentSerializer.clearing_member: value
  ExplainedAdjustmentSerializer.currency: value
  ExplainedAdjustmentSerializer.for_day: value
  ExplainedAdjustmentSerializer.get_workings: (adjustment)
  ExplainedAdjustmentSerializer.id: value
  ExplainedAdjustmentSerializer.instrument: value
  ExplainedAdjustmentSerializer.kind: value
  ExplainedAdjustmentSerializer.member: value
  ExplainedAdjustmentSerializer.posted_on: value
  ExplainedAdjustmentSerializer.reference: value
  ExplainedAdjustmentSerializer.usd_rate: value
  ExplainedAdjustmentSerializer.workings: value
  OneAdjustment: class
settlement.corrections.api.corrections:
  CorrectionEffectSerializer: class
  CorrectionEffectSerializer.effect: value
  Corrections: class
  Corrections.filterset_class: class
  NewCorrectionSerializer: class
  NewCorrectionSerializer.day: value
  NewCorrectionSerializer.instrument: value
  NewCorrectionSerializer.price: value
  NewCorrectionSerializer.reason: value
  PreviewCorrection: class
  PriceCorrectionSerializer: class
  PriceCorrectionSerializer.approved_at: value
  PriceCorrectionSerializer.basis: value
  PriceCorrectionSerializer.day: value
  PriceCorrectionSerializer.follows: value
  PriceCorrectionSerializer.instrument: value
  PriceCorrectionSerializer.is_final: value
  PriceCorrectionSerializer.new_price: value
  PriceCorrectionSerializer.old_price: value
  PriceCorrectionSerializer.reason: value
  PriceCorrectionSerializer.reference: value
  PriceCorrectionSerializer.request: value
  RightPriceSerializer: class
  RightPriceSerializer.day: value
  RightPriceSerializer.instrument: value
  RightPriceSerializer.price: value
settlement.corrections.api.urls:
  urlpatterns: value
settlement.corrections.apps:
  CorrectionsConfig: class
  CorrectionsConfig.name: value
settlement.corrections.at_risk:
  SOURCE: value
  coming: (day, settled, usd_rate)
  posted_on: (day)
settlement.corrections.audit:
  CHECKS: value
  checks_of: (day, days)
settlement.corrections.differences:
  corrected_on: (day, instrument_id)
  day_after: (price)
  differences_on: (day, correction)
  ticks_on: (day, correction)
settlement.corrections.models:
  Adjustment: class
  Adjustment.Kind: class
  Adjustment.Kind.BUST_DIFFERENCE: value
  Adjustment.Kind.BUST_FEE: value
  Adjustment.Kind.PRICE_CORRECTION: value
  Adjustment.account: value
  Adjustment.amount: value
  Adjustment.amount_usd: value
  Adjustment.booked_at: value
  Adjustment.booked_by: value
  Adjustment.category: value
  Adjustment.cause: value
  Adjustment.correction: value
  Adjustment.currency: value
  Adjustment.day: value
  Adjustment.id: value
  Adjustment.instrument: value
  Adjustment.key: value
  Adjustment.kind: value
  Adjustment.line: value
  Adjustment.link: value
  Adjustment.member: value
  Adjustment.objects: value
  Adjustment.posted_on: value
  Adjustment.rate: value
  Adjustment.reference: value
  Adjustment.ticks: value
  Adjustment.usd_rate: value
  AdjustmentQuerySet: class
  AdjustmentQuerySet.pending: ()
  AdjustmentQuerySet.visible_to: (user)
  AdjustmentQuerySet.with_names: ()
  PriceCorrection: class
  PriceCorrection.approved_at: value
  PriceCorrection.approved_by: value
  PriceCorrection.basis: value
  PriceCorrection.change_ticks: value
  PriceCorrection.made_on: value
  PriceCorrection.new_price: value
  PriceCorrection.new_ticks: value
  PriceCorrection.objects: value
  PriceCorrection.old_price: value
  PriceCorrection.old_ticks: value
  PriceCorrection.price: value
  PriceCorrection.reason: value
  PriceCorrection.request: value
  PriceCorrection.sentence: value
  PriceCorrection.source: value
  PriceCorrectionQuerySet: class
  PriceCorrectionQuerySet.with_names: ()
settlement.corrections.prices:
  corrected_price: (price)
  standing_ticks: (price)
  ticks_paid: (trade)
  with_corrections: (prices)
  with_derived: (correction)
settlement.corrections.reading:
  AdjustmentFilters: class
  AdjustmentFilters.instrument: value
  AdjustmentFilters.kind: value
  AdjustmentFilters.member: value
  AdjustmentFilters.reference: value
  AdjustmentFilters.since: value
  AdjustmentFilters.until: value
  CorrectionFilters: class
  CorrectionFilters.instrument: value
  CorrectionFilters.since: value
  CorrectionFilters.until: value
  adjustments_for: (user)
  corrections_for: (user)
settlement.corrections.request_kinds:
  CorrectPrice: ()
  CorrectPrice.accept: (request, answers)
  CorrectPrice.acceptance_form: (request, data)
  CorrectPrice.ask: (*, day, instrument, price, reason, user, now)
  CorrectPrice.asked_with: value
  CorrectPrice.carry_out: (request, approval)
  CorrectPrice.code: value
  CorrectPrice.decided_with: value
  CorrectPrice.effect: (request, viewer)
  CorrectPrice.fields: (request)
  CorrectPrice.form_number: value
  CorrectPrice.form_route: value
  CorrectPrice.is_offered_to: (user)
  CorrectPrice.is_seen_by_clearer: value
  CorrectPrice.lines: (request)
  CorrectPrice.links: (request)
  CorrectPrice.objections: (request, viewer, now)
  CorrectPrice.offer: (request)
  CorrectPrice.purpose: value
  CorrectPrice.seen_with: value
  CorrectPrice.summary: (request)
  CorrectPrice.title: value
  CorrectPrice.undertaking: value
settlement.corrections.services:
  correct_prices: (*, corrections, request, stamp)
  effect_of: (corrections)
  finish_corrections: (*, day, previous_day, now)
  plan_correction: (*, day, instrument, price)
settlement.corrections.web: {}
settlement.corrections.web.adjustments:
  AdjustmentPage: class
  AdjustmentPage.adjustment: value
  AdjustmentTable: class
  AdjustmentTable.account: value
  AdjustmentTable.adjustment: value
  AdjustmentTable.amount: value
  AdjustmentTable.amount_usd: value
  AdjustmentTable.category: value
  AdjustmentTable.currency: value
  AdjustmentTable.for_day: value
  AdjustmentTable.instrument: value
  AdjustmentTable.kind: value
  AdjustmentTable.member: value
  AdjustmentTable.ordering: (sort)
  AdjustmentTable.posted_on: value
  AdjustmentTable.reference: value
  AdjustmentTable.sheet: (name, rows)
  AdjustmentsPage: class
settlement.corrections.web.corrections:
  CorrectionForm: class
  CorrectionForm.day: value
  CorrectionForm.instrument: value
  CorrectionForm.price: value
  CorrectionForm.reason: value
  CorrectionTable: class
  CorrectionTable.approved_at: value
  CorrectionTable.correction: value
  CorrectionTable.day: value
  CorrectionTable.follows: value
  CorrectionTable.instrument: value
  CorrectionTable.kind: value
  CorrectionTable.new_price: value
  CorrectionTable.old_price: value
  CorrectionTable.ordering: (sort)
  CorrectionTable.sheet: (name, rows)
  CorrectionsPage: class
  NewCorrectionPage: class
  StaffCorrectionTable: class
  StaffCorrectionTable.approved_at: value
  StaffCorrectionTable.correction: value
  StaffCorrectionTable.day: value
  StaffCorrectionTable.follows: value
  StaffCorrectionTable.instrument: value
  StaffCorrectionTable.kind: value
  StaffCorrectionTable.new_price: value
  StaffCorrectionTable.old_price: value
  StaffCorrectionTable.ordering: (sort)
  StaffCorrectionTable.reason: value
  StaffCorrectionTable.request_number: value
  StaffCorrectionTable.sheet: (name, rows)
settlement.corrections.web.urls:
  urlpatterns: value
settlement.corrections.workings:
  LOTS: value
  Step: (label, figure, unit, note=...)
  Step.figure: value
  Step.label: value
  Step.note: value
  Step.unit: value
  TICKS: value
  steps_of: (adjustment)
settlement.deliveries: {}
settlement.deliveries.api: {}
settlement.deliveries.api.deliveries:
  Deliveries: class
  Deliveries.filterset_class: class
  DeliveriesDoneSerializer: class
  DeliveriesDoneSerializer.deliveries: value
  DeliveriesDoneSerializer.early: value
  DeliveriesDoneSerializer.reference: value
  DeliveriesMarkedSerializer: class
  DeliveriesMarkedSerializer.marked: value
  DeliveryDetail: class
  DeliverySerializer: class
  DeliverySerializer.account: value
  DeliverySerializer.clearing_member: value
  DeliverySerializer.currency: value
  DeliverySerializer.delivery_day: value
  DeliverySerializer.direction: value
  DeliverySerializer.done_on: value
  DeliverySerializer.expired_on: value
  DeliverySerializer.final_price: value
  DeliverySerializer.id: value
  DeliverySerializer.instrument: value
  DeliverySerializer.invoice_amount: value
  DeliverySerializer.invoice_correction: value
  DeliverySerializer.lots: value
  DeliverySerializer.margin_held: value
  DeliverySerializer.member: value
  DeliverySerializer.quantity: value
  DeliverySerializer.reference: value
  DeliverySerializer.status: value
  DeliverySerializer.unit: value
  MarkDone: class
settlement.deliveries.api.urls:
  urlpatterns: value
settlement.deliveries.apps:
  DeliveriesConfig: class
  DeliveriesConfig.name: value
settlement.deliveries.reading:
  DeliveryFilters: class
  DeliveryFilters.account: value
  DeliveryFilters.direction: value
  DeliveryFilters.expired_on: value
  DeliveryFilters.in_direction: (deliveries, name, direction)
  DeliveryFilters.in_status: (deliveries, name, status)
  DeliveryFilters.instrument: value
  DeliveryFilters.member: value
  DeliveryFilters.status: value
  IN_ORDER: value
  Notice: (delivery, as_of, due_on, posted_ticks, final_ticks, parameters)
  Notice.as_of: value
  Notice.currency: value
  Notice.delivery: value
  Notice.direction: value
  Notice.done: value
  Notice.due_on: value
  Notice.final_price: value
  Notice.final_ticks: value
  Notice.invoice_amount: value
  Notice.invoice_correction: value
  Notice.lot_value: value
  Notice.lots: value
  Notice.margin_held: value
  Notice.parameters: value
  Notice.posted_ticks: value
  Notice.quantity: value
  Notice.status: value
  Notice.takes: value
  Notice.unit: value
  Notice.url: value
  State: class
  State.AWAITED: value
  State.DONE: value
  State.OVERDUE: value
  deliveries: (day, accounts=...)
  deliveries_for: (user)
  describe: (deliveries, as_of=...)
  with_names: (deliveries)
settlement.deliveries.services:
  MOST_AT_ONCE: value
  MOST_REFERENCE_CHARACTERS: value
  announce_deliveries: (*, day, value_date, now)
  deliveries_awaited: (account)
  mark_done: (*, ids, reference, user, now, early=...)
settlement.deliveries.terms:
  contract_unit: (product)
  delivery_day: (instrument, calendars)
settlement.deliveries.web: {}
settlement.deliveries.web.deliveries:
  DeliveriesPage: class
  DeliveryPage: class
  DeliveryPage.notice: value
  DeliveryTable: class
  DeliveryTable.account: value
  DeliveryTable.currency: value
  DeliveryTable.delivery_day: value
  DeliveryTable.direction: value
  DeliveryTable.instrument: value
  DeliveryTable.invoice_amount: value
  DeliveryTable.lots: value
  DeliveryTable.margin_held: value
  DeliveryTable.ordering: (sort)
  DeliveryTable.pick: value
  DeliveryTable.quantity: value
  DeliveryTable.sheet: (name, rows)
  DeliveryTable.status: value
  DeliveryTable.unit: value
  DoneForm: class
  DoneForm.early: value
  DoneForm.reference: value
  MarkDonePage: class
  MarkDonePage.chosen: value
  Selection: (title, read=..., *, sort=..., link=..., css_class=...)
  Selection.cell: (row, name)
  Selection.css_class: value
  Selection.is_exported: value
  Selection.read: value
  Selection.shown: (cell)
  Selection.sort: value
  Status: (title, read=..., *, sort=..., link=..., css_class=...)
  Status.cell: (row, name)
  Status.css_class: value
  Status.is_exported: value
  Status.read: value
  Status.shown: (cell)
  Status.sort: value
  badge: (status)
settlement.deliveries.web.urls:
  urlpatterns: value
settlement.holdings:
  CARRIED: value
  Parts: (keys, lots, price_ticks, fee_lots)
  Parts.fee_lots: value
  Parts.keys: value
  Parts.lots: value
  Parts.price_ticks: value
  ROWS_AT_ONCE: value
  accounts_of: (keys)
  instruments_of: (keys)
  parts_by_account: (day, previous_day)
settlement.loaders:
  MAX_POSITION_LOTS: value
  POSITIONS: value
settlement.management: {}
settlement.management.commands: {}
settlement.management.commands.audit:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
settlement.management.commands.report:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
settlement.management.commands.settle:
  Command: class
  Command.is_service: value
  Command.needs_database: value
  Command.progress: ()
  Command.say: (text)
settlement.marks:
  CASH_COLUMNS: value
  Marks: (day, prices)
  Marks.settle: (parts)
settlement.models:
  Obligation: class
  Obligation.adjustments_usd: value
  Obligation.category: value
  Obligation.clearing_member: value
  Obligation.day: value
  Obligation.fees_usd: value
  Obligation.net_usd: value
  Obligation.objects: value
  Obligation.value_date: value
  Obligation.variation_usd: value
  ObligationQuerySet: class
  ObligationQuerySet.visible_to: (user)
  OpenInterest: class
  OpenInterest.day: value
  OpenInterest.instrument: value
  OpenInterest.lots: value
  RunEvent: class
  RunEvent.State: class
  RunEvent.State.DONE: value
  RunEvent.State.FAILED: value
  RunEvent.State.STARTED: value
  RunEvent.State.WAITING: value
  RunEvent.Step: class
  RunEvent.Step.CLOSE: value
  RunEvent.Step.POST: value
  RunEvent.Step.PRICES: value
  RunEvent.actor: value
  RunEvent.at: value
  RunEvent.day: value
  RunEvent.detail: value
  RunEvent.id: value
  RunEvent.state: value
  RunEvent.step: value
  RunEvent.through: value
settlement.positions:
  Totals: (account_ids, cash, open_interest)
  Totals.account_ids: value
  Totals.cash: value
  Totals.open_interest: value
  close_expiring: (day, previous_day, prices)
  store_positions: (day, previous_day, prices, margin)
settlement.posting:
  BUST_FEES: value
  post_day: (day, fixing, listings, *, now, is_opening=...)
settlement.prices: {}
settlement.prices.daily:
  AMENDED_TRADES: value
  DailyPrices: (day, close, instruments)
  DailyPrices.of: (instrument)
  FIVE_MINUTES: value
  ORIGINAL_TRADES: value
  Price: (ticks, method, basis, trade_count=...)
  Price.basis: value
  Price.method: value
  Price.ticks: value
  Price.trade_count: value
  TEN_MINUTES: value
  price_forming_trades: (instrument_id, day, close)
  trades_behind: (price)
settlement.prices.fixing:
  Fixing: (prices, held, missing, spots)
  Fixing.held: value
  Fixing.missing: value
  Fixing.prices: value
  Fixing.spots: value
  Missing: (need, subject, day, message)
  Missing.day: value
  Missing.message: value
  Missing.need: value
  Missing.subject: value
  Need: class
  Need.PRICE: value
  Need.RBI: value
  Need.SPOT: value
  described: (rate)
  fix_prices: (day, listings, *, opening=...)
  missing_on: (day)
settlement.reports:
  REPORTS: value
  Rows: value
  adjustments: (day, within=...)
  fees: (day, accounts=...)
  instruments: (day)
  ledger: (day)
  margin: (day, accounts=...)
  obligations: (day, within=...)
  positions: (day, accounts=...)
  prices: (day)
  prices_of: (day)
  products: (day)
  rounding: (day)
  variation: (day, accounts=...)
settlement.run:
  Clock: value
  INPUTS_MISSING: value
  State: class
  Step: class
  check_can_settle: (through, *, now)
  check_closed: (day, now)
  close_early: (*, day, reason, stamp)
  settle_next_day: (*, through, actor, clock, progress=...)
settlement.schedule:
  Status: class
  Status.FAILED: value
  Status.INTERRUPTED: value
  Status.NOT_STARTED: value
  Status.RUNNING: value
  Status.WAITING: value
  due_through: (now)
  next_automatic_start: ()
  request_run: (*, day, through, stamp)
  run_status: ()
  run_time: (day)
settlement.starting:
  start_run: (*, day, stamp)
settlement.statements: {}
settlement.statements.adjustments:
  COLUMNS: value
  adjustment_rows: (statement)
settlement.statements.moves:
  COLUMNS: value
  has_moves: (statement)
  move_rows: (statement)
settlement.statements.pdf:
  write_pdf: (statement, stream)
settlement.statements.position_rows:
  Holding: (mark, account_id, member, account, account_name, category, lots, variation_ticks, variation_usd_cents, trade_fee_cents, clearing_fee_cents, sca_fee_cents)
  Holding.account: value
  Holding.account_id: value
  Holding.account_name: value
  Holding.category: value
  Holding.clearing_fee_cents: value
  Holding.fees_usd: value
  Holding.lots: value
  Holding.mark: value
  Holding.member: value
  Holding.sca_fee_cents: value
  Holding.trade_fee_cents: value
  Holding.variation: value
  Holding.variation_ticks: value
  Holding.variation_usd: value
  Holding.variation_usd_cents: value
  Mark: (day, instrument_id, instrument, currency, price, tick_value, usd_rate)
  Mark.currency: value
  Mark.day: value
  Mark.instrument: value
  Mark.instrument_id: value
  Mark.of: (price)
  Mark.price: value
  Mark.tick_value: value
  Mark.usd_rate: value
  ORDER: value
  holdings: (day, records)
  records_of: (positions)
settlement.statements.sheets:
  write_csv: (statement, stream)
  write_xlsx: (statement, stream)
settlement.statements.statement:
  Statement: (member, day)
  Statement.adjustments: ()
  Statement.day: value
  Statement.has_adjustments: value
  Statement.holdings: ()
  Statement.member: value
  Statement.name: value
  Statement.obligations: value
  Statement.positions: ()
  Statement.totals: value
  Totals: (variation_usd, fees_usd, adjustments_usd, pay_in_usd, pay_out_usd)
  Totals.adjustments_usd: value
  Totals.fees_usd: value
  Totals.net_usd: value
  Totals.of: (obligations)
  Totals.pay_in_usd: value
  Totals.pay_out_usd: value
  Totals.variation_usd: value
  direction: (net_usd)
settlement.statements.workings:
  EXACT_DIGITS: value
  FEE_LABELS: value
  Fee: (label, lots, rate_usd, charged_usd)
  Fee.charged_usd: value
  Fee.label: value
  Fee.lots: value
  Fee.rate_usd: value
  Line: (lots, price, settlement_price, ticks, tick_value, movement)
  Line.amount: value
  Line.lots: value
  Line.movement: value
  Line.price: value
  Line.settlement_price: value
  Line.tick_value: value
  Line.ticks: value
  Workings: (position, price)
  Workings.agrees: value
  Workings.amount: value
  Workings.carried: value
  Workings.carried_amount: value
  Workings.fees: value
  Workings.line: (movement)
  Workings.moved_amount: value
  Workings.moved_lots: value
  Workings.movements: ()
  Workings.product: value
  Workings.unrounded_usd: value
  Workings.usd: value
settlement.tasks:
  settle_day: (through, actor)
  start_due_run: ()
settlement.web: {}
settlement.web.obligations:
  ClearingPage: class
  ObligationFilters: class
  ObligationFilters.category: value
  ObligationFilters.member: value
  ObligationTable: class
  ObligationTable.adjustments_usd: value
  ObligationTable.category: value
  ObligationTable.clearing_member: value
  ObligationTable.direction: value
  ObligationTable.fees_usd: value
  ObligationTable.name: value
  ObligationTable.net_usd: value
  ObligationTable.ordering: (sort)
  ObligationTable.sheet: (name, rows)
  ObligationTable.value_date: value
  ObligationTable.variation_usd: value
  ObligationsPage: class
settlement.web.positions:
  HoldingTable: class
  HoldingTable.account: value
  HoldingTable.account_name: value
  HoldingTable.category: value
  HoldingTable.currency: value
  HoldingTable.fees_usd: value
  HoldingTable.instrument: value
  HoldingTable.member: value
  HoldingTable.ordering: (sort)
  HoldingTable.price: value
  HoldingTable.quantity: value
  HoldingTable.sheet: (name, rows)
  HoldingTable.variation: value
  HoldingTable.variation_usd: value
  LinkedMovementTable: class
  LinkedMovementTable.cause: value
  LinkedMovementTable.executed_at: value
  LinkedMovementTable.ordering: (sort)
  LinkedMovementTable.price: value
  LinkedMovementTable.quantity: value
  LinkedMovementTable.settlement_price: value
  LinkedMovementTable.sheet: (name, rows)
  LinkedMovementTable.tick_value: value
  LinkedMovementTable.ticks: value
  LinkedMovementTable.trade_id: value
  LinkedMovementTable.variation: value
  MovementTable: class
  MovementTable.cause: value
  MovementTable.executed_at: value
  MovementTable.ordering: (sort)
  MovementTable.price: value
  MovementTable.quantity: value
  MovementTable.settlement_price: value
  MovementTable.sheet: (name, rows)
  MovementTable.tick_value: value
  MovementTable.ticks: value
  MovementTable.trade_id: value
  MovementTable.variation: value
  PositionsPage: class
  PositionsPage.positions: ()
  VariationPage: class
  VariationPage.workings: value
settlement.web.prices:
  PriceFilters: class
  PriceFilters.instrument: value
  PriceFilters.method: value
  PricePage: class
  PricePage.price: value
  PriceTable: class
  PriceTable.change: value
  PriceTable.corrected_price: value
  PriceTable.instrument: value
  PriceTable.method: value
  PriceTable.open_interest: value
  PriceTable.ordering: (sort)
  PriceTable.previous_price: value
  PriceTable.price: value
  PriceTable.sheet: (name, rows)
  PricesPage: class
  TradeTable: class
  TradeTable.buyer: value
  TradeTable.executed_at: value
  TradeTable.ordering: (sort)
  TradeTable.price: value
  TradeTable.quantity: value
  TradeTable.seller: value
  TradeTable.sheet: (name, rows)
  TradeTable.trade_id: value
  TradeTable.value: value
settlement.web.run:
  CloseEarlyForm: class
  CloseEarlyForm.day: value
  CloseEarlyForm.reason: value
  CloseEarlyPage: class
  PastRunPage: class
  PastRunsPage: class
  RunFormPage: class
  RunPage: class
  RunTable: class
  RunTable.attempts: value
  RunTable.closed_at: value
  RunTable.date: value
  RunTable.ordering: (sort)
  RunTable.settled_at: value
  RunTable.sheet: (name, rows)
  RunTable.started_by: value
  RunTable.value_date: value
  StartForm: class
  StartForm.day: value
  StartRunPage: class
settlement.web.run_state:
  RunState: (now)
  RunState.automatic_start: value
  RunState.close: value
  RunState.day: value
  RunState.has_closed: value
  RunState.has_started: value
  RunState.is_running: value
  RunState.missing: value
  RunState.missing_inputs: value
  RunState.status: value
  RunState.tone: value
  RunState.version: value
  Step: (label, state, event)
  Step.event: value
  Step.label: value
  Step.state: value
  steps_of: (events, *, is_running)
settlement.web.statements:
  Downloads: (title, read=..., *, sort=..., link=..., css_class=...)
  Downloads.cell: (row, name)
  Downloads.css_class: value
  Downloads.is_exported: value
  Downloads.read: value
  Downloads.shown: (cell)
  Downloads.sort: value
  OneStatementPage: class
  OneStatementPage.statement: value
  StatementFile: class
  StatementFilters: class
  StatementFilters.member: value
  StatementFilters.since: value
  StatementFilters.until: value
  StatementPage: class
  StatementTable: class
  StatementTable.clearing_member: value
  StatementTable.date: value
  StatementTable.files: value
  StatementTable.name: value
  StatementTable.ordering: (sort)
  StatementTable.pay_in_usd: value
  StatementTable.pay_out_usd: value
  StatementTable.sheet: (name, rows)
  StatementTable.value_date: value
  StatementsPage: class
  WRITERS: value
  statements_visible_to: (user)
settlement.web.urls:
  urlpatterns: value
