use std::{fs, path::Path};

use cvtopt_formats::{
    Attribute, Attributes, Cells, Column, Content, Crs, Files, Memory, Mesh, MeshCell, Outputs, Region, Result, Sites,
    Warning,
    geo_types::{Coord, MultiPolygon},
};
use proptest::{collection::vec, prelude::*};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::{NO_INPUTS, area, assert_refused, file, rings, seeded, shape, signed_area};

const SITES: [Coord; 3] = [Coord { x: 0.1, y: 1e-7 }, Coord { x: 7.0, y: 7.0 }, Coord { x: 11.0, y: 0.5 }];

fn shapes() -> [MultiPolygon; 3] {
    let lake =
        "MULTIPOLYGON (((0 0, 0 6, 6 6, 6 0), (1 1, 1 5, 5 5, 5 1)), ((2 2, 4 2, 4 4, 2 4), (3 3, 3.5 3, 3 3.5)))";
    [shape(lake), MultiPolygon(vec![]), shape("POLYGON ((10 0, 12 0, 10 2))")]
}

fn write(path: &Path, cells: Cells) -> Result<Vec<Warning>> {
    let mut content = Content::default();
    content.cells = Some(cells);
    Outputs::check(&[path], NO_INPUTS)?.write(&content)
}

pub(crate) fn write_sample(path: &Path, crs: &Crs) -> Vec<Warning> {
    write(path, Cells::new(&SITES, &[23.875, 0.0, 2.0], &shapes()).crs(crs)).unwrap()
}

#[test]
fn cells_read_back_with_their_system() {
    let folder = TempDir::new().unwrap();
    // Shells run anticlockwise in one format, and clockwise in the other.
    for (name, turn) in [("a.geojson", 1.0), ("a.shp", -1.0), ("B.SHP", -1.0)] {
        for code in [4326, 32601, 32760, 26910, 25832, 3857, 27700, 2263] {
            let path = folder.path().join(name);
            assert_eq!(write_sample(&path, &Crs::from_epsg(code)), []);
            let region = Region::read(&path).unwrap();
            let areas: Vec<_> = rings(&region.polygons).map(|ring| turn * signed_area(ring)).collect();
            assert_eq!(areas, [36.0, -16.0, 4.0, -0.125, 2.0]);
            assert_eq!(region.crs.epsg(), Some(code));
        }
    }
    assert_eq!(Sites::read(folder.path().join("a.geojson")).unwrap().points, SITES);
    let warnings = write_sample(&folder.path().join("a.shp"), &Crs::from_epsg(99_999));
    assert!(matches!(warnings[..], [Warning::NoPrj { .. }]) && !folder.path().join("a.prj").exists());
}

#[test]
fn a_record_deleted_in_the_dbf_is_not_read() {
    let (_folder, path) = file("a.shp", "");
    write_sample(&path, &Crs::default());
    let mut table = fs::read(path.with_extension("dbf")).unwrap();
    let start = usize::from(table[8]);
    table[start] = b'*';
    fs::write(path.with_extension("dbf"), table).unwrap();
    assert_eq!(area(&Region::read(&path).unwrap().polygons), 2.0);
}

#[test]
fn names_stay_text_and_missing_values_stay_missing() {
    let shapes = shapes();
    let columns = [Column::new("=a,\"b\"", &[1.0, f64::NAN, 3.0])];
    let cells = Cells::new(&SITES, &[1.0; 3], &shapes).columns(&columns);
    let collection: Value = serde_json::from_str(&cells.to_geojson().unwrap()).unwrap();
    let properties = json!({"id": 1, "site_x": 7.0, "site_y": 7.0, "area": 1.0, "=a,\"b\"": null});
    assert_eq!(collection["features"][1], json!({"type": "Feature", "properties": properties, "geometry": null}));
    let (_folder, path) = file("a.csv", "");
    write(&path, cells).unwrap();
    let wanted = "x,y,area,\"'=a,\"\"b\"\"\"\n0.1,1e-7,1.0,1.0\n7.0,7.0,1.0,\n11.0,0.5,1.0,3.0\n";
    assert_eq!(fs::read_to_string(path).unwrap(), wanted);
}

#[test]
fn a_zero_byte_in_text_does_not_spoil_a_table() {
    let attributes = Attributes::from_iter([Attribute::new("note", [cvtopt_formats::Value::Text("a\0b")])]);
    let (_folder, path) = file("a.csv", "");
    write(&path, Cells::new(&SITES, &[1.0; 3], &[]).attributes(&attributes)).unwrap();
    assert_eq!(Sites::read(path).unwrap().attributes.columns()[0].get(0).to_string(), "a b");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn sites_read_back_to_the_same_bits(
        numbers in vec(prop_oneof![any::<f64>().prop_filter("in range", |v| v.abs() < 1e100), (0..99_999).prop_map(|n| f64::from(n) / 1e3)], 2..12),
    ) {
        let sites: Vec<Coord> = numbers.windows(2).map(|xy| (xy[0], xy[1]).into()).collect();
        let shapes = vec![MultiPolygon(vec![]); sites.len()];
        let bits = |points: &[Coord]| Vec::from_iter(points.iter().map(|p| (p.x.to_bits(), p.y.to_bits())));
        for name in ["a.csv", "a.geojson"] {
            let (_folder, path) = file(name, "");
            write(&path, Cells::new(&sites, &numbers[1..], &shapes)).unwrap();
            prop_assert_eq!(bits(&Sites::read(path).unwrap().points), bits(&sites));
        }
    }
}

