"""A simulated crew that makes slips. Only `screen` and `trial` import anything of Boltwright."""
