"""Looking after the database: backups, its check, and recovery from a wrong clock."""
