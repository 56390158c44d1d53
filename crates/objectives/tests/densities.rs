//! The densities against closed forms, slow independent integrals and finite differences.

use std::f64::consts::PI;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cvtopt_objectives::geometry::{Cell, Diagram, Domain, Moments, Point, Rect, Vector};
use cvtopt_objectives::sensitivity::{Gradient, Pullback, Quadrature};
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
    let (corner, size) = (domain.bounds().min, domain.bounds().size());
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

fn one_of_each(domain: &Domain) -> [(&'static str, Arc<dyn Density>); 3] {
    let hill = |p: Point| 0.2 + (-0.5 * (p - Point::new(6.0, 3.0)).length_squared()).exp();
    let image = ImageDensity::new(37, 23, &speckled(37, 23), rect([0.5, -1.0], [9.5, 8.0])).unwrap();
    [
        ("function", Arc::new(FunctionDensity::new(hill))),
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

mod function {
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
            let peak =
                FunctionDensity::new(|p| 1.0 + height * (-0.5 * (p - top).length_squared() / (sigma * sigma)).exp());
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
        let jump: fn(Point) -> f64 = |p| f64::from(p.x * p.x + p.y * p.y < 0.64);
        let static_noise: fn(Point) -> f64 = |p| (1e9 * p.x * p.y).fract();
        for (function, mass, tolerance) in [(kink, 1.0 / 3.0, 1e-7), (jump, 0.16 * PI, 1e-4), (static_noise, 0.5, 1e-2)]
        {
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
        let (density, diagram) = (FunctionDensity::new(|p| -(p.x - 1.0).ln()), scatter(&domain, 40));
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
}

mod image {
    use super::*;

    /// The part of a ring where `depth` is positive.
    fn clip(ring: &[Vector], depth: impl Fn(Vector) -> f64) -> Vec<Vector> {
        let step = |(&v, &w): (&Vector, &Vector)| {
            let crossing = (depth(v) * depth(w) < 0.0).then(|| v + (w - v) * (depth(v) / (depth(v) - depth(w))));
            (depth(v) >= 0.0).then_some(v).into_iter().chain(crossing)
        };
        ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(step).collect()
    }

    /// Clips the triangle from the site to each edge against every pixel.
    fn pixel_by_pixel(cell: Cell<'_>, columns: usize, values: &[f64], bounds: Rect) -> Moments {
        let (size, corner, rows) = (bounds.size(), bounds.min - cell.site(), values.len() / columns);
        let (width, height, mut sums) = (size.x / columns as f64, size.y / rows as f64, Moments::default());
        for (edge, (row, values)) in
            cell.edges().flat_map(|edge| values.rchunks(columns).enumerate().map(move |row| (edge, row)))
        {
            let (triangle, bottom) =
                ([Vector::ZERO, edge.start().offset(), edge.end().offset()], corner.y + row as f64 * height);
            let strip = clip(&clip(&triangle, |p| p.y - bottom), |p| bottom + height - p.y);
            for (column, value) in values.iter().enumerate().filter(|_| !strip.is_empty()) {
                let left = corner.x + column as f64 * width;
                let ring = clip(&clip(&strip, |p| p.x - left), |p| left + width - p.x);
                for (&v, &w) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                    let mass = value * v.cross(w) / 2.0;
                    sums.mass += mass;
                    sums.moment += (v + w) * (mass / 3.0);
                    sums.energy += (v.dot(v) + v.dot(w) + w.dot(w)) * mass / 6.0;
                }
            }
        }
        sums
    }

    #[test]
    fn cells_of_any_size_match_a_sum_over_pixels() {
        // The last image has pixels a hundred times as wide as the cells, far from its first column.
        let images = [
            (3, 2, [0.0, 0.0], [9.0, 9.0]),
            (90, 40, [1.0, -2.0], [8.0, 8.0]),
            (500, 2, [-39_995.0, -95.0], [10_005.0, 105.0]),
        ];
        for (shift, (columns, rows, min, max)) in
            [Vector::ZERO, UTM].into_iter().flat_map(|shift| images.map(|image| (shift, image)))
        {
            let (values, bounds) =
                (speckled(columns, rows), Rect { min: Point::from(min) + shift, max: Point::from(max) + shift });
            let density = ImageDensity::new(columns, rows, &values, bounds).unwrap();
            for (domain, count) in domains(shift).iter().flat_map(|domain| [(domain, 2), (domain, 60)]) {
                for cell in scatter(domain, count).cells() {
                    let (found, expected) =
                        (density.cell_moments(cell).unwrap(), pixel_by_pixel(cell, columns, &values, bounds));
                    assert_close(found, if expected.mass < 1e-12 { Moments::default() } else { expected }, 1e-10);
                }
            }
        }
    }

    #[test]
    fn the_first_row_is_on_top() {
        let density = ImageDensity::new(2, 2, &[1.0, 2.0, 3.0, 4.0], rect([0.0, 0.0], [2.0, 2.0])).unwrap();
        let places = [[0.5, 1.5], [1.5, 1.5], [0.5, 0.5], [1.5, 0.5], [-0.5, 0.5], [0.5, 7.0]];
        assert_eq!(places.map(|place| density.value_at(place.into())), [1.0, 2.0, 3.0, 4.0, 0.0, 0.0]);
    }

    #[test]
    fn blank_cells_have_exactly_no_mass() {
        // Ink fills the domain's hole and touches the cells there, but none of it is in a cell.
        let is_inked = |k: usize| (30..60).contains(&(k % 90)) && (30..60).contains(&(k / 90));
        let values: Vec<_> =
            speckled(90, 90).iter().enumerate().map(|(k, value)| value * f64::from(is_inked(k))).collect();
        for shift in [Vector::ZERO, UTM] {
            let ring = |low: f64, high: f64| {
                [[low, low], [high, low], [high, high], [low, high]].map(|p| Point::from(p) + shift)
            };
            let domain = Domain::from_polygons([[ring(0.0, 9.0), ring(3.0, 6.0)]]).unwrap();
            let density = ImageDensity::new(90, 90, &values, domain.bounds()).unwrap();
            for count in [1, 7, 300, 20_000] {
                for cell in scatter(&domain, count).cells() {
                    assert_eq!(density.cell_moments(cell), Ok(Moments::default()), "{cell:?} of {count}");
                }
            }
        }
    }

    #[test]
    fn faint_ink_beside_dark_ink_leaves_no_noise_in_blank_cells() {
        let (domain, mut values) = (square(1.0), speckled(400, 400));
        for (k, value) in values.iter_mut().enumerate().filter(|(k, _)| k % 400 >= 200) {
            *value *= if k % 37 == 0 && k / 400 % 23 == 0 { 1e-4 } else { 0.0 };
        }
        let flat: Vec<_> = values.iter().map(|&value| f64::from(value > 0.0)).collect();
        let [shaded, flat] =
            [values, flat].map(|values| ImageDensity::new(400, 400, &values, domain.bounds()).unwrap());
        for cell in scatter(&domain, 800).cells() {
            let is_blank = |image: &ImageDensity| image.cell_moments(cell).unwrap().mass == 0.0;
            assert_eq!(is_blank(&shaded), is_blank(&flat), "{cell:?}");
        }
    }

    #[test]
    fn bad_rasters_are_refused() {
        let unit = rect([0.0, 0.0], [1.0, 1.0]);
        let error =
            |columns, rows, values: &[f64], bounds| ImageDensity::new(columns, rows, values, bounds).unwrap_err();
        assert_eq!(error(0, 3, &[], unit), ObjectiveError::InvalidRaster { columns: 0, rows: 3, values: 0 });
        assert!(matches!(error(usize::MAX, 2, &[1.0], unit), ObjectiveError::InvalidRaster { .. }));
        assert_eq!(
            error(2, 2, &[1.0, 1.0, -2.0, 1.0], unit),
            ObjectiveError::InvalidPixel { column: 0, row: 1, value: -2.0 }
        );
        assert!(matches!(error(1, 1, &[f64::NAN], unit), ObjectiveError::InvalidPixel { .. }));
        assert!(matches!(error(1, 1, &[1.0], rect([0.0, 0.0], [1.0, 0.0])), ObjectiveError::InvalidParameter { .. }));
    }
}

mod grading {
    use super::*;

    #[test]
    fn integrals_are_those_of_the_widths() {
        let fine = Quadrature::default().with_resolution(0.05);
        for domain in domains(UTM) {
            let density = graded(&domain);
            for cell in [2, 40].map(|count| scatter(&domain, count)).iter().flat_map(Diagram::cells) {
                let expected = fine.cell_moments(cell, |p| (0.1 / density.width_at(p)).powi(4));
                assert_close(density.cell_moments(cell).unwrap(), expected, 1e-4);
            }
        }
    }

    #[test]
    fn widths_follow_the_definition_without_a_jump() {
        let (domain, well) = (&domains(Vector::ZERO)[1], Point::new(5.3, 6.1));
        for (growth, width) in [(1.05, 0.1), (1.2, 1e-3), (1.3, 1e-6), (2.0, 0.01)] {
            let density = GradedDensity::new(domain, 1.0, growth, &[Refinement::point(well, width)], 100_000).unwrap();
            let (mut distance, mut before) = (0.0, density.width_at(well));
            while distance < 5.0 {
                let found = density.width_at(well + Vector::new(-0.96, 0.28) * distance);
                let wanted = (width + (growth - 1.0) * (distance - width / 2.0).max(0.0)).min(1.0);
                assert!((found / wanted - 1.0).abs() < 0.1, "growth {growth}, at {distance}: {found} for {wanted}");
                assert!((found / before - 1.0).abs() < 3e-4 * (growth - 1.0), "growth {growth}: a jump at {distance}");
                (distance, before) = (distance + 1e-4 * wanted, found);
            }
        }
    }

    #[test]
    fn counts_have_their_closed_forms() {
        let (domain, far) = (square(100.0), 2.0_f64);
        for (growth, width) in [(1.1, 0.5), (1.25, 0.05), (1.3, 0.02), (2.0, 0.1)] {
            let (slope, core) = (growth - 1.0, width / 2.0);
            let (reach, inverse) = (core + (far - width) / slope, 1.0 / width - 1.0 / far);
            let in_disc = PI / 4.0 + 2.0 * PI / slope * ((far / width).ln() / slope + (core - width / slope) * inverse);
            let in_strip = 100.0 * (1.0 / width + 2.0 * inverse / slope);
            let line = |y| Refinement::line([Point::new(-50.0, y), Point::new(150.0, y)], width);
            let well = Refinement::point(Point::new(47.0, 52.0), width);
            let cases = [
                (well, in_disc, PI * reach * reach),
                (line(50.0), in_strip, 200.0 * reach),
                (line(43.21), in_strip, 200.0 * reach),
            ];
            for (refinement, near, area) in cases {
                let count = GradedDensity::new(&domain, far, growth, &[refinement], 1 << 20).unwrap().cell_count();
                let expected = near + (1e4 - area) / (far * far);
                assert!((count as f64 / expected - 1.0).abs() < 0.01, "growth {growth}: {count} for {expected}");
            }
        }
        let holed = &domains(UTM)[1];
        assert_eq!(
            GradedDensity::new(holed, 0.1, 1.2, &[], 1 << 20).unwrap().cell_count(),
            (holed.area() * 100.0).round() as usize
        );
        assert_eq!(GradedDensity::new(holed, 1e6, 1.2, &[], 1).unwrap().cell_count(), 1);
    }

    #[test]
    fn centroidal_cells_have_the_widths_asked_for() {
        let (domain, well) = (square(9.0), Point::new(6.5, 2.0));
        let refinements =
            [Refinement::point(well, 0.05), Refinement::line([[0.0, 7.0], [9.0, 8.0]].map(Point::from), 0.25)];
        let density = Arc::new(GradedDensity::new(&domain, 0.6, 1.25, &refinements, 10_000).unwrap());
        let even = |k: u32, step: f64| (f64::from(k) * step).fract();
        let drawn = (1..).filter_map(|k| {
            let site = Point::new(9.0 * even(k, 0.819_172_513_4), 9.0 * even(k, 0.671_043_606_7));
            (even(k, 0.549_700_477_9) < (0.05 / density.width_at(site)).powi(2)).then_some(site)
        });
        let mut sites: Vec<_> = [well].into_iter().chain(drawn).take(density.cell_count()).collect();
        let mut tessellation = Tessellation::with_density(Diagram::new(&domain, &sites).unwrap(), density).unwrap();
        for _ in 0..100 {
            for (site, cell) in sites.iter_mut().zip(tessellation.diagram().cells()).skip(1) {
                let Moments { mass, moment, .. } = tessellation.moments_by_cell()[cell.id().index()];
                *site = *site + moment * (1.8 / mass);
            }
            tessellation.move_sites(&sites).unwrap();
        }
        let on_line = (1..9).map(|k| (Point::new(f64::from(k), 7.0 + f64::from(k) / 9.0), 0.25));
        for (place, width) in on_line.chain([(well, 0.05), (Point::new(2.0, 2.0), 0.6)]) {
            let found = tessellation.diagram().locate(place, None).unwrap().area().sqrt();
            assert!((found / width - 1.0).abs() < 0.3, "{found} for {width} at {place}");
        }
    }

    #[test]
    fn too_many_cells_are_refused_with_their_count() {
        let diagonal = [Refinement::line([Point::new(0.0, 0.0), Point::new(1.0, 1.0)], 1e-9)];
        let error = GradedDensity::new(&square(1.0), 0.1, 1.25, &diagonal, 10_000_000).unwrap_err();
        let ObjectiveError::TooManyCells { count, limit: 10_000_000 } = error else { panic!("{error}") };
        assert!((count / (9e9 * 2.0_f64.sqrt()) - 1.0).abs() < 0.1, "{count}");
        assert!(GradedDensity::new(&square(1.0), 0.1, 1.2, &[], 100).is_ok());
        assert!(GradedDensity::new(&square(1.0), 0.1, 1.2, &[], 99).is_err());
        assert!(GradedDensity::new(&square(1.0), 1e-200, 1.2, &[], 99).is_err());
    }

    #[test]
    fn bad_settings_are_refused() {
        let error = |far, growth, x, width| {
            GradedDensity::new(&square(1.0), far, growth, &[Refinement::point(Point::new(x, 0.5), width)], 1000)
                .unwrap_err()
        };
        for (far, growth, width) in
            [(0.0, 1.2, 0.1), (f64::NAN, 1.2, 0.1), (0.2, 1.0, 0.1), (0.2, 1.2, -1.0), (0.2, 1.2, 1e-14)]
        {
            assert!(matches!(error(far, growth, 0.5, width), ObjectiveError::InvalidParameter { .. }));
        }
        assert!(matches!(error(0.2, 1.2, f64::NAN, 0.1), ObjectiveError::InvalidRefinement { .. }));
    }
}
