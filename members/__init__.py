"""Who takes part: members, their units and users, and how a user proves who it is.

Writes:
- `services`, `loaders`: add and change members and users, singly or from a file.
- `changes`: schedules and calls off a change of clearer, or of an account's category.
- `statuses`: suspends a member, puts it in default, lets it resign, and brings it back.
- `oversight`: what admins and staff do to a user, such as suspending or unlocking.
- `credentials`: checks a password or a code, and counts the failures.
- `passwords`: sets one, directly or through a one-time link.
- `totp`: authenticator apps and recovery codes.
- `logins`, `tokens`: browser logins and API tokens, from start to end.

Only reads:
- `authority`: who may do what to whose user ID.
- `sources`: where a password comes from, and whether its user is known there.
- `clearers`: who clears a trading member on a given day.
- `sight`: whose past a user may read, and on which days.
- `directory`: the lists of members, users and logins.

Declares:
- `models`: its tables.
- `controlled`: letting a member back in, for a second person.
- `hooks`: what it asks of higher packages.
- `roles`: who may hold each role, and what it allows.
- `contact`: what a phone number looks like.
- `apps`: ties Django's logins to ours.
"""
