"""Builds the server and puts it in the wheel, with DuckDB for the platform that the wheel is built on."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

TARGET = "emberline/_bundle"


class ServerHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent
        subprocess.run(["node", str(checkout / "scripts/setup.mjs")], check=True)
        if version == "editable":
            return
        bindings = [path.relative_to(checkout) for path in checkout.glob("node_modules/@duckdb/node-bindings*")]
        platform = next(tag for tag in platform_tags() if not tag.startswith("linux_"))
        fitting = [path for path in bindings if not path.name.endswith("-musl") or platform.startswith("musl")]
        build_data["force_include"][str(self._compiled_copy(checkout / "dist"))] = f"{TARGET}/dist"
        for path in [*map(Path, ["package.json", "LICENSE", "node_modules/detect-libc"]), *fitting]:
            build_data["force_include"][str(checkout / path)] = f"{TARGET}/{path.as_posix()}"
        # The plugin converts rows as the worker does.
        build_data["force_include"][str(checkout / "src/python/emberline_worker")] = "emberline_worker"
        build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def _compiled_copy(self, dist: Path) -> Path:
        """The command's bytecode suits one version of Node, and the checkout may have been built with another."""
        self._scratch = tempfile.TemporaryDirectory()
        for_npm = shutil.ignore_patterns("types", "types-cjs", "index.cjs", "connect.*js")
        copy = shutil.copytree(dist, Path(self._scratch.name) / "dist", ignore=for_npm)
        subprocess.run(["node", "code-cache.cjs"], cwd=copy, check=True)
        return copy
