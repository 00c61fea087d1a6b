# Written by `python -m tests.releases.surface`. Never edit it.
/:
  GET: []
/accounts/:
  GET: []
/accounts/import/:
  GET: []
  POST: []
/accounts/new/:
  GET: []
  POST: []
/accounts/{}/:
  GET: []
/accounts/{}/close/:
  GET: []
  POST: []
/accounts/{}/grant/:
  GET: []
  POST: []
/accounts/{}/rename/:
  GET: []
  POST: []
/accounts/{}/reopen/:
  GET: []
  POST: []
/accounts/{}/revoke/:
  GET: []
  POST: []
/adjustments/:
  GET: []
/adjustments/prices/:
  GET: []
/adjustments/prices/new/:
  GET: []
  POST: []
/adjustments/{}/:
  GET: []
/api-reference/:
  GET: []
/api/schema/:
  GET: []
/api/v1/accounts/:
  GET: []
  POST: []
/api/v1/accounts/{}/:
  GET: []
/api/v1/accounts/{}/close/:
  POST: []
/api/v1/accounts/{}/grants/:
  GET: []
  POST: []
/api/v1/accounts/{}/history/:
  GET: []
/api/v1/accounts/{}/rename/:
  POST: []
/api/v1/accounts/{}/reopen/:
  POST: []
/api/v1/accounts/{}/revoke/:
  POST: []
/api/v1/adjustments/:
  GET: []
/api/v1/adjustments/{}/:
  GET: []
/api/v1/audit-log/:
  GET: []
/api/v1/backtests/:
  GET: []
/api/v1/backtests/{}/:
  GET: []
/api/v1/backtests/{}/history/:
  POST: []
/api/v1/bust-ranges/:
  GET: []
  POST: []
/api/v1/busts/:
  GET: []
  POST: []
/api/v1/busts/preview/:
  POST: []
/api/v1/busts/waiting/:
  GET: []
/api/v1/busts/{}/:
  GET: []
/api/v1/busts/{}/agree/:
  POST: []
/api/v1/busts/{}/ask-for-documents/:
  POST: []
/api/v1/busts/{}/decline/:
  POST: []
/api/v1/busts/{}/documents/:
  POST: []
/api/v1/busts/{}/documents/{}/:
  GET: []
/api/v1/busts/{}/file/{}/:
  GET: []
/api/v1/busts/{}/include-other-leg/:
  POST: []
/api/v1/busts/{}/reject/:
  POST: []
/api/v1/busts/{}/set-reference/:
  POST: []
/api/v1/busts/{}/verify/:
  POST: []
/api/v1/busts/{}/waive-fee/:
  POST: []
/api/v1/collateral/deposits/:
  POST: []
/api/v1/collateral/haircuts/:
  GET: []
/api/v1/collateral/haircuts/changes/:
  GET: []
  POST: []
/api/v1/collateral/members/:
  GET: []
/api/v1/collateral/members/{}/:
  GET: []
/api/v1/collateral/movements/:
  GET: []
/api/v1/collateral/withdrawals/:
  POST: []
/api/v1/days/:
  GET: []
/api/v1/deliveries/:
  GET: []
/api/v1/deliveries/done/:
  POST: []
/api/v1/deliveries/{}/:
  GET: []
/api/v1/dues/:
  GET: []
/api/v1/dues/calls/:
  POST: []
/api/v1/dues/{}/:
  GET: []
/api/v1/dues/{}/cancel/:
  POST: []
/api/v1/dues/{}/payments/:
  POST: []
/api/v1/entered-prices/:
  GET: []
  POST: []
/api/v1/flagged-trades/:
  GET: []
/api/v1/give-ups/:
  POST: []
/api/v1/give-ups/file/:
  POST: []
/api/v1/give-ups/preview/:
  POST: []
/api/v1/health/:
  GET: []
/api/v1/holidays/:
  POST: []
/api/v1/holidays/remove/:
  POST: []
/api/v1/holidays/{}/:
  GET: []
/api/v1/hours/:
  GET: []
  POST: []
