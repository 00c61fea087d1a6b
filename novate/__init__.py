"""The installation: what joins the packages, starts their processes, and looks after them.

Joins the packages:
- `settings`, `packages`, `urls`: Django's settings, the packages that have pages, and all routes.
- `routing`: finds an address's view quickly, by its first word.
- `wiring`, `apps`: who answers each hook, and the app that wires them at start-up.

Starts and stops processes:
- `__main__`, `cli`, `wsgi`, `celery`: the ways in, for commands, the web and jobs.
- `gateway`: carries requests from the web server to Django.
- `polls/`: the process that serves live pages, beside each web process.
- `supervisor`, `children`, `pidlock`: what `up` keeps running, and how it knows who runs.
- `home`, `address`: the data folder, and where the web server listens.
- `servers`, `embedded/`: which PostgreSQL and Redis to use, and those that run in the home.
- `postgresql/`: the connection to the database, which outlasts a lost host.

Writes:
- `database`: migrates it to what this release expects.
- `roles`: grants a role that owns no table what it needs to run Novate.
- `loads`: the one way in for every kind of file.
- `unloading/`: the record of loads, and undoing one.
- `request_kinds`: uploads that need a second person.
- `controlled`: the uploads that take a second person while that control is on.
- `celery_heartbeats`: the signs of life of Celery's worker and of beat.
- `office/`: uploads, and searching the audit log.
- `backups/`, `demo/`: making and restoring backups, and filling a home with the demo.

Only reads:
- `emptiness`: whether a home holds nothing that could be lost.
- `operations/`: health, metrics and logs.
- `search/`: one search over everything that a user may see.
"""

VERSION = "0.1.0"
