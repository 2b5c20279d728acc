"""The release that speed is compared with, built once from the repository's history."""

import os
import site
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.real_data import CHECKOUT

from .harness import output_of

COMMIT = "69debaf"
FOLDER = CHECKOUT / "build" / f"release-{COMMIT}"


def built():
    """Return the folder that holds the release's package."""
    if not FOLDER.is_dir():
        FOLDER.parent.mkdir(exist_ok=True)
        with tempfile.TemporaryDirectory(dir=FOLDER.parent) as name:
            source, package = Path(name, "source.tar.gz"), Path(name, "package")
            archive = ["git", "archive", "--prefix=pygmsim/", "--output", source, COMMIT]
            subprocess.run(archive, cwd=CHECKOUT, check=True)
            install = ["pip", "install", "--quiet", "--no-deps", "--target", package, source]
            subprocess.run([sys.executable, "-m", *install], check=True)
            package.rename(FOLDER)
    return FOLDER


def release_output_of(code):
    """Return what `code` prints with the release's pygmsim, and this Python's other packages."""
    path = os.pathsep.join([str(built()), *site.getsitepackages()])
    check = f"import pygmsim; assert pygmsim.__file__.startswith({str(FOLDER)!r})\n"
    # Without -S, an editable install would put the checkout ahead of the path.
    return output_of(check + code, "-S", cwd=FOLDER, PYTHONPATH=path)
