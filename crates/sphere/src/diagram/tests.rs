use cvtopt_geometry::Point;

use super::*;
use crate::descent::Term;
use crate::min_edge::{Penalty, wide_corners};
use crate::vector::{Frame, stepped};

/// Sites on a Fibonacci spiral, each pushed off it by up to about `disorder` widths.
fn spiral(count: usize, disorder: f64) -> Vec<Vector3> {
    let site = |k: usize| {
        let latitude = libm::asin(1.0 - (2 * k + 1) as f64 / count as f64).to_degrees();
        let place = Vector3::from_degrees(Point::new((k as f64 * 137.507_764) % 360.0, latitude));
        let [x, y, z] = [0.754_877_666, 0.569_840_291, 0.618_033_988].map(|step| ((k * k) as f64 * step).fract() - 0.5);
        stepped(place, Vector3::new(x, y, z) * (disorder * (4.0 * PI / count as f64).sqrt()))
    };
    (0..count).map(site).collect()
}

fn slope_towards_the_north() -> Density {
    Density::from_fn(500, |_, latitude| libm::exp(2.0 * libm::sin(latitude.to_radians()))).unwrap()
}

/// The largest miss of central differences of `value`, over the largest slope, at every tenth site.
fn gradient_error(diagram: &mut Diagram, gradient: &[Vector3], value: impl Fn(&Diagram) -> f64) -> f64 {
    let base = diagram.sites().to_vec();
    let step = 1e-6;
    let mut miss = 0f64;
    let mut largest = 0f64;
    for site in (0..base.len()).step_by(10) {
        let frame = Frame::at(base[site]);
        for axis in [frame.first, frame.second] {
            let [ahead, behind] = [step, -step].map(|step| {
                assert!(diagram.try_move(|k| if k == site { stepped(base[k], axis * step) } else { base[k] }));
                value(diagram)
            });
            miss = miss.max(((ahead - behind) / (2.0 * step) - gradient[site].dot(axis)).abs());
            largest = largest.max(gradient[site].dot(axis).abs());
        }
    }
    miss / largest
}

#[test]
fn the_energy_has_its_gradient() {
    for (count, density) in [(7, None), (500, None), (500, Some(slope_towards_the_north()))] {
        let mut diagram = Diagram::new(&spiral(count, 0.6), density.as_ref()).unwrap();
        // The gradient is that of the exact energy, which only a fine rule gives.
        diagram.grades.fill(Grade::FINEST);
        diagram.integrate().unwrap();
        let gradient = Vec::from_iter((0..count).map(|index| diagram.moments(index).moment * -2.0));
        let error = gradient_error(&mut diagram, &gradient, |diagram| diagram.total(|moments| moments.energy));
        assert!(error < 1e-5, "{count} cells: {error}");
    }
}

#[test]
fn the_penalty_has_its_gradient() {
    let mut diagram = Diagram::new(&spiral(500, 0.6), None).unwrap();
    let mut penalty = Penalty::new(&diagram, 0.7);
    penalty.stiffness = 1.0;
    let mut gradient = vec![Vector3::ZERO; 500];
    let width = diagram.mean_area().sqrt();
    assert!(penalty.accumulate(&diagram, &mut |index, part| gradient[index] += part * (1.0 / width)) > 0.0);
    let error = gradient_error(&mut diagram, &gradient, |diagram| penalty.accumulate(diagram, &mut |_, _| {}));
    assert!(error < 1e-6, "{error}");
}

#[test]
fn a_corner_has_the_gradient_of_its_cosine() {
    let mut diagram = Diagram::new(&spiral(500, 0.6), None).unwrap();
    let mut gradient = vec![Vector3::ZERO; 500];
    for corner in wide_corners(&diagram, 0.3) {
        corner.slopes(&diagram).for_each(|(site, slope)| gradient[site] += slope * (2.0 * (corner.cosine - 0.3)));
    }
    let misfit = |diagram: &Diagram| wide_corners(diagram, 0.3).iter().map(|at| (at.cosine - 0.3).powi(2)).sum();
    let error = gradient_error(&mut diagram, &gradient, misfit);
    assert!(error < 1e-6, "{error}");
}

#[test]
fn small_moves_are_repaired_to_what_a_fresh_build_gives() {
    let mut diagram = Diagram::new(&spiral(2000, 0.0), None).unwrap();
    for step in 1..=10 {
        let sites = spiral(2000, 0.05 * f64::from(step));
        let by_index = diagram.ranks().iter().map(|&rank| sites[rank as usize]).collect();
        diagram.before = std::mem::replace(&mut diagram.triangulation.points, by_index);
        assert_eq!(diagram.repair(), Some(()));
        assert!(!diagram.triangulation.changed_sites().is_empty());
        assert!(crate::Mesh::new(&diagram) == crate::Mesh::new(&Diagram::new(&sites, None).unwrap()));
    }
}

#[test]
fn the_portable_path_gives_the_same_bits() {
    for density in [None, Some(slope_towards_the_north())] {
        let [portable, native] = [Level::fallback(), Level::new()].map(|level| {
            let diagram = Diagram::at_level(&spiral(3001, 0.6), density.as_ref(), level).unwrap();
            Vec::from_iter((0..3001).map(|index| diagram.moments(index)).map(|of| (of.mass, of.moment, of.energy)))
        });
        assert!(portable == native);
    }
}
