"""The export file that carries a job to another laptop: writing, reading and checking it."""
