"""One report model, and a renderer per format."""
