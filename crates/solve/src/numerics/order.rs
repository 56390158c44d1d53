//! Sorting and choosing by a number, and sequences of counts.

/// The indices of `keys` from the least key to the greatest; equal keys keep their order.
pub fn ascending(keys: Vec<f64>) -> Vec<usize> {
    let mut pairs: Vec<_> = keys.into_iter().zip(0..).collect();
    pairs.sort_unstable_by(|(key_a, a), (key_b, b)| key_a.total_cmp(key_b).then(a.cmp(b)));
    pairs.iter().map(|&(_, index)| index).collect()
}

/// The items from the least key to the greatest.
pub fn sorted_by<T: Copy>(items: &[T], key: impl Fn(&T) -> f64) -> Vec<T> {
    ascending(items.iter().map(key).collect()).into_iter().map(|index| items[index]).collect()
}

/// The first of the items that have the least key. Each key is found once, in order.
pub(crate) fn least_by<T>(items: impl IntoIterator<Item = T>, mut key: impl FnMut(&T) -> f64) -> Option<T> {
    let keyed = items.into_iter().map(|item| (key(&item), item));
    keyed.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, item)| item)
}

/// The last of the items that have the greatest key. Each key is found once, in order.
pub(crate) fn greatest_by<T>(items: impl IntoIterator<Item = T>, mut key: impl FnMut(&T) -> f64) -> Option<T> {
    let keyed = items.into_iter().map(|item| (key(&item), item));
    keyed.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, item)| item)
}

/// `count` indices below `length`, at even intervals from 0.
pub(crate) fn evenly_spaced(count: usize, length: usize) -> impl Iterator<Item = usize> {
    // The product may not fit a 32-bit `usize`.
    (0..count as u64).map(move |k| (k * length as u64 / count as u64) as usize)
}

/// Counts that about double, from one of at most `coarsest` up to `count`.
pub(crate) fn doublings(coarsest: usize, mut count: usize) -> Vec<usize> {
    let mut counts = vec![count];
    while count > coarsest {
        count = count.div_ceil(2);
        counts.push(count);
    }
    counts.reverse();
    counts
}
