//! Latin letters and digits as pen strokes, so that a PNG needs no font.

use tiny_skia::{Path, PathBuilder};
use unicode_normalization::UnicodeNormalization;

/// Grid units in the font size. Capitals and digits are 8 high, and small letters 6.
pub(super) const EM: f32 = 11.0;
/// Grid units between glyphs.
const GAP: f32 = 2.0;
/// The baseline's height on the grid, which leaves room for a descender.
const BASELINE: f32 = 3.0;
/// An accent is drawn as over a small letter of this width, and stands this much higher over a capital.
const ACCENTED_WIDTH: f32 = 4.0;
const CAPITAL_RISE: f32 = 2.0;

/// A glyph's width and strokes. `M` moves, `L` draws a line and `Q` a parabola, to points given as
/// two hexadecimal digits: x, then y counted up from three units below the baseline.
fn glyph(character: char) -> Option<(f32, &'static str)> {
    Some(match character {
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
        ' ' => (2.0, ""),
        '.' => (0.0, "M03 L03"),
        ',' => (1.0, "M14 L02"),
        ':' => (0.0, "M03 L03 M08 L08"),
        '\'' | '’' => (0.0, "M0b L09"),
        '-' | '–' => (3.0, "M06 L36"),
        '_' => (4.0, "M02 L42"),
        '+' => (4.0, "M06 L46 M24 L28"),
        '/' => (3.0, "M02 L3b"),
        '(' => (1.0, "M1c Q0906 Q0411"),
        ')' => (1.0, "M0c Q1916 Q1401"),
        '#' => (5.0, "M13 L2b M33 L4b M05 L55 M09 L59"),
        '&' => (5.0, "M53 L18 Q0b2b Q4b28 Q0605 Q0323 Q4357"),
        '%' => (6.0, "M13 L5b M1b Q2b2a Q2818 Q080a Q0b1b M56 Q6664 Q6353 Q4344 Q4656"),
        'A' => (6.0, "M03 L3b L63 M15 L55"),
        'B' => (5.0, "M03 L0b L2b Q4b49 Q4727 L07 M27 Q5755 Q5323 L03"),
        'C' => (5.0, "M5a Q4b3b Q0b07 Q0333 Q4354"),
        'D' => (5.0, "M03 L0b L1b Q5b57 Q5313 L03"),
        'E' => (4.0, "M4b L0b L03 L43 M07 L37"),
        'F' => (4.0, "M4b L0b L03 M07 L37"),
        'G' => (6.0, "M5a Q4b3b Q0b07 Q0333 Q6366 L36"),
        'H' => (5.0, "M0b L03 M5b L53 M07 L57"),
        'I' => (0.0, "M0b L03"),
        'J' => (3.0, "M3b L35 Q3313 L03"),
        'K' => (5.0, "M0b L03 M5b L06 M28 L53"),
        'L' => (4.0, "M0b L03 L43"),
        'M' => (6.0, "M03 L0b L34 L6b L63"),
        'N' => (5.0, "M03 L0b L53 L5b"),
        'O' => (6.0, "M3b Q6b67 Q6333 Q0307 Q0b3b"),
        'P' => (5.0, "M03 L0b L2b Q5b59 Q5626 L06"),
        'Q' => (6.0, "M3b Q6b67 Q6333 Q0307 Q0b3b M45 L62"),
        'R' => (5.0, "M03 L0b L2b Q5b59 Q5727 L07 M27 L53"),
        'S' => (5.0, "M5a Q4b2b Q0b09 Q0727 Q5755 Q5333 Q1304"),
        'T' => (6.0, "M0b L6b M3b L33"),
        'U' => (5.0, "M0b L06 Q0323 L33 Q5356 L5b"),
        'V' => (6.0, "M0b L33 L6b"),
        'W' => (8.0, "M0b L23 L4a L63 L8b"),
        'X' => (5.0, "M0b L53 M5b L03"),
        'Y' => (6.0, "M0b L37 L6b M37 L33"),
        'Z' => (5.0, "M0b L5b L03 L53"),
        'Æ' => (8.0, "M03 L4b L8b M4b L43 L83 M47 L77 M15 L45"),
        'Ø' => (6.0, "M3b Q6b67 Q6333 Q0307 Q0b3b M03 L6b"),
        'Ł' => (5.0, "M1b L13 L53 M06 L38"),
        'a' => (4.0, "M18 Q1929 Q4947 L43 M46 L26 Q0604 Q0323 Q3344"),
        'b' => (4.0, "M0b L03 M06 Q0929 Q4946 Q4323 Q0306"),
        'c' => (4.0, "M48 Q3929 Q0906 Q0323 Q3344"),
        'd' => (4.0, "M4b L43 M46 Q4929 Q0906 Q0323 Q4346"),
        'e' => (4.0, "M06 L46 Q4929 Q0906 Q0323 Q3344"),
        'f' => (3.0, "M3b Q1b19 L13 M08 L38"),
        'g' => (4.0, "M49 L43 Q4121 L11 M46 Q4929 Q0906 Q0323 Q4346"),
        'h' => (4.0, "M0b L03 M06 Q0929 Q4947 L43"),
        'i' => (0.0, "M03 L09 M0b L0b"),
        'j' => (1.0, "M19 L12 Q1101 M1b L1b"),
        'k' => (4.0, "M0b L03 M49 L05 M16 L43"),
        'l' => (1.0, "M0b L04 Q0313"),
        'm' => (6.0, "M09 L03 M07 Q0929 Q3937 L33 M37 Q3959 Q6967 L63"),
        'n' => (4.0, "M09 L03 M06 Q0929 Q4947 L43"),
        'o' => (4.0, "M29 Q4946 Q4323 Q0306 Q0929"),
        'p' => (4.0, "M09 L01 M06 Q0929 Q4946 Q4323 Q0306"),
        'q' => (4.0, "M49 L41 M46 Q4929 Q0906 Q0323 Q4346"),
        'r' => (2.5, "M03 L09 M06 Q0939"),
        's' => (4.0, "M48 Q3929 Q0908 Q0626 Q4644 Q4323 Q1304"),
        't' => (3.0, "M1b L15 Q1333 M09 L39"),
        'u' => (4.0, "M09 L05 Q0323 Q4346 M49 L43"),
        'v' => (4.0, "M09 L23 L49"),
        'w' => (6.0, "M09 L13 L38 L53 L69"),
        'x' => (4.0, "M09 L43 M49 L03"),
        'y' => (4.0, "M09 L23 M49 L23 Q1101"),
        'z' => (4.0, "M09 L49 L03 L43"),
        'æ' => (8.0, "M18 Q1929 Q4947 L45 Q4323 Q0304 Q0626 L86 Q8969 Q4946 Q4363 Q7384"),
        'ø' => (4.0, "M29 Q4946 Q4323 Q0306 Q0929 M03 L49"),
        'ß' => (4.0, "M03 L09 Q0b2b Q4b28 Q4745 Q4323"),
        'ı' => (0.0, "M03 L09"),
        'ł' => (2.0, "M1b L13 M06 L28"),
        _ => return None,
    })
}

