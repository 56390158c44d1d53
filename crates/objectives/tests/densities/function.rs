//! Quadrature of a function.

use super::*;

#[test]
fn a_polynomial_has_its_closed_form() {
    let diagram = Diagram::new(&square(2.0), &[Point::new(0.0, 0.0)]).unwrap();
    let found = FunctionDensity::new(|p| p.x * p.y.powi(3)).cell_moments(diagram.cell_of_site(0).unwrap());
    let expected = Moments { mass: 8.0, moment: Vector::new(32.0 / 3.0, 12.8), energy: 16.0 + 64.0 / 3.0 };
    assert_close(found.unwrap(), expected, 1e-14);
}

#[test]
fn a_sharp_peak_is_found_by_few_cells_or_many() {
    for (k, sigma) in [0.05, 0.02, 0.01, 0.005, 0.002, 0.002, 0.002].into_iter().enumerate() {
        let top = Point::new(0.4 + 0.2 * noise(k, 0.37), 0.4 + 0.2 * noise(k, 0.71));
        let height = 1.0 / (2.0 * PI * sigma * sigma);
        let peak = FunctionDensity::new(|p| 1.0 + height * (-0.5 * (p - top).length_squared() / (sigma * sigma)).exp());
        for count in [1, 5, 300, 3000] {
            let mass = total_mass(&peak, &scatter(&square(1.0), count));
            assert!((mass / 2.0 - 1.0).abs() < 1e-8, "σ = {sigma}, {count} cells: {mass}");
        }
    }
}

#[test]
fn a_finer_resolution_finds_a_narrower_peak() {
    let needle = |p: Point| (-(p - Point::new(0.3137, 0.7219)).length_squared() / 1e-7).exp();
    let density = FunctionDensity::new(needle).with_quadrature(Quadrature::default().with_resolution(0.004));
    assert!((total_mass(&density, &scatter(&square(1.0), 4)) / (PI * 1e-7) - 1.0).abs() < 1e-8);
}

#[test]
fn kinks_and_jumps_take_bounded_work() {
    let kink: fn(Point) -> f64 = |p| (p.x - p.y).abs();
    let jump: fn(Point) -> f64 = |p| if p.x * p.x + p.y * p.y < 0.64 { 1.0 } else { 0.0 };
    let static_noise: fn(Point) -> f64 = |p| (1e9 * p.x * p.y).fract();
    for (function, mass, tolerance) in [(kink, 1.0 / 3.0, 1e-7), (jump, 0.16 * PI, 1e-4), (static_noise, 0.5, 1e-2)] {
        let calls = AtomicUsize::new(0);
        let density = FunctionDensity::new(|p| {
            calls.fetch_add(1, Ordering::Relaxed);
            function(p)
        });
        let found = total_mass(&density, &scatter(&square(1.0), 50));
        assert!((found - mass).abs() < tolerance, "{found} is not {mass}");
        assert!(calls.into_inner() < 50 * 30_000);
    }
}

#[test]
fn nothing_outside_the_domain_is_sampled() {
    for shift in [Vector::ZERO, UTM] {
        for domain in domains(shift) {
            let density = FunctionDensity::new(|p| if domain.contains(p) { 1.0 } else { f64::NAN });
            // The lattice puts sites, bisectors and vertices on the boundary and on its corners.
            let lattice: Vec<_> =
                (0..121).map(|k| Point::new(f64::from(k % 11) - 0.5, f64::from(k / 11)) + shift).collect();
            for diagram in [scatter(&domain, 2), scatter(&domain, 400), Diagram::new(&domain, &lattice).unwrap()] {
                for cell in diagram.cells() {
                    assert!((density.cell_moments(cell).unwrap().mass - cell.area()).abs() < 1e-7);
                    for edge in cell.edges() {
                        assert!((density.edge_moments(edge).unwrap().mass - edge.length()).abs() < 1e-7);
                    }
                }
            }
        }
    }
}

#[test]
fn a_singularity_on_the_boundary_is_integrated() {
    let domain = Domain::rectangle(Point::new(1.0, 0.0), Point::new(2.0, 1.0)).unwrap();
    let density = FunctionDensity::new(|p| -(p.x - 1.0).ln());
    let diagram = scatter(&domain, 40);
    assert!((total_mass(&density, &diagram) - 1.0).abs() < 1e-6);
    assert!(diagram.cells().flat_map(Cell::edges).all(|edge| density.edge_moments(edge).is_ok()));
}

#[test]
fn a_bad_value_is_an_error_with_its_place() {
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let density = Arc::new(FunctionDensity::new(move |p| if p.x > 0.8 { bad } else { 1.0 }));
        let diagram = scatter(&square(1.0), 10);
        let on_edge = diagram.cells().flat_map(Cell::edges).find_map(|edge| density.edge_moments(edge).err());
        for error in [on_edge, Tessellation::with_density(diagram, density).err()] {
            let Some(ObjectiveError::InvalidDensity { point, value }) = error else { panic!("{error:?}") };
            assert!(point.x > 0.8 && value.to_bits() == bad.to_bits());
        }
    }
}
