"""Load from how far the bolt's end has travelled past snug."""
