//! Exact integrals over pixels.

use super::*;

/// The part of a ring where `depth` is positive.
pub(super) fn clip(ring: &[Vector], depth: impl Fn(Vector) -> f64) -> Vec<Vector> {
    let step = |(&v, &w): (&Vector, &Vector)| {
        let crossing = (depth(v) * depth(w) < 0.0).then(|| v + (w - v) * (depth(v) / (depth(v) - depth(w))));
        (depth(v) >= 0.0).then_some(v).into_iter().chain(crossing)
    };
    ring.iter().zip(ring.iter().cycle().skip(1)).flat_map(step).collect()
}

/// Clips the triangle from the site to each edge against every pixel.
fn pixel_by_pixel(cell: Cell<'_>, columns: usize, values: &[f64], bounds: Rect) -> Moments {
    let size = bounds.size();
    let corner = bounds.min - cell.site();
    let rows = values.len() / columns;
    let width = size.x / columns as f64;
    let height = size.y / rows as f64;
    let mut sums = Moments::default();
    for (edge, (row, values)) in
        cell.edges().flat_map(|edge| values.rchunks(columns).enumerate().map(move |row| (edge, row)))
    {
        let triangle = [Vector::ZERO, edge.start().offset(), edge.end().offset()];
        let bottom = corner.y + row as f64 * height;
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
        let values = speckled(columns, rows);
        let bounds = Rect { min: Point::from(min) + shift, max: Point::from(max) + shift };
        let density = ImageDensity::new(columns, rows, &values, bounds).unwrap();
        for (domain, count) in domains(shift).iter().flat_map(|domain| [(domain, 2), (domain, 60)]) {
            for cell in scatter(domain, count).cells() {
                let found = density.cell_moments(cell).unwrap();
                let expected = pixel_by_pixel(cell, columns, &values, bounds);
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
fn an_array_is_read_by_rows_whatever_its_layout() {
    let by_rows = sensitivity::ndarray::array![[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]];
    let by_columns = sensitivity::ndarray::array![[1.0, 4.0], [2.0, 5.0], [3.0, 6.0]];
    for values in [by_rows.view(), by_columns.t()] {
        let density = ImageDensity::from_array(values, rect([0.0, 0.0], [3.0, 2.0])).unwrap();
        let places = [[0.5, 1.5], [1.5, 1.5], [2.5, 1.5], [0.5, 0.5]];
        assert_eq!(places.map(|place| density.value_at(place.into())), [1.0, 2.0, 3.0, 4.0]);
    }
}

#[test]
fn blank_cells_have_exactly_no_mass() {
    // Ink fills the domain's hole and touches the cells there, but none of it is in a cell.
    let is_inked = |k: usize| (30..60).contains(&(k % 90)) && (30..60).contains(&(k / 90));
    let values: Vec<_> =
        speckled(90, 90).iter().enumerate().map(|(k, value)| if is_inked(k) { *value } else { 0.0 }).collect();
    for shift in [Vector::ZERO, UTM] {
        let ring =
            |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high]].map(|p| Point::from(p) + shift);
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
    let domain = square(1.0);
    let mut values = speckled(400, 400);
    for (k, value) in values.iter_mut().enumerate().filter(|(k, _)| k % 400 >= 200) {
        *value *= if k % 37 == 0 && k / 400 % 23 == 0 { 1e-4 } else { 0.0 };
    }
    let flat: Vec<_> = values.iter().map(|&value| if value > 0.0 { 1.0 } else { 0.0 }).collect();
    let [shaded, flat] = [values, flat].map(|values| ImageDensity::new(400, 400, &values, domain.bounds()).unwrap());
    for cell in scatter(&domain, 800).cells() {
        let is_blank = |image: &ImageDensity| image.cell_moments(cell).unwrap().mass == 0.0;
        assert_eq!(is_blank(&shaded), is_blank(&flat), "{cell:?}");
    }
}

#[test]
fn bad_rasters_are_refused() {
    let unit = rect([0.0, 0.0], [1.0, 1.0]);
    let error = |columns, rows, values: &[f64], bounds| ImageDensity::new(columns, rows, values, bounds).unwrap_err();
    assert_eq!(error(0, 3, &[], unit), ObjectiveError::InvalidRaster { columns: 0, rows: 3, values: 0 });
    assert!(matches!(error(usize::MAX, 2, &[1.0], unit), ObjectiveError::InvalidRaster { .. }));
    assert_eq!(
        error(2, 2, &[1.0, 1.0, -2.0, 1.0], unit),
        ObjectiveError::InvalidPixel { column: 0, row: 1, value: -2.0 }
    );
    assert!(matches!(error(1, 1, &[f64::NAN], unit), ObjectiveError::InvalidPixel { .. }));
    assert!(matches!(error(1, 1, &[1.0], rect([0.0, 0.0], [1.0, 0.0])), ObjectiveError::InvalidParameter { .. }));
}
