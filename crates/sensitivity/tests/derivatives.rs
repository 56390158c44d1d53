//! Every derivative against finite differences and closed forms.

use cvtopt_sensitivity::geometry::{Cell, CellId, Diagram, Domain, Edge, Point, Vector};
use cvtopt_sensitivity::*;
use proptest::prelude::*;

const STEP: f64 = 1e-6;

fn domains() -> [Domain; 2] {
    let shell = vec![[0.0, 0.0], [8.0, 0.5], [9.0, 4.0], [5.5, 5.0], [7.0, 9.0], [3.0, 8.5], [2.9, 8.6], [0.5, 8.0]];
    let hole = vec![[2.0, 3.0], [4.0, 2.0], [4.5, 5.0], [2.5, 6.0]];
    let holed = Domain::from_polygons([[shell, hole].map(|ring| ring.into_iter().map(Point::from))]).unwrap();
    [Domain::rectangle(Point::default(), Point::new(9.0, 9.0)).unwrap(), holed]
}

/// A smooth function that changes sign.
fn wave(p: Point) -> f64 {
    (0.7 * p.x - 0.4 * p.y).sin() * p.y
}

fn wave_and_gradient(p: Point) -> (f64, Vector) {
    let (sin, cos) = (0.7 * p.x - 0.4 * p.y).sin_cos();
    (wave(p), Vector::new(0.7 * cos * p.y, sin - 0.4 * cos * p.y))
}

#[derive(Clone, Copy, Debug)]
enum Quantity {
    Vertices,
    EdgeLengths,
    SideLengths,
    Area,
    CellIntegral,
    EdgeIntegrals,
}

impl Quantity {
    const ALL: [Self; 6] =
        [Self::Vertices, Self::EdgeLengths, Self::SideLengths, Self::Area, Self::CellIntegral, Self::EdgeIntegrals];

    /// A cell's term. Parts are squared, so that errors in their derivatives cannot cancel.
    fn term(self, cell: Cell<'_>, pullback: &mut impl Pullback) -> f64 {
        let quadrature = Quadrature::default().with_accuracy(1e-12).with_resolution(2.0);
        let half_square = |value: f64, pull: &mut dyn FnMut(f64)| {
            pull(value);
            0.5 * value * value
        };
        match self {
            Self::Vertices => {
                let at_start = |edge: Edge<'_>| {
                    let (value, gradient) = wave_and_gradient(edge.start().position());
                    pullback.add_vertex(edge.start(), gradient);
                    value
                };
                cell.edges().map(at_start).sum()
            }
            Self::EdgeLengths => {
                cell.edges().map(|edge| half_square(edge.length(), &mut |by| pullback.add_edge_length(edge, by))).sum()
            }
            Self::SideLengths => {
                pullback.add_side_lengths(cell, |side| side.length());
                cell.sides().map(|side| 0.5 * side.length() * side.length()).sum()
            }
            Self::Area => half_square(cell.area(), &mut |by| pullback.add_area(cell, by)),
            Self::CellIntegral => half_square(quadrature.cell_integral(cell, wave), &mut |by| {
                pullback.add_cell_integral(cell, &quadrature, wave, by)
            }),
            Self::EdgeIntegrals => {
                let along = |edge| {
                    let integral = quadrature.edge_integral(edge, wave);
                    half_square(integral, &mut |by| {
                        pullback.add_edge_integral(edge, &quadrature, wave_and_gradient, by)
                    })
                };
                cell.edges().map(along).sum()
            }
        }
    }

    fn total(self, diagram: &Diagram, pullback: &mut impl Pullback) -> f64 {
        diagram.cells().map(|cell| self.term(cell, pullback)).sum()
    }
}

fn circumcentre([a, b, c]: [Point; 3]) -> Point {
    let u = b - a;
    let v = c - a;
    a + (u.perp() * v.length_squared() - v.perp() * u.length_squared()) / (2.0 * u.cross(v))
}

/// Where the bisector of two sites in the unit disc leaves it.
fn on_circle([a, b]: [Point; 2]) -> Point {
    let middle = a + (b - a) * 0.5;
    let along = (b - a).perp() / (b - a).length();
    let offset = middle - Point::default();
    middle + along * ((1.0 - offset.cross(along).powi(2)).sqrt() - offset.dot(along))
}

