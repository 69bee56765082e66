"""What is made of the inspections' summaries for people to look at. Nothing here sways a verdict."""