/api/v1/instruments/:
  GET: []
  POST: []
/api/v1/instruments/{}/:
  GET: []
/api/v1/instruments/{}/base-price/:
  POST: []
/api/v1/instruments/{}/last-day/:
  POST: []
/api/v1/interventions/cancel-order/:
  POST: []
/api/v1/interventions/cancel-trades/:
  POST: []
/api/v1/interventions/insert-order/:
  POST: []
/api/v1/interventions/insert-trade/:
  POST: []
/api/v1/logins/:
  GET: []
/api/v1/logins/live/:
  GET: []
/api/v1/logins/{}/end/:
  POST: []
/api/v1/margin/accounts/:
  GET: []
/api/v1/margin/accounts/{}/:
  GET: []
/api/v1/margin/changes/:
  GET: []
  POST: []
/api/v1/margin/credits/:
  POST: []
/api/v1/margin/members/:
  GET: []
/api/v1/margin/parameters/:
  GET: []
/api/v1/margin/span/:
  GET: []
/api/v1/margin/what-if/:
  POST: []
/api/v1/market/:
  GET: []
/api/v1/market/broadcasts/:
  GET: []
  POST: []
/api/v1/market/chart/{}/:
  GET: []
/api/v1/market/depth/{}/:
  GET: []
/api/v1/market/halts/:
  GET: []
  POST: []
/api/v1/market/price-list/:
  GET: []
/api/v1/market/quote-requests/:
  GET: []
  POST: []
/api/v1/market/resume/:
  POST: []
/api/v1/market/spread-conventions/:
  GET: []
  POST: []
/api/v1/market/watch/:
  GET: []
/api/v1/market/widenings/:
  GET: []
  POST: []
/api/v1/me/:
  GET: []
/api/v1/me/password/:
  POST: []
/api/v1/me/tokens/:
  POST: []
/api/v1/me/watch-list/:
  GET: []
  POST: []
/api/v1/members/:
  GET: []
  POST: []
/api/v1/members/{}/:
  GET: []
  POST: []
/api/v1/moves/:
  GET: []
/api/v1/notifications/:
  GET: []
/api/v1/notifications/read/:
  POST: []
/api/v1/obligations/:
  GET: []
/api/v1/order-events/:
  GET: []
/api/v1/orders/:
  GET: []
  POST: []
/api/v1/orders/cancel-all/:
  POST: []
/api/v1/orders/{}/:
  GET: []
/api/v1/orders/{}/amend/:
  POST: []
/api/v1/orders/{}/cancel/:
  POST: []
/api/v1/orders/{}/events/:
  GET: []
/api/v1/payments/:
  GET: []
/api/v1/payments/batches/:
  POST: []
/api/v1/payments/{}/reverse/:
  POST: []
/api/v1/portfolio-transfers/:
  POST: []
/api/v1/portfolio-transfers/preview/:
  POST: []
/api/v1/position-transfers/:
  POST: []
/api/v1/position-transfers/preview/:
  POST: []
/api/v1/positions/:
  GET: []
/api/v1/positions/open/:
  GET: []
/api/v1/positions/{}/{}/{}/:
  GET: []
/api/v1/positions/{}/{}/{}/movements/:
  GET: []
/api/v1/price-corrections/:
  GET: []
  POST: []
/api/v1/price-corrections/preview/:
  POST: []
/api/v1/prices/{}/:
  GET: []
/api/v1/prices/{}/{}/:
  GET: []
/api/v1/prices/{}/{}/trades/:
  GET: []
/api/v1/products/:
  GET: []
  POST: []
/api/v1/products/{}/:
  GET: []
/api/v1/products/{}/terms/:
  GET: []
  POST: []
/api/v1/protection-limits/:
  GET: []
  POST: []
/api/v1/protection-limits/strictest/:
  GET: []
/api/v1/rates/closing-spot/:
  POST: []
/api/v1/rates/no-rbi/:
  GET: []
  POST: []
/api/v1/rates/rbi/:
  GET: []
  POST: []
/api/v1/rates/spot/:
  GET: []
  POST: []
