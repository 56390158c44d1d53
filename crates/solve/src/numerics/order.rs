//! Sorting by a number, and choosing evenly from a list.

/// The indices of `keys` from the least key to the greatest; equal keys keep their order.
pub fn ascending(keys: Vec<f64>) -> Vec<usize> {
    let mut pairs: Vec<_> = keys.into_iter().zip(0..).collect();
    pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    pairs.iter().map(|pair| pair.1).collect()
}

/// `count` indices below `length`, at even intervals from 0.
pub(crate) fn evenly_spaced(count: usize, length: usize) -> impl Iterator<Item = usize> {
    // The product may not fit a 32-bit `usize`.
    (0..count as u64).map(move |k| (k * length as u64 / count as u64) as usize)
}

/// The items from the least key to the greatest.
pub fn sorted_by<T: Copy>(items: &[T], key: impl Fn(&T) -> f64) -> Vec<T> {
    ascending(items.iter().map(key).collect()).into_iter().map(|index| items[index]).collect()
}
