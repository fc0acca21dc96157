"""Print the installed rlzidx's signatures and flags, as release1/surface.json holds them."""

import inspect
import json
from importlib import import_module

import rlzidx
from rlzidx import cli, structures
from rlzidx.cli.arguments import Parser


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


def flags():
    """By command: every spelling of each flag."""
    found = {}
    for name in cli._COMMANDS:
        parser = Parser(name, "")
        import_module(f"rlzidx.cli.commands.{name}").add_arguments(parser)
        assert not parser.allow_abbrev
        found[name] = sorted(parser._option_string_actions)
    return found


if __name__ == "__main__":
    print(json.dumps({"signatures": signatures(), "flags": flags()}, indent=1))
