"""Spreadsheet files, XLSX, ODS and XLS, as pages of text."""