/// Checks each site's Jacobian against the motion of `vertex`, and against its own transpose.
#[track_caller]
fn assert_moves<const N: usize>(
    sites: [Point; N],
    vertex: fn([Point; N]) -> Point,
    jacobians: [Jacobian; N],
    velocity: Vector,
) {
    for (index, jacobian) in jacobians.into_iter().enumerate() {
        let [ahead, behind] = [STEP, -STEP].map(|step| {
            let mut moved = sites;
            moved[index] = sites[index] + velocity * step;
            vertex(moved)
        });
        let numeric = (ahead - behind) / (2.0 * STEP);
        let analytic = jacobian.apply(velocity);
        assert!((numeric - analytic).length() < 1e-7 * (1.0 + analytic.length()), "{analytic:?} is not {numeric:?}");
        let pull = Vector::new(0.3, -0.8);
        assert!(
            (jacobian.pull_back(pull).dot(velocity) - pull.dot(analytic)).abs() < 1e-12 * (1.0 + analytic.length())
        );
    }
}

fn point(range: std::ops::Range<f64>) -> impl Strategy<Value = Point> {
    [range.clone(), range].prop_map(Point::from)
}

fn velocity() -> impl Strategy<Value = Vector> {
    point(-1.0..1.0).prop_map(|tip| tip - Point::default())
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::with_cases(48)
    })]

    #[test]
    fn an_interior_vertex_moves_as_the_circumcentre(
        a in point(0.0..1.0),
        b in point(0.0..1.0),
        c in point(0.0..1.0),
        velocity in velocity(),
    ) {
        prop_assume!((b - a).cross(c - a).abs() > 0.05);
        let sites = [a, b, c];
        assert_moves(sites, circumcentre, interior_vertex_jacobians(circumcentre(sites), sites), velocity);
    }

    #[test]
    fn a_boundary_vertex_slides_along_a_circle(a in point(-0.7..0.7), b in point(-0.7..0.7), velocity in velocity()) {
        prop_assume!((b - a).length() > 0.05);
        let vertex = on_circle([a, b]);
        for scale in [2.0, -0.01] {
            let normal = (vertex - Point::default()) * scale;
            assert_moves([a, b], on_circle, boundary_vertex_jacobians(vertex, [a, b], normal), velocity);
        }
    }

    #[test]
    fn pullbacks_match_finite_differences(motions in prop::collection::vec((point(0.0..9.0), velocity()), 2..20)) {
        for domain in domains() {
            let [behind, diagram, ahead] = [-STEP, 0.0, STEP].map(|step| {
                let sites: Vec<_> = motions.iter().map(|&(site, velocity)| site + velocity * step).collect();
                Diagram::new(&domain, &sites).unwrap()
            });
            let velocities: Vec<_> = motions.iter().map(|&(_, velocity)| velocity).collect();
            let motion: Vec<_> = diagram.cells_as_stored().map(|cell| velocities[cell.site_index()]).collect();
            for quantity in Quantity::ALL {
                let [low, high] = [&behind, &ahead].map(|moved| quantity.total(moved, &mut Vec::new()));
                let mut directional = Directional::along(&motion);
                let mut gradient = Gradient::zero(&diagram);
                quantity.total(&diagram, &mut directional);
                gradient.add_sum(&diagram, 1.0, |cell, part| quantity.term(cell, part));

                let size = 1.0 + gradient.by_cell().iter().map(|entry| entry.length()).sum::<f64>();
                let gathered: f64 = gradient.by_cell().iter().zip(&motion).map(|(entry, &by)| entry.dot(by)).sum();
                let analytic = directional.value();
                let numeric = (high - low) / (2.0 * STEP);
                prop_assert!((analytic - numeric).abs() < 1e-7 * size, "{quantity:?}: {analytic} is not {numeric}");
                prop_assert!((analytic - gathered).abs() < 1e-13 * size, "{quantity:?}: {analytic} is not {gathered}");
            }
        }
    }
}

/// Enough cells for several parallel tasks.
fn crowded(domain: &Domain) -> Diagram {
    let spread = |k: u32, step: f64| 9.0 * (f64::from(k * k) * step).fract();
    let sites: Vec<_> = (1..7000).map(|k| Point::new(spread(k, 0.754_877_666_2), spread(k, 0.569_840_291_1))).collect();
    Diagram::new(domain, &sites).unwrap()
}

#[test]
fn gathered_areas_agree_with_scattered_ones() {
    for diagram in domains().iter().map(crowded) {
        let mut scattered = Gradient::zero(&diagram);
        let mut gathered = Gradient::zero(&diagram);
        let value = scattered.add_sum(&diagram, 3.0, |cell, part| Quantity::Area.term(cell, part));
        assert_eq!(gathered.add_areas(&diagram, |cell| (0.5 * cell.area() * cell.area(), 3.0 * cell.area())), value);
        for (&a, &b) in scattered.by_cell().iter().zip(gathered.by_cell()) {
            assert!((a - b).length() < 1e-12 * (1.0 + a.length()), "{a:?} is not {b:?}");
        }
    }
}

