"""Reading tables of numbers and text from CSV files and workbooks."""
