"""What lies between Textual and a field terminal: its output, its looks and its timing."""
