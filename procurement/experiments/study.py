"""Runs a study to its end, or to its next interruption."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tqdm import tqdm

from .datasets import digest
from .instances import Population
from .settings import Settings
from .store import load_results, open_store
from .summary import write_summary
from .workers import run_locally, run_on_dask


def run_study(
    graph: Any,
    settings: Settings,
    folder: Path,
    *,
    workers: int = 1,
    scheduler: str | None = None,
    command: str = "",
    progress: bool = False,
) -> None:
    if max(settings.sizes) > len(graph):
        raise ValueError(f"cannot sample {max(settings.sizes):,} sellers from {len(graph):,} nodes")
    identity = {**asdict(settings), "graph_digest": digest(graph.edges)}
    with open_store(folder, identity, {"graph": graph.name, "command": command}) as store:
        every_task = list(settings.tasks())
        tasks = [task for task in every_task if task not in store.finished]
        population = Population(graph)
        if scheduler:
            records = run_on_dask(population, settings, tasks, scheduler)
        else:
            records = run_locally(population, settings, tasks, workers)
        bar = tqdm(
            total=len(every_task),
            initial=len(every_task) - len(tasks),
            unit="task",
            mininterval=1,
            disable=not progress,
        )
        with closing(records), bar:
            for record in records:
                store.append(record)
                bar.set_description(f"{record['group']}, n = {record['n']}", refresh=False)
                bar.update()
        write_summary(load_results(folder), folder)
