//! Sums, rounding and least values.

/// A pairwise sum adds up to this many terms in a row.
const SHORT_SUM: usize = 16;

/// The first item of least cost.
pub(crate) fn least_by<T>(items: impl IntoIterator<Item = T>, cost: impl Fn(&T) -> f64) -> Option<T> {
    let costed = items.into_iter().map(|item| (cost(&item), item));
    costed.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, item)| item)
}

/// The greatest of some values that are not negative; 0 if there are none.
pub(crate) fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

/// A sum whose error does not grow with a million equal terms.
pub(crate) fn pairwise_sum(values: &[f64]) -> f64 {
    if values.len() <= SHORT_SUM {
        return values.iter().sum();
    }
    let (first, second) = values.split_at(values.len() / 2);
    pairwise_sum(first) + pairwise_sum(second)
}

/// Rounds each value up or down to a multiple of `step`, so that the sum stays within half a step of what it was.
pub(crate) fn round_keeping_sum(values: &mut [f64], step: f64) {
    let mut carried = 0.0;
    for value in values {
        let rounded = ((*value + carried) / step).round() * step;
        carried += *value - rounded;
        *value = rounded;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_the_sum_and_goes_to_a_floor_or_a_ceiling() {
        let mut values = [49.7; 10];
        round_keeping_sum(&mut values, 1.0);
        assert_eq!(values.iter().sum::<f64>(), 497.0);
        assert!(values.iter().all(|value| [49.0, 50.0].contains(value)), "{values:?}");
    }
}
