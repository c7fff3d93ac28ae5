"""The files of a database on disk: guarding them, copying them, and the lock beside them."""
