"""Where work that is slow to repeat is kept between runs. All of it can be deleted at any time."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


@cache
def _root() -> Path:
    root = Path(os.environ.get("TMS_CACHE_DIR") or user_cache_path("tms-sizer"))
    try:
        root.mkdir(parents=True, exist_ok=True)
        if os.access(root, os.W_OK):
            return root
    except OSError:
        pass
    # With no writable home, each run does the work again.
    scratch = Path(tempfile.mkdtemp(prefix="tms-cache-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return scratch


def cache_folder(name: str) -> Path:
    folder = _root() / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


@contextmanager
def cache_lock(name: str) -> Iterator[None]:
    """Let one process at a time fill a cache entry, while the others wait and then read it."""
    from filelock import FileLock

    with FileLock(cache_folder("locks") / name):
        yield
