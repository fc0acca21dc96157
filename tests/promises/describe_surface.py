"""Print the installed rlzidx's signatures and flags, as each release's surface.json holds them."""

import argparse
import inspect
import json
from unittest import mock

import rlzidx
from rlzidx import cli, structures


def signatures():
    """By function: the name, kind and default of each parameter."""
    found = {}
    for module in rlzidx, structures:
        for name in module.__all__:
            thing = getattr(module, name)
            members = {name: thing} if module is structures or inspect.isfunction(thing) else {}
            for key, member in inspect.getmembers(thing, inspect.isfunction):
                if not key.startswith("_"):
                    members[f"{name}.{key}"] = member
            for key, member in members.items():
                parameters = inspect.signature(member).parameters.values()
                found[key] = [f"{p.name} {p.kind.name} {p.default!r}" for p in parameters]
    return found


def parser_of(*command):
    """The parser that answers `rlzidx COMMAND --help`."""
    with mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help:
        assert cli.main([*command, "--help"]) == 0
    parser = print_help.call_args.args[0]
    assert not parser.allow_abbrev
    return parser


def flags():
    """By command: every spelling of each flag."""
    (commands,) = (action.choices for action in parser_of()._actions if action.choices)
    return {name: sorted(parser_of(name)._option_string_actions) for name in commands}


if __name__ == "__main__":
    print(json.dumps({"signatures": signatures(), "flags": flags()}, indent=1))
