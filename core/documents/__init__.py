"""Writing PDF, DOCX, XLSX and CSV files. Users' text stays text in all of them."""
