"""The lists of jobs and groups, and the small forms that they open."""
