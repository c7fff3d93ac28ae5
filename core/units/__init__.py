"""Units: how figures are read and shown, and the kinds of value that instruments send."""
