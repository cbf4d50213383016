"""Turns the benchmark's figures into the table and chart of docs/performance.md."""

import os
import re
from html import escape
from pathlib import Path

import psutil
from servers import ROOT

Figures = dict[str, float]
OURS = "emberline"
BAR_UNIT, LABEL_WIDTH, ROW_HEIGHT, LONGEST_BAR = 160, 290, 24, 2.5


def ratios(results: dict[str, Figures]) -> Figures:
    """Our figure as a share of the better peer's."""
    peers = [figures for name, figures in results.items() if name != OURS]
    ours = results.get(OURS, {}) if peers else {}
    return {label: figure / min(peer[label] for peer in peers) for label, figure in ours.items()}


def table(results: dict[str, Figures]) -> str:
    shares = ratios(results)
    lines = ["| Workload | " + " | ".join(name.title() for name in results) + " | Share of the better peer |"]
    lines.append("|---|" + "--:|" * (len(results) + 1))
    for label in next(iter(results.values())):
        cells = [f"{figures[label]:.0f}" if "MB" in label else f"{figures[label]:.2f}" for figures in results.values()]
        lines.append(f"| {label} | {' | '.join(cells)} | {f'{shares[label]:.2f}' if shares else ''} |")
    return "\n".join(lines)


def chart(shares: Figures) -> str:
    height, level = ROW_HEIGHT * (len(shares) + 1), LABEL_WIDTH + BAR_UNIT
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="740" height="{height}" style="font: 13px sans-serif">',
        "<title>Emberline's figures as a share of the better peer's</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        f'<path d="M{level} 20V{height}" stroke="#555"/>',
        f'<text x="{level}" y="14" text-anchor="middle">the better peer (shorter is better)</text>',
    ]
    for row, (label, share) in enumerate(shares.items(), 1):
        y, width = row * ROW_HEIGHT, round(BAR_UNIT * min(share, LONGEST_BAR))
        parts += [
            f'<text x="{LABEL_WIDTH - 8}" y="{y + 14}" text-anchor="end">{escape(label.rpartition(" (")[0])}</text>',
            f'<rect x="{LABEL_WIDTH}" y="{y + 2}" width="{width}" height="16" fill="#d9480f"/>',
            f'<text x="{LABEL_WIDTH + width + 6}" y="{y + 14}">{share:.2f}</text>',
        ]
    return "\n".join([*parts, "</svg>\n"])


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    memory = psutil.virtual_memory().total / 2**30
    return f"Measured on {os.cpu_count()} cores{f' ({model[1]})' if model else ''} with {memory:.0f} GiB of memory."


def write_figures(name: str, tables: str) -> None:
    """Replaces what stands between the two comments with this name."""
    page = ROOT / "docs/performance.md"
    before, start, rest = page.read_text().partition(f"<!-- {name} -->\n")
    _, end, after = rest.partition(f"<!-- end of {name} -->")
    page.write_text(f"{before}{start}{tables}\n\n{hardware()}\n{end}{after}")


def write_docs(results: dict[str, Figures]) -> None:
    write_figures("figures", table(results))
    (ROOT / "docs/performance.svg").write_text(chart(ratios(results)))
