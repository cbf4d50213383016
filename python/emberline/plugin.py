"""The pytest plugin. Unless it is turned on, it only declares its options."""

import re
from pathlib import Path

import pytest

MOUNT_HELP = "with --emberline, use a local folder in place of s3a://bucket/ or /mnt/data"


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("emberline")
    group.addoption("--emberline", action="store_true", default=None, help="run PySpark on Emberline, with no JVM")
    group.addoption("--no-emberline", action="store_false", dest="emberline", help="overrule `emberline = true`")
    group.addoption("--verify-against", metavar="URL", help="with --emberline, compare answers with this sc:// server")
    group.addoption("--emberline-mount", action="append", metavar="URI=DIR", help=MOUNT_HELP)
    parser.addini("emberline_mounts", f"{MOUNT_HELP}, one URI=DIR on each line", type="linelist")
    parser.addini("emberline", "run PySpark on Emberline, with no JVM", type="bool", default=False)


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    """Runs before any `conftest.py`, which may well open a session as it is imported."""
    options = early_config.known_args_namespace
    if early_config.getini("emberline") if options.emberline is None else options.emberline:
        from ._run import Run

        early_config.pluginmanager.register(Run(options, _mounts(early_config)), "emberline-run")
    elif options.verify_against:
        raise pytest.UsageError("--verify-against needs --emberline")
    elif options.emberline_mount:
        raise pytest.UsageError("--emberline-mount needs --emberline")


def _mounts(config: pytest.Config) -> list[tuple[str, Path]]:
    """The folders of the configuration file are relative to it, and the command line wins over it."""
    mounts: dict[str, Path] = {}
    for start, pairs in [
        (config.inipath.parent if config.inipath else config.rootpath, config.getini("emberline_mounts")),
        (config.invocation_params.dir, config.known_args_namespace.emberline_mount or []),
    ]:
        for pair in pairs:
            parts = re.fullmatch(r"(.*?/) *= *(.+)", pair) or re.fullmatch(r"(.+?) *= *(.+)", pair)
            if not parts:
                raise pytest.UsageError(f"A mount is URI=DIR, as in s3a://bucket/=data, not {pair}")
            mounts[parts[1].removesuffix("/") + "/"] = start / Path(parts[2]).expanduser()
    return list(mounts.items())
