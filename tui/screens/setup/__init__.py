"""Setup, where a group's bolts and target are described, and the forms that fill it in."""
