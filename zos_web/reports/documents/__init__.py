"""What leaves the application: the safety passport and the workbook of a result."""
