"""What is slow to build and the same for every test, built once for all the workers of a run.

Nothing outlives the run, so no test sees what other code built.
"""

import fcntl
import os
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

_VARIABLE = "TEST_BUILDS"


@contextmanager
def new_folder():
    """Workers inherit its name."""
    with tempfile.TemporaryDirectory(prefix="ratebook-builds-") as os.environ[_VARIABLE]:
        yield


def once(name, build):
    """The folder that `build(folder)` filled, now or earlier. Others wait while one builds."""
    folder = Path(os.environ[_VARIABLE]) / name
    done = folder.with_name(f"{name}.done")
    with folder.with_name(f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not done.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            build(folder)
            done.touch()
    return folder


def built(pattern):
    return list(Path(os.environ[_VARIABLE]).glob(pattern))
