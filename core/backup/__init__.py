"""One archive of the database and the uploaded files, which SQLite and PostgreSQL both restore.

It is a ZIP file of `manifest.json`, `tables/<table>.jsonl` and `files/`. The manifest names the
migrations that were applied, so a later release rebuilds that schema, loads the rows into it and
migrates from there. It also counts and hashes each table, lists the files, and keeps the sequences.
"""
