"""What counts as a small graph. It is apart from the kernels, which are slow to import."""

MAX_VERTICES = 20
"""Up to here every coefficient of a chromatic polynomial fits in a word; see `small`."""
