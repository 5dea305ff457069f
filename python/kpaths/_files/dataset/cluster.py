"""Runs a job's parts on a Dask cluster. Imported only when there is one."""

from __future__ import annotations

import itertools
import pickle
import uuid
from collections.abc import Generator
from pathlib import Path
from typing import Any

import distributed

from ..._base.errors import OutputError
from ..._network.assembly import Network
from ..._network.storage import from_state, to_state
from ..._search.batch import Job
from .parts import write_part
from .plan import Plan

#: Parts handed to the scheduler at a time, which bounds the pairs that it holds.
_WINDOW = 1024
_NEEDS_STORAGE = "every worker must see the output folder at the same path as the client"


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


def _task(plugin: str, job: Job, path: str, threads: int) -> None:
    if not Path(path).parent.is_dir():
        raise OutputError(f"a worker has no folder {Path(path).parent}: {_NEEDS_STORAGE}")
    holder: Any = distributed.get_worker().plugins[plugin]
    write_part(holder.network, job, Path(path), threads, None)


def run_parts(
    client: Any, network: Network, plan: Plan, parts: list[int], folder: Path, threads: int
) -> Generator[int, None, None]:
    """Yields each part as it is finished. One whose worker dies is run again, and replaces its file atomically."""
    plugin = f"kpaths-{uuid.uuid4().hex}"
    client.register_plugin(_Janitor(client.id, plugin), name=plugin)
    client.register_plugin(_GraphPlugin(network), name=plugin)
    waiting, running = iter(parts), {}
    finished: Any = distributed.as_completed(loop=client.loop)  # type: ignore[no-untyped-call]

    def submit(count: int) -> None:
        for part in itertools.islice(waiting, count):
            path = str(folder / plan.name(part))
            future = client.submit(_task, plugin, plan.piece(part), path, threads, key=f"{plugin}-{part}")
            running[future] = part
            finished.add(future)

    try:
        submit(_WINDOW)
        for future in finished:
            future.result()
            part = running.pop(future)
            future.release()
            if plan.name(part) not in {entry.name for entry in folder.iterdir()}:
                raise OutputError(f"a worker wrote {plan.name(part)}, but it is not in {folder}: {_NEEDS_STORAGE}")
            submit(1)
            yield part
    finally:
        if client.status == "running":
            client.cancel(list(running))
            client.unregister_worker_plugin(plugin)
            client.unregister_scheduler_plugin(plugin)
