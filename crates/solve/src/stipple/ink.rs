//! How much of the paper equal dots cover. Within a Voronoi cell, only the cell's own dot matters.

use std::f64::consts::PI;

use cvtopt_geometry::{Diagram, Vector};

/// The ink may fall this far short of the darkness, as a share of it. To cover the last specks of a black image,
/// dots would have to be far larger.
const SHORTFALL: f64 = 0.005;

/// Newton's method closes in from below, and gains a third or more of what is missing in each step.
const MAX_STEPS: usize = 30;

/// What dots of one radius cover.
pub(super) struct Cover {
    /// Of the domain.
    pub(super) share: f64,
    /// Its derivative by the square of the radius.
    slope: f64,
}

pub(super) fn cover(diagram: &Diagram, radius: f64) -> Cover {
    let mut twice_area = 0.0;
    let mut angle = 0.0;
    for cell in diagram.cells_as_stored() {
        // The dot's rim is a whole turn, less what the edges cut off.
        if diagram.domain().contains(cell.site()) {
            angle += 2.0 * PI;
        }
        for [v, w] in cell.edges().filter_map(|edge| chord(edge.start().offset(), edge.end().offset(), radius)) {
            twice_area += v.cross(w);
            angle -= libm::atan2(v.cross(w), v.dot(w));
        }
    }
    let per_area = 0.5 / diagram.domain().area();
    Cover { share: (twice_area + angle * radius * radius) * per_area, slope: angle * per_area }
}

/// The radius at which the dots cover this share of the domain.
pub(super) fn radius_for(diagram: &Diagram, share: f64) -> f64 {
    let share = share.min(1.0);
    let mut square = share * diagram.domain().area() / (PI * diagram.cell_count() as f64);
    for _ in 0..MAX_STEPS {
        let found = cover(diagram, square.sqrt());
        if found.share >= (1.0 - SHORTFALL) * share || found.slope <= 0.0 {
            break;
        }
        square += (share - found.share) / found.slope;
    }
    square.sqrt()
}

/// The part of a segment that is within `radius` of the origin.
fn chord(from: Vector, to: Vector, radius: f64) -> Option<[Vector; 2]> {
    let along = to - from;
    let nearest = -from.dot(along) / along.length_squared();
    let squared_distance = (from + along * nearest).length_squared();
    // This is NaN if the segment's line misses the dot.
    let half = ((radius * radius - squared_distance) / along.length_squared()).sqrt();
    let entry = (nearest - half).max(0.0);
    let exit = (nearest + half).min(1.0);
    if half > 0.0 && entry < exit { Some([from + along * entry, from + along * exit]) } else { None }
}
