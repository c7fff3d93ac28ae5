"""Atlas Copco Open Protocol, as its specification 2.16.0 lays it out."""
