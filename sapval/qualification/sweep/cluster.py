"""Sends a sweep to a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sapval.errors import InputError, Problem, RError
from sapval.qualification.installation import code_hashes

SECONDS_TO_CONNECT = 10


@contextmanager
def on_cluster(address: str, require_r: Callable[[], None]) -> Iterator[None]:
    """Sends joblib's work to Dask, once each worker has shown this very sapval and a usable R."""
    from joblib import parallel_config

    def refusal(cause: str, remedy: str) -> InputError:
        return InputError(Problem(f"cluster {address}", cause, remedy))

    try:
        from distributed import Client
    except ImportError:
        raise refusal("Dask is not installed.", "Install sapval with its `dask` extra.") from None
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError):
        raise refusal("No scheduler answers.", "Give the address that it printed.") from None
    with client:
        installed, own = client.run(code_hashes, on_error="return"), code_hashes()
        if not installed:
            raise refusal("It has no workers.", "Start some with `dask worker`.")
        if others := [worker for worker, found in installed.items() if found != own]:
            raise refusal(f"Worker {others[0]} lacks this sapval.", "Install the same one there.")
        for worker, error in client.run(require_r, on_error="return").items():
            if error:
                raise RError(f"Worker {worker}: {error}")
        with parallel_config(backend="dask", client=client):
            yield
