//! Formulas in `x` and `y`, compiled for a small stack machine.

mod interval;
mod operations;
mod parse;

use std::{fmt, str::FromStr};

use self::interval::Interval;
use self::operations::{Binary, Dual, Number, Unary};
use crate::{Error, Result, limits};

/// A function of `x` and `y`, with its exact gradient.
///
/// `^` (or `**`) binds tightest and to the right, then come signs, then `*` and `/`, then `+` and
/// `-`. The constants are `pi`, `tau` and `e`. The functions are `sin cos tan asin acos atan sinh
/// cosh tanh asinh acosh atanh exp ln log log2 log10 sqrt cbrt abs sign floor ceil erf` of one
/// argument (`log` is natural), `pow atan2 hypot` of two, and `min max` of two or more.
///
/// Evaluation allocates nothing. Where the function is undefined, its value is NaN or infinite.
///
/// ```
/// let formula: cvtopt_formats::Formula = "-x^2 + 3*y".parse()?;
/// assert_eq!(formula.value_and_gradient(2.0, 1.0), (-1.0, [-4.0, 3.0]));
/// # Ok::<(), cvtopt_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    program: Vec<Step>,
    /// The most values that the stack ever holds.
    height: usize,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Constant(f64),
    X,
    Y,
    Unary(Unary),
    Binary(Binary),
    /// A binary operation whose right operand is a constant, which saves a push and a pop.
    WithConstant(Binary, f64),
}

/// Nearly every formula fits a stack this low, which is quick to clear.
const LOW_STACK: usize = 8;
/// A level of nesting leaves at most an argument, a sum and a product pending.
const HIGH_STACK: usize = 3 * (limits::DEPTH + 2);

impl Formula {
    /// Compiles `text`.
    ///
    /// # Errors
    /// [`Error::Formula`], with the column of the mistake.
    pub fn parse(text: &str) -> Result<Self> {
        let program = parse::compile(text)?;
        let mut current = 0;
        let mut height = 0;
        for step in &program {
            match step {
                Step::Constant(_) | Step::X | Step::Y => current += 1,
                Step::Binary(_) => current -= 1,
                Step::Unary(_) | Step::WithConstant(..) => {}
            }
            height = height.max(current);
        }
        Ok(Self { text: text.to_owned(), program, height })
    }

    /// The value at a point.
    pub fn value(&self, x: f64, y: f64) -> f64 {
        self.evaluate(x, y)
    }

    /// The value and `[∂/∂x, ∂/∂y]` at a point. At a kink, the slope is one of those that meet
    /// there, or between them.
    pub fn value_and_gradient(&self, x: f64, y: f64) -> (f64, [f64; 2]) {
        let x = Dual { value: x, gradient: [1.0, 0.0] };
        let y = Dual { value: y, gradient: [0.0, 1.0] };
        let result = self.evaluate(x, y);
        (result.value, result.gradient)
    }

    /// A lower and an upper bound on the values while `x` and `y` keep within theirs, by interval arithmetic.
    /// They hold but for rounding, wherever the formula is defined, and may be loose or infinite.
    ///
    /// ```
    /// let formula: cvtopt_formats::Formula = "1 + exp(-1e9 * (x^2 + y^2))".parse()?;
    /// assert_eq!(formula.bounds([-1.0, 3.0], [-2.0, 1.0]), [1.0, 2.0]);
    /// # Ok::<(), cvtopt_formats::Error>(())
    /// ```
    pub fn bounds(&self, x: [f64; 2], y: [f64; 2]) -> [f64; 2] {
        let Interval { low, high } = self.evaluate(Interval::around(x), Interval::around(y));
        [low, high]
    }

    /// The formula's value, if it mentions neither `x` nor `y`.
    pub fn as_constant(&self) -> Option<f64> {
        match self.program[..] {
            [Step::Constant(value)] => Some(value),
            _ => None,
        }
    }

    fn evaluate<N: Number>(&self, x: N, y: N) -> N {
        if self.height <= LOW_STACK { self.run::<N, LOW_STACK>(x, y) } else { self.run::<N, HIGH_STACK>(x, y) }
    }

    fn run<N: Number, const HEIGHT: usize>(&self, x: N, y: N) -> N {
        // The top of the stack is kept apart, so that it can stay in a register.
        let mut top = N::constant(0.0);
        let mut below = [top; HEIGHT];
        let mut count = 0;
        for &step in &self.program {
            let mut push = |value| {
                below[count] = top;
                count += 1;
                value
            };
            top = match step {
                Step::Constant(value) => push(N::constant(value)),
                Step::X => push(x),
                Step::Y => push(y),
                Step::Unary(operation) => top.unary(operation),
                Step::WithConstant(operation, right) => top.binary(operation, N::constant(right)),
                Step::Binary(operation) => {
                    count -= 1;
                    below[count].binary(operation, top)
                }
            };
        }
        top
    }
}

impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
