#!/usr/bin/env python3
"""Compare rawk's matches with those of gawk, grep -E and grep -G on generated patterns and texts.

    regex_differential.py RAWK [PAIRS] [SEED]

Each peer gets PAIRS pairs, half of them in a UTF-8 locale. Compared are whether a text matches, and where each
non-empty match lies. Python's `re` arbitrates a difference: tried on every start and end, it gives the
leftmost-longest answer without sharing code with either side. Only a difference where rawk is wrong fails the run.
"""
import os
import random
import re
import subprocess
import sys

TEXTS_PER_PATTERN = 20
WORD_OPERATORS = {r"\<": r"\b(?=\w)", r"\>": r"\b(?<=\w)", r"\b": r"\b", r"\B": r"(?:(?<=\w)(?=\w)|(?<!\w)(?!\w))"}
SETS = {".": ".", "[ab]": "[ab]", "[^a]": "[^a]", "[a-c]": "[a-c]", "[]a-]": r"[\]a-]", "[^] ]": r"[^\] ]",
        "[[:alpha:]]": r"[^\W\d_]", "[[:digit:]_]": r"[\d_]", "[^[:space:]]": r"\S", "[[:upper:]]": "[B]",
        r"\w": r"\w", r"\W": r"\W", r"\s": r"\s", r"\S": r"\S", r"\.": r"\.", r"\*": r"\*"}
PROGRAM = r"""BEGIN { FS = "\t" } { text = $2; found = text ~ $1; gsub($1, "\1&\2", text); print found text }"""


class Pattern:
    """Builds one random pattern, as a pair: in the peer's syntax, and in Python's."""

    def __init__(self, rng, peer, letters):
        self.rng, self.peer, self.letters = rng, peer, letters
        self.opened, self.closed = 0, []

    def operator(self, text):
        return re.sub(r"[(){}|+?]", r"\\\g<0>", text) if self.peer == "bre" else text

    def join(self, parts, separator=""):
        return self.operator(separator).join(ours for ours, _ in parts), separator.join(python for _, python in parts)

    def alternation(self, depth):
        before, branches = list(self.closed), []
        for _ in range(self.rng.choice([1, 1, 1, 2, 3])):
            self.closed = list(before)  # grep refuses a reference to a group in another branch
            branches.append(self.branch(depth))
        self.closed = self.closed if len(branches) == 1 else before
        return self.join(branches, "|")

    def branch(self, depth):
        start = [("^", "^")] * (self.rng.random() < 0.08)
        pieces = [self.piece(depth) for _ in range(self.rng.randint(1, 3))]
        return self.join(start + pieces + [("$", r"\Z")] * (self.rng.random() < 0.08))

    def piece(self, depth):
        kind = self.rng.random()
        if kind < 0.06:
            ours, python = self.rng.choice(list(WORD_OPERATORS.items()))
            return r"\y" if (ours, self.peer) == (r"\b", "gawk") else ours, python
        if kind < 0.2 and self.peer == "bre" and self.closed:
            ours = f"\\{self.rng.choice(self.closed)}"
            python = f"(?:{ours})"
        elif kind < 0.35 and depth and self.opened < 9:
            number = self.opened = self.opened + 1
            ours, python = self.alternation(depth - 1)
            ours, python = self.operator("(") + ours + self.operator(")"), f"({python})"
            self.closed.append(number)
        elif kind < 0.55:
            ours, python = self.rng.choice(list(SETS.items()))
        else:
            ours = python = self.rng.choice(self.letters)
        repeat = self.rng.choice(["", "", "", "", "", "*", "+", "?", "{2}", "{0,2}", "{1,}"])
        return ours + self.operator(repeat), python + repeat


def output(command, lines, locale):
    done = subprocess.run(command, input="".join(line + "\n" for line in lines).encode(), capture_output=True,
                          env={**os.environ, "LC_ALL": locale}, timeout=5)
    # Empty matches go before decoding, because gawk finds some inside characters.
    text = done.stdout.replace(b"\1\2", b"").decode(errors="replace")
    return text.split("\n")[:-1] if done.returncode in (0, 1) else None


def ask_awk(command, pattern, texts, locale):
    """For each text: whether it matches, and its non-empty matches as (byte offset, text)."""
    def answer(line):
        spans = [(len(re.sub("[\1\2]", "", line[1:m.start()]).encode()), m[1]) for m in re.finditer("\1(.*?)\2", line)]
        return line[0] == "1", spans
    lines = output([*command, PROGRAM], [f"{pattern}\t{text}" for text in texts], locale)
    return lines and list(map(answer, lines))


def ask_grep(flag, pattern, texts, locale):
    lines, parts = (output(["grep", flag, options, "-e", pattern], texts, locale) for options in ("-n", "-nob"))
    if lines is None or parts is None:
        return None
    matching = {int(line.split(":")[0]) for line in lines}
    answers = [(number in matching, []) for number in range(1, len(texts) + 1)]
    for part in parts:
        number, offset, text = part.split(":", 2)
        before = sum(len(text.encode()) + 1 for text in texts[:int(number) - 1])
        answers[int(number) - 1][1].append((int(offset) - before, text))
    return answers


def arbitrate(python, text):
    found, spans, start = False, [], 0
    while start <= len(text):
        ends = (end for end in range(len(text), start - 1, -1)
                if re.compile(f"(?:{python})(?=.{{{len(text) - end}}}\\Z)").match(text, start))
        end = next(ends, None)
        found |= end is not None
        if end is not None and end > start:
            spans.append((len(text[:start].encode()), text[start:end]))
        start = max(end or 0, start + 1)
    return found, spans


def compare(rawk, peer, pairs, rng):
    agree = theirs_wrong = unanswered = ours_wrong = 0
    for number in range(pairs // TEXTS_PER_PATTERN):
        locale, letters = [("C", "aabbcB1 "), ("C.UTF-8", "aabbé日1 ")][number % 2]
        pattern, python = Pattern(rng, peer, letters).alternation(2)
        texts = ["".join(rng.choices(letters + "._*]", k=rng.randint(0, 9))) for _ in range(TEXTS_PER_PATTERN)]
        ours = ask_awk([rawk, f"--regex-syntax={peer}"], pattern, texts, locale) or [None] * len(texts)
        try:
            theirs = (ask_awk(["gawk"], pattern, texts, locale) if peer == "gawk"
                      else ask_grep({"ere": "-E", "bre": "-G"}[peer], pattern, texts, locale))
        except subprocess.TimeoutExpired:
            theirs = None
        for text, our, their in zip(texts, ours, theirs or [None] * len(texts)):
            if our and our == their:
                agree += 1
            elif our == (right := arbitrate(python, text)):
                theirs_wrong += bool(their)
                unanswered += not their
            else:
                ours_wrong += 1
                print(f"{peer} {locale} /{pattern}/ on {text!r}: rawk {our}, peer {their}, arbiter {right}")
    print(f"{peer}: {agree} agree, {theirs_wrong} where the peer is wrong, {unanswered} where it fails, "
          f"{ours_wrong} unexplained")
    return ours_wrong


def main(rawk, pairs=100_000, seed=1):
    rng = random.Random(int(seed))
    return min(1, sum(compare(rawk, peer, int(pairs), rng) for peer in ("gawk", "ere", "bre")))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
