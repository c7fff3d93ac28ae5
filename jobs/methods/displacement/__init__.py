"""Working with an indicator on the bolt's end, and a meter that shows snug."""
