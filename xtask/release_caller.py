"""Adds a release to `tests/release/caller.rs`, which compiles only while public items keep their names and types.

In a checkout of the release, make rustdoc's JSON of each stable crate:

    export RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json"
    cargo doc --no-deps --all-features -p cvtopt-solve ...

Then run `python xtask/release_caller.py COMMIT target/doc/cvtopt_*.json`. It adds the uses that earlier releases lack,
and removes none. A new crate also needs its short name at the top of the caller.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any

CALLER = Path(__file__).resolve().parents[1] / "tests/release/caller.rs"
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
        self.reexports: dict[str, int] = {}
        self.exports = dict(self.walk(root, root["name"].removeprefix("cvtopt_")))
        self.self_type = ""

    def item(self, key: int) -> Json:
        return self.index[str(key)]

    def walk(self, module: Json, prefix: str) -> Iterator[tuple[str, int]]:
        for item in map(self.item, module["inner"]["module"]["items"]):
            use = item["inner"].get("use", item)
            path, target = f"{prefix}::{use['name']}", self.index.get(str(use["id"]))
            if target is None or target["crate_id"] != 0:
                self.reexports[path] = use["id"]
                continue
            yield path, use["id"]
            if "module" in target["inner"]:
                yield from self.walk(target, path)

    def name(self, key: int) -> str:
        if name := next((name for name, own in self.exports.items() if own == key), None):
            return name
        parts = self.paths[str(key)]["path"]
        if parts[0].startswith("cvtopt_"):
            parts = [parts[0].removeprefix("cvtopt_"), parts[-1]]
        return re.sub(r"^(core|alloc)::", "std::", PRIVATE_MODULES.sub("", "::".join(parts)))

    def path(self, path: Json) -> str:
        return self.name(path["id"]) + self.arguments(path["args"])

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
        keyword = "const fn" if function["header"]["is_const"] else "fn"
        arguments = ", ".join(f"a{k}: {each}" for k, each in enumerate(inputs))
        return f"{keyword} f{parameters}({arguments}){clause} {{ {body} }}"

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
            elif not self.is_promised(block):
                continue
            elif has_type_parameters(block) or self.associated_types(block):
                yield self.conformance(block)
            else:
                traits.setdefault(self.self_type, []).append(self.path(trait))
        for owner, bounds in traits.items():
            yield with_static_lifetimes(f"fn is<T: {' + '.join(bounds)}>() {{}} fn f() {{ is::<{owner}>() }}")

    def is_promised(self, block: Json) -> bool:
        name = block["trait"]["path"].split("::")[-1]
        is_wanted = name in CHECKED_MARKERS if block["is_synthetic"] else name not in UNNAMEABLE_TRAITS
        return is_wanted and not block["blanket_impl"] and not block["is_negative"]

    def associated_types(self, block: Json) -> list[str]:
        members = [member for member in map(self.item, block["items"]) if "assoc_type" in member["inner"]]
        return [f"{member['name']} = {self.type(member['inner']['assoc_type']['type'])}" for member in members]

    def conformance(self, block: Json) -> str:
        """That a trait is implemented, under the same conditions and with the same associated types."""
        self.self_type = self.type(block["for"])
        arguments = [self.arguments(block["trait"]["args"])[1:-1], *self.associated_types(block)]
        bound = f"{self.name(block['trait']['id'])}<{', '.join(filter(None, arguments))}>"
        parameters, clause = self.generics(block["generics"])
        check = with_static_lifetimes(f"fn is<T: {bound}>() {{}}")
        return f"{check} fn f{parameters}(){clause} {{ is::<{self.self_type}>() }}"

    def implementation(self, path: str, members: list[Json]) -> str:
        """A type that implements the trait with just these methods."""
        self.self_type, methods = "Self", []
        for member in members:
            function = member["inner"]["function"]
            (parameters, clause), signature = self.generics(function["generics"]), function["sig"]
            inputs = ", ".join(f"{name}: {self.type(each)}" for name, each in signature["inputs"])
            output = self.returns(signature["output"])
            methods.append(f"fn {member['name']}{parameters}({inputs}){output}{clause} {{ unreachable!() }}")
        return f"struct Own; impl {path} for Own {{ {' '.join(methods)} }}"

    def trait(self, path: str, key: int, body: Json) -> Iterator[str]:
        members = [self.item(member) for member in body["items"]]
        yield self.implementation(path, members)
        yield self.implementation(path, [each for each in members if not each["inner"]["function"]["has_body"]])
        if body["is_dyn_compatible"]:
            yield f"fn f(it: &dyn {path}) {{}}"
        if body["bounds"]:
            yield f"fn is<T: {self.bounds(body['bounds'])}>() {{}} fn f<S: {path}>() {{ is::<S>() }}"
        # An implementation still compiles when a method's bounds tighten, but a call does not.
        bound = {"trait_bound": {"modifier": "none", "trait": {"id": key, "args": None}}}
        implementer = {"name": "S", "kind": {"type": {"is_synthetic": False, "bounds": [bound]}}}
        generics = {"params": [implementer], "where_predicates": []}
        self.self_type = "S"
        for member in members:
            yield self.call(f"<S as {path}>::{member['name']}", member["inner"]["function"], generics)
        for block in (self.item(each)["inner"]["impl"] for each in body["implementations"]):
            if "generic" in block["for"]:
                yield self.conformance(block)

    def alias(self, path: str, body: Json) -> Iterator[str]:
        """That the alias names the same type, with its defaults and without."""
        defaults = {each["name"]: each["kind"]["type"]["default"] for each in body["generics"]["params"]}
        declared = ", ".join(f"{name} = {self.type(value)}" if value else name for name, value in defaults.items())
        released = f"type Released<{declared}> = {self.type(body['type'])};"
        required = [name for name, value in defaults.items() if value is None]
        for names in map(", ".join, (defaults, required)):
            yield f"{released} fn f<{names}>(it: {path}<{names}>) -> Released<{names}> {{ it }}"

    def uses(self) -> Iterator[str]:
        for path, key in self.exports.items():
            item = self.item(key)
            ((kind, body),) = item["inner"].items()
            match kind:
                case "function":
                    yield self.call(path, body)
                case "struct" | "enum":
                    yield from self.members(path, item, body)
                case "trait":
                    yield from self.trait(path, key, body)
                case "type_alias":
                    yield from self.alias(path, body)
                case "constant":
                    yield f"const C: {self.type(body['type'])} = {path};"
                case "module":
                    yield f"use {path};"
                case _:
                    raise NotImplementedError(f"{path} is a {kind}")
        for path, key in self.reexports.items():
            if self.paths[str(key)]["kind"] in ("struct", "enum"):
                yield f"fn f(it: {path}) -> {self.name(key)} {{ it }}"
            else:
                yield f"use {path};"


def has_type_parameters(block: Json) -> bool:
    return any("type" in each["kind"] for each in block["generics"]["params"])


def with_static_lifetimes(text: str) -> str:
    return re.sub(r"'\w+", "'static", text).replace("& ", "&'static ")


def main() -> None:
    commit, *documents = sys.argv[1:]
    earlier = CALLER.read_text(encoding="utf-8")
    uses = (use.replace("<>", "").replace("& ", "&") for path in documents for use in Crate(path).uses())
    # One line for each use, which rustfmt leaves alone inside a macro.
    lines = dict.fromkeys(f"    {{ {use} }}\n" for use in uses)
    added = "".join(line for line in lines if line not in earlier)
    CALLER.write_text(f"{earlier}\n// Release {commit}.\nuses! {{\n{added}}}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