/api/v1/reports/{}/{}/{}/:
  GET: []
/api/v1/requests/:
  GET: []
/api/v1/requests/waiting/:
  GET: []
/api/v1/requests/{}/:
  GET: []
/api/v1/requests/{}/accept/:
  POST: []
/api/v1/requests/{}/approve/:
  POST: []
/api/v1/requests/{}/decline/:
  POST: []
/api/v1/requests/{}/pdf/:
  GET: []
/api/v1/requests/{}/reject/:
  POST: []
/api/v1/requests/{}/withdraw/:
  POST: []
/api/v1/risk/:
  GET: []
/api/v1/risk/accounts/{}/:
  GET: []
/api/v1/risk/accounts/{}/instruments/{}/:
  GET: []
/api/v1/risk/accounts/{}/square-off/:
  POST: []
/api/v1/risk/accounts/{}/square-off/preview/:
  POST: []
/api/v1/risk/alerts/:
  GET: []
/api/v1/risk/alerts/{}/acknowledge/:
  POST: []
/api/v1/risk/limits/:
  GET: []
/api/v1/risk/members/{}/:
  GET: []
/api/v1/risk/members/{}/history/:
  GET: []
/api/v1/risk/members/{}/instruments/{}/:
  GET: []
/api/v1/risk/members/{}/lift/:
  POST: []
/api/v1/risk/members/{}/limit/:
  POST: []
/api/v1/risk/members/{}/stop/:
  POST: []
/api/v1/risk/stops/:
  GET: []
/api/v1/run/:
  GET: []
/api/v1/run/close/:
  POST: []
/api/v1/run/start/:
  POST: []
/api/v1/run/{}/:
  GET: []
/api/v1/search/:
  GET: []
/api/v1/self-trade/{}/:
  GET: []
  POST: []
/api/v1/statements/:
  GET: []
/api/v1/statements/{}/{}/:
  GET: []
/api/v1/statements/{}/{}/file/{}/:
  GET: []
/api/v1/statements/{}/{}/positions/:
  GET: []
/api/v1/stress/:
  GET: []
/api/v1/stress/fund/:
  POST: []
/api/v1/stress/scenarios/:
  GET: []
  POST: []
/api/v1/stress/scenarios/historical/:
  POST: []
/api/v1/stress/scenarios/remove/:
  POST: []
/api/v1/tokens/:
  GET: []
/api/v1/tokens/{}/revoke/:
  POST: []
/api/v1/trade-book/:
  GET: []
/api/v1/trades/:
  GET: []
/api/v1/trades/{}/:
  GET: []
/api/v1/uploads/check/{}/:
  POST: []
/api/v1/uploads/{}/:
  GET: []
/api/v1/uploads/{}/confirm/:
  POST: []
/api/v1/user-forms/clearing-roles/:
  POST: []
/api/v1/user-forms/new-trader/:
  POST: []
/api/v1/user-forms/password-reset/:
  POST: []
/api/v1/user-forms/trading-roles/:
  POST: []
/api/v1/users/:
  GET: []
/api/v1/users/{}/:
  GET: []
  POST: []
/api/v1/users/{}/end-logins/:
  POST: []
/api/v1/users/{}/history/:
  GET: []
/api/v1/users/{}/password-link/:
  POST: []
/api/v1/users/{}/reinstate/:
  POST: []
/api/v1/users/{}/remove-roles/:
  POST: []
/api/v1/users/{}/suspend/:
  POST: []
/api/v1/users/{}/unlock/:
  POST: []
/api/v1/wholesale-sizes/:
  GET: []
/api/v1/wholesale-sizes/{}/:
  POST: []
/api/v1/wholesale-trades/:
  GET: []
  POST: []
/audit-log/:
  GET: []
/audit-log/{}/:
  GET: []
/bust-ranges/:
  GET: []
/bust-ranges/set/:
  GET: []
  POST: []
/busts/:
  GET: []
/busts/cancel-order/:
  GET: []
  POST: []
/busts/cancel-trades/:
  GET: []
  POST: []
/busts/insert-order/:
  GET: []
  POST: []
