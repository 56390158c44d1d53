//! A tabulated function against closed forms, and against quadrature of the function itself.

use super::image::clip;
use super::*;

/// Even cells, such as a solver ends with.
fn relaxed(domain: &Domain, count: usize) -> Diagram {
    let mut diagram = scatter(domain, count);
    for _ in 0..4 {
        let inside = |cell: Cell<'_>| cell.centroid().unwrap_or(cell.site());
        diagram.move_sites(&Vec::from_iter(diagram.cells().map(inside))).unwrap();
    }
    diagram
}

#[test]
fn smooth_functions_match_a_fine_quadrature() {
    let functions: [fn(Vector) -> f64; 5] = [
        |p| (2.5 + 1.5 * (((p - Vector::new(4.5, 4.5)).length() - 1.6) / 0.7).tanh()).powi(-4),
        |p| (-0.4 * (p - Vector::new(7.0, 2.0)).length_squared()).exp(),
        |p| 1.1 + (5.0 * p.x).sin() * (3.0 * p.y).cos(),
        |p| p.x * p.y,
        // It is undefined beyond two of the domain's sides.
        |p| p.x.sqrt() + p.y.ln().powi(2),
    ];
    let fine = Quadrature::default().with_accuracy(1e-10);
    for (shift, count) in [(Vector::ZERO, 7), (UTM, 150), (Vector::ZERO, 4000)] {
        for (domain, function) in domains(shift).iter().cycle().zip(functions) {
            let corner = domain.bounds().min;
            let function = move |point: Point| function(point - corner);
            let table = TabulatedDensity::new(domain, count, function).unwrap();
            assert_eq!(table.unresolved(), None);
            let mean = total_mass(&table, &scatter(domain, 7)) / domain.area();
            for cell in relaxed(domain, count).cells().step_by(count.div_ceil(200)) {
                let is_singular = !cell.is_interior() && function(domain.bounds().min).is_infinite();
                let tolerance = if is_singular { 1e-5 } else { 1e-7 };
                let expected = fine.cell_moments(cell, function);
                // Under a millionth of the mean, the error is a fixed one.
                let scale = (1e-6 * mean * cell.area() / expected.mass).max(1.0);
                assert_close(table.cell_moments(cell).unwrap(), expected, tolerance * scale);
            }
        }
    }
}

#[test]
fn a_jump_has_its_closed_form() {
    let domain = square(1.0);
    for (normal, count) in [([1.0, 0.0], 12), ([0.6, 0.8], 300), ([1.0, -1.0], 300), ([0.0, 1.0], 2000)] {
        let depth = move |point: Point| (point - Point::new(0.5, 0.5)).dot(Vector::new(normal[0], normal[1]));
        let table = TabulatedDensity::new(&domain, count, move |p| if depth(p) > 0.0 { 4.0 } else { 1.0 }).unwrap();
        for cell in relaxed(&domain, count).cells() {
            let ring = Vec::from_iter(cell.edges().map(|edge| edge.start().offset()));
            let part = clip(&ring, |offset| depth(cell.site() + offset));
            let part = Moments::of_ring(part.iter().zip(part.iter().cycle().skip(1)).map(|(&v, &w)| [v, w]));
            let Moments { mass, moment, energy } = cell.moments();
            let mass = mass + 3.0 * part.mass;
            let moment = moment + part.moment * 3.0;
            let energy = energy + 3.0 * part.energy;
            assert_close(table.cell_moments(cell).unwrap(), Moments { mass, moment, energy }, 1e-4);
        }
    }
}

#[test]
fn a_kink_matches_a_fine_quadrature() {
    let domain = square(1.0);
    let fine = Quadrature::default().with_accuracy(1e-9);
    let kink = |p: Point| 0.1 + ((p - Point::new(0.4, 0.5)).length() - 0.3).abs();
    let table = TabulatedDensity::new(&domain, 200, kink).unwrap();
    for cell in relaxed(&domain, 200).cells() {
        assert_close(table.cell_moments(cell).unwrap(), fine.cell_moments(cell, kink), 1e-6);
    }
}

#[test]
fn a_jump_on_the_boundary_does_not_reach_inside() {
    let table = TabulatedDensity::new(&square(1.0), 30, |p: Point| 2.0 + p.x.floor() - 9.0 * p.y.floor()).unwrap();
    for cell in relaxed(&square(1.0), 30).cells() {
        assert!((table.cell_moments(cell).unwrap().mass / cell.area() - 2.0).abs() < 1e-9);
    }
}

/// A Gaussian of this σ and of mass 1, on a slope of mass 1.5.
struct Needle {
    top: Point,
    sigma: f64,
}

impl Needle {
    fn peak(&self, point: Point) -> f64 {
        let variance = self.sigma * self.sigma;
        (-0.5 * (point - self.top).length_squared() / variance).exp() / (2.0 * PI * variance)
    }
}

impl Field for Needle {
    fn value(&self, point: Point) -> f64 {
        1.0 + point.x + self.peak(point)
    }

    fn bounds(&self, rectangle: Rect) -> Option<[f64; 2]> {
        Some([1.0 + rectangle.min.x, 1.0 + rectangle.max.x + self.peak(rectangle.clamp(self.top))])
    }
}

#[test]
fn bounds_lead_to_a_peak_of_any_width() {
    for (k, sigma) in [1e-2, 1e-3, 1e-4, 1e-5, 1e-7].into_iter().enumerate() {
        let top = Point::new(0.3 + 0.4 * noise(k, 0.37), 0.3 + 0.4 * noise(k, 0.71));
        for count in [1, 300] {
            let table = TabulatedDensity::new(&square(1.0), count, Needle { top, sigma }).unwrap();
            let mass = total_mass(&table, &scatter(&square(1.0), count));
            assert!((mass / 2.5 - 1.0).abs() < 1e-8, "σ = {sigma}, {count} cells: {mass}");
        }
    }
}

#[test]
fn endless_detail_is_reported() {
    let table = TabulatedDensity::new(&square(1.0), 20, |p: Point| (1e9 * p.x * p.y).fract().abs()).unwrap();
    assert!(table.unresolved().is_some());
    assert!((total_mass(&table, &scatter(&square(1.0), 20)) - 0.5).abs() < 1e-2);
}

#[test]
fn a_bad_value_is_an_error_only_in_the_domain() {
    for bad in [-1.0, f64::NAN] {
        let error =
            TabulatedDensity::new(&square(1.0), 9, move |p: Point| if p.x > 0.8 { bad } else { 1.0 }).unwrap_err();
        let ObjectiveError::InvalidDensity { point, value } = error else { panic!("{error:?}") };
        assert!(point.x > 0.8 && point.x <= 1.0 && value.to_bits() == bad.to_bits());

        let domain = &domains(Vector::ZERO)[1];
        let outline = domain.clone();
        let table = TabulatedDensity::new(domain, 9, move |p| if outline.contains(p) { 1.0 } else { bad }).unwrap();
        assert!((total_mass(&table, &scatter(domain, 9)) / domain.area() - 1.0).abs() < 1e-8);
    }
}
