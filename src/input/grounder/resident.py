"""Grounds one program after another with clingo's Python module, in a process that is no child of its client.

Each line of input is a request, in JSON. A null byte follows each ground program. Anything else ends the process: a
failure, an empty line, the end of the input, a long wait, or much memory in use, since clingo never frees a symbol.
"""

import json
import os
import queue
import resource
import sys
import threading

IDLE_SECONDS = 30
# macOS counts bytes, and Linux kilobytes.
MOST_MEMORY = (200 << 20) if sys.platform == "darwin" else (200 << 10)


class Application:
    program_name = "clingo"


def listen(requests: "queue.SimpleQueue[bytes]") -> None:
    """clingo releases the GIL, so this can end a grounding."""
    while (line := sys.stdin.buffer.readline()).strip():
        requests.put(line)
    os._exit(0)


def serve() -> None:
    import clingo

    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=listen, args=[requests], daemon=True).start()
    while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < MOST_MEMORY:
        folder, os.environ["CLINGOPATH"], arguments = json.loads(requests.get(timeout=IDLE_SECONDS))
        os.chdir(folder)
        if clingo.clingo_main(Application(), ["--mode=gringo", *arguments]) != 0:  # type: ignore[arg-type]
            return
        os.chdir("/")
        os.write(1, b"\0")


try:
    if os.fork() == 0:
        serve()
finally:
    os._exit(0)
