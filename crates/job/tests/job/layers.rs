//! The crate's modules keep to the layers that `docs/architecture.md` draws.

use std::fs;
use std::path::Path;

/// Each module may use only those before it.
const ORDER: &str = "message key error subject host context spec rules wording load record product origin stored \
                     outcome kinds pipeline lib";

fn code(path: &Path) -> String {
    match path.read_dir() {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The module that a name at the crate's root is, or is re-exported from.
fn home(name: &str) -> &str {
    let exports = include_str!("../../src/lib.rs").split("\npub use ").skip(1);
    let mut exports = exports.map(|rest| rest.split(';').next().unwrap());
    exports
        .find(|export| words(export).skip(1).any(|word| word == name))
        .map_or(name, |export| words(export).next().unwrap())
}

#[test]
fn no_module_uses_a_later_one() {
    let rank = |name: &str| ORDER.split_whitespace().position(|known| known == name);
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = rank(name).unwrap_or_else(|| panic!("{name} has no layer"));
        let code = String::from_iter(code(&path).lines().filter(|line| !line.trim_start().starts_with("//")));
        for rest in code.split("crate::").skip(1) {
            let used = match rest.strip_prefix('{') {
                Some(list) => Vec::from_iter(words(list.split('}').next().unwrap())),
                None => Vec::from_iter(words(rest).take(1)),
            };
            for item in used {
                assert!(rank(home(item)).is_some_and(|rank| rank <= own), "{name} uses crate::{item}");
            }
        }
    }
}
