"""What an assessment gives. These are plain records, which every other part may read."""
