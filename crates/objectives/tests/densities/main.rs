//! The densities against closed forms, slow independent integrals and finite differences.

mod function;
mod grading;
mod image;
mod table;

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cvtopt_objectives::geometry::{Cell, Diagram, Domain, Edge, Moments, Point, Rect, Vector};
use cvtopt_objectives::sensitivity::{EdgeMoments, Gradient, Pullback, Quadrature};
use cvtopt_objectives::*;

const UTM: Vector = Vector::new(612_345.678, 8_765_432.1);

fn rect(min: [f64; 2], max: [f64; 2]) -> Rect {
    Rect { min: min.into(), max: max.into() }
}

fn square(side: f64) -> Domain {
    Domain::rectangle(Point::default(), Point::new(side, side)).unwrap()
}

/// A box and a polygon with a hole, within [0, 9]² moved by `shift`.
fn domains(shift: Vector) -> [Domain; 2] {
    let shell = vec![[0.0, 0.0], [9.0, 0.0], [9.0, 4.0], [6.0, 5.0], [7.0, 9.0], [3.0, 8.5], [2.8, 8.8], [0.0, 8.0]];
    let hole = vec![[2.0, 2.0], [4.5, 2.5], [4.0, 5.0], [2.5, 4.0]];
    let boxed = vec![[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0]];
    [vec![boxed], vec![shell, hole]].map(|rings| {
        let moved = rings.into_iter().map(|ring| ring.into_iter().map(|point| Point::from(point) + shift));
        Domain::from_polygons([moved]).unwrap()
    })
}

fn noise(k: usize, step: f64) -> f64 {
    ((k * k + 7) as f64 * step).fract()
}

fn scatter(domain: &Domain, count: usize) -> Diagram {
    let corner = domain.bounds().min;
    let size = domain.bounds().size();
    let site = |k| corner + Vector::new(size.x * noise(k, 0.754_877_666_2), size.y * noise(k, 0.569_840_291_1));
    Diagram::new(domain, &(0..count).map(site).collect::<Vec<_>>()).unwrap()
}

fn total_mass(density: &dyn Density, diagram: &Diagram) -> f64 {
    diagram.cells().map(|cell| density.cell_moments(cell).unwrap().mass).sum()
}

#[track_caller]
fn assert_close(found: Moments, expected: Moments, tolerance: f64) {
    let Moments { mass, moment, energy } = expected;
    let close = (found.mass - mass).abs() <= tolerance * mass
        && (found.moment - moment).length() <= tolerance * (mass * energy).sqrt()
        && (found.energy - energy).abs() <= tolerance * energy;
    assert!(close, "{found:?} is not {expected:?}");
}

fn speckled(columns: usize, rows: usize) -> Vec<f64> {
    (0..columns * rows).map(|k| 0.1 + noise(k, 0.618_033_988_7)).collect()
}

fn graded(domain: &Domain) -> GradedDensity {
    let at = |x, y| domain.bounds().min + Vector::new(x, y);
    let river = Refinement::line([at(-1.0, 6.0), at(3.0, 6.5), at(5.0, 1.0)], 0.3);
    GradedDensity::new(domain, 1.0, 1.3, &[Refinement::point(at(7.0, 2.0), 0.1), river], 10_000).unwrap()
}

