//! Linear systems in a weighted graph's Laplacian, solved in time proportional to their size.

use rayon::prelude::*;

use super::multigrid::Multigrid;
use super::sparse::{CHUNK, Sparse, dot};

/// The diagonal grows by this share, which makes the matrix definite and is still far above rounding.
const REGULARISATION: f64 = 1e-13;

/// Multigrid gains a digit in two or three steps, so only a solve that rounding has stalled takes this many.
const MAX_STEPS: usize = 200;

/// The matrix L with (L x)ᵢ = Σⱼ wᵢⱼ (xᵢ − xⱼ), over the links of node i.
pub struct Laplacian {
    matrix: Sparse<f64>,
    multigrid: Multigrid<f64, 1>,
    /// For each node, the least node of its connected component.
    components: Vec<usize>,
}

impl Laplacian {
    /// The Laplacian of `links`, each two nodes and a weight. Repeated links add up, in either order;
    /// a link whose weight is not positive is left out.
    pub fn new(nodes: usize, links: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        let mut by_link = Sparse::default();
        // For each link, the exclusive or of its two nodes, from which either gives the other.
        let mut ends = Vec::new();
        for (a, b, weight) in links.into_iter().filter(|&(a, b, weight)| a != b && weight > 0.0) {
            by_link.push([(a, weight), (b, weight)].into_iter());
            ends.push(a ^ b);
        }
        let by_node = by_link.transposed(nodes);
        drop(by_link);
        let matrix = Sparse::from_rows(nodes, |node, sum| {
            let degree: f64 = by_node.row(node).map(|(_, weight)| weight).sum();
            sum.push(node, (1.0 + REGULARISATION) * degree);
            for (link, weight) in by_node.row(node) {
                sum.add(ends[link] ^ node, -weight);
            }
        });
        drop(by_node);
        drop(ends);
        Self { components: components(&matrix), multigrid: Multigrid::new(matrix.clone()), matrix }
    }

    /// Solves L x = b by conjugate gradients, until the residual's norm is `accuracy` times b's.
    ///
    /// L is singular, so on each connected component the mean of b is ignored, and that of x is zero.
    pub fn solve(&mut self, b: &[f64], accuracy: f64) -> Vec<f64> {
        let (x, _steps) = self.solve_counting(b, accuracy);
        x
    }

    /// A rough x for L x = b, by one multigrid cycle: a symmetric preconditioner for the caller's own iteration.
    pub fn precondition(&mut self, b: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; b.len()];
        let mut b = b.to_vec();
        self.remove_means(&mut b);
        self.cycle(&b, &mut x);
        self.remove_means(&mut x);
        x
    }

    fn cycle(&mut self, right_side: &[f64], solution: &mut [f64]) {
        let (right_side, _) = right_side.as_chunks();
        let (solution, _) = solution.as_chunks_mut();
        self.multigrid.cycle(right_side, solution);
    }

    /// The solution, and the steps that it took.
    fn solve_counting(&mut self, b: &[f64], accuracy: f64) -> (Vec<f64>, usize) {
        let mut residual = b.to_vec();
        self.remove_means(&mut residual);
        let goal = accuracy * accuracy * dot(&residual, &residual);
        let mut x = vec![0.0; b.len()];
        let mut direction = vec![0.0; b.len()];
        // By turns the preconditioned residual, and the matrix times the direction.
        let mut image = vec![0.0; b.len()];
        let mut last_size = f64::INFINITY;
        let mut steps = 0;
        while steps < MAX_STEPS && dot(&residual, &residual) > goal {
            self.cycle(&residual, &mut image);
            let size = dot(&residual, &image);
            for (direction, preconditioned) in direction.iter_mut().zip(&image) {
                *direction = preconditioned + size / last_size * *direction;
            }
            image.par_iter_mut().enumerate().with_min_len(CHUNK).for_each(|(row, entry)| {
                *entry = self.matrix.row(row).map(|(column, value)| value * direction[column]).sum();
            });
            let step = size / dot(&direction, &image);
            if !step.is_finite() || step <= 0.0 {
                break;
            }
            for (x, direction) in x.iter_mut().zip(&direction) {
                *x += step * direction;
            }
            for (residual, image) in residual.iter_mut().zip(&image) {
                *residual -= step * image;
            }
            last_size = size;
            steps += 1;
        }
        self.remove_means(&mut x);
        (x, steps)
    }

    fn remove_means(&self, values: &mut [f64]) {
        let mut sums = vec![0.0; values.len()];
        let mut counts = vec![0.0; values.len()];
        for (value, &component) in values.iter().zip(&self.components) {
            sums[component] += value;
            counts[component] += 1.0;
        }
        for (value, &component) in values.iter_mut().zip(&self.components) {
            *value -= sums[component] / counts[component];
        }
    }
}

fn components(matrix: &Sparse<f64>) -> Vec<usize> {
    const UNSEEN: usize = usize::MAX;
    let mut components = vec![UNSEEN; matrix.rows()];
    let mut pending = Vec::new();
    for first in 0..matrix.rows() {
        pending.push(first);
        while let Some(node) = pending.pop() {
            if components[node] == UNSEEN {
                components[node] = first;
                let linked = matrix.row(node).map(|(other, _)| other);
                pending.extend(linked.filter(|&other| components[other] == UNSEEN));
            }
        }
    }
    components
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    /// Solves on two triangular grids and a lone node, checks the answer, and returns the steps taken.
    fn steps_on_grids(side: usize, decades: f64) -> usize {
        let nodes = 2 * side * side + 1;
        let mut random = Random::new(1);
        let mut links = Vec::new();
        for node in (0..nodes - 1).filter(|node| node / side % side + 1 < side && node % side + 1 < side) {
            links.extend([1, side, side + 1].map(|on| (node, node + on, libm::exp10(decades * random.fraction()))));
        }
        let times = |x: &[f64]| {
            let mut b = vec![0.0; nodes];
            for &(i, j, weight) in &links {
                b[i] += weight * (x[i] - x[j]);
                b[j] += weight * (x[j] - x[i]);
            }
            b
        };
        let b = times(&(0..nodes).map(|node| random.fraction() + (node % side) as f64).collect::<Vec<_>>());
        let (x, steps) = Laplacian::new(nodes, links.iter().copied()).solve_counting(&b, 1e-9);
        let misses: Vec<_> = times(&x).iter().zip(&b).map(|(found, wanted)| found - wanted).collect();
        assert!(dot(&misses, &misses) < 2e-18 * dot(&b, &b) && x[nodes - 1] == 0.0, "{side}, after {steps} steps");
        steps
    }

    #[test]
    fn the_steps_hardly_grow_with_the_graph() {
        let steps = [2, 12, 150].map(|side| steps_on_grids(side, 1.0));
        assert!(steps[2] <= 35, "{steps:?}");
    }

    #[test]
    fn weights_may_differ_a_millionfold() {
        assert!(steps_on_grids(60, 6.0) < MAX_STEPS);
    }
}
