"""Makes one manylinux wheel out of those that were built in a conda environment, one per Python.

Usage: portable_wheel.py WHEELS ENVIRONMENT DIST
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

Package = dict[str, Any]  # a record of conda-meta

PLATFORM = f"manylinux_2_28_{os.uname().machine}"
# Code of these is compiled in, so no file of the wheel shows them.
COMPILED_IN = ("cli11", "eigen", "fast_float", "libhwy", "libstdcxx", "spdlog")
# Licences that a package refers to without holding them, by their titles.
REFERRED_TO = {
    "gmp": {"GPL-3.0-which-the-LGPL-extends": r"GNU GENERAL PUBLIC LICENSE\s+Version 3,"},
    "nlopt": {"LGPL-2.1": r"GNU LESSER GENERAL PUBLIC LICENSE\s+Version 2\.1,"},
}
NOTICE = """\
meshcheck is under the BSD-3-Clause licence. This wheel also holds the code below, as conda-forge
built it. Each licence is in the folder with the package's name.

GMP and NLopt are used under the LGPL. They are shared libraries in meshcheck_fem.libs, which you
may replace with your own builds. Their source is at https://gmplib.org and
https://github.com/stevengj/nlopt, and that of Eigen at https://gitlab.com/libeigen/eigen.

"""


def tool(*arguments: object) -> None:
    done = subprocess.run([sys.executable, "-m", *map(str, arguments)], capture_output=True)
    if done.returncode != 0:
        sys.exit((done.stdout + done.stderr).decode())


def only(paths: Iterator[Path]) -> Path:
    (path,) = paths
    return path


def unpacked(wheel: Path, folder: Path) -> Path:
    tool("wheel", "unpack", wheel, "-d", folder)
    return only(folder.iterdir())


def packed(tree: Path, folder: Path) -> Path:
    folder.mkdir()
    tool("wheel", "pack", tree, "-d", folder)
    return only(folder.iterdir())


def join(wheels: Path, folder: Path) -> Path:
    """The stable ABI's wheel, with the modules of older Pythons, each of which prefers its own."""
    tree = unpacked(only(wheels.glob("*-abi3-*.whl")), folder)
    for wheel in wheels.glob("*.whl"):
        with zipfile.ZipFile(wheel) as archive:
            archive.extractall(tree, [name for name in archive.namelist() if ".cpython-" in name])
    oldest = min(wheel.name.split("-")[2] for wheel in wheels.glob("*.whl"))
    tags = only(tree.glob("*.dist-info/WHEEL"))
    tags.write_text(re.sub(r"Tag: cp\d+", f"Tag: {oldest}", tags.read_text()))
    # conda's compiler has the launcher look in the environment, which auditwheel would leave so.
    subprocess.run(["patchelf", "--remove-rpath", only(tree.glob("*.data/scripts/*"))], check=True)
    if not (tree / "meshcheck/meshcheck-hdf5").exists():
        sys.exit("the wheel would not read HDF5")
    return tree


def licence_files(package: Package, environment: Path) -> list[Path]:
    stated = Path(package["extracted_package_dir"], "info/licenses").rglob("*")
    installed = (environment / name for name in package["files"] if "share/licenses/" in name)
    return sorted(path for path in (*stated, *installed) if path.is_file())


def carried(tree: Path, packages: list[Package]) -> list[Package]:
    """auditwheel calls its copy of libgmp.so.10 something like libgmp-0123abcd.so.10."""
    owners = {name: package for package in packages for name in package["files"]}
    copies = (path.name for path in tree.glob("*.libs/*"))
    names = {owners["lib/" + re.sub(r"-[0-9a-f]{8}\.", ".", copy)]["name"] for copy in copies}
    by_name = {package["name"]: package for package in packages}
    return [by_name[name] for name in sorted(names.union(COMPILED_IN))]


def require_no_copyleft(package: Package) -> None:
    choices = package["license"].split(" OR ")
    if all(re.search(r"\bA?GPL", choice) and "exception" not in choice for choice in choices):
        sys.exit(f"{package['name']} is under {package['license']}, so the wheel may not hold it")


def add_licences(tree: Path, environment: Path) -> None:
    packages = [json.loads(path.read_text()) for path in environment.glob("conda-meta/*.json")]
    every_file = [path for package in packages for path in licence_files(package, environment)]
    licences = only(tree.glob("*.dist-info/licenses"))
    rows = []

    def add(name: str, version: str, licence: str, texts: dict[str, str]) -> None:
        if not texts:
            sys.exit(f"{name} comes without its licence")
        (licences / name).mkdir()
        for title, text in texts.items():
            (licences / name / title).write_text(text)
        rows.append(f"{name:18}{version:10}{licence}\n")

    for package in carried(tree, packages):
        require_no_copyleft(package)
        files = licence_files(package, environment)
        texts = {path.name: path.read_text(errors="replace") for path in files}
        for title, heading in REFERRED_TO.get(package["name"], {}).items():
            every_text = (path.read_text(errors="replace") for path in every_file)
            texts[title] = next(text for text in every_text if re.match(r"\s*" + heading, text))
        if package["name"] == "pugixml":  # its package has the licence only at a header's end
            header = (environment / "include/pugixml.hpp").read_text()
            texts = {"LICENSE": header[header.rindex("/**") :]}
        add(package["name"], package["version"], package["license"], texts)

    nanobind = metadata.distribution("nanobind")
    robin_map = Path(str(nanobind.locate_file("nanobind/ext/robin_map/include/tsl/robin_map.h")))
    texts = {
        "LICENSE": nanobind.read_text("licenses/LICENSE") or "",
        "robin-map": robin_map.read_text().partition("#ifndef")[0],
    }
    add("nanobind", nanobind.version, "BSD-3-Clause AND MIT", texts)
    (licences / "NOTICE").write_text(NOTICE + "".join(rows))


def main(wheels: Path, environment: Path, dist: Path) -> None:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        plain = packed(join(wheels, work / "joined"), work / "plain")
        # This copies the libraries in, and refuses any symbol that glibc 2.28 systems lack.
        os.environ["LD_LIBRARY_PATH"] = str(environment / "lib")
        tool("auditwheel", "repair", "--plat", PLATFORM, "--only-plat", "-w", work / "whole", plain)
        del os.environ["LD_LIBRARY_PATH"]
        tree = unpacked(only(work.glob("whole/*")), work / "licensed")
        add_licences(tree, environment)
        dist.mkdir(exist_ok=True)
        for earlier in dist.glob("meshcheck_fem-*.whl"):
            earlier.unlink()
        shutil.copy(packed(tree, work / "final"), dist)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
