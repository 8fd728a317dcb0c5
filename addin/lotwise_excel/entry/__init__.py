"""Input sheets that Lotwise makes: for a new workbook, a further term, or the next period."""
