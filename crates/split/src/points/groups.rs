//! Points in groups, each of which has a site and a price.

use cvtopt_geometry::Point;

/// A saving counts only if it is more than rounding could make: this share of the terms of the two costs.
const ROUNDING: f64 = 1e-12;

/// A point costs its squared distance to its group's site, less the group's price.
pub(super) struct Groups {
    /// By point.
    pub(super) places: Vec<Point>,
    /// By point. Most have one.
    pub(super) portions: Vec<Vec<Portion>>,
    /// By group.
    pub(super) sites: Vec<Point>,
    /// By group.
    pub(super) prices: Vec<f64>,
}

/// What a group has of a point's weight.
#[derive(Clone, Copy)]
pub(super) struct Portion {
    pub(super) group: usize,
    pub(super) units: i64,
}

impl Groups {
    /// How much more a point's squared distance is to the second group's site than to the first's.
    pub(super) fn detour(&self, point: usize, [from, to]: [usize; 2]) -> f64 {
        let place = self.places[point];
        (self.sites[from] - self.sites[to]).dot((place - self.sites[from]) + (place - self.sites[to]))
    }

    /// What it costs to move a point between two groups, given its detour.
    pub(super) fn cost(&self, detour: f64, [from, to]: [usize; 2]) -> f64 {
        detour + (self.prices[from] - self.prices[to])
    }

    /// Whether a point costs less in the second group than in the first.
    pub(super) fn is_saving(&self, point: usize, pair @ [from, to]: [usize; 2]) -> bool {
        if from == to {
            return false;
        }
        let terms =
            pair.map(|group| (self.places[point] - self.sites[group]).length_squared() + self.prices[group].abs());
        self.cost(self.detour(point, pair), pair) < -ROUNDING * (terms[0] + terms[1])
    }

    /// What a group has of a point.
    pub(super) fn units(&self, point: usize, group: usize) -> i64 {
        self.portions[point].iter().find(|portion| portion.group == group).map_or(0, |portion| portion.units)
    }

    /// Moves some of a point's weight from the first group to the second.
    pub(super) fn transfer(&mut self, point: usize, [from, to]: [usize; 2], units: i64) {
        let portions = &mut self.portions[point];
        portions.retain_mut(|portion| {
            if portion.group == from {
                portion.units -= units;
            }
            portion.units > 0
        });
        match portions.iter_mut().find(|portion| portion.group == to) {
            Some(portion) => portion.units += units,
            None => portions.push(Portion { group: to, units }),
        }
    }

    /// The points of each group.
    pub(super) fn members(&self) -> Vec<Vec<usize>> {
        let mut members = vec![Vec::new(); self.sites.len()];
        for (point, portions) in self.portions.iter().enumerate() {
            for portion in portions {
                members[portion.group].push(point);
            }
        }
        members
    }
}
