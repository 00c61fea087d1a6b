"""What options add to margin. `margin.initial` margins them with their future, as one product.

Writes:
- `sources`: a day's risk arrays, from the marks or as its run stored them.

Only reads:
- `arrays`: what a lot of each series loses in each scenario, with its delta and its value.
- `sums`: those, summed for each account that holds options.
- `parts`: what options add to the parts of one account's margin.
- `profile`: an account's greeks, and its profit against the future's price.
- `shocked`: what each pool's options would be worth under a stress scenario.
- `span`: their part of the SPAN-format file.
- `audit`: the audit's own sums and model.
"""
