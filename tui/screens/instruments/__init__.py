"""The screens for connecting instruments, and for teaching one that is not listed."""
