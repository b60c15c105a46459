"""What all readers build on: encodings, tables, numbers and formulas."""
