"""What people type: formulas, expressions, numbers and names."""
