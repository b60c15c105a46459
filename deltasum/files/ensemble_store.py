"""A released path of `deltasum.files.graphs.ensemble_store`."""

from deltasum.files.graphs.ensemble_store import *  # noqa: F403
