#!/usr/bin/env python3
"""Print the licences of all that the binary for one target links.

    licences.py TARGET ZIG_FOLDER

That is the crates, the C libraries inside them, Rust's standard library, and the static parts of the C runtime, whose
texts Zig has. It fails if a crate has no text, so that a new dependency cannot slip through.
"""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying|notice", re.IGNORECASE)

# These crates are published without a text. Each has the same licence as another crate from the same authors.
SHARED_TEXTS = {
    "alloc-stdlib": "alloc-no-stdlib",
    "clipboard-win": "error-code",
    "cranelift-assembler-x64": "cranelift-codegen",
    "cranelift-bitset": "cranelift-codegen",
    "wasmtime-internal-core": "cranelift-codegen",
    "wasmtime-internal-jit-icache-coherence": "cranelift-codegen",
}
# These have no text either, and offer Apache-2.0, whose text names no author.
UNDER_APACHE = {"dashu-base", "dashu-float", "dashu-int"}
# Work by others that a crate contains: its licence file in the crate, and what applies.
BUNDLED = {
    "liblzma-sys": ("xz/COPYING.0BSD", "It contains liblzma from XZ Utils, which is under the 0BSD licence."),
    "regex-syntax": ("src/unicode_tables/LICENSE-UNICODE", "It contains tables of the Unicode Consortium."),
    "zstd-sys": (
        "zstd/LICENSE",
        "It contains Zstandard, which is offered under a BSD licence or the GPL. rawk uses it under the BSD licence.",
    ),
}


@dataclass
class Component:
    title: str
    note: str
    files: list[Path]


def output_of(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def own_texts(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if path.is_file() and LICENCE_FILE.match(path.name))


def crates(target: str) -> list[Component]:
    tree = output_of("cargo", "tree", "--locked", "--target", target, "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(output_of("cargo", "metadata", "--locked", "--format-version=1", "--filter-platform", target))
    folders = {package["name"]: Path(package["manifest_path"]).parent for package in metadata["packages"]}
    components = []
    for package in sorted(metadata["packages"], key=lambda package: package["name"]):
        name, version, folder = package["name"], package["version"], Path(package["manifest_path"]).parent
        if name == "rawk" or (name, f"v{version}") not in linked:
            continue
        files, note = own_texts(folder), ""
        if name in SHARED_TEXTS:
            files += own_texts(folders[SHARED_TEXTS[name]])
        if name in UNDER_APACHE:
            files.append(ROOT / "LICENSE-APACHE")
            note = "rawk uses it under Apache-2.0."
        if all(path.name.upper().startswith("NOTICE") for path in files):
            sys.exit(f"{name} has no licence text; list it in {Path(__file__).name}")
        if name in BUNDLED:
            bundled, note = BUNDLED[name]
            files.append(folder / bundled)
        components.append(Component(f"{name} {version}: {package['license']}", note, files))
    return components


def runtime(target: str, zig: Path) -> list[Component]:
    note = "rawk uses it under Apache-2.0."
    components = [Component("The Rust standard library: MIT OR Apache-2.0", note, [ROOT / "LICENSE-APACHE"])]
    if "windows" in target:
        note = "The parts of libgcc beside it are under the GCC Runtime Library Exception, which asks for no notice."
        return [*components, Component("The MinGW-w64 runtime", note, [zig / "lib/libc/mingw/COPYING"])]
    components.append(Component("Zig's compiler runtime: MIT", "", [zig / "LICENSE"]))
    if "linux" in target:
        title = "LLVM's libunwind: Apache-2.0 WITH LLVM-exception"
        components.append(Component(title, "", [zig / "lib/libunwind/LICENSE.TXT"]))
    if "musl" in target:
        components.append(Component("musl: MIT", "", [zig / "lib/libc/musl/COPYRIGHT"]))
    return components


def main() -> None:
    target, zig = sys.argv[1:]
    lines = [f"The rawk binary for {target} contains the following software."]
    first_users: dict[str, str] = {}
    for component in crates(target) + runtime(target, Path(zig)):
        lines += ["", f"==== {component.title}"]
        if component.note:
            lines += ["", component.note]
        for path in component.files:
            text = path.read_text(encoding="utf-8").strip("\n")
            if text in first_users:
                lines += ["", f"---- {path.name}: the same text as {first_users[text]}, above"]
            else:
                first_users[text] = f"{path.name} of {component.title.split(':')[0]}"
                lines += ["", f"---- {path.name}", "", text]
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main()
