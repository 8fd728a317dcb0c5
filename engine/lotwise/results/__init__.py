"""What a solve gives: the result, its tables and exceptions, and the form in which a workbook keeps it."""
