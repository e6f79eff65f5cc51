"""What each column of a table means, judged by its name and by its values."""
