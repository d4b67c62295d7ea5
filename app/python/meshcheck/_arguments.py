"""From keywords to the words of a command line, which the command's own parser judges."""

import difflib
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from . import _core

PATH_TYPES = (str, bytes, os.PathLike)


def word(text: Any) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a null byte")
    return encoded


def _values(keyword: str, kind: str, value: Any) -> list[bytes]:
    truth = isinstance(value, bool | np.bool_)
    if kind == "flag" and truth:
        return [b"true" if value else b"false"]
    if kind == "number" and isinstance(value, numbers.Real) and not truth:
        return [word(repr(int(value) if isinstance(value, numbers.Integral) else float(value)))]
    if kind in ("text", "list") and isinstance(value, PATH_TYPES):
        return [word(value)]
    if kind == "list" and isinstance(value, Iterable):
        return [each for item in value for each in _values(keyword, "text", item)]
    wanted = {"flag": "True or False", "number": "a number"}.get(kind, "a string")
    raise TypeError(f"{keyword} must be {wanted}, not {value!r}")


def arguments(command: str, mesh: Any, options: Mapping[str, Any]) -> list[bytes]:
    """A meshcheck.toml in the working directory is not read unless `config` names it."""
    kinds = {name.replace("-", "_"): kind for name, kind in _core.option_kinds(command).items()}
    words = [word(command)]
    for keyword, value in {**options, "config": options.get("config") or os.devnull}.items():
        if keyword not in kinds:
            near = difflib.get_close_matches(keyword, kinds, n=1)
            hint = f"; did you mean {near[0]}?" if near else ""
            raise TypeError(f"{command}() has no option {keyword!r}{hint}")
        if value is None:
            continue
        option = word("--" + keyword.replace("_", "-"))
        for each in _values(keyword, kinds[keyword], value):
            words += [option + b"=" + each] if each else [option, each]
    return [*words, b"--", word(mesh)]
