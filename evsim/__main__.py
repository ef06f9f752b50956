"""The start of the `evsim` process."""

import gc
import os
import sys
from pathlib import Path

from evsim.allocator import keep_freed_memory


def start() -> None:
    # A short run is mostly imports. They make many objects and no garbage, and pydantic's search of
    # all installed packages for plug-ins finds nothing that a command needs.
    gc.set_threshold(200_000)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # Our matrices are small, and studies use the cores through processes.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for closed in [name for name in ("stdout", "stderr") if getattr(sys, name) is None]:
        setattr(sys, closed, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
    from evsim.cli import main
    from evsim.cli.console import make_streams_forgiving

    keep_freed_memory()
    make_streams_forgiving()
    main()
    gc.freeze()


if __name__ == "__main__":
    start()
