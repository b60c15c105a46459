"""A dask.distributed cluster as an ordinary Executor."""

from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager

from deltasum.extras import import_extra
from graphs.runtime.errors import InputError, TooLargeError

_CONNECT_SECONDS = 10


@contextmanager
def cluster_executor(address: str | None) -> Iterator[Executor | None]:
    """The workers of the scheduler at `address`, or None without one.

    Dask reruns the tasks of a worker that dies.
    """
    if not address:
        yield None
        return
    distributed = import_extra("distributed", "cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers ({error})") from error
    with client:
        try:
            yield client.get_executor(pure=False)
        except distributed.KilledWorker as error:
            cause = "one task killed worker after worker; give --memory below each worker's limit"
            raise TooLargeError(f"--scheduler {address}: {cause}") from error
        except CancelledError as error:
            raise InputError(f"--scheduler {address}: the scheduler went away") from error
