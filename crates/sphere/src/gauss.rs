//! Gauss rules on [0, 1].

/// Halvings of [0, 1] that bring a root to within rounding.
const BISECTIONS: usize = 60;

#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub(crate) at: f64,
    pub(crate) weight: f64,
}

/// Nodes and weights that integrate t^`power` times any polynomial of degree under 2 `count`; `power` is 0 or 1.
///
/// The nodes are the roots of a Jacobi polynomial, found by bisection on the sign changes of its recurrence.
/// The weights are the Christoffel numbers.
pub(crate) fn rule(count: usize, power: f64) -> Vec<Node> {
    // The three-term recurrence of the orthonormal polynomials.
    let centre = |k: f64| if power == 0.0 { 0.5 } else { 0.5 + 0.5 / ((2.0 * k + 1.0) * (2.0 * k + 3.0)) };
    let coupling = |k: f64| {
        let sum = 2.0 * k + power;
        if k == 0.0 { 0.0 } else { k * (k + power) / (sum * (sum * sum - 1.0).sqrt()) }
    };
    let polynomials = |t: f64| {
        let mut values = vec![0.0, (power + 1.0).sqrt()];
        for degree in 0..count {
            let k = degree as f64;
            values.push(((t - centre(k)) * values[degree + 1] - coupling(k) * values[degree]) / coupling(k + 1.0));
        }
        values.split_off(1)
    };
    let roots_above = |t: f64| polynomials(t).windows(2).filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0)).count();
    let node = |index: usize| {
        let mut low = 0.0;
        let mut high = 1.0;
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (low + high);
            if roots_above(middle) >= count - index {
                low = middle;
            } else {
                high = middle;
            }
        }
        let sum_of_squares: f64 = polynomials(low)[..count].iter().map(|value| value * value).sum();
        Node { at: low, weight: 1.0 / sum_of_squares }
    };
    (0..count).map(node).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn rules_integrate_powers_exactly() {
        for (count, power) in (1..14).flat_map(|count| [(count, 0.0), (count, 1.0)]) {
            let rule = super::rule(count, power);
            for degree in 0..2 * count as i32 {
                let sum: f64 = rule.iter().map(|node| node.weight * node.at.powi(degree)).sum();
                assert!((sum * (f64::from(degree) + power + 1.0) - 1.0).abs() < 1e-12, "{count} {power} {degree}");
            }
        }
    }
}
