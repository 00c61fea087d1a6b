"""A second person for any service that is declared as `core.controlled.Controlled`.

Writes:
- `asking`: stops the service, and lodges the request that asks a second person.
- `kind`: that request, which calls the service once it is approved.
- `trial`: calls the service, for good or only to learn what it would do.

Only reads:
- `arguments`: the service's arguments, kept as JSON and put in words.
- `pending`: what still awaits a second person, as a day's run sees it.
"""
