"""The SQLite store. Only plain records leave this package."""
