"""The package under another package, without its compiled core, and just after its import."""

import importlib
import re
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import pygmsim

PACKAGE = Path(pygmsim.__file__).parent


def copy_sources(folder):
    shutil.copytree(PACKAGE, folder, ignore=shutil.ignore_patterns("__pycache__", "*.so", "*.pyd"))


def copy_compiled_core(folder):
    """An editable install keeps these apart from the sources, so each is asked where it is."""
    for stub in PACKAGE.glob("_core/*.pyi"):
        module = importlib.import_module(f"pygmsim._core.{stub.stem}")
        shutil.copy(module.__file__, folder / "_core")


def run_script(code, folder):
    (folder / "script.py").write_text(textwrap.dedent(code), encoding="utf-8")
    return subprocess.run([sys.executable, "script.py"], cwd=folder, capture_output=True, text=True)


def test_a_copy_under_another_package_needs_no_pygmsim(tmp_path):
    copy = tmp_path / "host" / "vendor" / "motions"
    copy_sources(copy)
    copy_compiled_core(copy)
    script = """
        import importlib, pkgutil, sys

        sys.modules["pygmsim"] = None  # Importing it now fails, here and in the workers.
        from host.vendor import motions as gm

        if __name__ == "__main__":
            for module in pkgutil.walk_packages(gm.__path__, f"{gm.__name__}."):
                importlib.import_module(module.name)
            assert gm.dtw([0, 1, 3], [0, 0, 1, 1]) == 2

            # These need the published model's coefficients and the report's style.
            from host.vendor.motions.cli import main

            sys.exit(main(ARGUMENTS))
    """
    event = '{"magnitude": 6.5, "hypocenter": {"latitude": 34, "longitude": -118, "depth_km": 10}}'
    (tmp_path / "event.json").write_text(event)
    (tmp_path / "sites.csv").write_text(
        "site_id,latitude,longitude,vs30\nA,34.1,-118.1,400\nB,34.2,-118.1,500\n"
    )
    arguments = (
        "simulate --event event.json --sites sites.csv --realizations 2 --workers 2 --out out"
    )
    result = run_script(script.replace("ARGUMENTS", repr(arguments.split())), tmp_path)
    assert result.returncode == 0, result.stderr
    assert len(list(tmp_path.glob("out/motions/*.AT2"))) == 4
    assert (tmp_path / "out" / "report.html").is_file()


def test_sources_without_the_compiled_core_say_what_to_do(tmp_path):
    copy_sources(tmp_path / "sources")
    last_line = run_script("import sources", tmp_path).stderr.splitlines()[-1]
    assert last_line.startswith("ImportError")
    assert "pip install --editable ." in last_line


def test_importing_leaves_the_slow_and_optional_modules_alone(tmp_path):
    result = run_script("import sys, pygmsim; print(*sys.modules)", tmp_path)
    loaded = set(result.stdout.split())
    assert "pygmsim" in loaded, result.stderr
    slow = {"matplotlib", "pygmsim.io", "pywt", "scipy.signal", "scipy.stats", "tqdm"}
    optional = {"dask", "distributed", "obspy", "openpyxl", "zarr"}
    assert not loaded & (slow | optional)


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the libraries from /proc")
def test_two_workers_need_no_openmp_and_no_compiler(tmp_path):
    script = """
        import os

        os.environ["PATH"] = ""
        import pygmsim as gm

        assert gm.dtw_matrix([[k, k] for k in range(20)], workers=2, p=1)[0, 19] == 38
        print(open("/proc/self/maps").read())
    """
    result = run_script(script, tmp_path)
    assert "dtw" in result.stdout, result.stderr
    assert not re.search(r"lib[gi]?omp", result.stdout)


def test_the_wheels_workflow_uploads_with_a_current_action():
    text = (Path(__file__).parents[1] / ".github/workflows/wheels.yml").read_text()
    assert min(int(part.split()[0]) for part in text.split("upload-artifact@v")[1:]) >= 6
