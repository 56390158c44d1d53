//! Colours for cells, and the scales that explain them.

/// Red, green and blue.
pub(super) type Rgb = [u8; 3];

/// How a picture's cells are coloured. Each slice has an entry for each site.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Fill<'a> {
    /// Soft tints that only tell cells apart; dots are black.
    #[default]
    Tints,
    /// Each area over its target, less one: blue for too small and red for too large, with a legend.
    AreaError(&'a [f64]),
    /// Each cell's least edge ratio, from 0 to 1, with a legend.
    EdgeRatio(&'a [f64]),
    /// A colour for each cell, as red, green and blue.
    Colours(&'a [[u8; 3]]),
    /// As on a political map: cells that touch differ in colour, and all the pieces of a cell share one.
    Distinct,
    /// Each cell's width, from orange for the narrowest to blue, on a logarithmic scale with a legend.
    Width(&'a [f64]),
}

const TINTS: [Rgb; 7] = [
    [0xa9, 0xcf, 0xdf],
    [0xcb, 0xe2, 0xe8],
    [0x8c, 0xba, 0xd2],
    [0xb4, 0xd9, 0xcf],
    [0xe0, 0xec, 0xe2],
    [0xf0, 0xe6, 0xcb],
    [0x9b, 0xc9, 0xc9],
];
const DIVERGING: [Rgb; 5] =
    [[0x2f, 0x6c, 0xad], [0x96, 0xbf, 0xdc], [0xf6, 0xf4, 0xee], [0xee, 0xa9, 0x85], [0xbd, 0x38, 0x32]];
const SEQUENTIAL: [Rgb; 5] =
    [[0x9c, 0x22, 0x3d], [0xe5, 0x78, 0x4e], [0xf5, 0xd3, 0x8d], [0xdc, 0xec, 0xd5], [0x7d, 0xbb, 0xc4]];
const WIDTHS: [Rgb; 5] =
    [[0xf6, 0xa5, 0x52], [0xfd, 0xd9, 0x88], [0xec, 0xf4, 0xc6], [0xa8, 0xd8, 0xcf], [0x6f, 0xa8, 0xcf]];
const MISSING: Rgb = [0xc8; 3];

/// A scale of widths reaches at least this factor each way from its middle, so that equal cells look alike.
const LEAST_SPREAD: f64 = 1.05;

impl Fill<'_> {
    pub(super) fn len(&self) -> Option<usize> {
        match self {
            Self::Tints | Self::Distinct => None,
            Self::AreaError(values) | Self::EdgeRatio(values) | Self::Width(values) => Some(values.len()),
            Self::Colours(colours) => Some(colours.len()),
        }
    }

    pub(super) fn scale(&self) -> Option<Scale> {
        match self {
            Self::Tints | Self::Distinct | Self::Colours(_) => None,
            Self::EdgeRatio(_) => Some(Scale {
                title: "edge ratio",
                stops: SEQUENTIAL,
                range: [0.0, 1.0],
                labels: ["0", "0.5", "1"].map(String::from),
            }),
            Self::Width(widths) => {
                let widths = || widths.iter().copied().filter(|width| width.is_normal() && *width > 0.0);
                let least = widths().reduce(f64::min)?;
                let most = widths().reduce(f64::max)?;
                let middle = least.sqrt() * most.sqrt();
                let spread = (most / least).sqrt().max(LEAST_SPREAD);
                let ticks = [middle / spread, middle, middle * spread];
                let range = [ticks[0], ticks[2]].map(libm::log);
                Some(Scale { title: "width", stops: WIDTHS, range, labels: ticks.map(three_digits) })
            }
            Self::AreaError(errors) => {
                let largest = errors.iter().filter(|e| e.is_finite()).fold(0.0, |most, e| e.abs().max(most));
                let percent = round_up(100.0 * largest);
                Some(Scale {
                    title: "area error",
                    stops: DIVERGING,
                    range: [-percent / 100.0, percent / 100.0],
                    labels: [format!("-{percent}%"), "0".to_owned(), format!("+{percent}%")],
                })
            }
        }
    }

    pub(super) fn colour(&self, index: usize, scale: Option<&Scale>) -> Rgb {
        match (self, scale) {
            (Self::Colours(colours), _) => colours[index],
            (Self::AreaError(values) | Self::EdgeRatio(values), Some(scale)) => scale.colour_of(values[index]),
            (Self::Width(widths), Some(scale)) => scale.colour_of(libm::log(widths[index])),
            _ => TINTS[scramble(index) % TINTS.len()],
        }
    }
}

/// Mixes with two multipliers of SplitMix64. Tints taken in order would show rows of sites as stripes.
fn scramble(index: usize) -> usize {
    let mixed = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (mixed ^ (mixed >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed >> 40) as usize
}

/// The next of 1, 2 and 5 times a power of ten. Errors under a hundredth of a percent look like none.
fn round_up(percent: f64) -> f64 {
    let powers = [0.01, 0.1, 1.0, 10.0, 100.0, 1e3, 1e4];
    let mut steps = powers.into_iter().flat_map(|power| [power, 2.0 * power, 5.0 * power]);
    steps.find(|&step| step >= percent).unwrap_or(1e5)
}

fn three_digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if (1e-3..1e7).contains(&rounded) { rounded.to_string() } else { format!("{rounded:e}") }
}

pub(super) struct Scale {
    pub(super) title: &'static str,
    /// For the start, the middle and the end.
    pub(super) labels: [String; 3],
    stops: [Rgb; 5],
    range: [f64; 2],
}

impl Scale {
    fn colour_of(&self, value: f64) -> Rgb {
        let [start, end] = self.range;
        self.colour((value - start) / (end - start))
    }

    /// The colour at a fraction of the way along the scale.
    pub(super) fn colour(&self, fraction: f64) -> Rgb {
        if fraction.is_nan() {
            return MISSING;
        }
        let intervals = self.stops.len() - 1;
        let position = intervals as f64 * fraction.clamp(0.0, 1.0);
        let index = (position as usize).min(intervals - 1);
        [0, 1, 2].map(|channel| {
            let [from, to] = [index, index + 1].map(|stop| f64::from(self.stops[stop][channel]));
            (from + (to - from) * (position - index as f64)).round() as u8
        })
    }
}
