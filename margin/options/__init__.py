- `profile`: an account's greeks, and its profit against the future's price.
- `shocked`: what each pool's options would be worth under a stress scenario.
- `span`: their part of the SPAN-format file.
- `audit`: the audit's own sums and model.
"""
