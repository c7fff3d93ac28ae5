"""Carrying a job between laptops: export, merge, and the conflicts that a merge leaves."""
