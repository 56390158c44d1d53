//! The generalised conjugate residual method (Eisenstat, Elman and Schultz, 1983), for systems that are not symmetric.

/// Each step stores two vectors. Strays change the Laplacian in few rows, so few steps are needed.
const MAX_STEPS: usize = 40;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn add(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// An x for which `times`(x) misses `b` by `accuracy` times b's norm, or the nearest found.
pub(super) fn solve(
    times: impl Fn(&[f64]) -> Vec<f64>,
    mut precondition: impl FnMut(&[f64]) -> Vec<f64>,
    b: &[f64],
    accuracy: f64,
) -> Vec<f64> {
    let (mut x, mut residual) = (vec![0.0; b.len()], b.to_vec());
    let mut basis: Vec<(Vec<f64>, Vec<f64>, f64)> = Vec::new();
    while basis.len() < MAX_STEPS.min(b.len()) && dot(&residual, &residual) > accuracy * accuracy * dot(b, b) {
        let mut direction = precondition(&residual);
        let mut image = times(&direction);
        let size_before = dot(&image, &image);
        for (earlier, its_image, size) in &basis {
            let overlap = dot(&image, its_image) / size;
            add(&mut direction, -overlap, earlier);
            add(&mut image, -overlap, its_image);
        }
        let size = dot(&image, &image);
        // What is left of the image is rounding.
        if size <= f64::EPSILON * size_before || !size.is_normal() {
            break;
        }
        let step = dot(&residual, &image) / size;
        add(&mut x, step, &direction);
        add(&mut residual, -step, &image);
        basis.push((direction, image, size));
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_solves_a_system_that_is_not_symmetric() {
        let times = |x: &[f64]| vec![4.0 * x[0] + x[1], 3.0 * x[1] - 2.0 * x[2], x[0] + 5.0 * x[2]];
        let x = solve(times, <[f64]>::to_vec, &[6.0, 0.0, 16.0], 1e-14);
        assert!(x.iter().zip([1.0, 2.0, 3.0]).all(|(found, exact)| (found - exact).abs() < 1e-12), "{x:?}");
    }
}
