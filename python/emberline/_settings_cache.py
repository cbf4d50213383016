"""PySpark asks for the same few settings in nearly every call, and each time waits for the server."""

from typing import Any

APPLIED = "_emberline_applied_options"


def applied_options(client: Any) -> list[dict[str, str]]:
    """The options that a builder has set, with no change since. Many suites call `getOrCreate` for every test."""
    applied: list[dict[str, str]] = vars(client).get(APPLIED, [])
    return applied


def remember_settings(client: Any) -> None:
    """Only its own client changes a session's settings: by a request of that kind, or by a SQL command."""
    answers: dict[bytes, Any] = {}
    vars(client)[APPLIED] = []
    ask, execute = client.config, client.execute_command

    def forget() -> None:
        # A new dictionary, so that an answer which another thread is waiting for goes to the old one.
        nonlocal answers
        answers = {}
        vars(client)[APPLIED] = []

    def config(operation: Any) -> Any:
        if operation.WhichOneof("op_type") in ("set", "unset") or client.is_closed:
            try:
                return ask(operation)
            finally:
                forget()
        known, question = answers, operation.SerializeToString()
        if question not in known:
            known[question] = ask(operation)
        return known[question]

    def execute_command(*args: Any, **kwargs: Any) -> Any:
        try:
            return execute(*args, **kwargs)
        finally:
            forget()

    client.config, client.execute_command = config, execute_command
