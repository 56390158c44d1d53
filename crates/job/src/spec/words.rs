//! The options that take one of a few words.

use std::ffi::OsStr;

use serde::{Deserialize, Serialize};

use super::declaration::Kind;
use super::value::Item;

macro_rules! words {
    ($(
        $(#[$about:meta])*
        pub enum $name:ident { $($(#[$meaning:meta])* $variant:ident = $word:literal,)* }
    )*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$meaning])* #[serde(rename = $word)] $variant,)*
        }

        impl Item for $name {
            const KIND: Kind = Kind::Word(&[$($word),*]);

            fn form() -> String {
                format!("one of {}", [$($word),*].join(", "))
            }

            fn parse(text: &OsStr) -> Option<Self> {
                match &*text.to_str()?.replace('_', "-") {
                    $($word => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    )*};
}

words! {
    /// Where the sites begin, unless they are given.
    pub enum Start {
        /// The best start known.
        Auto = "auto",
        /// Uniformly at random, as in the paper.
        Random = "random",
    }

    /// The minimiser.
    pub enum Method {
        /// Momentum, and then L-BFGS.
        Auto = "auto",
        /// The paper's L-BFGS-B, from exactly the start given.
        Lbfgsb = "lbfgsb",
        /// Lloyd's algorithm, for G alone.
        Lloyd = "lloyd",
    }

    /// The paper's formulas for ∇G.
    pub enum Gradient {
        /// The first, from each cell's centroid.
        Centroid = "centroid",
        /// The second, from the vertices. It needs a constant density.
        Vertex = "vertex",
    }

    /// What becomes of land that is too small for a part of its own.
    pub enum Islands {
        /// Parts cross water, so that the shares are exact.
        Join = "join",
        /// Parts do not cross water.
        Apart = "apart",
    }

    /// What becomes of the area that parts of a given size leave over.
    pub enum Remainder {
        /// It is a smaller part.
        Part = "part",
        /// The parts share it, and are all a little larger.
        Spread = "spread",
    }

    /// What a picture's colours show.
    pub enum Colour {
        /// Nothing: they only tell cells apart.
        Plain = "plain",
        /// The root of each cell's area.
        Width = "width",
        /// Each area's miss of its target, or of the mean.
        AreaError = "area-error",
        /// Each cell's edge ratio.
        EdgeRatio = "edge-ratio",
    }
}
