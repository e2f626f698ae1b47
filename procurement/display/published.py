"""The measurements that are kept with the book, in ``book/results``."""

import json
from pathlib import Path
from typing import Any

import pandas as pd


def _locate(name: str) -> Path:
    checkout = Path(__file__).parents[2]
    for root in (checkout, Path.cwd(), *Path.cwd().parents):
        if (path := root / "book" / "results" / name).is_file():
            return path
    raise FileNotFoundError(f"book/results/{name} is only in a copy of the repository")


def published_table(name: str) -> pd.DataFrame:
    return pd.read_csv(_locate(f"{name}.csv"))


def published_record(name: str) -> Any:
    return json.loads(_locate(f"{name}.json").read_text(encoding="utf-8"))