#[test]
fn a_sum_has_the_same_bits_on_any_number_of_threads() {
    let diagram = crowded(&domains()[1]);
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut gradient = Gradient::zero(&diagram);
        let value =
            pool.install(|| gradient.add_sum(&diagram, 0.7, |cell, part| Quantity::SideLengths.term(cell, part)));
        gradient.to_array(&diagram).into_iter().chain([value]).map(f64::to_bits).collect::<Vec<_>>()
    });
    assert!(one == two && one == five);
}

#[test]
fn two_rectangles_have_their_closed_forms() {
    // The cells meet at x = 3, and f = x² y.
    let diagram = Diagram::new(&domains()[0], &[Point::new(2.0, 4.5), Point::new(4.0, 4.5)]).unwrap();
    let cell = diagram.cell_of_site(0).unwrap();
    let quadrature = Quadrature::default();
    let edge = cell.edges().find(|edge| edge.neighbour().is_some()).unwrap();
    let f = |p: Point| p.x * p.x * p.y;
    let f_and_gradient = |p: Point| (f(p), Vector::new(2.0 * p.x * p.y, p.x * p.x));
    let assert_near =
        |found: f64, expected: f64| assert!((found / expected - 1.0).abs() < 1e-12, "{found} is not {expected}");
    assert_near(quadrature.cell_integral(cell, f), 9.0 * 40.5);
    assert_near(quadrature.edge_integral(edge, f), 9.0 * 40.5);

    // When the first site moves right, the edge follows at half the speed. When it moves up, the point
    // of the edge at height y moves right at (y − 4.5) / 2, and ∫y (y − 4.5) = 60.75.
    let own = |terms: Vec<(CellId, Vector)>| {
        terms.iter().filter(|&&(id, _)| id == cell.id()).map(|&(_, derivative)| derivative).sum::<Vector>()
    };
    let mut by_cell = Vec::new();
    let mut by_edge = Vec::new();
    by_cell.add_cell_integral(cell, &quadrature, f, 1.0);
    by_edge.add_edge_integral(edge, &quadrature, f_and_gradient, 1.0);
    for (found, factor) in [(own(by_cell), 9.0), (own(by_edge), 6.0)] {
        assert_near(found.x, factor * 40.5 / 2.0);
        assert_near(found.y, factor * 60.75 / 2.0);
    }
}

#[test]
fn polynomials_are_exact_without_refinement() {
    let coarse = Quadrature::default().with_accuracy(1e9).with_resolution(1e9);
    let [_, domain] = domains();
    let diagram = Diagram::new(
        &domain,
        &[[1.0, 1.0], [8.0, 8.0], [3.0, 4.0], [6.0, 2.0], [5.0, 3.0], [7.0, 3.0]].map(Point::from),
    )
    .unwrap();
    for cell in diagram.cells() {
        // For a homogeneous f of degree k, (k + 2) ∫f is the flux of f x through the outline.
        let exact = |f: &dyn Fn(Point) -> f64, degree: f64| {
            let flux = |edge: Edge<'_>| {
                (edge.start().position() - Point::default()).cross(edge.tangent())
                    * Quadrature::default().edge_integral(edge, f)
            };
            cell.edges().map(flux).sum::<f64>() / (degree + 2.0)
        };
        let octic = |p: Point| p.x.powi(5) * p.y.powi(3);
        let sextic = |p: Point| p.x.powi(2) * p.y.powi(4);
        assert!((coarse.cell_integral(cell, octic) / exact(&octic, 8.0) - 1.0).abs() < 1e-12);
        let energy = Quadrature::default().cell_integral(cell, |p| sextic(p) * (p - cell.site()).length_squared());
        assert!((coarse.cell_moments(cell, sextic).energy / energy - 1.0).abs() < 1e-12);
    }
}

#[test]
fn the_accuracy_asked_for_is_met() {
    let diagram = Diagram::new(&domains()[0], &[Point::new(1.0, 2.0)]).unwrap();
    let cell = diagram.cell_of_site(0).unwrap();
    let bottom = cell.edges().find(|edge| edge.tangent().x == 1.0).unwrap();
    let runge = |x: f64| 1.0 / (0.01 + (x - 4.0).powi(2));
    let exact = 10.0 * (50.0_f64.atan() + 40.0_f64.atan());
    for digits in 2..=12 {
        let quadrature = Quadrature::default().with_accuracy(0.1_f64.powi(digits));
        let over_cell = quadrature.cell_integral(cell, |p| runge(p.x) * runge(p.y)) / (exact * exact);
        let along_edge = quadrature.edge_integral(bottom, |p| runge(p.x)) / exact;
        assert!((over_cell - 1.0).abs().max((along_edge - 1.0).abs()) < quadrature.accuracy(), "{digits} digits");
    }
}

