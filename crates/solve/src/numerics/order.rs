//! Sorting by a number.

/// The indices of `keys` from the least key to the greatest; equal keys keep their order.
pub fn ascending(keys: Vec<f64>) -> Vec<usize> {
    let mut pairs: Vec<_> = keys.into_iter().zip(0..).collect();
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    pairs.iter().map(|pair| pair.1).collect()
}

/// The items from the least key to the greatest.
pub fn sorted_by<T: Copy>(items: &[T], key: impl Fn(&T) -> f64) -> Vec<T> {
    ascending(items.iter().map(key).collect()).into_iter().map(|index| items[index]).collect()
}
