//! Files with a few faults in them, for every reader.

use proptest::{collection::vec, prelude::*, sample::Index};

/// Bytes that have a meaning in text, and those at the ends of a binary number's range.
const TELLING_BYTES: &[u8] = b"0189-e.,; \n\"#()[]{}<>/\x00\x01\x7f\x80\xff";

/// One of the samples, after one to three edits. Most edits keep the length, so that a binary file's offsets hold.
pub(crate) fn mutants<T: AsRef<[u8]>>(samples: impl IntoIterator<Item = T>) -> impl Strategy<Value = Vec<u8>> {
    let samples = Vec::from_iter(samples.into_iter().map(|sample| sample.as_ref().to_vec()));
    let byte = prop_oneof![any::<u8>(), prop::sample::select(TELLING_BYTES)];
    let removed = prop_oneof![3 => Just(1), 1 => Just(0), 1 => Just(2)];
    let edits = vec((any::<Index>(), removed, byte), 1..4);
    (prop::sample::select(samples), edits).prop_map(|(mut bytes, edits)| {
        for (index, removed, byte) in edits {
            let start = index.index(bytes.len());
            let end = bytes.len().min(start + removed);
            bytes.splice(start..end, [byte]);
        }
        bytes
    })
}
