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
    options.sites = Some(sites.iter().copied().map(Point::from).collect());
    options.max_iterations = 0;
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
    let area = 4.0 * PI / 6.0;
    let height = 8f64.sqrt() * libm::atan(0.5f64.sqrt());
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
    assert_eq!(summary.stop, Stop::GuaranteeUnmet);
    assert_eq!(summary.unmet[0].guarantee, Guarantee::MinEdge);
    assert!(summary.evaluations < 500 && summary.min_edge_ratio > 0.7, "{summary:?}");
}

#[test]
fn an_icosahedral_count_has_twelve_pentagons() {
    for k in [2, 3, 7, 16] {
        let Solution { mesh, summary, areas, .. } = converged(&Problem::new(10 * k * k + 2));
        let others = Vec::from_iter(sides(&mesh).map(|sides| sides.len()).filter(|&count| count != 6));
        assert_eq!(others, [5; 12]);
        assert_eq!(summary.obtuse_triangles, 0);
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

fn starting_from(start: Start) -> Options {
    let mut options = Options::default();
    options.start = start;
    options
}

/// The unoptimised sites of a random start.
fn random_sites(cells: usize, seed: u64) -> Vec<Point> {
    let mut options = starting_from(Start::Random);
    options.seed = seed;
    options.max_iterations = 0;
    solve(&Problem::new(cells), &options).unwrap().mesh.sites().collect()
}

#[test]
fn a_random_start_is_uniform_and_follows_its_seed() {
    let sites = random_sites(4000, 1);
    assert!(sites == random_sites(4000, 1) && sites != random_sites(4000, 2));
    // Each of these is a quarter of the sphere, in which the count has a standard deviation of 27.
    let in_cap = sites.iter().filter(|site| site.y > 30.0).count();
    let in_lune = sites.iter().filter(|site| site.x < -90.0).count();
    assert!(in_cap.abs_diff(1000) < 100 && in_lune.abs_diff(1000) < 100, "{in_cap}, {in_lune}");
}

#[test]
fn a_random_start_converges() {
    for cells in [4, 5, 12, 300] {
        let summary = solve(&Problem::new(cells), &starting_from(Start::Random)).unwrap().summary;
        assert!(summary.converged() && summary.iterations > 0, "{summary:?}");
    }
}

#[test]
fn sites_may_be_given_in_either_way_but_not_in_both() {
    let problem = Problem::new(50);
    let sites = random_sites(50, 0);
    let by_start = solve(&problem, &starting_from(Start::Sites(sites.clone()))).unwrap();
    let mut options = Options::default();
    options.sites = Some(sites);
    assert!(solve(&problem, &options).unwrap().mesh == by_start.mesh);
    options.start = Start::Random;
    assert!(matches!(solve(&problem, &options), Err(SphereError::Incompatible { .. })));
}

#[test]
fn evaluation_moves_nothing_and_says_what_is_met() {
    let mut problem = Problem::new(200);
    let sites = random_sites(200, 0);
    let rough = evaluate(&problem, &sites, Tolerance::default()).unwrap();
    assert_eq!(rough.summary.stop, Stop::NotOptimised);
    assert_eq!(rough.summary.iterations, 0);
    assert!(rough.mesh.sites().zip(&sites).all(|(found, &given)| (found - given).length() < 1e-11));
    assert!(evaluate(&problem, &sites, Tolerance::Scaled(10.0)).unwrap().summary.converged());

    problem.min_edge = Some(0.5);
    let summary = evaluate(&problem, &sites, Tolerance::Scaled(10.0)).unwrap().summary;
    assert_eq!(summary.stop, Stop::GuaranteeUnmet);
    assert_eq!(summary.unmet[0].reached, rough.summary.min_edge_ratio);
}

#[test]
fn evaluation_confirms_a_graded_solution() {
    let mut problem = Problem::new(500);
    problem.density = Some(Density::from_fn(500, |_, y| libm::exp(y / 60.0)).unwrap());
    let solution = converged(&problem);
    let sites = Vec::from_iter(solution.mesh.sites());
    let summary = evaluate(&problem, &sites, Tolerance::default()).unwrap().summary;
    assert!(summary.converged(), "{summary:?}");
    assert!((summary.energy / solution.summary.energy - 1.0).abs() < 1e-3);
}

#[test]
fn evaluation_refuses_bad_input() {
    let sites = random_sites(10, 0);
    let refusal = |cells, tolerance| evaluate(&Problem::new(cells), &sites, tolerance).unwrap_err();
    assert_eq!(refusal(11, Tolerance::default()), SphereError::WrongCount { found: 10, cells: 11 });
    assert!(matches!(refusal(10, Tolerance::Scaled(f64::NAN)), SphereError::InvalidParameter { .. }));
    assert!(matches!(refusal(10, Tolerance::ProjectedGradient(1e-8)), SphereError::Incompatible { .. }));
}

#[test]
fn the_planes_options_convert_as_far_as_they_mean_something() {
    let convert = |change: fn(&mut planar::Options)| {
        let mut options = planar::Options::default();
        change(&mut options);
        Options::try_from(options)
    };
    assert_eq!(convert(|_| {}), Ok(Options::default()));

    let mut expected = starting_from(Start::Random);
    expected.seed = 7;
    expected.tolerance = 1e-3;
    expected.max_iterations = 9;
    expected.time_limit = Some(std::time::Duration::from_secs(2));
    let converted = convert(|options| {
        options.start = Start::Random;
        options.seed = 7;
        options.tolerance = Tolerance::Scaled(1e-3);
        options.max_iterations = 9;
        options.time_limit = Some(std::time::Duration::from_secs(2));
    });
    assert_eq!(converted, Ok(expected));

    for refused in [
        convert(|options| options.method = planar::Method::Lloyd),
        convert(|options| options.restarts = 1),
        convert(|options| options.tolerance = Tolerance::ProjectedGradient(1e-8)),
    ] {
        assert!(matches!(refused, Err(SphereError::Incompatible { .. })));
    }
}

#[test]
fn the_arrays_have_a_row_for_each_site() {
    let mesh = converged(&Problem::new(12)).mesh;
    let sites: ndarray::Array2<f64> = mesh.sites_array();
    assert_eq!(sites.dim(), (12, 2));
    assert_eq!(mesh.centres_array().dim(), (12, 3));
    for (index, site) in mesh.sites().enumerate() {
        assert_eq!(sites.row(index).to_vec(), [site.x, site.y]);
        assert_eq!(mesh.centres_array().row(index).to_vec(), mesh.centres()[index]);
    }
}

#[cfg(feature = "serde")]
mod serialised {
    use serde_json::{from_str, from_value, json, to_string, to_value};

    use super::*;

    #[test]
    fn options_come_back_and_take_defaults() {
        let mut options = starting_from(Start::Sites(random_sites(5, 0)));
        options.time_limit = Some(std::time::Duration::from_millis(1500));
        assert_eq!(from_str::<Options>(&to_string(&options).unwrap()).unwrap(), options);
        assert_eq!(from_str::<Options>(r#"{"start": "random"}"#).unwrap(), starting_from(Start::Random));
        assert!(from_str::<Options>(r#"{"sead": 1}"#).is_err());
    }

    #[test]
    fn a_solution_comes_back() {
        let mut problem = Problem::new(30);
        problem.density = Some(Density::from_fn(30, |_, _| 2.0).unwrap());
        problem.min_edge = Some(0.9);
        let solution = evaluate(&problem, &random_sites(30, 0), Tolerance::default()).unwrap();
        let copy: Solution = from_str(&to_string(&solution).unwrap()).unwrap();
        assert!(copy.mesh == solution.mesh);
        assert_eq!(copy.summary, solution.summary);
        assert_eq!(copy.edge_ratios, solution.edge_ratios);
        assert_eq!(copy.masses, solution.masses);
    }

    #[test]
    fn a_damaged_mesh_is_refused() {
        let stored = to_value(converged(&Problem::new(12)).mesh).unwrap();
        for (path, damage) in [
            ("/centres", json!([])),
            ("/vertices/3", json!([0.0, 0.0, 2.0])),
            ("/triangles/0/1", json!(12)),
            ("/rings/7", json!(20)),
            ("/offsets", json!([])),
            ("/offsets/2", json!(0)),
            ("/offsets/12", json!(61)),
        ] {
            let mut damaged = stored.clone();
            *damaged.pointer_mut(path).unwrap() = damage;
            assert!(from_value::<Mesh>(damaged).is_err(), "{path}");
        }
    }
}
