//! Widths and counts of a graded mesh.

use super::*;

/// How far from a refinement the width stays flat.
fn core(growth: f64, width: f64) -> f64 {
    width * (0.8 * (growth - 1.0)).clamp(0.5, 1.0)
}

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
    let domain = &domains(Vector::ZERO)[1];
    let well = Point::new(5.3, 6.1);
    for (growth, width) in [(1.05, 0.1), (1.2, 1e-3), (1.3, 1e-6), (2.0, 0.01)] {
        let density = GradedDensity::new(domain, 1.0, growth, &[Refinement::point(well, width)], 100_000).unwrap();
        let mut distance = 0.0;
        let mut before = density.width_at(well);
        while distance < 5.0 {
            let found = density.width_at(well + Vector::new(-0.96, 0.28) * distance);
            let wanted = (width + (growth - 1.0) * (distance - core(growth, width)).max(0.0)).min(1.0);
            assert!((found / wanted - 1.0).abs() < 0.1, "growth {growth}, at {distance}: {found} for {wanted}");
            assert!((found / before - 1.0).abs() < 3e-4 * (growth - 1.0), "growth {growth}: a jump at {distance}");
            distance += 1e-4 * wanted;
            before = found;
        }
    }
}

#[test]
fn counts_have_their_closed_forms() {
    let domain = square(100.0);
    let far = 2.0_f64;
    for (growth, width) in [(1.1, 0.5), (1.25, 0.05), (1.3, 0.02), (2.0, 0.1)] {
        let slope = growth - 1.0;
        let core = core(growth, width);
        let reach = core + (far - width) / slope;
        let inverse = 1.0 / width - 1.0 / far;
        let in_disc = PI * (core / width).powi(2)
            + 2.0 * PI / slope * ((far / width).ln() / slope + (core - width / slope) * inverse);
        let in_strip = 100.0 * (2.0 * core / (width * width) + 2.0 * inverse / slope);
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
    let domain = square(9.0);
    let well = Point::new(6.5, 2.0);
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

#[test]
fn a_polygon_is_refined_throughout_but_not_in_its_hole() {
    let ring = |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high]].map(Point::from);
    let zone = Refinement::within([ring(20.0, 80.0), ring(40.0, 60.0)], 0.5);
    let density = GradedDensity::new(&square(100.0), 2.0, 1.25, &[zone], 1 << 20).unwrap();
    let ramp = 0.5 + 0.25 * (3.0 - core(1.25, 0.5));
    for (x, width) in [(5.0, 2.0), (17.0, ramp), (20.0, 0.5), (30.0, 0.5), (43.0, ramp), (50.0, 2.0), (71.0, 0.5)] {
        let found = density.width_at(Point::new(x, 50.0));
        assert!((found / width - 1.0).abs() < 0.1, "{found} for {width} at {x}");
    }
    let everywhere = Refinement::within([ring(-1e3, 1e3)], 0.5);
    assert_eq!(GradedDensity::new(&square(100.0), 2.0, 1.25, &[everywhere], 1 << 20).unwrap().cell_count(), 40_000);
}
