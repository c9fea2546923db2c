"""Builds the tool for this machine, with a .NET runtime of its own, and puts it into the wheel."""

import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ToolBuildHook(BuildHookInterface[Any]):
    """Publishes src/Bloch.Cli into bloch/_runtime."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if shutil.which("dotnet") is None:
            raise RuntimeError("There is no dotnet on the path. Building this wheel needs the .NET 10 SDK.")

        repository = Path(self.root).parent
        self.work = Path(tempfile.mkdtemp(prefix="bloch-wheel-"))
        published = self.work / "published"

        # The code is compiled as it runs. Compiling it ahead would fix the width of its vectors.
        command = ["dotnet", "publish", str(repository / "src" / "Bloch.Cli"), "--configuration", "Release"]
        command += ["--self-contained", "--use-current-runtime", "--output", str(published)]
        command += ["--artifacts-path", str(self.work / "built"), "--disable-build-servers"]
        command += ["-p:RunAnalyzers=false", "-p:DebugType=none"]
        subprocess.run(command, check=True)
        for notice in ("LICENSE", "THIRD-PARTY-NOTICES.md"):
            shutil.copy(repository / notice, published)

        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["force_include"][str(published)] = "bloch/_runtime"
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{platform}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.work)
