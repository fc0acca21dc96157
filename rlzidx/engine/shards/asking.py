"""Put a question to every shard, on threads or on the caller's workers. Answers come in order."""

from collections.abc import Callable, Generator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from rlzidx.engine.base import Engine
from rlzidx.engine.shards.shard import Handle, close_shards
from rlzidx.runtime.parallel import Workers, ordered_map

if TYPE_CHECKING:
    from rlzidx.runtime.workers import Executor

# Of an engine and a number of threads. It must pickle, so it is a `partial` of a module's function.
Question = Callable[[Engine, int], Any]


class Asker:
    def __init__(self, executor: "Executor | None") -> None:
        self.executor = executor

    @cached_property
    def _workers(self) -> Workers | None:
        if self.executor is None:
            return None
        from rlzidx.runtime.workers import workers_of

        return workers_of(self.executor, 1, __name__, close_shards)

    def ask(
        self, question: Question, handles: list[Handle], threads: int
    ) -> Generator[Any, None, None]:
        if self._workers is not None:
            return ordered_map(partial(_answer, question, 1), handles, self._workers)
        at_once = min(threads, len(handles))
        return ordered_map(partial(_answer, question, threads // at_once), handles, at_once)

    def close(self) -> None:
        close_shards()
        if (workers := vars(self).pop("_workers", None)) is not None:
            workers.__exit__(None, None, None)


def _answer(question: Question, threads: int, handle: Handle) -> Any:
    return question(handle.engine(), threads)


def call(
    method: str, arguments: tuple[Any, ...], more: tuple[Any, ...], engine: Engine, threads: int
) -> Any:
    """An engine's method, which takes its threads between `arguments` and `more`."""
    return getattr(engine, method)(*arguments, threads, *more)
