"""A released path of `deltasum.files.spikes.trials`."""

from deltasum.files.spikes.trials import *  # noqa: F403
