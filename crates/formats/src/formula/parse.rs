//! Recursive descent from a formula's text to its program, folding constants on the way.

use std::f64::consts::{E, PI, TAU};

use super::{
    Step,
    operations::{Binary, Number, Unary},
};
use crate::{Error, Result, error::quoted, limits};

pub(super) fn compile(text: &str) -> Result<Vec<Step>> {
    // Formulas get pasted from documents, with their typographic signs.
    let plain = |c| match c {
        '−' | '–' => '-',
        '×' | '·' => '*',
        c => c,
    };
    let chars: Vec<char> = text.chars().take(limits::FORMULA_LENGTH + 1).map(plain).collect();
    if chars.len() > limits::FORMULA_LENGTH {
        let limit = limits::FORMULA_LENGTH;
        return Err(mistake(limit, format!("longer than the limit of {limit} characters")));
    }
    let mut parser = Parser { chars, at: 0, depth: 0, program: Vec::new() };
    parser.sum()?;
    match parser.peek() {
        None => Ok(parser.program),
        Some(_) => Err(parser.expected("an operator")),
    }
}

fn mistake(at: usize, cause: String) -> Error {
    Error::Formula { column: at + 1, cause }
}

struct Parser {
    chars: Vec<char>,
    at: usize,
    depth: usize,
    program: Vec<Step>,
}

impl Parser {
    fn sum(&mut self) -> Result<()> {
        self.chain([("+", Binary::Add), ("-", Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Result<()> {
        self.chain([("*", Binary::Multiply), ("/", Binary::Divide)], Self::factor)
    }

    /// Operands joined by operators that associate to the left.
    fn chain(&mut self, operators: [(&str, Binary); 2], operand: fn(&mut Self) -> Result<()>) -> Result<()> {
        operand(self)?;
        while let Some(&(_, operation)) = operators.iter().find(|(sign, _)| self.eat(sign)) {
            operand(self)?;
            self.emit_binary(operation);
        }
        Ok(())
    }

    /// A power with any signs before it. Every recursion passes through here.
    fn factor(&mut self) -> Result<()> {
        if self.depth > limits::DEPTH {
            let cause = format!("nested deeper than the limit of {} levels", limits::DEPTH);
            return Err(mistake(self.at, cause));
        }
        self.depth += 1;
        if self.eat("-") {
            self.factor()?;
            self.emit_unary(Unary::Negate);
        } else if self.eat("+") {
            self.factor()?;
        } else {
            self.atom()?;
            if self.eat("^") || self.eat("**") {
                self.factor()?;
                self.emit_binary(Binary::Power);
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn atom(&mut self) -> Result<()> {
        match self.peek() {
            Some('0'..='9' | '.') => self.number(),
            Some(c) if c.is_alphabetic() => self.name(),
            Some('(') => {
                self.at += 1;
                self.sum()?;
                self.require(")")
            }
            _ => Err(self.expected("a number, a name or \"(\"")),
        }
    }

    fn number(&mut self) -> Result<()> {
        let start = self.at;
        self.skip(|c| c.is_ascii_digit() || c == '.');
        if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-', '0'..='9', ..] = self.chars[self.at..] {
            self.at += 2;
            self.skip(|c| c.is_ascii_digit());
        }
        let text = String::from_iter(&self.chars[start..self.at]);
        let value = text.parse().ok().filter(|value: &f64| value.is_finite());
        let cause = || mistake(start, format!("{} is not a finite number", quoted(&text)));
        self.program.push(Step::Constant(value.ok_or_else(cause)?));
        Ok(())
    }

    fn name(&mut self) -> Result<()> {
        let start = self.at;
        self.skip(|c| c.is_alphanumeric() || c == '_');
        let name = String::from_iter(&self.chars[start..self.at]).to_lowercase();
        let step = match name.as_str() {
            "x" => Step::X,
            "y" => Step::Y,
            "pi" | "π" => Step::Constant(PI),
            "tau" => Step::Constant(TAU),
            "e" => Step::Constant(E),
            _ => return self.call(&name, start),
        };
        self.program.push(step);
        Ok(())
    }

    fn call(&mut self, name: &str, start: usize) -> Result<()> {
        let unary = Unary::named(name);
        let binary = Binary::named(name);
        if unary.is_none() && binary.is_none() {
            let cause = match self.peek() {
                Some('(') => format!("unknown function {}", quoted(name)),
                _ => format!("unknown name {}: the variables are x and y", quoted(name)),
            };
            return Err(mistake(start, cause));
        }
        self.require("(")?;
        self.sum()?;
        let mut count = 1;
        while self.eat(",") {
            self.sum()?;
            // With a function of one argument this is about to be refused.
            self.emit_binary(binary.unwrap_or(Binary::Add));
            count += 1;
        }
        self.require(")")?;
        let (fits, wanted) = match binary {
            None => (count == 1, "one argument"),
            Some(Binary::Min | Binary::Max) => (count >= 2, "two or more arguments"),
            Some(_) => (count == 2, "two arguments"),
        };
        if !fits {
            return Err(mistake(start, format!("{name} takes {wanted}, not {count}")));
        }
        if let Some(operation) = unary {
            self.emit_unary(operation);
        }
        Ok(())
    }

    fn emit_unary(&mut self, operation: Unary) {
        match self.program.last_mut() {
            Some(Step::Constant(value)) => *value = value.unary(operation),
            _ => self.program.push(Step::Unary(operation)),
        }
    }

    fn emit_binary(&mut self, operation: Binary) {
        let Some(&Step::Constant(right)) = self.program.last() else {
            return self.program.push(Step::Binary(operation));
        };
        self.program.pop();
        match self.program.last_mut() {
            Some(Step::Constant(left)) => *left = left.binary(operation, right),
            _ if operation == Binary::Power && right == 2.0 => self.emit_unary(Unary::Square),
            _ => self.program.push(Step::WithConstant(operation, right)),
        }
    }

    fn skip(&mut self, wanted: impl Fn(char) -> bool) {
        self.at += self.chars[self.at..].iter().take_while(|&&c| wanted(c)).count();
    }

    fn peek(&mut self) -> Option<char> {
        self.skip(char::is_whitespace);
        self.chars.get(self.at).copied()
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.skip(char::is_whitespace);
        let found = self.chars[self.at..].iter().copied().take(sign.len()).eq(sign.chars());
        if found {
            self.at += sign.len();
        }
        found
    }

    fn require(&mut self, sign: &str) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&quoted(sign))) }
    }

    fn expected(&mut self, wanted: &str) -> Error {
        let found = self.peek().map_or("the end".to_owned(), |c| quoted(&c.to_string()));
        mistake(self.at, format!("expected {wanted}, found {found}"))
    }
}
