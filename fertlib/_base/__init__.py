"""What every layer stands on: checks, notes, doubts, and where files are read and written."""