/// The strokes of a combining character.
fn accent(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{300}' => "M1c L2b",
        '\u{301}' => "M2b L3c",
        '\u{302}' => "M1b L2c L3b",
        '\u{303}' => "M0b L1c L3b L4c",
        '\u{304}' => "M1b L3b",
        '\u{306}' | '\u{30c}' => "M1c L2b L3c",
        '\u{307}' => "M2b L2b",
        '\u{308}' => "M1b L1b M3b L3b",
        '\u{30a}' => "M2b L1c L2d L3c L2b",
        '\u{326}' | '\u{327}' => "M23 L22 L11",
        '\u{328}' => "M33 L22 L31",
        _ => return None,
    })
}

/// Whether there are strokes for every character.
pub(super) fn can_write(text: &str) -> bool {
    text.nfd().all(|character| glyph(character).is_some() || accent(character).is_some())
}

/// The strokes of `text`, centred on a point of its baseline.
pub(super) fn centred(text: &str, [middle, baseline]: [f32; 2], size: f32) -> Option<Path> {
    let advance: f32 = text.nfd().filter_map(glyph).map(|(width, _)| width + GAP).sum();
    let mut pen = (GAP - advance) / 2.0;
    let mut builder = PathBuilder::new();
    let mut draw = |strokes: &str, [left, rise]: [f32; 2]| {
        for stroke in strokes.split_whitespace() {
            let digit = |i: usize| char::from(stroke.as_bytes()[i]).to_digit(16).unwrap_or(0) as f32;
            let x = |i| middle + (left + digit(i)) * size / EM;
            let y = |i| baseline - (rise + digit(i) - BASELINE) * size / EM;
            match &stroke[..1] {
                "M" => builder.move_to(x(1), y(2)),
                "L" => builder.line_to(x(1), y(2)),
                _ => builder.quad_to(x(1), y(2), x(3), y(4)),
            }
        }
    };
    let mut accent_place = [0.0; 2];
    for character in text.nfd() {
        if let Some((width, strokes)) = glyph(character) {
            draw(strokes, [pen, 0.0]);
            let rise = if character.is_uppercase() { CAPITAL_RISE } else { 0.0 };
            accent_place = [pen + (width - ACCENTED_WIDTH) / 2.0, rise];
            pen += width + GAP;
        } else if let Some(strokes) = accent(character) {
            let [left, rise] = accent_place;
            let is_below = ('\u{326}'..='\u{328}').contains(&character);
            draw(strokes, [left, if is_below { 0.0 } else { rise }]);
        }
    }
    builder.finish()
}
