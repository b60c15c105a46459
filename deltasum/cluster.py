"""A dask.distributed cluster as an ordinary Executor."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import Any

from deltasum.extras import import_extra
from graphs.runtime.errors import InputError, TooLargeError

_CONNECT_SECONDS = 10


class ClusterExecutor(Executor):
    """Runs tasks on a Dask cluster, and can keep there the data that many of them need."""

    def __init__(self, client: Any) -> None:
        self._client, self._executor = client, client.get_executor(pure=False)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Start a task."""
        return self._executor.submit(function, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Take no more tasks."""
        self._executor.shutdown(wait and not cancel_futures)

    def share(self, value: Any) -> Any:
        """Send a value once. A task that is given the result as an argument receives the value.

        It travels as a task, because scattered data would be lost with the worker that held it.
        """
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(partial(_itself, value), pure=False)


def _itself(value: Any) -> Any:
    return value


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
            yield ClusterExecutor(client)
        except distributed.KilledWorker as error:
            cause = "one task killed worker after worker; give --memory below each worker's limit"
            raise TooLargeError(f"--scheduler {address}: {cause}") from error
        except CancelledError as error:
            raise InputError(f"--scheduler {address}: the scheduler went away") from error
