//! The minimiser on functions whose minima are known.

use std::convert::Infallible;

use super::*;

/// Sites in space, under a function that gives its value and gradient.
struct Plain<F> {
    sites: Vec<[f64; 3]>,
    base: Vec<[f64; 3]>,
    fixed: usize,
    formula: F,
}

impl<F: Fn(&[[f64; 3]], &mut [[f64; 3]]) -> f64 + Sync> Function<3> for Plain<F> {
    type Error = Infallible;

    fn evaluate(&mut self, slopes: Slopes<'_, 3>) -> Result<Reading, Infallible> {
        let mut gradient = vec![[0.0; 3]; self.sites.len()];
        let value = (self.formula)(&self.sites, &mut gradient) / self.sites.len() as f64;
        slopes.gradient.iter_mut().zip(&gradient).for_each(|(slope, exact)| *slope = exact.map(|x| x as f32));
        slopes.masses.fill(1.0);
        slopes.masses[..self.fixed].fill(f32::INFINITY);
        slopes.held.iter().for_each(|&site| gradient[site] = [0.0; 3]);
        let residual = gradient[self.fixed..].as_flattened().iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        Ok(Reading { value, residual, defects: 0 })
    }

    fn set_base(&mut self) {
        self.base.clone_from(&self.sites);
    }

    fn move_along(&mut self, motion: &[[f32; 3]], step: f64) -> Result<Move, Infallible> {
        for ((site, base), motion) in self.sites.iter_mut().zip(&self.base).zip(motion) {
            *site = std::array::from_fn(|axis| base[axis] + step * f64::from(motion[axis]));
        }
        Ok(Move::Made)
    }

    fn record_step(&mut self, _: &Reading) {}

    fn is_halted(&self) -> bool {
        false
    }
}

fn minimise(
    sites: Vec<[f64; 3]>,
    fixed: usize,
    settings: Settings,
    formula: impl Fn(&[[f64; 3]], &mut [[f64; 3]]) -> f64 + Sync,
) -> (Minimum, Vec<[f64; 3]>) {
    let mut function = Plain { base: Vec::new(), sites, fixed, formula };
    let Ok(minimum) = Minimiser::new(function.sites.len()).minimise(&mut function, &settings);
    (minimum, function.sites)
}

#[test]
fn rosenbrocks_valley_is_followed_to_its_end() {
    let (minimum, sites) = minimise(vec![[-1.2, 1.0, 3.0]; 1500], 1, Settings::new(1e-8), |sites, gradient| {
        let term = |(&[x, y, z], slope): (&[f64; 3], &mut [f64; 3])| {
            *slope = [2.0 * (x - 1.0) - 400.0 * x * (y - x * x), 200.0 * (y - x * x), 2.0 * z];
            (x - 1.0).powi(2) + 100.0 * (y - x * x).powi(2) + z * z
        };
        sites.iter().zip(gradient).map(term).sum()
    });
    // Steepest descent takes thousands of steps here.
    assert!(minimum.ending == Ending::Converged && minimum.evaluations < 100, "{minimum:?}");
    assert_eq!(sites[0], [-1.2, 1.0, 3.0]);
    assert!(sites[1..].iter().all(|[x, y, z]| (x - 1.0).abs() + (y - 1.0).abs() + z.abs() < 1e-6));
}

#[test]
fn a_site_at_a_kink_does_not_hold_up_the_others() {
    let settings = Settings { has_kinks: true, ..Settings::new(1e-6) };
    let (minimum, sites) = minimise(vec![[1.0; 3]; 40], 0, settings, |sites, gradient| {
        let mut sum = 50.0 * sites[0][0].abs();
        gradient[0][0] = 50.0 * sites[0][0].signum();
        for (k, (site, slope)) in sites.iter().zip(gradient).enumerate().skip(1) {
            *slope = site.map(|x| 2.0 * x / k as f64);
            sum += site.iter().map(|x| x * x / k as f64).sum::<f64>();
        }
        sum + 1.0
    });
    assert_eq!(minimum.ending, Ending::Stalled);
    assert!(sites[0][0].abs() < 0.01 && sites[1..].as_flattened().iter().all(|x| x.abs() < 1e-4), "{sites:?}");
}

#[test]
fn a_start_that_is_not_finite_is_reported() {
    let (minimum, _) = minimise(vec![[0.0; 3]], 0, Settings::new(1.0), |_, _| f64::NAN);
    assert_eq!(minimum.ending, Ending::NotFinite);
}
