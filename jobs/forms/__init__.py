"""Reading what a person types: the fields of a form, a command's options, or a reading."""
