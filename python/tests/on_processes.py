"""Counts on a pool of processes, and on two Dask workers of which one is killed.

This runs in a process of its own, since both leave a thread or a child, which other tests would take for tocsat's.
"""

import os
import signal
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from distributed import Client, LocalCluster, WorkerPlugin

import tocsat


class Killer(WorkerPlugin):
    """The first worker to start a second task dies in it, and leaves a file."""

    def __init__(self, victim):
        self.victim, self.started = victim, 0

    def transition(self, key, start, finish, **_):
        self.started += finish == "executing"
        if finish == "executing" and self.started == 2 and not self.victim.exists():
            self.victim.write_text(str(os.getpid()))
            time.sleep(0.02)
            os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    program, folder = sys.argv[1:]
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        print(tocsat.count(files=program, constants={"n": 6}, executor=pool, parts=3))
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": folder, "silence_logs": 50}
    with LocalCluster(n_workers=2, threads_per_worker=1, **settings) as cluster, Client(cluster) as client:
        client.register_plugin(Killer(Path(folder, "victim")))
        print(tocsat.count(files=program, constants={"n": 6}, executor=client.get_executor()))
