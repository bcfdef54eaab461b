"""Prints a Rust library that names every documented path of some crates, given their rustdoc JSON files.

An item that can be imported gets a `use`. A method, field or associated item gets a link in a doc
comment, which rustdoc resolves without any need for type arguments.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Item = dict[str, Any]


def lookup(index: dict[str, Item], keys: list[int]) -> list[Item]:
    """The items with these keys, without those that are hidden from the docs."""
    return [index[str(key)] for key in keys if str(key) in index]


def members(index: dict[str, Item], inner: Item) -> Iterator[str]:
    """The links to the members of a type or trait, each with `{}` for the path of its owner."""
    shape = inner.get("kind")
    fields = shape.get("plain", {}).get("fields", []) if isinstance(shape, dict) else []
    for field in lookup(index, fields):
        if field["visibility"] == "public":
            yield "field@{}::" + field["name"]
    own = lookup(index, inner.get("variants", []) + inner.get("items", []))
    for block in (item["inner"]["impl"] for item in lookup(index, inner.get("impls", []))):
        if block["trait"] is None:
            items = lookup(index, block["items"])
            own += [item for item in items if item["visibility"] == "public"]
    for item in own:
        yield "{}::" + item["name"] + ("()" if "function" in item["inner"] else "")


def walk(index: dict[str, Item], module: Item, prefix: str) -> Iterator[str]:
    """The lines for all that is public in a module."""
    for item in lookup(index, module["inner"]["module"]["items"]):
        if item["visibility"] != "public":
            continue
        name, reexport = item["name"], item["inner"].get("use")
        if reexport and reexport["is_glob"]:
            yield from walk(index, index[str(reexport["id"])], prefix)
            continue
        if reexport:
            name = reexport["name"]
            item = index.get(str(reexport["id"]), item)
        [(kind, inner)] = item["inner"].items()
        path = f"{prefix}::{name}"
        yield f"const _: () = {{ use {path}; }};"
        if kind == "module":
            yield from walk(index, item, path)
        elif kind in ("struct", "enum", "trait"):
            for link in members(index, inner):
                yield f"/// [`{link.format(path)}`]"


def main() -> None:
    print("#![allow(unused_imports)]\n#![deny(rustdoc::broken_intra_doc_links)]")
    lines: list[str] = []
    for file in sys.argv[1:]:
        crate = json.loads(Path(file).read_text())
        root = crate["index"][str(crate["root"])]
        lines += walk(crate["index"], root, root["name"])
    # Sorting puts the links first, where they document one item.
    lines.sort()
    lines.insert(sum(line.startswith("///") for line in lines), "pub struct Members;")
    print(*lines, sep="\n")


main()
