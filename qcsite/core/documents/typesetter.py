"""Sets a document's blocks with Typst. They reach it as JSON, so no text of theirs is ever run."""

import io
import json
import threading
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from typst import Fonts

Block = dict[str, Any]

_STYLE = Path(__file__).with_name("style.typ")
_CELLS_AT_ONCE = 6000  # Typst holds about 25 kB for each, so a long document is set in pieces.
_KEPT_FOR = 11
_setting = threading.Lock()  # Two at once would need twice the memory.


def typeset(frame: Mapping[str, object], blocks: Sequence[Block]) -> bytes:
    first, *rest = _pieces(blocks)
    if not rest:
        return _set({**frame, "first_page": 1, "whole": True, "last": True}, first)

    from pypdf import PdfWriter

    writer = PdfWriter()
    for piece in (first, *rest):
        place = {"first_page": len(writer.pages) + 1, "whole": False, "last": piece is rest[-1]}
        writer.append(io.BytesIO(_set({**frame, **place}, piece)))
    writer.add_metadata({"/Title": frame["title"]})
    writer.write(content := io.BytesIO())
    return content.getvalue()


def _pieces(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    """A piece ends only within a table, which then goes on under its headings on a new page."""
    piece: list[Block] = []
    room = _CELLS_AT_ONCE
    for block in blocks:
        if block["kind"] != "table":
            piece.append(block)
            continue
        rows, across = block["rows"], len(block["widths"])
        while len(rows) > (fit := max(room // across, 1)):
            yield [*piece, block | {"rows": rows[:fit]}]
            piece, rows, room = [], rows[fit:], _CELLS_AT_ONCE
        piece.append(block | {"rows": rows})
        room -= len(rows) * across
    yield piece


def _set(frame: Mapping[str, object], blocks: list[Block]) -> bytes:
    import typst  # Slow to load.

    with _setting, TemporaryDirectory() as name:
        folder, listed = Path(name), []
        for index, block in enumerate(blocks):
            if block["kind"] == "picture":
                file = f"{index}.{_ending(block['content'])}"
                (folder / file).write_bytes(block["content"])
                block = block | {"content": file}
            listed.append(block)
        runs = [{"landscape": turned, "blocks": list(run)} for turned, run in groupby(listed, lambda b: b["landscape"])]
        (folder / "document.json").write_text(json.dumps({**frame, "runs": runs}, ensure_ascii=False), "utf-8")
        (source := folder / _STYLE.name).write_bytes(_STYLE.read_bytes())
        content = typst.Compiler(source, root=folder, font_paths=_fonts()).compile(pdf_tags=bool(frame["whole"]))
        # Typst keeps a layout until several more documents have been set, and has no other way to drop it.
        source.write_bytes(b"")
        blank = typst.Compiler(source, root=folder, font_paths=_fonts())
        for _ in range(_KEPT_FOR):
            blank.compile()
    assert isinstance(content, bytes)
    return content


def _ending(picture: bytes) -> str:
    return "png" if picture.startswith(b"\x89PNG") else "jpg" if picture.startswith(b"\xff\xd8") else "svg"


@cache
def _fonts() -> "Fonts":
    """None of the system's, so that a document is the same on any machine. Charts are lettered in matplotlib's."""
    from typst import Fonts

    def folder(package: str) -> Path:
        found = find_spec(package)
        assert found
        return Path(found.origin or "").parent

    folders = [folder("noto_cjk_sans_otc"), folder("matplotlib") / "mpl-data" / "fonts" / "ttf"]
    return Fonts(include_system_fonts=False, font_paths=folders)
