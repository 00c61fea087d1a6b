"""A backup is a zip of a manifest, the home's secret key, and the database from pg_dump."""