fn one_of_each(domain: &Domain) -> [(&'static str, Arc<dyn Density>); 4] {
    let hill = |p: Point| 0.2 + (-0.5 * (p - Point::new(6.0, 3.0)).length_squared()).exp();
    let image = ImageDensity::new(37, 23, &speckled(37, 23), rect([0.5, -1.0], [9.5, 8.0])).unwrap();
    [
        ("function", Arc::new(FunctionDensity::new(hill))),
        ("table", Arc::new(TabulatedDensity::new(domain, 20, hill).unwrap())),
        ("image", Arc::new(image)),
        ("graded", Arc::new(graded(domain))),
    ]
}

/// Σ mᵢ², through the edge moments.
struct SquaredMasses;

impl Objective for SquaredMasses {
    fn accumulate(&self, on: &Tessellation, weight: f64, gradient: &mut Gradient) -> Result<f64, ObjectiveError> {
        Ok(gradient.add_sum(on.diagram(), weight, |cell, part| {
            let mass = on.moments_by_cell()[cell.id().index()].mass;
            for edge in cell.edges() {
                part.add_flux(edge, on.density().unwrap().edge_moments(edge).unwrap(), 2.0 * mass);
            }
            mass * mass
        }))
    }
}

#[test]
fn the_energy_and_the_masses_have_their_gradients() {
    for domain in domains(Vector::ZERO) {
        for (name, density) in one_of_each(&domain) {
            for count in [3, 20] {
                let tessellation = Tessellation::with_density(scatter(&domain, count), density.clone()).unwrap();
                for objective in [&Energy::default() as &dyn Objective, &SquaredMasses] {
                    let mismatch = check_gradient(objective, &tessellation).unwrap().mismatch;
                    assert!(mismatch < 1e-6, "{name}, {count} cells in {domain:?}: {mismatch}");
                }
            }
        }
    }
}

#[test]
fn an_empty_cell_has_no_mass() {
    let domain = square(9.0);
    let diagram = Diagram::new(&domain, &[Point::new(4.0, 4.0), Point::new(40.0, 4.0)]).unwrap();
    for (_, density) in one_of_each(&domain) {
        assert_eq!(density.cell_moments(diagram.cell_of_site(1).unwrap()), Ok(Moments::default()));
    }
}

/// A user's density, which has only the provided `polygon_moments`.
struct Wrapped(Arc<dyn Density>);

impl Density for Wrapped {
    fn cell_moments(&self, cell: Cell<'_>) -> Result<Moments, ObjectiveError> {
        self.0.cell_moments(cell)
    }

    fn edge_moments(&self, edge: Edge<'_>) -> Result<EdgeMoments, ObjectiveError> {
        self.0.edge_moments(edge)
    }

    fn accuracy(&self) -> f64 {
        self.0.accuracy()
    }
}

#[test]
fn a_cells_rings_add_up_to_it_about_any_origin() {
    let domain = &domains(Vector::ZERO)[1];
    let away = Vector::new(-30.0, 11.0);
    let all = one_of_each(domain).into_iter().flat_map(|(_, own)| [Arc::new(Wrapped(own.clone())), own]);
    for (density, count) in all.flat_map(|density: Arc<dyn Density>| [(density.clone(), 1), (density, 9)]) {
        for cell in scatter(domain, count).cells() {
            let mut sum = Moments::default();
            let mut ring = Vec::new();
            for edge in cell.edges() {
                ring.push([edge.start().offset() - away, edge.end().offset() - away]);
                if edge.closes_ring() {
                    let part = density.polygon_moments(domain, cell.site() + away, &ring).unwrap();
                    sum.mass += part.mass;
                    sum.moment += part.moment + away * part.mass;
                    sum.energy += part.energy + away.dot(part.moment * 2.0 + away * part.mass);
                    ring.clear();
                }
            }
            assert_close(sum, density.cell_moments(cell).unwrap(), 1e-7);
        }
    }
}

#[test]
fn a_value_at_a_point_is_the_mean_of_a_speck_around_it() {
    let domain = &domains(Vector::ZERO)[1];
    let corners = [[0.0, 0.0], [1e-6, 0.0], [0.0, 1e-6]].map(|[x, y]| Vector::new(x, y));
    let speck = [0, 1, 2].map(|k| [corners[k], corners[(k + 1) % 3]]);
    for (name, density) in one_of_each(domain) {
        let points = (0..200).map(|k| Point::new(0.6 + 8.0 * noise(k, 0.754_877), 7.9 * noise(k, 0.569_840)));
        for point in points.filter(|&point| domain.contains(point)) {
            let mean = density.polygon_moments(domain, point, &speck).unwrap().mass / 0.5e-12;
            let value = density.point_value(domain, point).unwrap();
            assert!((value / mean - 1.0).abs() < 1e-4, "{name} at {point:?}: {value} against {mean}");
        }
    }
}

#[test]
fn a_function_is_never_sampled_outside_the_domain() {
    let density = FunctionDensity::new(|_| panic!("sampled"));
    for point in [[3.0, 3.0], [-1.0, 4.0], [8.0, 8.0]] {
        assert_eq!(density.point_value(&domains(Vector::ZERO)[1], point.into()), None);
    }
}

#[test]
fn moving_some_cells_gives_the_integrals_of_a_new_tessellation() {
    let domain = &domains(Vector::ZERO)[1];
    for (name, density) in one_of_each(domain) {
        let mut moved = Tessellation::with_density(scatter(domain, 300), density.clone()).unwrap();
        for round in 0..5 {
            let cells = moved.diagram().cells().skip(round).step_by(40);
            let (ids, sites): (Vec<_>, Vec<_>) =
                cells.map(|cell| (cell.id(), cell.site() + Vector::new(0.2, -0.1))).unzip();
            moved.move_some_cells(&ids, &sites).unwrap();
        }
        let sites = Vec::from_iter(moved.diagram().sites());
        let fresh = Tessellation::with_density(Diagram::new(domain, &sites).unwrap(), density).unwrap();
        assert!((moved.mean_mass() / fresh.mean_mass() - 1.0).abs() < 1e-12, "{name}");
        for (old, new) in moved.diagram().cells().zip(fresh.diagram().cells()) {
            assert_close(moved.moments_by_cell()[old.id().index()], fresh.moments_by_cell()[new.id().index()], 1e-7);
        }
    }
}
