"""A Snakemake log handler that prints the count of finished jobs, which showyourwork hides."""

import sys
import time
from typing import Any

START = time.monotonic()


def log_handler(message: dict[str, Any]) -> None:
    if message["level"] == "progress":
        minutes, seconds = divmod(round(time.monotonic() - START), 60)
        print(f"[{minutes}:{seconds:02}] {message['done']} of {message['total']} jobs done", file=sys.stderr)
