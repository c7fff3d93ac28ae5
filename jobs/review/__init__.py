"""What a supervisor looks at: progress, the history of readings, and sign-off."""
