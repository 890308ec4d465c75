"""Run functions on a Dask cluster. Only paths and small arguments travel; rows stay on shared storage."""

import logging
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from ratemill import __version__
from ratemill.errors import RatemillError

CONNECT_SECONDS = 5
WORKER_SECONDS = 30
"""How long a cluster may stay without any worker."""

T = TypeVar("T")
_clients: dict[str, Any] = {}


class ClusterError(RatemillError):
    """The cluster cannot be reached, or cannot do the work."""


@contextmanager
def connect(address: str | None) -> Iterator[Any]:
    """A client of the scheduler at `address`, or of workers started on loopback for `local`.

    Nested calls share one client. With no address there is none.
    """
    if address is None or address in _clients:
        yield address and _clients[address]
        return
    try:
        import distributed
    except ImportError:
        raise ClusterError("--cluster needs Dask: pip install 'ratemill[cluster]'") from None
    with ExitStack() as stack:
        target = stack.enter_context(_local_cluster(distributed)) if address == "local" else address
        try:
            client = distributed.Client(target, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ClusterError(
                f"cannot reach a Dask scheduler at {address} ({error}). "
                "Start one with `dask scheduler`, or use `--cluster local`."
            ) from None
        stack.callback(client.close)
        _clients[address] = client
        stack.callback(_clients.pop, address)
        yield client


def _local_cluster(distributed: Any) -> Any:
    """One task at a time on each worker, as Polars spreads each over the cores."""
    return distributed.LocalCluster(
        n_workers=max(2, (os.cpu_count() or 1) // 8),
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )


def run_all(
    address: str, folder: Path, function: Callable[..., T], calls: Sequence[tuple[Any, ...]]
) -> Iterator[T]:
    """Each call's result, in order. Dask runs a call again elsewhere if its worker dies."""
    with connect(address) as client:
        from distributed import KilledWorker

        futures = [
            client.submit(_on_worker, __version__, folder, _Call(function, call), pure=False)
            for call in calls
        ]
        try:
            for future in futures:
                _await(client, future, address)
                yield future.result()
        except KilledWorker:
            raise ClusterError(
                f"several workers of {address} died on the same shard: give them more memory"
            ) from None
        finally:
            if client.status == "running":
                client.cancel(futures)


class _Call:
    """A function with its arguments, which Dask passes on without looking inside."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments = function, arguments


def _on_worker(version: str, folder: Path, call: _Call) -> Any:
    if version != __version__:
        raise ClusterError(f"a worker has ratemill {__version__}, and this run {version}: install the same")
    if not folder.is_dir():
        raise ClusterError(f"a worker cannot see {folder}: put --out on storage that all workers mount there")
    return call.function(*call.arguments)


def _await(client: Any, future: Any, address: str) -> None:
    staffed = time.monotonic()
    while not future.done():
        time.sleep(0.1)
        if client.status == "running" and client.nthreads():
            staffed = time.monotonic()
        elif time.monotonic() - staffed > WORKER_SECONDS:
            raise ClusterError(
                f"{address} has had no worker for {WORKER_SECONDS} s: start one with `dask worker`"
            )
    if future.cancelled():
        raise ClusterError(f"lost the scheduler at {address}")
