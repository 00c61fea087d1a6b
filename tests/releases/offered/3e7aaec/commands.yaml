# Written by `python -m tests.releases.surface`. Never edit it.
audit: {}
backup:
  argument 1: [required]
beat: {}
down: {}
expiries:
  argument 1: [required]
  argument 2: [required]
  argument 3: [required]
fix: {}
load:
  argument 1: [required, =accounts, =base-prices, =collateral, =holidays, =hours, =instruments, =members, =positions, =prices, =products, =quotes, =rbi, =spot, =trades, =users]
  argument 2: [required]
  --dry-run: [given alone]
  --date-order: [=day-first, =month-first, given a value]
  --decimal: [=comma, =point, given a value]
  --encoding: [given a value]
  --sheet: [given a value]
matcher: {}
password:
  argument 1: [required]
  --first: [given alone]
  --remove-totp: [given alone]
replay:
  argument 1: [required]
  --date-order: [=day-first, =month-first, given a value]
  --decimal: [=comma, =point, given a value]
  --encoding: [given a value]
  --sheet: [given a value]
report:
  argument 1: [required, =adjustments, =deliveries, =fees, =instruments, =ledger, =margin, =obligations, =positions, =prices, =products, =rounding, =variation]
  --date: [required, given a value]
  --format: [=csv, =json, =xlsx, given a value]
  --output: [given a value]
restore:
  argument 1: [required]
risk_worker: {}
settle:
  argument 1: [required]
  --close-early: [given a value]
simulate:
  --seed: [given a value]
  --rate: [given a value]
  --duration: [given a value]
  --users: [given a value]
  --on-real-data: [given alone]
  --wait: [given alone]
  --leave-orders: [given alone]
token:
  argument 1: [required]
  --days: [given a value]
up:
  --demo: [given alone]
  --port: [given a value]
  --host: [given a value]
web:
  --port: [given a value]
  --host: [given a value]
  --processes: [given a value]
worker:
  --processes: [given a value]
