"""What ProteomeXchange and PRIDE take: the announcement, and the summary file."""
