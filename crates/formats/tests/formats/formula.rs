use std::f64::consts::{E, PI};

use cvtopt_formats::{Error, Formula, limits};

use crate::assert_refused;

fn parse(text: &str) -> Formula {
    text.parse().unwrap()
}

#[test]
fn precedence_is_the_usual_one() {
    for (text, value) in [
        ("-x^2", -9.0),
        ("-x**2", -9.0),
        ("y^x^2", 512.0),
        ("y^-1", 0.5),
        ("-y^-y", -0.25),
        ("12/x/y", 2.0),
        ("1-x-y", -4.0),
        ("1+x*y^2", 13.0),
        ("(1+x)*-y", -8.0),
        ("2.5e1 + .5 − X", 22.5),
        ("max(1, x, y) - min(x, y)", 1.0),
        ("hypot(x, 2*y) + pow(y, x)", 13.0),
        ("pi*e", PI * E),
    ] {
        assert_eq!(parse(text).value(3.0, 2.0), value, "{text}");
    }
}

#[test]
fn gradients_match_finite_differences() {
    let unary = "sin cos tan asin acos atan sinh cosh tanh asinh atanh exp ln log log2 log10 sqrt cbrt abs sign \
                 floor ceil erf";
    let unary = unary.split_whitespace().map(|name| format!("{name}(x*y + 0.1)"));
    let binary = ["pow", "min", "max", "hypot", "atan2"].map(|name| format!("{name}(x + y, x/y)"));
    let others = ["acosh(2 + x*y)", "(x - 1)^3 - y^2", "2^x / -y"].map(String::from);
    let x = 0.3;
    let y = 0.7;
    let h = 1e-6;
    for formula in unary.chain(binary).chain(others).map(|text| parse(&text)) {
        let (value, gradient) = formula.value_and_gradient(x, y);
        assert_eq!(value, formula.value(x, y));
        for (slope, (dx, dy)) in gradient.into_iter().zip([(h, 0.0), (0.0, h)]) {
            let difference = (formula.value(x + dx, y + dy) - formula.value(x - dx, y - dy)) / (2.0 * h);
            assert!((slope - difference).abs() < 1e-8, "{formula}: {slope} against {difference}");
        }
    }
}

#[test]
fn a_cone_has_a_gradient_at_its_tip() {
    for text in ["sqrt(x^2 + y^2)", "hypot(x, y)", "abs(x)", "(x^2 + y^2)^0.5"] {
        assert_eq!(parse(text).value_and_gradient(0.0, 0.0), (0.0, [0.0, 0.0]), "{text}");
    }
}

#[test]
fn min_and_max_do_not_hide_an_undefined_value() {
    for text in ["min(sqrt(x), 1)", "min(1, sqrt(x))", "max(sqrt(x), 1)", "max(1, sqrt(x))"] {
        assert!(parse(text).value(-1.0, 0.0).is_nan(), "{text}");
    }
}

#[test]
fn constants_are_recognised() {
    assert_eq!(parse("2^3 - max(1, cos(0))").as_constant(), Some(7.0));
    assert_eq!(parse("2 + y").as_constant(), None);
}

#[test]
fn mistakes_give_their_column() {
    let cases =
        [("", 1), ("x +", 4), ("2x", 2), ("(x", 3), ("x)", 2), ("π + z", 5), ("1 + sin(x, y)", 5), ("1.2.3", 1)];
    for (text, wanted) in cases {
        assert!(matches!(Formula::parse(text), Err(Error::Formula { column, .. }) if column == wanted), "{text}");
    }
}

#[test]
fn the_limits_are_reached_but_not_passed() {
    let nested = |depth| "min(x, x+x*".repeat(depth) + "x" + &")".repeat(depth);
    assert_eq!(parse(&nested(limits::DEPTH)).value_and_gradient(1.0, 0.0), (1.0, [1.0, 0.0]));
    assert_refused(Formula::parse(&nested(limits::DEPTH + 1)), "nested deeper");
    assert_refused(Formula::parse(&"-".repeat(5000)), "nested deeper");
    assert_eq!(parse(&"+x".repeat(5000)).value(1.0, 0.0), 5000.0);
    assert_refused(Formula::parse(&"+x".repeat(5001)), "longer than");
}

#[test]
fn threads_can_share_a_formula() {
    let formula = parse("x*y");
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| formula.value(2.0, 3.0)).join().unwrap()), 6.0);
}

#[test]
fn bounds_hold_every_value_and_close_in_on_a_point() {
    let unary = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp ln log2 log10 sqrt cbrt abs sign floor ceil erf";
    let others = "x+y x-y x*y x/y -x x^2 x^3 x^-2 x^-3 x^1.5 x^y 2^x min(x,y) max(x,y) hypot(x,y) atan2(y,x)";
    let spans = [[-7.1, -2.2], [-0.9, 0.4], [0.3, 0.8], [1.2, 1.9], [-1.5, 6.1]];
    let along = |[low, high]: [f64; 2], k: u8| low + (high - low) * (f64::from(k) / 20.0);
    for text in unary.split(' ').map(|name| format!("{name}(x)")).chain(others.split(' ').map(String::from)) {
        let formula = parse(&text);
        for (x, y) in spans.into_iter().flat_map(|x| spans.map(|y| (x, y))) {
            let [low, high] = formula.bounds(x, y);
            for (x, y) in (0..=20).flat_map(|i| (0..=20).map(move |j| (along(x, i), along(y, j)))) {
                let value = formula.value(x, y);
                // A negative base has a value only at whole exponents.
                if value.is_finite() && (text != "x^y" || x > 0.0) {
                    let rounding = 1e-12 * value.abs();
                    assert!(low - rounding <= value && value <= high + rounding, "{text} at {x}, {y}");
                    assert_eq!(formula.bounds([x; 2], [y; 2]), [value; 2], "{text} at {x}, {y}");
                }
            }
        }
    }
}
