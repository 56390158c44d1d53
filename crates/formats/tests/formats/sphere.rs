//! Meshes of the sphere whose vertices and sides lie just on the poles and the antimeridian.

use std::f64::consts::PI;

use cvtopt_formats::geo_types::{Coord, MultiPolygon};
use cvtopt_formats::{Content, Globe, Outputs, SphereMesh};

use crate::NO_INPUTS;

/// The cells of an octahedron's corners, turned about the x axis and then about the z axis.
fn with_cube(tilt: f64, spin: f64, test: impl FnOnce(SphereMesh)) {
    let turn = |[x, y, z]: [f64; 3]| {
        let (y, z) = (y * tilt.cos() - z * tilt.sin(), y * tilt.sin() + z * tilt.cos());
        let length = (x * x + y * y + z * z).sqrt();
        [x * spin.cos() - y * spin.sin(), x * spin.sin() + y * spin.cos(), z].map(|value| value / length)
    };
    let sign = |bit: usize| if bit & 1 == 1 { 1.0 } else { -1.0 };
    let sites = Vec::from_iter((0..6).map(|k| turn([0, 1, 2].map(|axis| if axis == k / 2 { sign(k) } else { 0.0 }))));
    let vertices = Vec::from_iter((0..8).map(|k| turn([0, 1, 2].map(|axis| sign(k >> axis)))));
    let triangles = Vec::from_iter((0..8).map(|k| [0, 1, 2].map(|axis| 2 * axis + (k >> axis & 1))));
    let rings = [0, 4, 6, 2, 1, 3, 7, 5, 0, 1, 5, 4, 2, 6, 7, 3, 0, 2, 3, 1, 4, 5, 7, 6];
    test(SphereMesh::new(&sites, &vertices, &triangles, &rings, &[0, 4, 8, 12, 16, 20, 24]).unwrap());
}

/// −∮ height(y) dx round every ring.
fn area(shape: &MultiPolygon, height: impl Fn(f64) -> f64) -> f64 {
    let edges = shape.iter().flat_map(|polygon| polygon.exterior().lines());
    edges.map(|edge| -edge.dx() * height((edge.start.y + edge.end.y) / 2.0)).sum()
}

#[test]
fn cells_tile_the_map_and_the_disc_however_they_lie() {
    for (tilt, spin) in
        [0.0, PI / 4.0, PI / 4.0 + 1e-7, 0.3].into_iter().flat_map(|t| [0.0, PI / 4.0, 1.0].map(|s| (t, s)))
    {
        with_cube(tilt, spin, |mesh| {
            let shapes = mesh.to_lon_lat();
            let on_map: f64 = shapes.iter().map(|shape| area(shape, |y| y)).sum();
            assert!((on_map - 360.0 * 180.0).abs() < 1e-6, "{tilt} {spin}: {on_map}");
            for shape in &shapes {
                let on_ground = area(shape, |y| y.to_radians().sin()).to_radians();
                assert!((on_ground / (4.0 * PI / 6.0) - 1.0).abs() < 0.01, "{tilt} {spin}: {on_ground}");
            }
            let seen = Globe::facing(Coord { x: 45.0, y: 0.0 }).cells(&mesh);
            assert!((seen.iter().map(|shape| area(shape, |y| y)).sum::<f64>() - PI).abs() < 1e-3);
        });
    }
}

#[test]
fn only_the_sphere_goes_to_netcdf() {
    let folder = tempfile::tempdir().unwrap();
    let [netcdf, disv] = ["mesh.nc", "mesh.disv"].map(|name| [folder.path().join(name)]);
    assert!(Outputs::check(&netcdf, NO_INPUTS).is_err() && Outputs::check_for_sphere(&disv, NO_INPUTS).is_err());
    with_cube(0.0, 0.0, |mesh| {
        let outputs = Outputs::check_for_sphere(&netcdf, NO_INPUTS).unwrap();
        let mut content = Content::default();
        content.sphere = Some(mesh.densities(&[1.0; 5]));
        assert!(outputs.write(&content).is_err() && !netcdf[0].exists());
        content.sphere = Some(mesh.densities(&[4.0, 4.0, 4.0, 4.0, 4.0, 1.0]));
        outputs.write(&content).unwrap();
    });
    let bytes = std::fs::read(&netcdf[0]).unwrap();
    assert!(bytes.starts_with(b"CDF\x02") && bytes.ends_with(&0.25f64.to_be_bytes()));
}
