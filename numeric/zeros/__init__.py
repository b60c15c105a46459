"""All complex zeros of an integer polynomial, each with a certified radius."""
