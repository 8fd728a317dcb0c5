"""The back end for a workbook that is open in Excel, through xlwings."""
