"""A whole contract register from one workbook."""
