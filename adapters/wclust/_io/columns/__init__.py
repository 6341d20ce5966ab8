"""What the columns of a table hold, whether it came as text, a sheet or a data frame."""
