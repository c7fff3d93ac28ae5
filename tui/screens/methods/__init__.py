"""What each method adds to the work screen: its keys, its plot and its own pages."""
