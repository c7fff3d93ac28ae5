"""Taking in tables of readings and of joints, and showing first how they will be read."""
