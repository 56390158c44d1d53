//! Whole runs, against closed forms and measures taken from the vertices alone.

use std::f64::consts::PI;

use cvtopt_sphere::*;

fn converged(problem: &Problem) -> Solution {
    let solution = solve(problem, &Options::default()).unwrap();
    assert!(solution.summary.converged(), "{:?}", solution.summary);
    solution
}

fn measure(sites: &[[f64; 2]]) -> Result<Solution, SphereError> {
    let mut options = Options::default();
    (options.sites, options.max_iterations) = (Some(sites.iter().copied().map(Point::from).collect()), 0);
    solve(&Problem::new(sites.len()), &options)
}

/// Each cell's sides, as arcs.
fn sides(mesh: &Mesh) -> impl Iterator<Item = Vec<f64>> {
    mesh.offsets().windows(2).map(|ends| {
        let ring = || mesh.rings()[ends[0] as usize..ends[1] as usize].iter().map(|&k| mesh.vertices()[k as usize]);
        let chord = |(a, b): ([f64; 3], [f64; 3])| (0..3).map(|k| (a[k] - b[k]).powi(2)).sum::<f64>().sqrt();
        ring().zip(ring().cycle().skip(1)).map(|ends| 2.0 * libm::asin(0.5 * chord(ends))).collect()
    })
}

#[test]
fn few_sites_end_at_the_corners_of_a_regular_solid() {
    // The cells are the dual solid's faces, whose sides have these cosines.
    for (cells, cosine) in [(4, -1.0 / 3.0), (6, 1.0 / 3.0), (12, 5f64.sqrt() / 3.0)] {
        let solution = converged(&Problem::new(cells));
        assert!(sides(&solution.mesh).flatten().all(|side| (libm::cos(side) - cosine).abs() < 5e-3), "{cells}");
    }
}

#[test]
fn an_octahedron_has_the_energy_of_its_closed_form() {
    let solution = measure(&[[0., 90.], [0., -90.], [0., 0.], [90., 0.], [180., 0.], [-90., 0.]]).unwrap();
    // The chord's square is 2 − 2z, and ∫z over a face of the cube is 2√2·atan(1/√2).
    let (area, height) = (4.0 * PI / 6.0, 8f64.sqrt() * libm::atan(0.5f64.sqrt()));
    assert!(solution.areas.iter().all(|found| (found - area).abs() < 1e-14));
    assert!((solution.summary.energy * area * area / (2.0 * area - 2.0 * height) - 1.0).abs() < 1e-13);
}

#[test]
fn every_small_count_converges() {
    (MIN_CELLS..=120).for_each(|cells| _ = converged(&Problem::new(cells)));
}

#[test]
fn a_ratio_out_of_reach_is_soon_given_up() {
    let mut problem = Problem::new(2000);
    problem.min_edge = Some(0.97);
    let summary = solve(&problem, &Options::default()).unwrap().summary;
    assert_eq!((summary.stop, summary.unmet[0].guarantee), (Stop::GuaranteeUnmet, Guarantee::MinEdge));
    assert!(summary.evaluations < 500 && summary.min_edge_ratio > 0.7, "{summary:?}");
}

#[test]
fn an_icosahedral_count_has_twelve_pentagons() {
    for k in [2, 3, 7, 16] {
        let Solution { mesh, summary, areas, .. } = converged(&Problem::new(10 * k * k + 2));
        let others = Vec::from_iter(sides(&mesh).map(|sides| sides.len()).filter(|&count| count != 6));
        assert_eq!((others, summary.obtuse_triangles), (vec![5; 12], 0));
        assert!((areas.iter().sum::<f64>() - 4.0 * PI).abs() < 1e-11);
    }
}

