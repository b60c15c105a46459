"""Delta algebra by hand, and derivations step by step."""
