//! A formula, whose value must not depend on whether its gradient is asked for.

#![no_main]

use cvtopt_formats::Formula;
use cvtopt_fuzz::accepted;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(formula) = accepted(Formula::parse(&String::from_utf8_lossy(input))) else { return };
    let alone = formula.value(0.5, 0.25);
    let (with_gradient, _) = formula.value_and_gradient(0.5, 0.25);
    assert!(alone == with_gradient || (alone.is_nan() && with_gradient.is_nan()));
    let [low, high] = formula.bounds([0.0, 1.0], [-1.0, 1.0]);
    assert!(low <= high);
});
