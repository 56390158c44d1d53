//! The crate's modules keep to the order that `docs/architecture.md` draws.

use std::{fs, path::Path};

/// In each folder, a module may use only those before it.
const ORDERS: [(&str, &str); 5] = [
    (
        "",
        "error limits memory files attributes formula space polygons crs antimeridian sqlite read lonlat raster geotiff output \
         picture sphere write",
    ),
    (
        "read",
        "choice file text number charset arc ids layer geometry xml archive wkt wkb geojson dbf shapefile kml geopackage \
         table workbook content zipped source proportions region sites features",
    ),
    ("read/table", "row sheet rows header body fields list shapes"),
    ("read/workbook", "dates strings book cells"),
    ("read/geojson", "strict coordinates properties object"),
];

/// Without comments, and with each module in a folder as if it were at the top of that.
fn code(path: &Path) -> String {
    if let Ok(entries) = path.read_dir() {
        let inner = |path: &Path| if path.ends_with("mod.rs") { code(path) } else { code(path).replace("super::", "") };
        return entries.map(|entry| inner(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let (before_tests, _) = text.split_once("#[cfg(test)]").unwrap_or((&text, ""));
    before_tests.lines().map(str::trim).filter(|line| !line.starts_with("//")).collect()
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// The first name of each path that follows `prefix`, alone or in braces.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (start, _) in code.match_indices(prefix) {
        let rest = &code[start + prefix.len()..];
        if !rest.starts_with('{') {
            names.push(first_word(rest));
            continue;
        }
        let mut depth = 0;
        for (index, mark) in rest.match_indices(['{', '}', ',']) {
            match mark {
                "{" => depth += 1,
                "}" => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                break;
            }
            if depth == 1 && mark != "}" {
                names.push(first_word(&rest[index + 1..]));
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// The module that a name in `root` is, or is exported from.
fn home<'a>(name: &'a str, root: &'a str) -> &'a str {
    let exports = |module: &&str| names_after(root, &format!("{module}::")).contains(&name);
    names_after(root, "mod ").into_iter().find(exports).unwrap_or(name)
}

#[test]
fn no_module_uses_a_later_one() {
    for (name, order) in ORDERS {
        let rank = |module: &str| order.split_whitespace().position(|known| known == module);
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(name);
        let root = code(&folder.join(if name.is_empty() { "lib.rs" } else { "mod.rs" }));
        let prefixes = match name.rsplit('/').next().unwrap() {
            "" => vec!["crate::".to_owned()],
            last => vec!["super::".to_owned(), format!("{last}::")],
        };
        for module in names_after(&root, "mod ") {
            let own = rank(module).unwrap_or_else(|| panic!("{module} has no place in the order of {name:?}"));
            let file = folder.join(format!("{module}.rs"));
            let code = code(&if file.exists() { file } else { folder.join(module) });
            for used in prefixes.iter().flat_map(|prefix| names_after(&code, prefix)) {
                assert!(rank(home(used, &root)).is_none_or(|rank| rank <= own), "{name}/{module} uses {used}");
            }
        }
    }
}
