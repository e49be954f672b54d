"""Maturin's build back end, whose wheel runs on any x86-64 Linux with glibc 2.17 or later.

The system's linker would ask for the glibc of this machine. Zig's can ask for an old one.
"""

from __future__ import annotations

import platform
import shlex
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin

build_editable = maturin.build_editable
build_sdist = maturin.build_sdist
get_requires_for_build_editable = maturin.get_requires_for_build_editable
get_requires_for_build_sdist = maturin.get_requires_for_build_sdist
get_requires_for_build_wheel = maturin.get_requires_for_build_wheel
prepare_metadata_for_build_editable = maturin.prepare_metadata_for_build_editable
prepare_metadata_for_build_wheel = maturin.prepare_metadata_for_build_wheel


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    """Builds the wheel, and gives its name. Maturin checks that it keeps to `manylinux2014`."""
    if (sys.platform, platform.machine(), platform.libc_ver()[0]) != ("linux", "x86_64", "glibc"):
        return str(maturin.build_wheel(wheel_directory, config_settings, metadata_directory))
    with tempfile.TemporaryDirectory() as folder:
        linker, program = Path(folder, "linker"), shutil.which("maturin") or "maturin"
        linker.write_text(
            "#!/bin/sh\n"
            f"export CARGO_ZIGBUILD_PYTHON_PATH={shlex.quote(sys.executable)}\n"
            f'exec {shlex.quote(program)} zig cc -- -target x86_64-linux-gnu.2.17 "$@"\n'
        )
        linker.chmod(0o700)
        own = ["--compatibility", "manylinux2014", "--", f"-Clinker={linker}"]
        settings = {"maturin.build-args": [*maturin.get_maturin_pep517_args(config_settings), *own]}
        return str(maturin.build_wheel(wheel_directory, settings, metadata_directory))