#[test]
fn meshes_follow_each_format_in_winding_and_numbering() {
    let vertices = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (2.0, 0.5)].map(Coord::from);
    let cells = [MeshCell::new(&[0, 1, 2, 3], (0.5, 0.5).into(), 7), MeshCell::new(&[1, 4, 2], (1.25, 0.5).into(), 2)];
    let folder = TempDir::new().unwrap();
    let paths = ["m.disv", "m.vtu"].map(|name| folder.path().join(name));
    let mut content = Content::default();
    content.mesh = Some(Mesh::new(&vertices, &cells));
    let outputs = Outputs::check(&paths, NO_INPUTS).unwrap();
    outputs.write(&content).unwrap();
    let [disv, vtu] = paths.map(|path| fs::read_to_string(path).unwrap());
    assert!(disv.contains("NCPL 2\n  NVERT 5") && disv.contains("  5 2.0 0.5\nEND VERTICES"));
    assert!(disv.contains("CELL2D\n  1 0.5 0.5 4 4 3 2 1\n  2 1.25 0.5 3 3 5 2\nEND"));
    for (name, values) in
        [("connectivity", " 0 1 2 3\n 1 4 2"), ("offsets", "4\n7"), ("types", "7\n7"), ("site", "7\n2")]
    {
        assert!(vtu.contains(&format!("\"{name}\" format=\"ascii\">\n{values}\n<")), "{name}");
    }
    content.mesh = Some(Mesh::new(&vertices[..4], &cells));
    assert_refused(outputs.write(&content), "not a ring of its vertices");
}

#[test]
fn bad_paths_are_refused_before_anything_is_written() {
    let (folder, input) = file("in.csv", "1,2");
    let at = |name: &str| folder.path().join(name);
    fs::hard_link(&input, at("hard.csv")).unwrap();
    fs::write(at("basin.dbf"), "").unwrap();
    fs::hard_link(at("basin.dbf"), at("other.dbf")).unwrap();
    fs::create_dir(at("folder.svg")).unwrap();
    let check = |names: &[&str]| {
        Outputs::check(&Vec::from_iter(names.iter().map(|name| at(name))), &[&input, &at("basin.shp")])
    };
    assert_refused(check(&["a.csv", "a.pdf"]), "a.pdf: the extension");
    assert_refused(check(&["absent/a.csv"]), "its folder does not exist");
    assert_refused(check(&["folder.svg"]), "it is a folder");
    assert_refused(check(&["a.csv", "folder.svg/../a.csv"]), "named twice");
    for name in ["in.csv", "hard.csv", "other.shp"] {
        assert_refused(check(&[name]), "it is the input");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 5);
}

#[test]
fn the_companions_of_an_input_are_inputs_too() {
    for (input, companion, output, replaced) in [
        ("a.csv", "a.prj", "a.shp", "a.prj"),
        ("a.txt", "a.PRJ", "a.shp", "a.PRJ"),
        ("a.csv", "a.prj", "b.shp", "b.qix"),
        ("a.shp", "a.cpg", "b.csv", "b.csv"),
        ("a.tif", "a.tfw", "b.svg", "b.svg"),
        ("a.tif", "a.tif.msk", "b.png", "b.png"),
    ] {
        let (folder, input) = file(input, "");
        let at = |name| folder.path().join(name);
        fs::write(at(companion), "").unwrap();
        if replaced != companion {
            fs::hard_link(at(companion), at(replaced)).unwrap();
        }
        assert_refused(Outputs::check(&[at(output)], &[input]), &format!("is the input {}", at(companion).display()));
    }
    let memory = Memory::default();
    memory.insert("a.csv", []);
    memory.insert("a.prj", []);
    assert_refused(Outputs::check_in(Files::Store(&memory), &["a.shp"], &["a.csv"]), "is the input a.prj");
}

#[cfg(unix)]
#[test]
fn symbolic_links_are_followed() {
    let (folder, target) = file("target.csv", "old");
    let link = folder.path().join("link.csv");
    std::os::unix::fs::symlink("target.csv", &link).unwrap();
    assert_refused(Outputs::check(&[&link], &[&target]), "it is the input");
    write_sample(&link, &Crs::default());
    assert!(link.is_symlink() && fs::read_to_string(target).unwrap().starts_with("x,y,area"));
}

#[test]
fn a_failure_leaves_every_output_as_it_was() {
    let (folder, first) = file("a.csv", "old");
    let vanishing = TempDir::new().unwrap();
    let outputs = Outputs::check(&[first.clone(), vanishing.path().join("b.csv")], NO_INPUTS).unwrap();
    drop(vanishing);
    let mut content = Content::default();
    content.cells = Some(Cells::new(&SITES, &[1.0; 3], &[]));
    assert!(!outputs.write(&content).unwrap_err().is_bad_input());
    assert_eq!(fs::read_to_string(first).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
