//! The few characters of a legend as pen strokes, so that a PNG needs no font.

use tiny_skia::{Path, PathBuilder};

/// Grid units in the font size. Digits are 8 high and small letters 6.
pub(super) const EM: f32 = 11.0;
/// Grid units between glyphs.
const GAP: f32 = 2.0;
/// The baseline's height on the grid, which leaves room for a descender.
const BASELINE: f32 = 3.0;

/// A glyph's width and strokes. `M` moves, `L` draws a line and `Q` a parabola, to points given as
/// two hexadecimal digits: x, then y counted up from three units below the baseline.
fn glyph(character: char) -> (f32, &'static str) {
    match character {
        '0' => (4.0, "M2b Q4b47 Q4323 Q0307 Q0b2b"),
        '1' => (3.0, "M09 L2b L23"),
        '2' => (4.0, "M09 Q0b2b Q4b49 Q4726 Q0503 L43"),
        '3' => (4.0, "M0a Q1b2b Q4b49 Q4727 Q4745 Q4323 Q1304"),
        '4' => (4.5, "M33 L3b L05 L55"),
        '5' => (4.0, "M4b L1b L08 L28 Q4846 Q4323 Q1304"),
        '6' => (4.0, "M3b Q0b06 Q0323 Q4346 Q4828 Q0806"),
        '7' => (4.0, "M0b L4b L13"),
        '8' => (4.0, "M27 Q4749 Q4b2b Q0b09 Q0727 Q4745 Q4323 Q0305 Q0727"),
        '9' => (4.0, "M13 Q4348 Q4b2b Q0b08 Q0626 Q4648"),
        '.' => (0.0, "M03 L03"),
        '-' => (3.0, "M06 L36"),
        '+' => (4.0, "M06 L46 M24 L28"),
        '%' => (6.0, "M13 L5b M1b Q2b2a Q2818 Q080a Q0b1b M56 Q6664 Q6353 Q4344 Q4656"),
        'a' => (4.0, "M18 Q1929 Q4947 L43 M46 L26 Q0604 Q0323 Q3344"),
        'd' => (4.0, "M4b L43 M46 Q4929 Q0906 Q0323 Q4346"),
        'e' => (4.0, "M06 L46 Q4929 Q0906 Q0323 Q3344"),
        'g' => (4.0, "M49 L43 Q4121 L11 M46 Q4929 Q0906 Q0323 Q4346"),
        'h' => (4.0, "M0b L03 M06 Q0929 Q4947 L43"),
        'i' => (0.0, "M03 L09 M0b L0b"),
        'o' => (4.0, "M29 Q4946 Q4323 Q0306 Q0929"),
        'r' => (2.5, "M03 L09 M06 Q0939"),
        't' => (3.0, "M1b L15 Q1333 M09 L39"),
        'w' => (6.0, "M09 L13 L38 L53 L69"),
        _ => (2.0, ""),
    }
}

/// The strokes of `text`, centred on a point of its baseline.
pub(super) fn centred(text: &str, [middle, baseline]: [f32; 2], size: f32) -> Option<Path> {
    let advance: f32 = text.chars().map(glyph).map(|(width, _)| width + GAP).sum();
    let mut pen = (GAP - advance) / 2.0;
    let mut builder = PathBuilder::new();
    for (width, strokes) in text.chars().map(glyph) {
        for stroke in strokes.split_whitespace() {
            let digit = |i: usize| char::from(stroke.as_bytes()[i]).to_digit(16).unwrap_or(0) as f32;
            let x = |i| middle + (pen + digit(i)) * size / EM;
            let y = |i| baseline - (digit(i) - BASELINE) * size / EM;
            match &stroke[..1] {
                "M" => builder.move_to(x(1), y(2)),
                "L" => builder.line_to(x(1), y(2)),
                _ => builder.quad_to(x(1), y(2), x(3), y(4)),
            }
        }
        pen += width + GAP;
    }
    builder.finish()
}
