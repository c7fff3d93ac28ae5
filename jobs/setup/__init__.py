"""The fields of a group's plan, each declared once, and the way between them and a plan."""