#[test]
fn sites_gather_as_the_root_of_the_density() {
    let mut problem = Problem::new(3000);
    problem.density = Some(Density::from_fn(3000, |_, y| (2.0 + libm::sin(y.to_radians())).powi(2)).unwrap());
    let solution = converged(&problem);
    let north = solution.mesh.centres().iter().filter(|site| site[2] > 0.0).count();
    assert!(north.abs_diff(3000 * 5 / 8) < 30, "{north}");
    let mass: f64 = solution.masses.unwrap().iter().sum();
    assert!((mass / (2.0 * PI * 26.0 / 3.0) - 1.0).abs() < 1e-4);
}

#[test]
fn grading_is_the_same_at_a_pole_and_on_the_antimeridian() {
    let counts = [[0.0, 0.0], [180.0, 20.0], [30.0, 90.0], [-179.0, -88.0]].map(|place| {
        let point = Refinement::point(place.into(), 100.0);
        Density::graded(6371.0, 1000.0, 1.1, &[point], 100_000).unwrap().cell_count()
    });
    assert!(counts.iter().all(|&count| count > 800 && count.abs_diff(counts[0]) <= 4), "{counts:?}");
}

#[test]
fn the_least_edge_ratio_holds_with_the_same_bits_on_any_number_of_threads() {
    let mut problem = Problem::new(3000);
    problem.density = Some(Density::from_fn(3000, |_, y| libm::exp(y / 60.0)).unwrap());
    problem.min_edge = Some(0.6);
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| converged(&problem))
    });
    assert!(one.mesh == three.mesh);
    for sides in sides(&one.mesh) {
        let mean = sides.iter().sum::<f64>() / sides.len() as f64;
        assert!(sides.iter().all(|&side| side >= 0.6 * mean));
    }
    assert_eq!(one.summary.obtuse_triangles, 0);
}

#[test]
fn the_guarantee_mends_the_obtuse_triangles_at_a_jump_in_width() {
    let obtuse_corners = |mesh: &Mesh| {
        let corners = mesh.triangles().iter().flat_map(|&[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]]);
        let is_obtuse = |[a, b, c]: [[f64; 3]; 3]| (0..3).map(|k| (b[k] - a[k]) * (c[k] - a[k])).sum::<f64>() < 0.0;
        corners.filter(|corner| is_obtuse(corner.map(|site| mesh.centres()[site as usize]))).count()
    };
    let mut problem = Problem::new(1000);
    problem.density = Some(Density::from_fn(1000, |_, y| if y > 20.0 { 150.0 } else { 1.0 }).unwrap());
    let mut options = Options::default();
    options.max_iterations = 50;
    let plain = solve(&problem, &options).unwrap();
    assert!(plain.summary.obtuse_triangles > 5 && plain.summary.obtuse_triangles == obtuse_corners(&plain.mesh));
    for ratio in [0.2, 0.6] {
        problem.min_edge = Some(ratio);
        let Solution { mesh, summary, .. } = converged(&problem);
        assert!(obtuse_corners(&mesh) == 0 && summary.min_edge_ratio >= ratio, "{summary:?}");
    }
}

#[test]
fn bad_input_is_refused_by_its_cause() {
    let refusal = |sites: &[[f64; 2]]| measure(sites).unwrap_err();
    assert!(matches!(refusal(&[[0., 0.], [9., 0.], [0., 9.]]), SphereError::InvalidParameter { .. }));
    assert!(matches!(refusal(&[[0., 0.], [9., 0.], [0., 91.], [5., 5.]]), SphereError::InvalidSite { index: 2, .. }));
    assert_eq!(refusal(&[[0., 0.], [9., 0.], [50., 0.], [-99., 0.]]), SphereError::OnOneCircle);
    let twice = refusal(&[[0., 0.], [180., 9.], [9., 50.], [70., -9.], [-180., 9.]]);
    assert!(matches!(twice, SphereError::RepeatedSite { first: 1, second: 4, .. }));
    assert!(matches!(Density::from_fn(10, |x, _| x), Err(SphereError::InvalidDensity { .. })));
    assert!(matches!(Density::from_fn(10, |_, _| 0.0), Err(SphereError::NoMass)));
    assert!(matches!(Density::graded(1.0, 1e-3, 1.2, &[], 1000), Err(SphereError::TooManyCells { .. })));
}
