"""Files that instruments and spreadsheets save."""
