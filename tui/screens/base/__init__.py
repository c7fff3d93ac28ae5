"""The kinds of page that every screen is built on."""
