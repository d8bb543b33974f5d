"""Errors that name Python's keywords, and not the command line's options."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from gis_out.keywords import in_python
from pipeline.config.options import SETTING_OF_OPTION

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def with_python_messages(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    keywords = {*inspect.signature(function).parameters, "out", "sector"}
    settings = {option: key for option, key in SETTING_OF_OPTION.items() if option not in keywords}
    position = next((name for name in ("near", "site") if name in keywords), "")

    @wraps(function)
    def call(*values: Arguments.args, **named: Arguments.kwargs) -> Result:
        try:
            return function(*values, **named)
        except ValueError as error:
            error.args = tuple(
                in_python(part, settings, position) if isinstance(part, str) else part for part in error.args
            )
            raise

    return call
