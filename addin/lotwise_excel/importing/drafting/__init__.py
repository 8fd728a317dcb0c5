"""Step 4: gathers the lines into tables, and puts those into a draft of the workbook."""
