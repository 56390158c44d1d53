//! The arcs from which widths grow, and the least width that they ask for at a place. Lengths are in radians.

use cvtopt_objectives::Widening;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use crate::vector::Vector3;

/// The chord of an arc, and the width on it.
pub(super) type Source = GeomWithData<Line<[f64; 3]>, f64>;

/// Sources whose widths are within a factor of 2, so that the nearest few decide among them.
pub(super) struct Class {
    pub(super) least_width: f64,
    most_width: f64,
    sources: RTree<Source>,
}

impl Class {
    pub(super) fn new(sources: Vec<Source>) -> Self {
        let widths = sources.iter().map(|source| source.data);
        let least_width = widths.clone().fold(f64::INFINITY, f64::min);
        let most_width = widths.fold(0.0, f64::max);
        Self { least_width, most_width, sources: RTree::bulk_load(sources) }
    }

    /// Lowers `least` to the least width that these sources ask for within `reach` of a place.
    pub(super) fn lower(&self, mut least: f64, widening: Widening, place: Vector3, reach: f64) -> f64 {
        let widened = |width: f64, distance: f64| widening.width(width, distance, -reach);
        if self.least_width == self.most_width {
            let Some(nearest) = self.sources.nearest_neighbor(place.into()) else { return least };
            return least.min(widened(nearest.data, distance(place, nearest.geom())));
        }
        for source in self.sources.nearest_neighbor_iter(place.into()) {
            let distance = distance(place, source.geom());
            least = least.min(widened(source.data, distance));
            let best_of_the_rest = widened(self.least_width, distance);
            if best_of_the_rest >= least {
                break;
            }
        }
        least
    }
}

/// From a place to the arc over a chord.
fn distance(place: Vector3, chord: &Line<[f64; 3]>) -> f64 {
    let from = Vector3::from(chord.from);
    let along = Vector3::from(chord.to) - from;
    let share = (place - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    place.arc_to((from + along * share.clamp(0.0, 1.0)).normalised())
}
