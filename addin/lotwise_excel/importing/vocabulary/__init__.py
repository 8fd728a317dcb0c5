"""The words that extracts use: the kinds of file, their headers, and what a column can mean."""
