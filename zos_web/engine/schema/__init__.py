"""What all records are made of: typed fields, their errors, and the values of their numbers."""
