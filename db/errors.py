from boltwright.core.errors import BoltwrightError


class StoreError(BoltwrightError):
    """The database could not be opened, read or written. Nothing was half saved."""
