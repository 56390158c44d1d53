//! A queue that gives out its cheapest item first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

/// Items of equal cost come out in an order that depends only on how they went in.
pub(crate) struct Queue<T>(BinaryHeap<Entry<T>>);

#[derive(Clone, Copy)]
pub(crate) struct Entry<T> {
    pub(crate) cost: f64,
    pub(crate) item: T,
}

impl<T> Queue<T> {
    pub(crate) fn new() -> Self {
        Self(BinaryHeap::new())
    }

    pub(crate) fn push(&mut self, cost: f64, item: T) {
        self.0.push(Entry { cost, item });
    }

    pub(crate) fn pop(&mut self) -> Option<Entry<T>> {
        self.0.pop()
    }

    pub(crate) fn peek(&self) -> Option<&Entry<T>> {
        self.0.peek()
    }
}

impl<T> FromIterator<Entry<T>> for Queue<T> {
    fn from_iter<I: IntoIterator<Item = Entry<T>>>(entries: I) -> Self {
        Self(entries.into_iter().collect())
    }
}

impl<T> Ord for Entry<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.cost.total_cmp(&self.cost)
    }
}

impl<T> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Entry<T> {}
