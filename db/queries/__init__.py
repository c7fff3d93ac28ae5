"""Reading and adding each kind of record. The store offers one class of queries for each."""
