"""Compares today's command with a release's, on files that the release writes: OLD_COMMAND NEW_COMMAND.

Each format is tried below and above the size at which detection stops reading the whole input. Today's
command must find the format with no flag, from the file's name and through a pipe, and must read what the
release reads when it is told the format. It must also still write the same bytes.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

MIB = 1 << 20


class Form(NamedTuple):
    """A way in which a release stores documents."""

    format: str
    extension: str
    holds_many: bool
    switches: tuple[str, ...] = ()


FORMS = [
    Form("json", "json", True),
    Form("sqlite", "jsonb", False),
    Form("sqlite", "sqlite", False),
    Form("bson", "bson", True),
    Form("smile", "smile", True),
    Form("smile", "sml", True, ("--smile-shared-values", "--smile-end-marker")),
    Form("fj2", "fj2", False),
    Form("fj2", "jsonb", False, ("--fj2-name-symbols",)),
    Form("fj2", "fj2", True, ("--fj2-length-prefix",)),
    Form("ydb", "ydb", False),
]


def inputs(form: Form) -> Iterator[tuple[str, bytes]]:
    """JSON texts with their descriptions. Long strings make a large one cheap to read in a debug build."""
    for size, count in [("small", 3), ("large", 600)]:
        rows = [
            {"id": n, "name": "Zoë", "tags": [None, True, 1.5], "text": f"{n:05}" * 400}
            for n in range(count)
        ]
        yield f"one {size} object", json.dumps({"rows": rows}).encode()
        if form.format != "bson":
            yield f"one {size} array", json.dumps(rows).encode()
        if form.holds_many:
            yield f"a {size} stream", "\n".join(map(json.dumps, rows)).encode()


def convert(command: str, *arguments: str, data: bytes = b"") -> bytes:
    """The output of a conversion. It raises an error that has the command's message if that fails."""
    done = subprocess.run(
        [command, "convert", *arguments], input=data, capture_output=True, check=False
    )
    if done.returncode != 0:
        raise RuntimeError(done.stderr.decode(errors="replace").strip())
    return done.stdout


def main() -> int:
    old, new = sys.argv[1:]
    compared = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for form in FORMS:
            for description, text in inputs(form):
                write = ("--from", "json", "--to", form.format, *form.switches)
                stored = convert(old, *write, data=text)
                assert (len(stored) > MIB) == ("large" in description)
                file = Path(folder, f"stored.{form.extension}")
                file.write_bytes(stored)
                read = convert(
                    old, "--from", form.format, "--to", "typed-json", *form.switches, data=stored
                )
                for route, arguments, data, expected in [
                    ("read by name", ("--to", "typed-json", str(file)), b"", read),
                    ("read through a pipe", ("--to", "typed-json"), stored, read),
                    ("written", write, text, stored),
                ]:
                    compared += 1
                    try:
                        fault = (
                            ""
                            if convert(new, *arguments, data=data) == expected
                            else "the output differs"
                        )
                    except RuntimeError as error:
                        fault = str(error)
                    if fault:
                        failed += 1
                        print(f"{description} in {form}, {route}: {fault}")
    print(f"{compared - failed} of {compared} comparisons with the release's command agree")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
