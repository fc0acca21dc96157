"""The two ways in which a measurement ends without a figure."""


class BenchmarkError(Exception):
    """A tool failed or gave a wrong answer. The run stops."""


class Unavailable(Exception):
    """A tool or a collection is missing or skipped. The report says so and the run goes on."""


def check_equal(found: object, expected: object, what: str) -> None:
    if found != expected:
        raise BenchmarkError(f"{what}: got {found!r:.80}, expected {expected!r:.80}")
