"""List what the imported version of the product offers to programs and to site.toml, by introspection."""

import inspect
import re
from pathlib import Path

import click

import monitor
from monitor.calc.running import CALCULATORS
from monitor.cli import cli

BOUNDS = ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "minLength", "maxLength")


def describe_interface(app, site):
    """Return the whole interface. `app` is the web application, and `site` the settings of any project."""
    ground_keys = _schema_keys(CALCULATORS["allowable"][0])
    return {
        "commands": dict(_commands(cli, "")),
        "routes": _routes(app),
        "python": _python_api(),
        "settings": _schema_keys(type(site)),
        # Every case may also have the ground keys of site.toml.
        "cases": {
            f"{name}.{key}": description
            for name, (model, _) in CALCULATORS.items()
            for key, description in _schema_keys(model).items()
            if key not in ground_keys
        },
        "environment": _environment_variables(),
    }


def _commands(command, name):
    """Yield each command with its arguments, by position, and its options, by each spelling."""
    arguments = [parameter for parameter in command.params if isinstance(parameter, click.Argument)]
    parameters = {f"argument {place}": _parameter(each) for place, each in enumerate(arguments, 1)}
    for option in (parameter for parameter in command.params if isinstance(parameter, click.Option)):
        parameters |= dict.fromkeys(option.opts, _parameter(option))
    if name:
        parameters.pop("--project", None)  # it is described once, with `monitor` itself
    yield name, parameters
    for word, subcommand in sorted(getattr(command, "commands", {}).items()):
        yield from _commands(subcommand, f"{name} {word}".strip())


def _parameter(parameter):
    is_flag, default = getattr(parameter, "is_flag", False), parameter.default
    description = {
        "type": "flag" if is_flag else parameter.type.name,
        "required": parameter.required or None,
        "repeats": parameter.multiple or parameter.nargs == -1 or None,
        "default": default if isinstance(default, str) and default else None,
        "choices": list(getattr(parameter.type, "choices", ())) or None,
        "minimum": getattr(parameter.type, "min", None),
        "maximum": getattr(parameter.type, "max", None),
    }
    return {key: value for key, value in description.items() if value is not None}


def _routes(app):
    """Return each route, with no fields. Only a request shows which fields a route reads."""
    return {
        f"{method} {rule.rule}": []
        for rule in sorted(app.url_map.iter_rules(), key=str)
        for method in sorted(rule.methods - {"HEAD", "OPTIONS"})
    }


def _python_api():
    """Return the bases of each public class, and the parameters of each method of `Project`."""
    public = {name: getattr(monitor, name) for name in monitor.__all__}
    bases = {
        name: [base.__name__ for base in each.__mro__[1:-1] if base in (Exception, *public.values())]
        for name, each in public.items()
    }
    methods = {
        name: [
            {"name": each.name, "kind": each.kind.name.lower()}
            | ({} if each.default is each.empty else {"default": each.default})
            for each in inspect.signature(method).parameters.values()
            if each.name != "self"
        ]
        for name, method in inspect.getmembers(monitor.Project, inspect.isroutine)
        if name == "__init__" or not name.startswith("_")
    }
    return {"bases": bases, "methods": methods}


def _schema_keys(model):
    """Return the types, choices and bounds of each key of a TOML table. `*` stands for any entry."""
    schema, keys = model.model_json_schema(), {}

    def visit(path, node, is_required=False):
        node = schema["$defs"][node["$ref"].rpartition("/")[2]] if "$ref" in node else node
        entry = node.get("items") or node.get("additionalProperties")
        if "anyOf" in node:
            for branch in node["anyOf"]:
                visit(path, branch, is_required)
        elif "properties" in node:
            for key, child in node["properties"].items():
                visit(f"{path}.{key}".lstrip("."), child, key in node.get("required", ()))
        elif isinstance(entry, dict) and ("$ref" in entry or node["type"] == "object"):
            visit(f"{path}.*", entry)
        elif node.get("type") != "null":
            description = keys.setdefault(path, {"type": node["type"]})
            description |= {bound: node[bound] for bound in BOUNDS if bound in node}
            description |= {"required": True} if is_required else {}
            values = entry if isinstance(entry, dict) else node
            if choices := values.get("enum") or ([values["const"]] if "const" in values else None):
                description["choices"] = description.get("choices", []) + choices

    visit("", schema)
    return keys


def _environment_variables():
    sources = (path.read_text(encoding="utf-8") for path in Path(monitor.__file__).parent.rglob("*.py"))
    return sorted({name for source in sources for name in re.findall(r'"(MONITOR_[A-Z_]+)"', source)})
