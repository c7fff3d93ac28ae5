"""The forms that read or write a file: imports, reports, exports, merges and backups."""
