"""How an option is declared, once. Its flag, its widget and its check all follow from that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from mstest_core.errors import InputError, quoted


@dataclass(frozen=True)
class Option:
    kind: Any  # the type of its flag and its widget
    default: Any
    label: str
    help: str
    check: Callable[[Any], Any] | None = None  # returns the value to use, and accepts that too
    choices: Mapping[str, str] = field(default_factory=dict)  # each with its label
    metavar: str | None = None
    parse: Callable[[Any], Any] = lambda given: given  # from a flag's text to the value
    absent: str = "Automatic"  # what None stands for
    step: int | None = None
    folded: bool = True  # few people need it
    sentence: str = ""  # for a methods paragraph, where the option is in use

    def checked(self, name: str, value: Any) -> Any:
        if value is None and self.default is None:
            return None
        value = self.check(value) if self.check else value
        if self.choices and not (isinstance(value, str) and value in self.choices):
            noun, listed = name.replace("_", " "), ", ".join(self.choices)
            raise InputError(f"There is no {noun} {quoted(value)}. Choose one of {listed}.")
        return value


def option(kind: Any, default: Any, label: str, help: str, **more: Any) -> Any:
    """Return a field of a `Declared` dataclass."""
    return redeclared(Option(kind, default, label, help, **more))


def redeclared(declared: Option, **changes: Any) -> Any:
    """Return a field for an option that is declared elsewhere, with these changes."""
    return field(default=declared.default, metadata={"option": replace(declared, **changes)})


@dataclass(frozen=True)
class Declared:
    """Options with their values, checked before any work is done."""

    def __post_init__(self) -> None:
        for name, declared in self.declared().items():
            object.__setattr__(self, name, declared.checked(name, getattr(self, name)))

    @classmethod
    def declared(cls) -> dict[str, Option]:
        return {member.name: member.metadata["option"] for member in fields(cls)}

    @classmethod
    def of(cls, **given: Any) -> Self:
        """Return the options from values as a caller gives them, which the checks convert."""
        return cls(**given)

    def values(self) -> dict[str, Any]:
        """Return every option's value, by its name."""
        return {name: getattr(self, name) for name in self.declared()}

    def given(self) -> dict[str, Any]:
        """Return the values that are not the default."""
        return self.changed(self.values())

    @classmethod
    def changed(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return those of the values that are not the default."""
        defaults = {name: declared.default for name, declared in cls.declared().items()}
        return {
            name: value
            for name, value in values.items()
            if (value is not None if defaults[name] is None else value != defaults[name])
        }
