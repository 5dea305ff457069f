"""Runs a job's parts on a Dask cluster. Imported only when there is one."""

from __future__ import annotations

import itertools
import pickle
import uuid
from collections.abc import Callable, Generator, Iterable
from typing import Any, TypeVar

import distributed

from .._network.assembly import Network
from .._network.storage import from_state, to_state

#: Parts handed to the scheduler at a time, which bounds the pairs that it holds.
_WINDOW = 1024
_Result = TypeVar("_Result")


class _GraphPlugin(distributed.WorkerPlugin):
    """Brings the graph to each worker once, including those that join or restart later."""

    def __init__(self, network: Network) -> None:
        self._packed = pickle.dumps(to_state(network))

    def setup(self, worker: Any) -> None:
        self.network = from_state(pickle.loads(self._packed))
        del self._packed


class _Janitor(distributed.SchedulerPlugin):
    """Takes the graph off the workers when its client leaves without doing so, as one that is killed does."""

    def __init__(self, client: str, plugin: str) -> None:
        self._client, self._plugin = client, plugin

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self._client:
            scheduler.loop.add_callback(self._clear, scheduler)

    async def _clear(self, scheduler: Any) -> None:
        scheduler.remove_plugin(self._plugin)
        if self._plugin in scheduler.worker_plugins:
            await scheduler.unregister_worker_plugin(None, self._plugin)


def _task(plugin: str, work: Callable[..., _Result], *arguments: Any) -> _Result:
    holder: Any = distributed.get_worker().plugins[plugin]
    return work(holder.network, *arguments)


def run_parts(
    client: Any, network: Network, work: Callable[..., _Result], parts: Iterable[tuple[int, tuple[Any, ...]]]
) -> Generator[tuple[int, _Result], None, None]:
    """Calls `work(network, *arguments)` for each numbered part, and yields each number once, with its result.

    A part whose worker dies is run again.
    """
    plugin = f"kpaths-{uuid.uuid4().hex}"
    client.register_plugin(_Janitor(client.id, plugin), name=plugin)
    client.register_plugin(_GraphPlugin(network), name=plugin)
    waiting, running = iter(parts), {}
    finished: Any = distributed.as_completed(loop=client.loop)  # type: ignore[no-untyped-call]

    def submit(count: int) -> None:
        for part, arguments in itertools.islice(waiting, count):
            future = client.submit(_task, plugin, work, *arguments, key=f"{plugin}-{part}")
            running[future] = part
            finished.add(future)

    try:
        submit(_WINDOW)
        for future in finished:
            result, part = future.result(), running.pop(future)
            future.release()
            submit(1)
            yield part, result
    finally:
        if client.status == "running":
            client.cancel(list(running))
            client.unregister_worker_plugin(plugin)
            client.unregister_scheduler_plugin(plugin)
