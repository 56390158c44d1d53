//! A real step of the solver, to be taken again and again.

use anyhow::{Result, ensure};
use cvtopt_solve::geometry::{Diagram, Domain, Point};
use cvtopt_solve::objectives::sensitivity::Gradient;
use cvtopt_solve::objectives::{Objective, Tessellation};
use cvtopt_solve::{Options, Problem, Solution, Start, Tolerance, solve};

/// Early in a descent of some hundreds of steps, so the move is larger than most and edges still flip.
const STEP: usize = 50;

/// Where the default method is after `steps` steps.
pub fn descend(domain: &Domain, count: usize, start: Start, steps: usize) -> Result<Solution> {
    let mut options = Options::default();
    (options.start, options.max_iterations, options.tolerance) = (start, steps, Tolerance::Scaled(0.0));
    Ok(solve(&Problem::new(domain.clone(), count), &options)?)
}

/// A diagram that goes back and forth between two successive iterates.
pub struct Step {
    tessellation: Tessellation,
    gradient: Gradient,
    /// The sites to move to next, and those after; both by cell.
    ends: [Vec<Point>; 2],
}

impl Step {
    /// The step after the fiftieth from `start`.
    pub fn new(domain: &Domain, count: usize, start: Start) -> Result<Self> {
        let after = |steps| descend(domain, count, start.clone(), steps).map(|end| end.diagram().sites().collect());
        let [from, to]: [Vec<_>; 2] = [after(STEP)?, after(STEP + 1)?];
        ensure!(from != to, "the solver did not move, so there is no step to time");
        let diagram = Diagram::new(domain, &from)?;
        let ends = [to, from].map(|sites| diagram.cells_as_stored().map(|cell| sites[cell.site_index()]).collect());
        Ok(Self { gradient: Gradient::zero(&diagram), tessellation: Tessellation::new(diagram), ends })
    }

    /// One evaluation: moves every site, repairs the diagram, and finds the value and the gradient.
    pub fn evaluate(&mut self, objective: &dyn Objective) -> Result<f64> {
        self.tessellation.move_cells(|cell| self.ends[0][cell.index()])?;
        self.ends.swap(0, 1);
        self.gradient.clear();
        Ok(objective.accumulate(&self.tessellation, 1.0, &mut self.gradient)?)
    }
}
