"""`lotwise import`: from a CSV file to a table of the workbook."""