/busts/insert-trade/:
  GET: []
  POST: []
/busts/new/:
  GET: []
  POST: []
/busts/{}/:
  GET: []
  POST: []
/busts/{}/documents/{}/:
  GET: []
/busts/{}/pdf/:
  GET: []
/calendars/:
  GET: []
/calendars/add/:
  GET: []
  POST: []
/calendars/hours/:
  GET: []
/calendars/hours/change/:
  GET: []
  POST: []
/calendars/remove/:
  GET: []
  POST: []
/collateral/:
  GET: []
/collateral/deposit/:
  GET: []
  POST: []
/collateral/haircuts/:
  GET: []
/collateral/haircuts/new/:
  GET: []
  POST: []
/collateral/movements/:
  GET: []
/collateral/withdraw/:
  GET: []
  POST: []
/collateral/{}/{}/:
  GET: []
/deliveries/:
  GET: []
/deliveries/done/:
  GET: []
  POST: []
/deliveries/{}/:
  GET: []
/dues/:
  GET: []
/dues/call/:
  GET: []
  POST: []
/dues/pay/:
  GET: []
  POST: []
/dues/payments/:
  GET: []
/dues/{}/:
  GET: []
/dues/{}/cancel/:
  GET: []
  POST: []
/dues/{}/pay/:
  GET: []
  POST: []
/dues/{}/reverse/{}/:
  GET: []
  POST: []
/give-ups/file/:
  GET: []
  POST: []
/give-ups/new/:
  GET: []
  POST: []
/health/:
  GET: []
/health/{}/:
  GET: []
/healthz:
  GET: []
/healthz/{}:
  GET: []
/instruments/:
  GET: []
/instruments/new/:
  GET: []
  POST: []
/instruments/{}/:
  GET: []
/instruments/{}/base-price/:
  GET: []
  POST: []
/instruments/{}/last-day/:
  GET: []
  POST: []
/login/:
  GET: []
  POST: []
/login/code/:
  GET: []
  POST: []
/login/link/{}/:
  GET: []
  POST: []
/logins/{}/end/:
  GET: []
  POST: []
/logout/:
  POST: []
/margin/:
  GET: []
/margin/credit/:
  GET: []
  POST: []
/margin/members/:
  GET: []
/margin/parameters/:
  GET: []
/margin/parameters/{}/:
  GET: []
  POST: []
/margin/what-if/:
  GET: []
  POST: []
/margin/{}/span/:
  GET: []
/margin/{}/{}/:
  GET: []
/me/:
  GET: []
/me/tokens/new/:
  GET: []
  POST: []
/me/totp/:
  GET: []
  POST: []
/me/totp/codes/:
  GET: []
  POST: []
/me/totp/remove/:
  GET: []
  POST: []
/members/:
  GET: []
/members/new/:
  GET: []
  POST: []
/members/{}/:
  GET: []
/members/{}/edit/:
  GET: []
  POST: []
/metrics:
  GET: []
/moves/:
  GET: []
/moves/accounts/:
  GET: []
/moves/positions/:
  GET: []
/notifications/:
  GET: []
  POST: []
/obligations/:
  GET: []
/password/:
  GET: []
  POST: []
/positions/:
  GET: []
/positions/open/:
  GET: []
/positions/{}/{}/{}/:
  GET: []
/prices/:
  GET: []
/prices/{}/{}/:
  GET: []
/products/:
  GET: []
/products/new/:
  GET: []
  POST: []
/products/{}/:
  GET: []
/products/{}/terms/:
  GET: []
  POST: []
/rates/:
  GET: []
/rates/now/:
  GET: []
  POST: []
/rates/prices/:
  GET: []
/rates/rbi/:
  GET: []
/requests/:
  GET: []
/requests/new/:
  GET: []
/requests/waiting/:
  GET: []
/requests/{}/:
  GET: []
  POST: []
/requests/{}/decision/:
  GET: []
/requests/{}/pdf/:
  GET: []
/risk/:
  GET: []
/risk/accounts/{}/:
  GET: []
/risk/accounts/{}/instruments/{}/:
  GET: []
