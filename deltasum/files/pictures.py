"""A released path of `deltasum.files.fields.pictures`."""

from deltasum.files.fields.pictures import *  # noqa: F403
