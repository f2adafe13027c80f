"""A file being written: its name, the user's options, its companions and what it cannot hold."""

from dataclasses import dataclass, field

from ..errors import InkError, Loss, brief

CODINGS = ("explicit", "first", "second")
SHAPES = ("dots", "page", "export")


@dataclass(frozen=True)
class WriteOptions:
    coding: str = "explicit"
    shape: str | None = None
    mm_per_unit: float | None = None
    language: str = "en_US"
    width: int | None = None
    levels: tuple[str, ...] = ()
    # UPX only: the relative path of a file that holds the writers and label sources.
    definitions: str | None = None

    def __post_init__(self) -> None:
        if self.coding not in CODINGS:
            raise InkError(f"unknown coding {brief(self.coding)}; use {', '.join(CODINGS)}")
        if self.shape is not None and self.shape not in SHAPES:
            raise InkError(f"unknown pen JSON shape {brief(self.shape)}; use {', '.join(SHAPES)}")


@dataclass
class Target:
    name: str
    options: WriteOptions = field(default_factory=WriteOptions)
    losses: list[Loss] = field(default_factory=list)
    companions: dict[str, bytes] = field(default_factory=dict)

    def lose(self, code: str, message: str) -> None:
        if (loss := Loss(code, message)) not in self.losses:
            self.losses.append(loss)
