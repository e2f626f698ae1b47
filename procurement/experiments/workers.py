"""Where tasks run: in this process, in local ones, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeAlias

from .instances import Population
from .measure import run_task
from .settings import Settings, Task

Records: TypeAlias = Generator[dict[str, Any], None, None]

CONNECT_SECONDS = 10


def run_locally(
    population: Population, settings: Settings, tasks: list[Task], workers: int
) -> Records:
    if workers == 1:
        yield from (run_task(population, settings, task) for task in tasks)
        return
    # Spawned, not forked: a forked worker would keep the study's lock after a kill.
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(workers, context, initializer=_follow_parent) as pool:
        try:
            for done in as_completed(pool.submit(run_task, population, settings, t) for t in tasks):
                yield done.result()
        except BaseException as error:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            if isinstance(error, BrokenProcessPool):
                raise OSError("a worker died; run the same command to resume") from None
            raise


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and exit if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def run_on_dask(
    population: Population, settings: Settings, tasks: list[Task], scheduler: str
) -> Records:
    """The graph goes to the workers and the results come back, so no disk is shared."""
    try:
        import distributed
    except ImportError:
        raise ValueError('--scheduler needs the dask extra: pip install ".[dask]"') from None
    try:
        distributed.comm.get_address_host_port(scheduler)
    except ValueError:
        raise ValueError(f"{scheduler!r} is not a scheduler's address, tcp://HOST:PORT") from None
    with distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False) as client:
        # As a task rather than scattered data, so that it survives the loss of a worker.
        shared = client.submit(_identity, population, pure=False)
        futures = [client.submit(run_task, shared, settings, task, pure=False) for task in tasks]
        for done in distributed.as_completed(futures, loop=client.loop):
            yield done.result()


def _identity(population: Population) -> Population:
    return population
