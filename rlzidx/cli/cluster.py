"""The connection to a running Dask cluster, for --scheduler."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from rlzidx import RlzidxError
from rlzidx.cli import messages

CONNECT_SECONDS = 10.0


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """Yield a Dask client, or None when there is no address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise RlzidxError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise RlzidxError(f"{address}: cannot reach the Dask scheduler: {error}") from None
    try:
        if not client.nthreads():
            messages.note(f"{address}: the cluster has no workers yet; waiting for them")
        yield client
    finally:
        client.close()