/risk/accounts/{}/square-off/:
  GET: []
  POST: []
/risk/alerts/:
  GET: []
/risk/alerts/{}/acknowledge/:
  GET: []
  POST: []
/risk/limits/:
  GET: []
/risk/members/{}/:
  GET: []
/risk/members/{}/instruments/{}/:
  GET: []
/risk/members/{}/lift/:
  GET: []
  POST: []
/risk/members/{}/limit/:
  GET: []
  POST: []
/risk/members/{}/stop/:
  GET: []
  POST: []
/risk/stops/:
  GET: []
/run/:
  GET: []
/run/close/:
  GET: []
  POST: []
/run/no-rbi/:
  GET: []
  POST: []
/run/price/:
  GET: []
  POST: []
/run/rbi/:
  GET: []
  POST: []
/run/spot/:
  GET: []
  POST: []
/run/start/:
  GET: []
  POST: []
/runs/:
  GET: []
/runs/{}/:
  GET: []
/search/:
  GET: []
/statements/:
  GET: []
/statements/{}/{}/:
  GET: []
/statements/{}/{}/{}/:
  GET: []
/stress/:
  GET: []
/stress/backtests/:
  GET: []
/stress/backtests/{}/:
  GET: []
/stress/backtests/{}/history/:
  GET: []
  POST: []
/stress/fund/:
  GET: []
  POST: []
/stress/historical/:
  GET: []
  POST: []
/stress/remove/:
  GET: []
  POST: []
/stress/scenario/:
  GET: []
  POST: []
/tokens/{}/revoke/:
  GET: []
  POST: []
/trades/:
  GET: []
/trades/{}/:
  GET: []
/trading/:
  GET: []
/trading/accounts/:
  GET: []
/trading/control/:
  GET: []
/trading/control/broadcast/:
  GET: []
  POST: []
/trading/control/convention/:
  GET: []
  POST: []
/trading/control/halt/:
  GET: []
  POST: []
/trading/control/resume/:
  GET: []
  POST: []
/trading/control/widen/:
  GET: []
  POST: []
/trading/flags/:
  GET: []
/trading/limits/:
  GET: []
/trading/limits/product/:
  GET: []
  POST: []
/trading/limits/self-trade/:
  GET: []
  POST: []
/trading/live/:
  GET: []
/trading/me/watch-list/:
  GET: []
  POST: []
/trading/orders/:
  GET: []
/trading/orders/cancel/:
  GET: []
  POST: []
/trading/orders/new/:
  GET: []
  POST: []
/trading/orders/{}/:
  GET: []
/trading/orders/{}/amend/:
  GET: []
  POST: []
/trading/orders/{}/cancel/:
  GET: []
  POST: []
/trading/prices/:
  GET: []
/trading/quote-requests/new/:
  GET: []
  POST: []
/trading/trades/:
  GET: []
/transfers/new/:
  GET: []
  POST: []
/transfers/portfolio/:
  GET: []
  POST: []
/uploads/:
  GET: []
/uploads/{}/:
  GET: []
  POST: []
/user-forms/clearing-roles/:
  GET: []
  POST: []
/user-forms/new-trader/:
  GET: []
  POST: []
/user-forms/password-reset/:
  GET: []
  POST: []
/user-forms/trading-roles/:
  GET: []
  POST: []
/users/:
  GET: []
/users/logins/:
  GET: []
/users/{}/:
  GET: []
/users/{}/edit/:
  GET: []
  POST: []
/users/{}/end-logins/:
  GET: []
  POST: []
/users/{}/password-link/:
  GET: []
  POST: []
/users/{}/reinstate/:
  GET: []
  POST: []
/users/{}/remove-roles/:
  GET: []
  POST: []
/users/{}/suspend/:
  GET: []
  POST: []
/users/{}/unlock/:
  GET: []
  POST: []
/wholesale/:
  GET: []
/wholesale/new/:
  GET: []
  POST: []
/wholesale/sizes/:
  GET: []
/wholesale/sizes/{}/:
  GET: []
  POST: []
