//! The crate's modules keep to the layers that `docs/architecture.md` draws.

use std::fs;
use std::path::Path;

/// Each module may use only those before it.
const ORDER: &str = "numerics cell error summary problem options monitor measure run relocate descent \
                     start relax constraints water guarantee search stipple internal lib";

/// The code under a path, without its unit tests.
fn code(path: &Path) -> String {
    match path.read_dir() {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap().split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned(),
    }
}

#[test]
fn no_module_uses_a_later_one() {
    let rank = |name: &str| ORDER.split_whitespace().position(|known| known == name);
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("src").read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = rank(name).unwrap_or_else(|| panic!("{name} has no layer"));
        let code = code(&path);
        let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
        for used in lines.flat_map(|line| line.split("crate::").skip(1)) {
            let modules = used.strip_prefix('{').map_or(used.split([':', ';']).next().unwrap(), |list| list);
            for module in modules.split(',').map(|module| module.trim_matches([' ', '}', ';'])) {
                assert!(rank(module).is_some_and(|rank| rank <= own), "{name} uses crate::{module}");
            }
        }
    }
}
