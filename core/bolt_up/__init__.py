"""Closing a joint: the pass in hand, and what to set a wrench or a tensioner to."""
