"""The SHA-256 of what was checked."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...model.document import Model, load
from ...model.errors import ModelError
from ...model.file.tables import inputs_of
from ...model.phrases import Phrase


def checksums(model: Model, source: Path | None) -> list[tuple[str, str]]:
    """Of the model's file, its sheets and its mesh, as they were when it was loaded; each with its name.

    A model that was built or changed in Python takes those of `source`, if that file holds the very same model.
    Otherwise its checksum is of its own keys.
    """
    inputs = inputs_of(model)
    if source and not inputs.own and source.is_file():
        with suppress(ModelError):
            if _contents(saved := load(source)) == _contents(model):
                inputs = inputs_of(saved)
    files = [(each.name, each.content) for each in {each.place: each for each in inputs.files.values()}.values()]
    if not inputs.own:
        files.insert(0, (Phrase("model built in Python"), json.dumps(model.to_dict(), sort_keys=True).encode()))
    return [(name, hashlib.sha256(content).hexdigest()) for name, content in files]


def _contents(model: Model) -> dict[str, Any]:
    """Its keys, with the bytes of any mesh in place of the path."""
    tables = model.to_dict()
    if model.mesh:
        tables["mesh"]["file"] = inputs_of(model).files[Path(model.mesh.file)].content
    return tables
