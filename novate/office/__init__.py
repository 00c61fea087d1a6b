"""The back office's tools that span every package.

Writes:
- `uploads`: loads a file in two steps, a check and a confirmation.
- `upload_kinds`: who may upload each kind, and how that differs from `load`.
- `held_files`: keeps a file while its columns are being mapped.
- `mappings`: saves a mapping by name, and finds it again.

Only reads:
- `audit_search`: finds entries in the audit log.

Declares:
- `models`: saved mappings and held files.
"""
