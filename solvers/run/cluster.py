"""Work on a Dask cluster. Everything travels in messages, so workers share no files with the caller."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

from hfsp.shop.errors import HfspError, InputError, require_extra, shown

if TYPE_CHECKING:
    from distributed import Client

Value = TypeVar("Value")
_CONNECT_SECONDS = 3
_WORKER_SECONDS = 30
_POLL_SECONDS = 0.005


class Cluster:
    """A connected client. If a worker dies, Dask runs its tasks again on another."""

    def __init__(self, client: Any) -> None:
        self.client = client

    def slots(self) -> int:
        """How many tasks can run at once."""
        return max(1, sum(self.client.nthreads().values()))

    def submit(self, function: Callable[..., object], *arguments: object) -> Any:
        return self.client.submit(function, *arguments, pure=False)

    def call(
        self, stopped: Callable[[], bool], function: Callable[..., Value], *arguments: object
    ) -> Value | None:
        """The function's value, worked out on a worker; None if `stopped` came first."""
        future = self.submit(function, *arguments)
        while not future.done():  # result() with a time-out can fail inside Dask while a worker dies
            if stopped():
                future.cancel()
                return None
            time.sleep(_POLL_SECONDS)
        try:
            value: Value = future.result()
        except HfspError:
            raise
        except BaseException as error:  # a lost scheduler cancels futures, which is no Exception
            raise ClusterError(f"the Dask cluster failed: {type(error).__name__}: {error}") from error
        return value


class ClusterError(HfspError):
    """The scheduler is gone, or a task cannot run on the workers."""


@contextmanager
def connected(scheduler: "str | Client") -> Iterator[Cluster]:
    """A cluster with at least one worker. A client that the caller brings stays open."""
    distributed = require_extra("distributed", "dask")
    if isinstance(scheduler, distributed.Client):
        yield _with_workers(scheduler)
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(
            f"scheduler takes an address such as tcp://127.0.0.1:8786 or a Client, not {shown(scheduler)}"
        )
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {scheduler} ({error}); "
            "start one with: dask scheduler --host 127.0.0.1"
        ) from None
    try:
        yield _with_workers(client)
    finally:
        client.close()


def _with_workers(client: Any) -> Cluster:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        address = client.scheduler.address
        raise InputError(f"the scheduler has no workers; start one with: dask worker {address}") from None
    return Cluster(client)
