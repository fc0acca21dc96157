"""Searches run off the main thread, which stays free to notice Ctrl-C during one slow pattern."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

from rlzidx.resources import Background

Result = TypeVar("Result")


def wait_for(function: Callable[..., Result], *args: Any, **options: Any) -> Result:
    return Background(partial(function, *args, **options)).result()


def wait_for_each(items: Iterator[Result]) -> Iterator[Result]:
    """The same items, none of which may be None."""
    while (item := wait_for(lambda: next(items, None))) is not None:
        yield item
