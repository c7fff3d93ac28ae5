"""Bytes to typed samples, and simulators that send those bytes."""
