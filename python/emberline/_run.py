"""One test run under the plugin. With xdist, each worker has a run and a server of its own."""

import argparse
import os
import re
import sys
from collections.abc import Generator
from functools import cache
from pathlib import Path
from typing import Any

import pytest

from ._findings import Collector, Summary
from ._layer import Route, install
from ._patching import install_subject
from ._server import Server, mount_variable, shared_server

ON_SPARK = "select those tests and leave out --emberline"
JVM_HANDLE = re.compile(r"\w+\._\w+|the JVM's .*")

Wrapping = Generator[None, Any, Any]


class Run:
    def __init__(self, options: argparse.Namespace, mounts: list[tuple[str, Path]]) -> None:
        server = shared_server()
        self._collector = _collector(server)
        self._summary = Summary()
        server.log = self._collector.log.path
        server.options["EMBERLINE_VERIFY_REPORT"] = str(self._collector.verdicts.path)
        if options.verify_against:
            server.options["EMBERLINE_VERIFY_AGAINST"] = options.verify_against
        only_distributes = getattr(options, "numprocesses", None) and "PYTEST_XDIST_WORKER" not in os.environ
        runs_tests = not (only_distributes or options.help or options.collectonly)
        try:
            if mounts:
                server.options["EMBERLINE_MOUNT"] = mount_variable(mounts)
            if runs_tests:
                server.start()
            install(Route(server, takes_every_builder=True, on_spark=ON_SPARK, on_refusal=self._collector.note_refusal))
            if "pytest_spark" in sys.modules:
                install_subject("_pytest_spark")
            if runs_tests:
                os.environ["SPARK_REMOTE"] = server.url()
        except (ImportError, RuntimeError, ValueError) as error:
            raise pytest.UsageError(str(error)) from error

    def pytest_report_header(self) -> str:
        return "emberline: PySpark runs on a local Emberline server"

    @pytest.hookimpl(hookwrapper=True, trylast=True)
    def pytest_runtest_call(self) -> Wrapping:
        yield
        self._collector.read_server_output()

    pytest_runtest_setup = pytest_runtest_teardown = pytest_runtest_call

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_makereport(self) -> Wrapping:
        report = (yield).get_result()
        # Libraries try `_jvm` and its kin and fall back on something else, which is nothing to report.
        report.emberline_findings = [
            (kind, text) for kind, text in self._collector.take() if not (report.passed and JVM_HANDLE.fullmatch(text))
        ]

    pytest_make_collect_report = pytest_runtest_makereport

    def pytest_runtest_logreport(self, report: pytest.TestReport | pytest.CollectReport) -> None:
        self._summary.add(report.nodeid, getattr(report, "emberline_findings", []))

    pytest_collectreport = pytest_runtest_logreport

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if self._summary.count("different") and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if lines := list(self._summary.lines()):
            terminalreporter.section("emberline")
            terminalreporter.write_line("\n".join(lines))
            if self._summary.count("refused"):
                terminalreporter.write_line(f"To run on Spark what is not supported, {ON_SPARK}.")


@cache
def _collector(server: Server) -> Collector:
    return Collector(server.folder)
