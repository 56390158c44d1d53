//! Whole runs, measured from the vertices alone.

use cvtopt_mesh::geometry::{Domain, Mesh, MeshCell, Point};
use cvtopt_mesh::*;

const SQUARE: [[f64; 2]; 4] = [[0., 0.], [20., 0.], [20., 20.], [0., 20.]];

fn points(corners: &[[f64; 2]]) -> Vec<Point> {
    corners.iter().copied().map(Point::from).collect()
}

fn problem(rings: &[Vec<Point>], cells: usize) -> Problem {
    let mut problem = Problem::new(Domain::from_polygons([rings.to_vec()]).unwrap(), cells);
    problem.min_edge = Some(0.3);
    problem
}

/// A shore that ripples, in far more segments than it will have cells.
fn shore(radius: f64, phase: f64) -> Vec<Point> {
    let at = |turn: f64| {
        let reach = radius * (1.0 + 0.15 * libm::sin(5.0 * turn + phase) + 0.01 * libm::sin(60.0 * turn));
        Point::new(reach * libm::cos(turn), reach * libm::sin(turn))
    };
    (0..1000).map(|k| at(f64::from(k) * std::f64::consts::TAU / 1000.0)).collect()
}

fn faces(mesh: &Mesh, cell: MeshCell<'_>) -> Vec<[Point; 2]> {
    let ring = || cell.vertices().iter().map(|&vertex| mesh.vertices()[vertex]);
    ring().zip(ring().cycle().skip(1)).map(<[_; 2]>::from).collect()
}

/// Makes a convex mesh, and checks all that is promised of one.
fn convex(problem: &Problem, edges_on: &[Line], centres_on: &[Line]) -> Solution {
    let mut plan = Plan::default();
    (plan.convex, plan.edges_on, plan.centres_on) = (true, edges_on.to_vec(), centres_on.to_vec());
    let solution = solve(problem, &plan, &Options::default()).unwrap();
    assert!(solution.summary.converged(), "{:?}", solution.summary);
    assert_eq!(solution.summary, solution.voronoi.summary);
    let (mesh, sites) = (&solution.mesh, Vec::from_iter(solution.voronoi.diagram().sites()));
    for cell in mesh.cells() {
        let (faces, mut neighbours) = (faces(mesh, cell), Vec::new());
        let mean = faces.iter().map(|&[from, to]| (to - from).length()).sum::<f64>() / faces.len() as f64;
        assert!(faces.len() <= 12 && cell.centre() == sites[cell.site_index()]);
        for (&[from, to], neighbour) in faces.iter().zip(cell.neighbours()) {
            let face = to - from;
            assert!(face.length() >= 0.3 * mean && face.cross(cell.centre() - from) > 0.0);
            assert!(faces.iter().all(|other| face.cross(other[0] - from) > -1e-9));
            if let Some(other) = neighbour {
                assert!(face.dot(mesh.cell(other).unwrap().centre() - cell.centre()).abs() < 1e-9);
                assert!(!neighbours.contains(&other));
                neighbours.push(other);
            }
        }
    }
    let change = mesh.cells().map(MeshCell::area).sum::<f64>() / problem.domain.area() - 1.0;
    assert!(change.abs() < 0.01 && (solution.convex.as_ref().unwrap().area_change - change).abs() < 1e-9);
    solution
}

#[test]
fn a_ragged_outline_with_a_lake_gets_convex_cells() {
    for seed in 0..4 {
        let report = convex(&problem(&[shore(10.0, seed.into()), shore(3.0, 1.0)], 300 + 50 * seed as usize), &[], &[]);
        assert_eq!(report.convex.unwrap().holes_filled, 0);
    }
}

#[test]
fn real_corners_stay_and_a_crack_stays_open() {
    let crack = [[20., 9.999], [8., 9.999], [8., 10.001], [20., 10.001]];
    let outline = points(&[&SQUARE[..2], &crack, &SQUARE[2..]].concat());
    let mesh = convex(&problem(std::slice::from_ref(&outline), 300), &[], &[]).mesh;
    for corner in outline {
        assert!(mesh.vertices().iter().any(|&vertex| (vertex - corner).length() < 3e-3), "{corner:?}");
    }
    assert_eq!(Locator::new(&mesh).barriers(&points(&[[9., 10.], [21., 10.]])), []);
}

#[test]
fn a_hole_too_small_to_keep_is_reported() {
    let hole = points(&[[7., 7.], [7.001, 7.], [7.001, 7.001], [7., 7.001]]);
    assert_eq!(convex(&problem(&[points(&SQUARE), hole], 100), &[], &[]).convex.unwrap().holes_filled, 1);
}

#[test]
fn no_cell_straddles_a_lone_fault() {
    let fault = points(&[[-1., 3.], [21., 14.]]);
    let solution = convex(&problem(&[points(&SQUARE)], 400), &[Line::new(fault.clone(), 1.0)], &[]);
    let (mesh, side) = (&solution.mesh, |point: Point| (fault[1] - fault[0]).cross(point - fault[0]));
    for cell in mesh.cells() {
        assert!(faces(mesh, cell).iter().all(|face| side(face[0]) * side(cell.centre()).signum() > -1e-9));
    }
    let barriers = Locator::new(mesh).barriers(&fault);
    for barrier in &barriers {
        let [left, right] = barrier.cells.map(|cell| side(mesh.cell(cell).unwrap().centre()));
        assert!(left > 0.0 && right < 0.0);
    }
    assert!((barriers.iter().map(|barrier| barrier.length).sum::<f64>() - 500f64.sqrt()).abs() < 1e-9);
    assert_eq!(solution.edges_not_followed, 0.0);
}

