"""Builds the lcdb program into the wheel. GOOS and GOARCH choose the platform, and LCDB_VERSION the version."""

import os
import re
import shutil
import subprocess
import tempfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_RELEASE = os.environ.get("LCDB_VERSION", "v1.0.0-dev")


def python_version(release: str) -> str:
    """Spells a semantic version as PEP 440 does. Whatever has a label sorts below its release."""
    release, _, build = release.removeprefix("v").partition("+")
    number, _, label = release.partition("-")
    if stage := re.fullmatch(r"(alpha|beta|rc|dev)[.-]?(\d*)", label):
        number += {"alpha": "a", "beta": "b", "rc": "rc", "dev": ".dev"}[stage[1]] + (stage[2] or "0")
    elif label:
        number, build = number + ".dev0", f"{label}.{build}"
    return "+".join(filter(None, [number, ".".join(re.findall(r"[0-9A-Za-z]+", build))]))


VERSION = python_version(_RELEASE)

# The program is linked statically, so one build suits every C library.
_PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class BuildProgram(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not shutil.which("go"):
            raise RuntimeError("building lcdb needs Go on the PATH; install Go, or install a released wheel")
        system, machine = subprocess.check_output(["go", "env", "GOOS", "GOARCH"], text=True).split()
        self.scratch = tempfile.TemporaryDirectory()
        name = "lcdb.exe" if system == "windows" else "lcdb"
        program = os.path.join(self.scratch.name, name)
        flags = f"-s -w -X github.com/lcdb-go/lcdb/cmd/internal/console.version={_RELEASE}"
        subprocess.check_call(
            ["go", "build", "-trimpath", "-ldflags", flags, "-o", program, "./cmd/lcdb"],
            cwd=os.path.dirname(self.root), env={**os.environ, "CGO_ENABLED": "0"},
        )
        build_data["force_include"][program] = f"lcdb/bin/{name}"
        build_data["pure_python"] = False
        if platform := _PLATFORMS.get(f"{system}/{machine}"):
            build_data["tag"] = f"py3-none-{platform}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