/// A sum of squared vertex terms, edge lengths, areas and integrals, with its derivative in the weights.
fn by_weights(diagram: &Diagram) -> (f64, WeightGradient) {
    let mut value = 0.0;
    let mut gradient = WeightGradient::zero(diagram);
    let quadrature = Quadrature::default().with_accuracy(1e-12).with_resolution(2.0);
    for cell in diagram.cells() {
        let integral = quadrature.cell_integral(cell, wave);
        value += 0.5 * (cell.area().powi(2) + integral.powi(2));
        gradient.add_area(cell, cell.area());
        for edge in cell.edges() {
            let (height, slope) = wave_and_gradient(edge.start().position());
            value += height + 0.5 * edge.length().powi(2);
            gradient.add_vertex(edge.start(), slope);
            gradient.add_edge_length(edge, edge.length());
            gradient.add_flux(edge, quadrature.edge_integral(edge, wave), integral);
        }
    }
    (value, gradient)
}

#[test]
fn derivatives_in_the_weights_match_finite_differences() {
    let scatter = |k: i32, step: f64| (f64::from(k * k) * step).fract();
    let sites: Vec<_> = (1..13).map(|k| Point::new(9.0 * scatter(k, 0.754_877), 9.0 * scatter(k, 0.569_84))).collect();
    for (domain, heft) in domains().iter().flat_map(|domain| [(domain, 0.0), (domain, 6.0)]) {
        let weights: Vec<_> = (1..13).map(|k| heft * scatter(k, 0.618_034)).collect();
        let diagram = Diagram::with_weights(domain, &sites, &weights).unwrap();
        let (_, gradient) = by_weights(&diagram);
        for cell in diagram.cells() {
            let [ahead, behind] = [STEP, -STEP].map(|step| {
                let mut weights = weights.clone();
                weights[cell.site_index()] += step;
                let (value, _) = by_weights(&Diagram::with_weights(domain, &sites, &weights).unwrap());
                value
            });
            let numeric = (ahead - behind) / (2.0 * STEP);
            let analytic = gradient.by_cell()[cell.id().index()];
            assert!((numeric - analytic).abs() < 1e-5 * (1.0 + analytic.abs()), "{cell:?}: {analytic}, {numeric}");
        }
    }
}

#[cfg(feature = "serde")]
mod serialised {
    use serde_json::{from_str, to_string};

    use super::*;

    #[test]
    fn a_gradient_comes_back_and_can_be_added_to() {
        let diagram = crowded(&domains()[1]);
        let add_areas = |gradient: &mut Gradient| gradient.add_areas(&diagram, |cell| (cell.area(), cell.area()));
        let mut gradient = Gradient::zero(&diagram);
        add_areas(&mut gradient);
        let mut copy: Gradient = from_str(&to_string(&gradient).unwrap()).unwrap();
        assert_eq!(add_areas(&mut copy), add_areas(&mut gradient));
        assert!(copy.by_cell() == gradient.by_cell());
    }

    #[test]
    fn weight_gradients_and_edge_moments_come_back() {
        let diagram = Diagram::new(&domains()[0], &[Point::new(2.0, 4.0), Point::new(5.0, 6.0)]).unwrap();
        let (_, gradient) = by_weights(&diagram);
        assert_eq!(from_str::<WeightGradient>(&to_string(&gradient).unwrap()).unwrap().by_cell(), gradient.by_cell());
        let moments = EdgeMoments::uniform(diagram.cell_of_site(0).unwrap().edges().next().unwrap());
        assert_eq!(from_str::<EdgeMoments>(&to_string(&moments).unwrap()).unwrap(), moments);
    }

    #[test]
    fn a_quadrature_comes_back_within_its_range() {
        let read = |text: &str| from_str::<Quadrature>(text);
        let quadrature = Quadrature::default().with_accuracy(1e-5).with_resolution(0.1);
        assert_eq!(read(&to_string(&quadrature).unwrap()).unwrap(), quadrature);
        assert_eq!(read(r#"{"resolution": -1}"#).unwrap(), Quadrature::default());
        assert_eq!(read(r#"{"accuracy": 0}"#).unwrap().accuracy(), 1e-14);
        assert!(read(r#"{"acuracy": 1}"#).is_err());
    }
}
