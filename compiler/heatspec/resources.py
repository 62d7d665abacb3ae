"""Where the folders that ship with heatspec are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def shipped(name: str) -> Path:
    """The folder `name`. A checkout's own comes first, because an editable install holds a stale copy."""
    in_checkout = _PACKAGE.parents[1] / name
    return in_checkout if _PACKAGE.parent.name == "compiler" and in_checkout.is_dir() else _PACKAGE / name


def library_specs() -> dict[str, Path]:
    return {path.stem: path for path in sorted((shipped("specs") / "library").glob("*.yaml"))}


def examples() -> dict[str, Path]:
    return {path.parent.name: path.parent for path in sorted((shipped("specs") / "examples").glob("*/model.yaml"))}
