"""Batches on Dask distributed. Each carries its scenario and returns its draws, so no file is shared."""

import math
import time
from contextlib import suppress
from typing import Any

from distributed import Client, KilledWorker
from distributed.comm import get_address_host_port

from mcmodel.errors import InputError, shown
from mcmodel.work.call import Call, Listener, Update

CONNECT_SECONDS = 10
RECOUNT_SECONDS = 2
# One call runs while the next is on its way.
CALLS_PER_THREAD = 2


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            get_address_host_port(address)  # Client would hang on a malformed one
        except (ValueError, TypeError, NotImplementedError):
            raise InputError(f"scheduler is {shown(address)}, but must be an address like tcp://HOST:8786.") from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"no Dask scheduler answers at {shown(address)}: {str(error).rstrip('.')}. "
                "Start one with `dask scheduler`, and give the address that it prints."
            ) from None
        self._address = address
        self._futures: set[Any] = set()  # Dask cancels a future that nobody holds
        self._threads, self._counted = 0, -math.inf

    def _lost(self) -> InputError:
        return InputError(f"the scheduler at {self._address} was lost. The same command resumes the sweep.")

    def slots(self) -> int:
        """Follows the cluster as workers come and go."""
        if self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._counted > RECOUNT_SECONDS:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise self._lost() from error
            self._counted = time.monotonic()
        return CALLS_PER_THREAD * self._threads

    def submit(self, call: Call, listener: Listener) -> None:
        def hear(future: Any) -> None:
            update = self._update(future)
            self._futures.discard(future)
            listener(update)

        try:
            future = self._client.submit(Call.run, call, pure=False)
        except Exception as error:
            raise self._lost() from error
        self._futures.add(future)
        future.add_done_callback(hear)

    def _update(self, future: Any) -> Update:
        try:
            return Update(future.result(), done=True)
        except KilledWorker:
            error: Exception = RuntimeError("The workers that took this draw died.")
        except InputError as refusal:
            error = refusal
        except BaseException as cause:  # Dask's cancellations are not Exceptions
            # A draw's own errors come back as results, so this one is the cluster's.
            error = self._lost()
            if self._client.status == "running" and future.status == "error":
                error = InputError(
                    f"the cluster could not run the sweep: {type(cause).__name__}: {cause}. "
                    "The scheduler and every worker need the same mcmodel as this machine."
                )
        return Update(done=True, error=error)

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()
