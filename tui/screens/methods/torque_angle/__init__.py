"""The keys, the plot and the page that show a torque-angle curve."""
