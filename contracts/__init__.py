"""What trades and when: products, instruments, calendars, business days, prices and rates.

Writes:
- `catalogue`: gives a new home its products and hours, and an older one the products it lacks.
- `product_changes`: the one way in for a change of products, from a file, a form or the API.
- `products`: stores one product and its dated terms.
- `option_products`: what an option takes from its future, and may not change.
- `listings`: which instruments trade on a day. Asking stores those that the rules call for.
- `instruments`: lists one by name, or moves its last day.
- `holidays`, `hours`: change the calendars and the trading hours.
- `upgrading`: follows the built-in calendars of a newer release.
- `days`: which day is open and which are settled, and opening the next.
- `market_data`: takes in prices, quotes and rates.
- `witnesses/`: checks a price or rate against others, and sets aside the impossible.
- `withdrawals`: takes one back, so that whatever stood before it counts again.
- `confirmations`: accepts one that its witnesses doubt.
- `revisions`: adds to the tables in which the newest row for a key counts.
- `as_settled`: keeps the reference data that a day settled with, and reads it back.
- `controlled`: the changes to prices, rates and terms that can take a second person.
- `loaders/`: the kinds of `load` for all of these.

Only reads:
- `calendars`, `mumbai`: which days are open, and Mumbai's built-in holidays.
- `estimates`: the last trading days that rest on a year with no loaded list.
- `terms`: a product's terms on a given day.
- `expiry_rules`, `names`: the months that are listed, their last days, and instruments' names.
- `month_codes`: the instrument that a code like DWTIQ16 stands for.
- `options/`: strikes, the model and the volatilities that it takes.
- `prices_in_force`: a settled price as it stands now, after any correction.
- `rates`: the exchange rates that a day settles with.
- `stored_figures`: one price or rate with its witnesses, withdrawal and confirmation.
- `reference`, `filters`: reference data as the pages and the API list it.

Declares:
- `models/`: its tables.
- `hooks`: what it asks of higher packages.
"""
