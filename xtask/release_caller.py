"""Writes a Rust file that compiles only while a release's public items keep their names and types.

In a checkout of the release, make rustdoc's JSON of each stable crate:

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json" cargo doc --no-deps -p cvtopt-solve ...

Then run `python xtask/release_caller.py target/doc/cvtopt_*.json > tests/release/caller.rs`, and `cargo fmt`.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any

HEADER = """\
//! Every public item of release 5209fc8, used as a caller could. Written by `xtask/release_caller.py`; do not edit.
#![allow(unused, unreachable_pub, clippy::all)]

use cvtopt_formats as formats;
use cvtopt_geometry as geometry;
use cvtopt_objectives as objectives;
use cvtopt_sensitivity as sensitivity;
use cvtopt_solve as solve;
"""
# The modules in which other crates define a type, but which callers cannot name.
PRIVATE_MODULES = re.compile(
    r"(?<=ops)::\w+(?=::)|(?<=iter)::traits::\w+|(?<=io)::error|(?<=str)::traits|(?<=geo_types)::geometry::\w+|(?<=ndarray)::aliases"
)
CHECKED_MARKERS = {"Send", "Sync"}
UNNAMEABLE_TRAITS = {"StructuralPartialEq", "TrivialClone"}


class Crate:
    def __init__(self, path: str) -> None:
        document = json.loads(Path(path).read_text(encoding="utf-8"))
        self.index, self.paths = document["index"], document["paths"]
        root = self.item(document["root"])
        self.exports = dict(self.walk(root, root["name"].removeprefix("cvtopt_")))
        self.self_type = ""

    def item(self, key: int) -> Json:
        return self.index[str(key)]

    def walk(self, module: Json, prefix: str) -> Iterator[tuple[str, int | None]]:
        for item in map(self.item, module["inner"]["module"]["items"]):
            use = item["inner"].get("use", item)
            path, target = f"{prefix}::{use['name']}", self.index.get(str(use["id"]))
            is_own = target is not None and target["crate_id"] == 0
            yield path, use["id"] if is_own else None
            if is_own and "module" in target["inner"]:
                yield from self.walk(target, path)

    def path(self, path: Json) -> str:
        name = next((name for name, key in self.exports.items() if key == path["id"]), None)
        if name is None:
            parts = self.paths[str(path["id"])]["path"]
            if parts[0].startswith("cvtopt_"):
                parts = [parts[0].removeprefix("cvtopt_"), parts[-1]]
            name = re.sub(r"^(core|alloc)::", "std::", PRIVATE_MODULES.sub("", "::".join(parts)))
        return name + self.arguments(path["args"])

    def arguments(self, arguments: Json) -> str:
        if arguments and (call := arguments.get("parenthesized")):
            return f"({', '.join(map(self.type, call['inputs']))}){self.returns(call['output'])}"
        angled = arguments["angle_bracketed"] if arguments else {"args": [], "constraints": []}
        parts = [each.get("lifetime") or self.type(each["type"]) for each in angled["args"]]
        for each in angled["constraints"]:
            bound = each["binding"].get("constraint")
            value = f": {self.bounds(bound)}" if bound else f" = {self.type(each['binding']['equality']['type'])}"
            parts.append(each["name"] + value)
        return f"<{', '.join(parts)}>" if parts else ""

    def bounds(self, bounds: Json) -> str:
        def one(bound: Json) -> str:
            trait = bound.get("trait_bound")
            return "?" * (trait["modifier"] == "maybe") + self.path(trait["trait"]) if trait else bound["outlives"]

        return " + ".join(one(bound) for bound in bounds if "use" not in bound)

    def type(self, tagged: Json) -> str:
        ((kind, value),) = tagged.items()
        match kind:
            case "resolved_path":
                return self.path(value)
            case "borrowed_ref":
                inner = self.type(value["type"])
                inner = f"({inner})" if inner.startswith(("impl", "dyn")) and "+" in inner else inner
                return f"&{value['lifetime'] or ''} {'mut ' * value['is_mutable']}{inner}"
            case "tuple":
                return f"({''.join(self.type(each) + ',' for each in value)})"
            case "slice":
                return f"[{self.type(value)}]"
            case "array":
                return f"[{self.type(value['type'])}; {value['len']}]"
            case "impl_trait":
                return "impl " + self.bounds(value)
            case "dyn_trait":
                return "dyn " + " + ".join(self.path(each["trait"]) for each in value["traits"])
            case "qualified_path":
                return f"{self.type(value['self_type'])}::{value['name']}"
        return self.self_type if value == "Self" else str(value)

    def returns(self, output: Json) -> str:
        return f" -> {self.type(output)}" if output else ""

    def generics(self, *lists: Json) -> tuple[str, str]:
        """The parameters, and the `where` clause."""
        lifetimes, types, clauses = [], [], []
        for generics in lists:
            for each in generics["params"]:
                if "lifetime" in each["kind"]:
                    lifetimes.append(each["name"])
                elif not each["kind"]["type"]["is_synthetic"]:
                    types.append(f"{each['name']}: {self.bounds(each['kind']['type']['bounds'])}")
            for each in generics["where_predicates"]:
                clauses.append(
                    f"{self.type(each['bound_predicate']['type'])}: {self.bounds(each['bound_predicate']['bounds'])}"
                )
        return f"<{', '.join(lifetimes + types)}>", f" where {', '.join(clauses)}" * bool(clauses)

    def call(self, path: str, function: Json, *outer: Json) -> str:
        parameters, clause = self.generics(*outer, function["generics"])
        inputs = [self.type(each[1]) for each in function["sig"]["inputs"]]
        call = f"{path}({', '.join(f'a{k}' for k in range(len(inputs)))})"
        # The result is bound, not returned, so that its lifetimes need no names.
        result = self.type(function["sig"]["output"]) if function["sig"]["output"] else "()"
        body = f"fn is(_: {result}) {{}} is({call});" if "impl " in result else f"let _: {result} = {call};"
        if "impl " in result:
            body = body.replace("fn is(", f"fn is{self.generics(*outer)[0]}(").replace("'_", "'r").replace("& ", "&'r ")
            body = body.replace("fn is<", "fn is<'r, ")
        return f"fn f{parameters}({', '.join(f'a{k}: {each}' for k, each in enumerate(inputs))}){clause} {{ {body} }}"

    def pattern(self, path: str, item: Json, kind: Json) -> str:
        """A match arm that names every field, with its type."""
        rest = ".." * ("non_exhaustive" in item["attrs"])
        if isinstance(kind, str):
            return f"{path} {{ {rest} }} => {{}}" if rest else f"{path} => {{}}"
        ((shape, body),) = kind.items()
        keys = body if shape == "tuple" else body["fields"]
        rest = ".." if rest or None in keys or (shape != "tuple" and body["has_stripped_fields"]) else ""
        fields = [self.item(key) for key in keys if key is not None]
        names = "".join(f"{field['name']}: a{k}, " for k, field in enumerate(fields))
        checks = [f"let _: &{self.type(field['inner']['struct_field'])} = a{k};" for k, field in enumerate(fields)]
        return f"{path} {{ {names}{rest} }} => {{ {' '.join(checks)} }}"

    def members(self, path: str, item: Json, body: Json) -> Iterator[str]:
        names = ", ".join(each["name"] for each in body["generics"]["params"])
        self.self_type = f"{path}<{names}>" if names else path
        if "variants" in body:
            variants = map(self.item, body["variants"])
            arms = [
                self.pattern(f"{path}::{each['name']}", each, each["inner"]["variant"]["kind"]) for each in variants
            ]
            arms += ["_ => {}"] * ("non_exhaustive" in item["attrs"])
        else:
            arms = [self.pattern(path, item, body["kind"])]
        if len(arms) > 1 or not arms[0].startswith(f"{path} {{ .. }}"):
            parameters = self.generics(body["generics"])[0]
            yield f"fn f{parameters}(it: &{self.self_type}) {{ match it {{ {' '.join(arms)} }} }}"
        traits: dict[str, list[str]] = {}
        for block in (self.item(key)["inner"]["impl"] for key in body["impls"]):
            trait, self.self_type = block["trait"], self.type(block["for"])
            if trait is None:
                for member in map(self.item, block["items"]):
                    name = f"<{self.self_type}>::{member['name']}"
                    if "function" in member["inner"]:
                        yield self.call(name, member["inner"]["function"], block["generics"])
                    else:
                        yield f"const C: {self.type(member['inner']['assoc_const']['type'])} = {name};"
            elif self.is_promised(block):
                traits.setdefault(self.self_type, []).append(self.path(trait))
        for owner, bounds in traits.items():
            text = f"fn is<T: {' + '.join(bounds)}>() {{}} fn f() {{ is::<{owner}>() }}"
            yield re.sub(r"'\w+", "'static", text).replace("& ", "&'static ")

    def is_promised(self, block: Json) -> bool:
        name = block["trait"]["path"].split("::")[-1]
        is_generic = block["blanket_impl"] or any("type" in each["kind"] for each in block["generics"]["params"])
        is_wanted = name in CHECKED_MARKERS if block["is_synthetic"] else name not in UNNAMEABLE_TRAITS
        return is_wanted and not is_generic and not block["is_negative"]

    def implementation(self, path: str, trait: Json) -> str:
        """A type that implements the trait with just the methods that it had."""
        self.self_type, methods = "Self", []
        for member in map(self.item, trait["items"]):
            function = member["inner"]["function"]
            (parameters, clause), signature = self.generics(function["generics"]), function["sig"]
            inputs = ", ".join(f"{name}: {self.type(each)}" for name, each in signature["inputs"])
            output = self.returns(signature["output"])
            methods.append(f"fn {member['name']}{parameters}({inputs}){output}{clause} {{ unreachable!() }}")
        return f"#[derive(Debug)] struct Own; impl {path} for Own {{ {' '.join(methods)} }}"

    def uses(self) -> Iterator[str]:
        for path, key in self.exports.items():
            item = self.item(key) if key is not None else {"inner": {"foreign": None}}
            ((kind, body),) = item["inner"].items()
            if kind == "function":
                yield self.call(path, body)
            elif kind in ("struct", "enum"):
                yield from self.members(path, item, body)
            elif kind == "trait":
                yield self.implementation(path, body)
            elif kind == "constant":
                yield f"const C: {self.type(body['type'])} = {path};"
            else:
                yield f"use {path};"


def main() -> None:
    print(HEADER)
    # One line for each use, which rustfmt leaves alone inside a macro.
    print("macro_rules! uses { ($({ $($item:item)* })*) => { $(const _: () = { $($item)* };)* }; }\n\nuses! {")
    for path in sys.argv[1:]:
        for use in Crate(path).uses():
            tidy = use.replace("<>", "").replace("& ", "&")
            print(f"    {{ {tidy} }}")
    print("}")


if __name__ == "__main__":
    main()
