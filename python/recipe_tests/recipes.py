"""Reads the recipes of docs/recipes.md, and follows them as a reader would."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]
#: What a run in the checkout may have left in an example.
LEFTOVERS = shutil.ignore_patterns("warehouse", "target", "state.db", ".cache", "__pycache__")


def _read_page() -> dict[str, list[tuple[str, str]]]:
    _, *sections = re.split(r"^## ", (ROOT / "docs/recipes.md").read_text(encoding="utf-8"), flags=re.M)
    return {text.split("\n")[0]: re.findall(r"^```(\w+)\n(.*?)^```", text, re.M | re.S) for text in sections}


#: Under each heading, the language and text of its blocks.
RECIPES = _read_page()


def run(folder: Path, *command: str) -> str:
    ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def follow(heading: str, folder: Path) -> Path:
    """Saves the recipe's files, runs its commands but for pip's, and checks the last output. Gives where it ended."""
    shutil.copytree(ROOT / "examples", folder / "examples", ignore=LEFTOVERS)
    printed = None
    for language, text in RECIPES[heading]:
        if language == "python":
            (folder / text.split("\n")[0].removeprefix("# ")).write_text(text)
        elif language == "sh":
            for program, *arguments in map(shlex.split, text.splitlines()):
                if program == "cd":
                    folder /= arguments[0]
                elif program != "pip":
                    printed = run(folder, program, *arguments)
        else:
            assert (language, text) == ("text", printed)
    assert printed is not None, f"{heading} has no command"
    return folder
