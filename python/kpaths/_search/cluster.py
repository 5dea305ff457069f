"""Runs tasks that need a graph on a Dask cluster. Imported only when there is one."""

from __future__ import annotations

import dataclasses
import itertools
import pickle
import uuid
from collections.abc import Callable, Generator, Iterable
from typing import Any, Generic, TypeVar

import distributed

from .._network.assembly import Network
from .._network.storage import from_state, to_state

#: The scheduler gets this many tasks at a time. That keeps a large cluster busy, yet bounds the pairs that it holds.
_TASKS_AT_ONCE = 1024
_Result = TypeVar("_Result")


@dataclasses.dataclass(frozen=True)
class Task(Generic[_Result]):
    """Stands for the call `work(network, *arguments)`, which deals with `size` pairs."""

    work: Callable[..., _Result]
    arguments: tuple[Any, ...]
    size: int


class _GraphPlugin(distributed.WorkerPlugin):
    """Brings the graph to each worker once, including those that join or restart later."""

    def __init__(self, network: Network) -> None:
        self._packed = pickle.dumps(to_state(network))

    def setup(self, worker: Any) -> None:
        self.network = from_state(pickle.loads(self._packed))
        del self._packed


class _CleanUpPlugin(distributed.SchedulerPlugin):
    """Takes the graph off the workers when its client leaves without doing so, as one that is killed does."""

    def __init__(self, client_id: str, plugin_name: str) -> None:
        self._client_id = client_id
        self._plugin_name = plugin_name

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self._client_id:
            scheduler.loop.add_callback(self._remove_plugins, scheduler)

    async def _remove_plugins(self, scheduler: Any) -> None:
        scheduler.remove_plugin(self._plugin_name)
        if self._plugin_name in scheduler.worker_plugins:
            await scheduler.unregister_worker_plugin(None, self._plugin_name)


def _run_on_worker(plugin_name: str, work: Callable[..., _Result], *arguments: Any) -> _Result:
    plugin: Any = distributed.get_worker().plugins[plugin_name]
    return work(plugin.network, *arguments)


def run_tasks(
    client: Any, network: Network, tasks: Iterable[Task[_Result]]
) -> Generator[tuple[_Result, int], None, None]:
    """Yields each task's result and size, once, as it finishes. A task whose worker dies is run again."""
    plugin_name = f"kpaths-{uuid.uuid4().hex}"
    client.register_plugin(_CleanUpPlugin(client.id, plugin_name), name=plugin_name)
    client.register_plugin(_GraphPlugin(network), name=plugin_name)
    waiting = enumerate(tasks)
    size_of_running: dict[distributed.Future[Any], int] = {}
    finished: Any = distributed.as_completed(loop=client.loop)  # type: ignore[no-untyped-call]

    def submit(count: int) -> None:
        for number, task in itertools.islice(waiting, count):
            key = f"{plugin_name}-{number}"
            future = client.submit(_run_on_worker, plugin_name, task.work, *task.arguments, key=key)
            size_of_running[future] = task.size
            finished.add(future)

    try:
        submit(_TASKS_AT_ONCE)
        for future in finished:
            result = future.result()
            size = size_of_running.pop(future)
            future.release()
            submit(1)
            yield result, size
    finally:
        if client.status == "running":
            client.cancel(list(size_of_running))
            client.unregister_worker_plugin(plugin_name)
            client.unregister_scheduler_plugin(plugin_name)
