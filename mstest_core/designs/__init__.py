"""What is independent in the data: points, subjects, groups or counts. A file for each."""
