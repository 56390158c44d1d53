//! Problems made for the tests, and measurements that use none of the solver's own figures.

use cvtopt_solve::geometry::{Cell, Domain, Point, Vector};
use cvtopt_solve::{Method, Options, Problem, Solution, Start, solve};

pub(crate) fn square(cells: usize) -> Problem {
    Problem::new(Domain::paper_square(cells).unwrap(), cells)
}

pub(crate) fn options(method: Method, start: Start) -> Options {
    let mut options = Options::default();
    options.method = method;
    options.start = start;
    options
}

/// A wavy ring, as detailed as a coast.
pub(crate) fn blob(centre: [f64; 2], radius: f64) -> Vec<Point> {
    let point = |angle: f64| {
        let reach = radius * (1.0 + 0.2 * libm::sin(3.0 * angle) + 0.08 * libm::cos(7.0 * angle));
        Point::from(centre) + Vector::new(libm::cos(angle), libm::sin(angle)) * reach
    };
    (0..120).map(|k| point(f64::from(k) * std::f64::consts::TAU / 120.0)).collect()
}

pub(crate) fn lake() -> Domain {
    Domain::from_polygons([[blob([0.0, 0.0], 10.0), blob([2.0, 1.0], 3.0)]]).unwrap()
}

/// A mainland, an island over a strait, one over a sea, and a speck far away.
pub(crate) fn islands() -> Domain {
    let parts = [([0.0, 0.0], 10.0), ([0.0, 13.0], 3.0), ([24.0, 0.0], 4.0), ([-60.0, -70.0], 0.4)];
    Domain::from_polygons(parts.map(|(centre, radius)| [blob(centre, radius)])).unwrap()
}

#[track_caller]
pub(crate) fn converged(problem: &Problem, options: &Options) -> Solution {
    let solution = solve(problem, options).unwrap();
    assert!(solution.summary.converged(), "{:?}", solution.summary);
    solution
}

/// Area and centroid by the shoelace formula, from the vertices' positions.
pub(crate) fn shoelace(cell: Cell<'_>) -> (f64, Point) {
    let mut area = 0.0;
    let mut moment = Vector::ZERO;
    for edge in cell.edges() {
        let v = edge.start().position() - cell.site();
        let w = edge.end().position() - cell.site();
        area += v.cross(w) / 2.0;
        moment += (v + w) * (v.cross(w) / 6.0);
    }
    (area, cell.site() + moment / area)
}

#[track_caller]
pub(crate) fn assert_centroidal(solution: &Solution, fixed: usize) {
    for cell in solution.diagram().cells().skip(fixed) {
        let (area, centroid) = shoelace(cell);
        assert!((centroid - cell.site()).length() <= 1.0001e-4 * area.sqrt(), "{cell:?} is off its centroid");
    }
}

pub(crate) fn sites(solution: &Solution) -> Vec<Point> {
    solution.diagram().sites().collect()
}