#[test]
fn a_river_has_a_chain_of_centres_in_order() {
    let river = points(&[[-2., 6.], [22., 12.]]);
    let mesh = convex(&problem(&[points(&SQUARE)], 400), &[], &[Line::new(river.clone(), 1.0)]).mesh;
    let reaches = Locator::new(&mesh).reaches(&river);
    assert!((reaches.iter().map(|reach| reach.length).sum::<f64>() - 425f64.sqrt()).abs() < 0.1);
    let centres = Vec::from_iter(reaches.iter().map(|reach| mesh.cell(reach.cell).unwrap().centre()));
    assert!(centres.is_sorted_by_key(|centre| centre.x));
    assert!(centres.iter().all(|centre| (centre.y - 6.5 - 0.25 * centre.x).abs() < 0.1), "{centres:?}");
}

#[test]
fn wells_come_first_where_lines_meet_with_the_same_bits_on_any_number_of_threads() {
    let mut problem = problem(&[points(&SQUARE)], 900);
    problem.fixed = points(&[[10., 10.2], [4., 15.]]);
    let faults = [[[1., 10.], [19., 10.]], [[5., 10.], [18., 13.]]].map(|ends| Line::new(points(&ends), 0.6));
    let river = Line::new((0..=80).map(|k| f64::from(k) / 4.0).map(|y| Point::new(14.0 + libm::sin(y), y)), 0.6);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| convex(&problem, &faults, std::slice::from_ref(&river)))
    });
    assert_eq!(one.mesh.vertices(), three.mesh.vertices());
    for &well in &problem.fixed {
        assert_eq!(Locator::new(&one.mesh).cell_at(well).unwrap().centre(), well);
    }
    assert!(one.edges_not_followed < 2.0 && one.centres_not_followed < 3.0);
}

#[test]
fn a_line_with_no_width_is_refused() {
    let mut plan = Plan::default();
    plan.edges_on = vec![Line::new(points(&SQUARE), 0.0)];
    let refusal = solve(&problem(&[points(&SQUARE)], 10), &plan, &Options::default());
    assert!(matches!(refusal, Err(SolveError::InvalidParameter { name: "a line's width", .. })));
}

#[test]
fn a_result_measures_as_its_run_said_and_can_be_started_from() {
    let problem = problem(&[points(&SQUARE)], 30);
    let made = convex(&problem, &[], &[]);
    let sites = Vec::from_iter(made.diagram().sites());
    let mut plan = Plan::default();
    plan.convex = true;
    let measured = evaluate(&problem, &plan, &sites, Tolerance::default()).unwrap();
    assert_eq!(measured.mesh, made.mesh);
    assert_eq!(measured.summary.min_edge_ratio, made.summary.min_edge_ratio);
    let voronoi: &VoronoiSolution = &measured.voronoi;
    assert_eq!(measured.summary, voronoi.summary);

    let mut options = Options::default();
    options.start = Start::Sites(sites);
    options.method = Method::Auto;
    let resumed: Summary = solve(&problem, &plan, &options).unwrap().summary;
    assert!(resumed.converged() && resumed.cells == 30);
}

#[test]
fn a_short_face_is_an_unmet_guarantee() {
    let mut plan = Plan::default();
    plan.convex = true;
    let sites = points(&[[5., 5.], [15., 5.], [5., 15.], [15.5, 15.5]]);
    let summary = evaluate(&problem(&[points(&SQUARE)], 4), &plan, &sites, Tolerance::default()).unwrap().summary;
    assert_eq!(summary.stop, Stop::GuaranteeUnmet);
    assert!(matches!(summary.unmet[..], [Unmet { guarantee: Guarantee::MinEdge, .. }]));
}

#[cfg(feature = "serde")]
#[test]
fn plans_and_results_are_stored() {
    fn assert_round_trip<T: serde::Serialize + serde::de::DeserializeOwned + PartialEq + std::fmt::Debug>(value: T) {
        assert_eq!(serde_json::from_str::<T>(&serde_json::to_string(&value).unwrap()).unwrap(), value);
    }

    let plan: Plan = serde_json::from_str(r#"{"edges_on": [{"points": [[-1, 3], [21, 14]], "width": 2}]}"#).unwrap();
    assert!(serde_json::from_str::<Plan>(r#"{"edges": []}"#).is_err());
    let solution = convex(&problem(&[points(&SQUARE)], 100), &plan.edges_on, &plan.centres_on);
    let locator = Locator::new(&solution.mesh);
    assert_round_trip(locator.reaches(&plan.edges_on[0].points));
    assert_round_trip(locator.barriers(&plan.edges_on[0].points));
    assert_round_trip(plan);
    assert_round_trip(solution.convex);
    assert_round_trip(solution.summary);
}
