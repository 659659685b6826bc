#!/usr/bin/env python3
"""Print the figures of `race.py --json` as a Markdown table, and draw them: report.py FIGURES.json CHART.svg"""
import json
import math
import pathlib
import statistics
import sys

COLOURS = {"mawk": "#0072b2", "gawk": "#d55e00", "onetrue": "#009e73", "frawk": "#cc79a7"}
LEFT, TOP, ROW, OCTAVE = 130, 70, 19, 64


def ratios(row):
    """How many times as fast as each peer rawk is."""
    return {peer: row["best"][peer][0] / row["best"]["rawk"][0] for peer in COLOURS if peer in row["best"]}


def means(rows):
    columns = {peer: [ratios(row)[peer] for row in rows.values() if peer in row["best"]] for peer in COLOURS}
    return {peer: statistics.geometric_mean(column) for peer, column in columns.items() if column}


def table(rows):
    peers = list(means(rows))
    cells = lambda ratio: [f"{ratio[peer]:.1f}x" if peer in ratio else "-" for peer in peers]
    peak = lambda row, awk: f"{row['best'][awk][1]:.0f}" if awk in row["best"] else "-"
    lines = [["program", "group", "seconds", *peers, "peak MB", "mawk's MB"], ["---"] * 2 + ["---:"] * (len(peers) + 3)]
    lines += [[name, row["group"], f"{row['best']['rawk'][0]:.3f}", *cells(ratios(row)), peak(row, "rawk"),
               peak(row, "mawk")] for name, row in rows.items()]
    lines += [["**geometric mean**", "", "", *(f"**{cell}**" for cell in cells(means(rows))), "", ""]]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def chart(rows):
    """One row of dots a program, on a logarithmic scale."""
    series = [("geometric mean", means(rows)), *((name, ratios(row)) for name, row in rows.items())]
    logs = [math.log2(ratio) for _, row in series for ratio in row.values()]
    low, high = min(0, math.floor(min(logs))), math.ceil(max(logs))
    x = lambda ratio: round(LEFT + (math.log2(ratio) - low) * OCTAVE)
    width, bottom = max(x(2 ** high) + 30, 600), TOP + ROW * len(series)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{bottom + 25}" '
             'font-family="sans-serif" font-size="12"><rect width="100%" height="100%" fill="white"/>',
             f'<text x="{LEFT}" y="20" font-size="14">How many times as fast as each peer rawk is, on one thread</text>']
    for index, peer in enumerate(means(rows)):
        parts += [f'<circle cx="{LEFT + 5 + 90 * index}" cy="40" r="5" fill="{COLOURS[peer]}"/>'
                  f'<text x="{LEFT + 15 + 90 * index}" y="44">{peer}</text>']
    for ratio in (2 ** power for power in range(low, high + 1)):
        parts += [f'<path d="M{x(ratio)} {TOP - 12}V{bottom - 6}" stroke="{"black" if ratio == 1 else "#ccc"}"/>'
                  f'<text x="{x(ratio)}" y="{bottom + 10}" text-anchor="middle">{ratio:g}x</text>']
    for index, (name, row) in enumerate(series):
        y, weight = TOP + ROW * index, "normal" if index else "bold"
        parts += [f'<text x="{LEFT - 10}" y="{y + 4}" text-anchor="end" font-weight="{weight}">{name}</text>'
                  f'<path d="M{LEFT} {y}H{x(2 ** high)}" stroke="#eee"/>']
        parts += [f'<circle cx="{x(ratio)}" cy="{y}" r="5" fill="{COLOURS[peer]}"/>' for peer, ratio in row.items()]
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    figures = json.loads(pathlib.Path(sys.argv[1]).read_text())
    pathlib.Path(sys.argv[2]).write_text(chart(figures))
    print(table(figures))
