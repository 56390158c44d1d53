//! The blobs that hold geometry, and the well-known binary in them.

use std::{f64::consts::PI, sync::LazyLock};

use cvtopt_formats::{Layer, Result};
use proptest::prelude::*;
use rusqlite::{Connection, MAIN_DB};

use super::{Package, register};
use crate::{area, assert_refused, assert_valid, mutation::mutants, seeded};

/// With no envelope, and the system 0.
const HEADER: &[u8] = b"GP\0\x01\0\0\0\0";
const TRIANGLE: [[f64; 2]; 4] = [[0.0, 0.0], [4.0, 0.0], [0.0, 3.0], [0.0, 0.0]];

/// Reads a file whose one feature has this blob.
fn read_blob(blob: &[u8]) -> Result<Layer> {
    static EMPTY: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let sql =
            "DROP TABLE land; DROP TABLE rtree_land_geom; DELETE FROM gpkg_geometry_columns; CREATE TABLE t (geom);";
        Package::with(&format!("{sql} {} PRAGMA page_size = 512; VACUUM", register("t"))).bytes()
    });
    let mut database = Connection::open_in_memory().unwrap();
    database.deserialize_read_exact(MAIN_DB, &EMPTY[..], EMPTY.len(), false).unwrap();
    database.execute("INSERT INTO t VALUES (?)", [blob]).unwrap();
    Layer::decode(&database.serialize(MAIN_DB).unwrap())
}

fn read(wkb: &[u8]) -> Result<Layer> {
    read_blob(&[HEADER, wkb].concat())
}

fn area_of(wkb: &[u8]) -> f64 {
    area(&read(wkb).unwrap().into_region().unwrap().polygons)
}

fn tagged(code: u32, body: &[u8]) -> Vec<u8> {
    [&[1], &code.to_le_bytes()[..], body].concat()
}

fn list(items: &[Vec<u8>]) -> Vec<u8> {
    [&(items.len() as u32).to_le_bytes()[..], &items.concat()].concat()
}

/// Each position has `extra` numbers after x and y.
fn positions(points: &[[f64; 2]], extra: usize) -> Vec<u8> {
    let position = |point: &[f64; 2]| [point, &[7.0, 8.0][..extra]].concat().into_iter().flat_map(f64::to_le_bytes);
    list(&Vec::from_iter(points.iter().map(|point| position(point).collect())))
}

fn triangle(code: u32, extra: usize) -> Vec<u8> {
    tagged(code, &list(&[positions(&TRIANGLE, extra)]))
}

fn point(x: f64, y: f64) -> Vec<u8> {
    tagged(1, [x, y].map(f64::to_le_bytes).as_flattened())
}

/// Half a disc of radius 1, as a surface whose ring is an arc and a line.
fn half_disc() -> Vec<u8> {
    let arc = tagged(8, &positions(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0]], 0));
    let diameter = tagged(2, &positions(&[[-1.0, 0.0], [1.0, 0.0]], 0));
    tagged(12, &list(&[tagged(10, &list(&[tagged(9, &list(&[arc, diameter]))]))]))
}

#[test]
fn every_dialect_gives_the_same_triangle() {
    let iso = [triangle(3, 0), triangle(1003, 1), triangle(2003, 1), triangle(3003, 2), triangle(17, 0)];
    let with_system = tagged(0xa000_0003, &[&4326u32.to_le_bytes()[..], &list(&[positions(&TRIANGLE, 1)])].concat());
    let postgis = [triangle(0x8000_0003, 1), triangle(0x4000_0003, 1), triangle(0xc000_0003, 2), with_system];
    let mut big_endian = vec![0, 0, 0, 0, 3, 0, 0, 0, 1, 0, 0, 0, 4];
    big_endian.extend(TRIANGLE.as_flattened().iter().flat_map(|value| value.to_be_bytes()));
    let collections = [6, 7, 12, 15, 16].map(|code| tagged(code, &list(std::slice::from_ref(&big_endian))));
    for wkb in iso.iter().chain(&postgis).chain(&collections).chain([&big_endian]) {
        assert_eq!(area_of(wkb), 6.0, "{wkb:?}");
    }
}

#[test]
fn arcs_become_lines() {
    assert!((area_of(&half_disc()) / (PI / 2.0) - 1.0).abs() < 6e-5);
}

#[test]
fn every_envelope_is_passed_over() {
    for (flags, numbers) in [(0b0000, 0), (0b0011, 4), (0b0101, 6), (0b0110, 6), (0b1001, 8)] {
        let blob = [&[b'G', b'P', 0, flags, 0, 0, 0, 0][..], &vec![9; 8 * numbers], &point(1.0, 2.0)].concat();
        assert_eq!(read_blob(&blob).unwrap().into_sites().unwrap().points, [[1.0, 2.0].into()]);
    }
}

#[test]
fn empty_geometries_are_none() {
    for wkb in [point(f64::NAN, f64::NAN), tagged(2, &list(&[])), tagged(3, &list(&[])), tagged(7, &list(&[]))] {
        assert_eq!(read(&wkb).unwrap().all_warnings()[0].to_string(), "feature 1: left out, having no geometry");
    }
}

#[test]
fn what_is_damaged_or_too_deep_is_refused() {
    let whole = triangle(3, 0);
    for length in 0..whole.len() {
        assert_refused(read(&whole[..length]), "feature 1: the geometry is damaged");
    }
    let one_ring_too_many = [&whole[..], &positions(&TRIANGLE, 0)].concat();
    let unknown_order = [&[2], &whole[1..]].concat();
    for wkb in [one_ring_too_many, unknown_order, triangle(4003, 0), tagged(2, &u32::MAX.to_le_bytes())] {
        assert_refused(read(&wkb), "the geometry is damaged");
    }
    assert_refused(read(&triangle(13, 0)), "a type that is not read, number 13");
    assert_refused(read(&point(f64::INFINITY, 0.0)), "is not finite");
    assert_refused(read_blob(&whole), "the geometry is damaged");
    assert_refused(read_blob(&[b"GP\0\x21\0\0\0\0", &whole[..]].concat()), "an extension defines");

    let nested = |depth| (0..depth).fold(whole.clone(), |inner, _| tagged(7, &list(&[inner])));
    assert_eq!(area_of(&nested(100)), 6.0);
    assert_refused(read(&nested(101)), "levels of nesting");
}

fn samples() -> [Vec<u8>; 3] {
    let mixed = tagged(7, &list(&[point(1.0, 2.0), triangle(3003, 2), triangle(0x8000_0003, 1)]));
    let with_envelope = [&b"GP\0\x03\0\0\0\0"[..], &[0; 32], &triangle(3, 0)].concat();
    [[HEADER, &mixed].concat(), [HEADER, &half_disc()].concat(), with_envelope]
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn damaged_blobs(blob in mutants(samples())) {
        match read_blob(&blob).and_then(Layer::into_region) {
            Ok(region) => assert_valid(&region.polygons),
            Err(error) => prop_assert!(error.is_bad_input()),
        }
    }
}
