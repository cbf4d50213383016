"""Puts the server in a wheel, with DuckDB for one platform, and the server's sources in the source package."""

import json
import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUNDLE = "emberline/_bundle"
#: The folder of the source package that stands in for the checkout.
SERVER = "server"
SERVER_SOURCES = ["src", "simd", "gen", "scripts", "python/emberline", "python/startup"]
SERVER_SOURCES += ["package.json", "package-lock.json", "tsconfig.json", ".npmrc", "LICENSE"]
NOT_SOURCES = shutil.ignore_patterns("__pycache__", "*.wasm", "*.test.ts")
#: For each wheel's platform tag, the ending of the name of DuckDB's npm package.
PLATFORMS: dict[str, str] = json.loads(Path(__file__).with_name("platforms.json").read_bytes())


class ServerHook(BuildHookInterface):  # type: ignore[misc]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self._checkout = root / SERVER if (root / "PKG-INFO").exists() else root.parent
        self._scratch = Path(tempfile.mkdtemp(prefix="emberline-build-"))
        if version == "editable":
            self._run("node", "scripts/setup.mjs")
        elif self.target_name == "sdist":
            build_data["force_include"].update(self._sources())
        else:
            platform = os.environ.get("EMBERLINE_WHEEL_PLATFORM") or own_platform()
            if platform not in PLATFORMS:
                raise RuntimeError(f"Emberline has no build for {platform}, only for {', '.join(PLATFORMS)}.")
            build_data["force_include"].update(self._server(platform))
            build_data["extra_metadata"][str(self._checkout / "LICENSE")] = "LICENSE"
            build_data.update(pure_python=False, tag=f"py3-none-{platform}")

    def finalize(self, *_: object) -> None:
        shutil.rmtree(self._scratch)

    def _sources(self) -> dict[str, str]:
        for name in SERVER_SOURCES:
            source, copy = self._checkout / name, self._scratch / name
            shutil.copytree(source, copy, ignore=NOT_SOURCES) if source.is_dir() else shutil.copy(source, copy)
        return {str(self._scratch): SERVER, str(self._checkout / "LICENSE"): "LICENSE"}

    def _server(self, platform: str) -> dict[str, str]:
        """The checkout's own `dist` is left alone, since a server may be running from it."""
        dist = self._scratch / "dist"
        self._run("node", "scripts/setup.mjs", "--no-build")
        self._run("node", "scripts/build.mjs", "--out", str(dist))
        if platform != own_platform():
            # Bytecode suits only the Node that made it. The server makes its own when it first runs.
            for cache in dist.glob("*.cache"):
                cache.unlink()
        engine = f"@duckdb/node-bindings-{PLATFORMS[platform]}"
        common = ["package.json", "node_modules/detect-libc", "node_modules/@duckdb/node-bindings"]
        return {
            str(dist): f"{BUNDLE}/dist",
            **{str(self._checkout / path): f"{BUNDLE}/{path}" for path in common},
            str(self._npm_package(engine)): f"{BUNDLE}/node_modules/{engine}",
            # The plugin converts rows as the worker does.
            str(self._checkout / "src/python/emberline_worker"): "emberline_worker",
        }

    def _npm_package(self, name: str) -> Path:
        """npm installs only this machine's DuckDB. Another is fetched, and must be the one in the lock file."""
        installed = self._checkout / "node_modules" / name
        if installed.exists():
            return installed
        locked = json.loads((self._checkout / "package-lock.json").read_bytes())["packages"][f"node_modules/{name}"]
        flags = ["--json", "--prefer-offline", "--pack-destination", str(self._scratch)]
        [packed] = json.loads(self._run("npm", "pack", f"{name}@{locked['version']}", *flags))
        if packed["integrity"] != locked["integrity"]:
            raise RuntimeError(f"{name} does not have the checksum that package-lock.json gives.")
        shutil.unpack_archive(self._scratch / packed["filename"], self._scratch)
        return self._scratch / "package"

    def _run(self, program: str, *args: str) -> bytes:
        # On Windows npm may be a .cmd file, which only `which` finds.
        return subprocess.check_output([shutil.which(program) or program, *args], cwd=self._checkout)


def own_platform() -> str:
    system = sysconfig.get_platform()
    if system.startswith("win"):
        return system.replace("-", "_")
    machine = os.uname().machine
    if system.startswith("macosx"):
        return f"macosx_11_0_{machine}"
    if system.startswith("linux"):
        is_musl = "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or "")
        return f"{'musllinux_1_2' if is_musl else 'manylinux_2_28'}_{machine}"
    return system
