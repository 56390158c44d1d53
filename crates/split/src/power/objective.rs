//! What the sites minimise, while the weights keep the loads on target.

use cvtopt_geometry::{Edge, Vector};

use super::borders::Borders;
use super::cells::Cells;
use crate::error::Result;
use crate::goal::Shape;

/// The adjoint is solved this much more closely than a Newton step, since its terms largely cancel the others.
const ADJOINT_ACCURACY: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) enum Objective {
    /// G, the load's second moment about the sites. Small cells and empty land hardly count in it.
    Energy,
    /// The sum of the squares of the cells' elongations, in which all cells count alike.
    Shapes,
}

/// A sum over the cells, with its derivatives by each site.
pub(super) struct Evaluation {
    pub(super) value: f64,
    pub(super) gradient: Vec<Vector>,
    /// About half of the Hessian's diagonal.
    pub(super) stiffness: Vec<f64>,
}

impl Objective {
    /// The cells must be roughly balanced. The value is corrected for what they lack, and is about 1 for each cell.
    pub(super) fn evaluate(self, cells: &Cells) -> Result<Evaluation> {
        match self {
            Self::Energy => Ok(energy(cells)),
            Self::Shapes => shapes(cells),
        }
    }
}

/// The gradient is 2 m (site − centroid), as in a Voronoi diagram (Xin and others, 2016, "Centroidal power diagrams
/// with capacity constraints").
fn energy(cells: &Cells) -> Evaluation {
    let scale = 1.0 / (cells.mean() * cells.mean());
    let mut value = 0.0;
    let mut gradient = Vec::with_capacity(cells.count());
    let mut stiffness = Vec::with_capacity(cells.count());
    for (index, goal) in cells.goals.iter().enumerate() {
        let cell = cells.cell(index);
        let moments = cells.moments(index);
        // Kantorovich's dual: the weights price what the cells lack.
        value += moments.energy + goal.load * goal.anchor_moment(cell.site()) + cell.weight() * cells.lack(index);
        let mass = scale * goal.load * (1.0 + goal.anchor.pull);
        gradient.push(goal.centroid(cell.site(), moments) * (-2.0 * mass));
        stiffness.push(mass);
    }
    Evaluation { value: scale * value, gradient, stiffness }
}

/// The weights follow the sites. One solve for the adjoint λ, the value of load in each cell, accounts for that.
fn shapes(cells: &Cells) -> Result<Evaluation> {
    let shape = |index: usize| cells.goals[index].shape(cells.cell(index).site(), cells.cell(index).moments());
    let shapes = Vec::from_iter(cells.indices().map(shape));
    let mut by_weight = vec![0.0; cells.count()];
    let mut gradient = vec![Vector::ZERO; cells.count()];
    let mut stiffness = vec![0.0; cells.count()];
    // A cell's elongation changes with the square of a border's move, over the cube of the cell's width.
    let rigidity =
        |index: usize| shapes[index].elongation / (cells.cell(index).area() * cells.cell(index).area().sqrt());
    for edge in cells.diagram.cells_as_stored().flat_map(|cell| cell.edges()) {
        let Some(other) = edge.neighbour() else { continue };
        let [own, across] = [edge.cell(), other].map(|cell| cell.id().index());
        let apart = edge.cell().site() - other.site();
        for (offset, length) in simpson(edge) {
            let gain = land_cost(cells, own, &shapes[own], offset);
            let loss = land_cost(cells, across, &shapes[across], offset + apart);
            let rate = (gain - loss) * length / apart.length();
            by_weight[own] += rate / 2.0;
            gradient[own] += offset * rate;
            let leverage = offset.length_squared() / apart.length_squared();
            stiffness[own] += leverage * length * rigidity(own).midpoint(rigidity(across));
        }
    }

    let mut borders = Borders::of(cells)?;
    let adjoint = borders.laplacian.solve(&by_weight, ADJOINT_ACCURACY * cells.forcing());
    for border in borders.iter() {
        let [first, second] = border.cells();
        let rate = 2.0 * border.conductance * (adjoint[first] - adjoint[second]);
        gradient[first] += (border.middle - cells.cell(first).site()) * -rate;
        gradient[second] += (border.middle - cells.cell(second).site()) * rate;
    }
    let value = |index: usize| shapes[index].elongation.powi(2) + adjoint[index] * cells.lack(index);

    Ok(Evaluation { value: cells.indices().map(value).sum(), gradient, stiffness })
}

/// What a cell's term grows by, for each unit of area that the cell gains at this offset from its site.
fn land_cost(cells: &Cells, index: usize, shape: &Shape, offset: Vector) -> f64 {
    let cell = cells.cell(index);
    let moment =
        (offset - shape.centre).length_squared() + cells.goals[index].anchor_moment(cell.site() + shape.centre);
    2.0 * shape.elongation * (shape.scale * moment - 2.0 * shape.elongation / cell.area())
}

/// Offsets from the site, each with the length that it stands for. The rule is exact for cubics.
fn simpson(edge: Edge<'_>) -> [(Vector, f64); 3] {
    let start = edge.start().offset();
    let end = edge.end().offset();
    let sixth = edge.length() / 6.0;
    [(start, sixth), ((start + end) * 0.5, 4.0 * sixth), (end, sixth)]
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::Arc;

    use cvtopt_geometry::{Diagram, Domain, Point};
    use cvtopt_objectives::TabulatedDensity;

    use super::super::load::Load;
    use super::*;
    use crate::clock::Clock;
    use crate::goal::{Anchor, Goal};

    const SITES: [[f64; 2]; 5] = [[0.4, 0.3], [1.5, 0.5], [0.6, 1.4], [1.7, 1.6], [2.6, 0.9]];

    /// With the first coordinate of one site shifted.
    fn evaluate(objective: Objective, site: usize, shift: f64) -> (f64, f64) {
        let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(3.0, 2.0)).unwrap();
        let density = TabulatedDensity::new(&domain, 5, |at: Point| 1.0 + at.x * at.y).unwrap();
        let mut sites = SITES.map(Point::from);
        sites[site].x += shift;
        let mut cells = Cells::new(Diagram::new(&domain, &sites).unwrap(), Some(Load::new(Arc::new(density), 2.5)));
        let anchor = |pull| Anchor { place: Point::new(0.0, 0.5), pull };
        let goal = |(load, pull)| Goal {
            load,
            leeway: 0.0,
            allowance: 0.0,
            fraction: 0.9,
            centre: None,
            anchor: anchor(pull),
            landings: Box::default(),
        };
        cells.set_goals(&[(1.0, 0.4), (2.0, 0.0), (1.0, 0.0), (3.0, 0.0), (2.0, 0.0)].map(goal));
        cells.give_all_land(Point::new(1.0, 1.0)).unwrap();
        assert!(cells.balance(1e-10, &mut Clock::new(None, &mut |_| ControlFlow::Continue(()))).unwrap());
        let evaluation = objective.evaluate(&cells).unwrap();
        (evaluation.value, evaluation.gradient[cells.diagram.cell_of_site(site).unwrap().id().index()].x)
    }

    #[test]
    fn the_gradients_match_finite_differences() {
        for objective in [Objective::Energy, Objective::Shapes] {
            for site in 0..SITES.len() {
                let difference = (evaluate(objective, site, 1e-4).0 - evaluate(objective, site, -1e-4).0) / 2e-4;
                let derivative = evaluate(objective, site, 0.0).1;
                assert!(
                    (difference - derivative).abs() < 1e-4 * derivative.abs().max(1.0),
                    "{difference} {derivative}"
                );
            }
        }
    }
}
