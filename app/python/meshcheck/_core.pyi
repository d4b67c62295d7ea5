"""The types of module.cpp. Every array has two axes, and packed rows."""

from typing import Any, TypedDict, final

from numpy.typing import NDArray

version: str

class MeshError(ValueError): ...

# Name, nodes, shape, order, node order, basis and groups.
Cells = tuple[str, NDArray[Any], str, int | None, str, str, NDArray[Any] | None]

@final
class Source:
    @staticmethod
    def from_bytes(name: str, content: bytes, /) -> Source: ...
    @staticmethod
    def from_blocks(
        name: str,
        points: NDArray[Any],
        precision: float,
        blocks: list[Cells],
        group_names: dict[tuple[int, int], str],
        /,
    ) -> Source: ...
    @staticmethod
    def from_grid(
        name: str,
        points: NDArray[Any],
        connectivity: NDArray[Any],
        ends: NDArray[Any],
        types: NDArray[Any],
        point_data: dict[str, NDArray[Any]],
        cell_data: dict[str, NDArray[Any]],
        /,
    ) -> Source: ...

class Outcome(TypedDict):
    text: str
    json: str
    page: str
    messages: list[tuple[int, str]]
    steps: list[tuple[Any, ...]]  # the labels, and then the arrays of ElementColumns

def option_kinds(command: str, /) -> dict[str, str]: ...
def check(arguments: list[bytes], source: Source | None, page: bool) -> Outcome: ...
def repair(arguments: list[bytes], /) -> Outcome: ...
