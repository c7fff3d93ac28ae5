"""One renderer for each file format of a report."""
