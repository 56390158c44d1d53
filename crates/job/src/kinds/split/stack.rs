//! Points at one place, which no border can pass between.

use cvtopt_split::geometry::Point;
use cvtopt_split::{Balance, Partition, Problem};

use crate::Message;
use crate::load::frame::Frame;
use crate::subject::Subject;
use crate::wording::{rounded, share};

/// A stack is worth a warning if it weighs this much of the mean part, and some share is missed by more than [`MISS`].
const HEAVY: f64 = 0.25;
const MISS: f64 = 0.01;

/// The heaviest place in a region.
pub(super) struct Stack {
    place: Point,
    points: usize,
    weight: f64,
    mean_part: f64,
    worst_miss: f64,
}

impl Stack {
    /// The stack, or the one heavy point, that keeps the parts from their shares, if there is any.
    pub(super) fn find(problem: &Problem, partition: &Partition) -> Option<Self> {
        let worst_miss = partition.summary.mass_error;
        let Balance::Points(points) = &problem.balance else { return None };
        if worst_miss <= MISS {
            return None;
        }
        let mut points = Vec::from_iter(points.iter().filter(|(place, _)| problem.domain.contains(*place)));
        points.sort_by(|(a, _), (b, _)| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        let mean_part = partition.parts.iter().map(|part| part.mass).sum::<f64>() / partition.parts.len() as f64;
        let stacks = points.chunk_by(|(a, _), (b, _)| a == b).map(|stack| {
            let weight = stack.iter().map(|(_, weight)| weight).sum();
            Self { place: stack[0].0, points: stack.len(), weight, mean_part, worst_miss }
        });
        let heaviest = stacks.max_by(|a, b| a.weight.total_cmp(&b.weight))?;
        let stands_out = points.iter().any(|&&(_, weight)| weight < heaviest.weight);
        (stands_out && heaviest.weight > HEAVY * mean_part).then_some(heaviest)
    }

    pub(super) fn message(&self, layer: &Subject, frame: &Frame) -> Message {
        let place = frame.inverse(self.place);
        // A place that has been to the plane and back has lost its last digits.
        let [x, y] = [place.x, place.y].map(|coordinate| short(&format!("{coordinate:.7}")).to_owned());
        let what = match self.points {
            1 => format!("the point at ({x}, {y}) counts"),
            count => format!("{count} points are stacked at ({x}, {y}), and count"),
        };
        let [weight, mean_part] = [self.weight, self.mean_part].map(|figure| short(&rounded(figure)).to_owned());
        layer.clone().at_point(place).says(format_args!(
            "{what} for {weight}, where the mean part has {mean_part}; one place cannot be divided, so parts miss their \
             shares by up to {}",
            share(self.worst_miss)
        ))
    }
}

/// Without the zeros after a decimal point.
fn short(figure: &str) -> &str {
    if figure.contains('.') && !figure.contains('e') {
        figure.trim_end_matches('0').trim_end_matches('.')
    } else {
        figure
    }
}
