//! Dots have their image's tone, and form no lattice.

use std::sync::Arc;

use cvtopt_solve::geometry::{Domain, Point};
use cvtopt_solve::objectives::ImageDensity;
use cvtopt_solve::*;

/// A row of unit squares with these tones.
fn wedge(tones: &[f64], dots: usize) -> Stipple {
    let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(tones.len() as f64, 1.0)).unwrap();
    let image = Arc::new(ImageDensity::new(tones.len(), 1, tones, domain.bounds()).unwrap());
    stipple(&domain, image, dots, &Options::default()).unwrap()
}

#[test]
fn counts_follow_a_step_wedge_and_white_stays_empty() {
    let tones = [0.0, 0.1, 0.2, 0.4, 0.0, 0.8, 1.0];
    let mut counts = [0.0; 7];
    wedge(&tones, 10_000).solution.diagram().sites().for_each(|dot| counts[dot.x as usize] += 1.0);
    for (count, expected) in counts.iter().zip(tones.map(|tone| 4000.0 * tone)) {
        assert!((count - expected).abs() <= 0.04 * expected, "{counts:?}");
    }
}

#[test]
fn an_even_grey_has_no_rows() {
    let dots = wedge(&[0.5], 5000);
    let mut neighbours = vec![0; 5000];
    dots.solution.diagram().triangles().flatten().for_each(|dot| neighbours[dot] += 1);
    let six_sided = neighbours.iter().filter(|&&count| count == 6).count();
    assert!((2500..3900).contains(&six_sided), "{six_sided}");
}

#[test]
fn the_ink_of_the_dots_is_the_mean_darkness() {
    let dots = wedge(&[0.2, 1.0], 300);
    let sites = Vec::from_iter(dots.solution.diagram().sites());
    let radius = 0.5 * dots.matching_diameter();
    let samples =
        (0..400 * 200).map(|k| Point::new(f64::from(k % 400) / 200.0 + 0.0025, f64::from(k / 400) / 200.0 + 0.0025));
    let inked = samples.filter(|&sample| sites.iter().any(|&site| (site - sample).length() < radius)).count();
    assert!((inked as f64 / 80_000.0 - 0.6).abs() < 0.005, "{inked}");
}
