"""The widget that follows from an option's declaration."""

from typing import Any

from mstest_core.declaring import Option
from pages.parts.settings import Settings


def widget(settings: Settings, name: str, option: Option) -> Any:
    own, default = (name, option.label), option.default
    if option.kind is bool:
        return settings.toggle(*own, default, help=option.help)
    more: dict[str, Any] = {"help": option.help}
    more |= {"placeholder": option.absent} if default is None else {}
    if option.choices:
        return settings.select(*own, option.choices, default, **more)
    if option.kind == list[str]:
        return settings.several(*own, [], [], accept_new_options=True, **more) or None
    if option.kind is str:
        return settings.text(*own, default or "", **more) or None
    more |= {"min_value": 0, "step": option.step or 1} if option.kind is int else {"format": "%g"}
    return settings.number(*own, default, option.kind, **more)
