"""Run the tests as the wheel jobs do: from a copy of only cibuildwheel's `test-sources`.

Usage: python .ci/check_sources.py [PYTEST_FLAG...]
"""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

checkout = Path(__file__).resolve().parents[1]
settings = tomllib.loads((checkout / "pyproject.toml").read_text())["tool"]["cibuildwheel"]
(command,) = (each for each in settings["test-command"] if "pytest" in each)
with tempfile.TemporaryDirectory() as folder:
    copy = Path(folder, "sources")
    for name in settings["test-sources"]:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        (shutil.copytree if (checkout / name).is_dir() else shutil.copy)(
            checkout / name, copy / name
        )
    words = [sys.executable, *shlex.split(command)[1:], *sys.argv[1:]]
    sys.exit(subprocess.call(words, cwd=copy, env=os.environ | {"PYGMSIM_DATA": folder}))
