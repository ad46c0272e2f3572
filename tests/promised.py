"""Lists what the installed package promises: its public names with their arguments, its flags and its study keys.

Run it under a release, to write that release's file for test_public_names.py.
"""

import dataclasses
import inspect
import json
import sys
from importlib import import_module
from importlib.metadata import entry_points

import typer

from boxgirder.pipeline import schema

PACKAGES = ("core", "geometry", "solvers", "postproc.fatigue", "postproc.uls", "pipeline")


def arguments(function):
    """In order. A name is followed by "=" if it has a default, and has "*" in front if it must be a keyword."""
    listed = []
    for parameter in inspect.signature(function).parameters.values():
        if not parameter.name.startswith("_"):
            star = "*" if parameter.kind is parameter.KEYWORD_ONLY else ""
            default = "" if parameter.default is parameter.empty else "="
            listed.append(star + parameter.name + default)
    return listed


def names():
    """The arguments of each function, class and method by its dotted name. Any other name has none."""
    by_name = {}
    for package in PACKAGES:
        module = import_module(f"boxgirder.{package}")
        for name in module.__all__:
            promised = getattr(module, name)
            is_ours = getattr(promised, "__module__", "").startswith("boxgirder")
            is_callable = inspect.isfunction(promised) or (is_ours and "__init__" in vars(promised))
            by_name[f"{package}.{name}"] = arguments(promised) if is_callable else []
            if is_ours and inspect.isclass(promised):
                by_name |= {f"{package}.{name}.{member}": listed for member, listed in members(promised).items()}
    return by_name


def members(promised):
    by_name = dict.fromkeys(getattr(promised, "model_fields", ()), ())
    if dataclasses.is_dataclass(promised):
        by_name |= {field.name: () for field in dataclasses.fields(promised)}
    for base in reversed(promised.__mro__):
        if base.__module__.startswith("boxgirder"):
            for name in vars(base):
                member = getattr(promised, name, None)
                by_name[name] = arguments(member) if inspect.isfunction(member) or inspect.ismethod(member) else ()
    return {name: list(listed) for name, listed in by_name.items() if not name.startswith(("_", "model_"))}


def flags():
    """Each command with each of its flags."""
    (script,) = entry_points(group="console_scripts", name="boxgirder")
    program = typer.main.get_command(import_module(script.module).app)
    commands = {"": program, **program.commands}
    return sorted(f"{name} {flag}" for name, command in commands.items() for key in command.params for flag in key.opts)


def study_keys():
    """Every dotted key of a study, and every word that a key may be."""
    whole = schema()

    def keys_in(part, path):
        if "$ref" in part:
            yield from keys_in(whole["$defs"][part["$ref"].rpartition("/")[2]], path)
        for word in part.get("enum", [part["const"]] if "const" in part else []):
            yield f"{path}={word}"
        for key, inner in part.get("properties", {}).items():
            yield f"{path}.{key}"
            yield from keys_in(inner, f"{path}.{key}")
        for inner in [*part.get("anyOf", []), part.get("items"), part.get("additionalProperties")]:
            if isinstance(inner, dict):
                yield from keys_in(inner, path)

    return sorted({key.removeprefix(".") for key in keys_in(whole, "")})


if __name__ == "__main__":
    json.dump({"names": names(), "flags": flags(), "study keys": study_keys()}, sys.stdout, separators=(",", ":"))
