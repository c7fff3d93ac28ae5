"""The keys and the plot that show the travel of a bolt's end."""
