//! The options that messages and rules name.

use crate::message::Key;

macro_rules! keys {
    ($($name:ident = $key:literal,)*) => {
        $(pub(crate) const $name: Key = Key($key);)*
    };
}

keys! {
    AREAS = "areas",
    AREA_WEIGHT = "area_weight",
    BARRIERS = "barriers",
    BOX = "box",
    BY = "by",
    CELL_SIZE = "cell_size",
    CENTRES_ON = "centres_on",
    COLOUR = "colour",
    CONVEX = "convex",
    COUNT_FROM = "count_from",
    CRS = "crs",
    DENSITY = "density",
    DOMAIN = "domain",
    DOTS = "dots",
    EACH = "each",
    EDGES_ON = "edges_on",
    EDGE_RATIO = "edge_ratio",
    EDGE_WEIGHT = "edge_weight",
    ENERGY_WEIGHT = "energy_weight",
    EQUAL_AREA = "equal_area",
    EQUAL_MASS = "equal_mass",
    FIXED = "fixed",
    GRADIENT = "gradient",
    GROWTH = "growth",
    IMAGE = "image",
    ISLANDS = "islands",
    MAX_ITERATIONS = "max_iterations",
    MERGE_SITES = "merge_sites",
    METHOD = "method",
    MIDPOINT_WEIGHT = "midpoint_weight",
    MIN_EDGE = "min_edge",
    N = "n",
    OUTPUT = "output",
    PART_AREA = "part_area",
    PGTOL = "pgtol",
    PICTURE_SIZE = "picture_size",
    PLANAR = "planar",
    REACHES = "reaches",
    REFINE = "refine",
    REFINE_WITHIN = "refine_within",
    RESTARTS = "restarts",
    SEED = "seed",
    SHAPE = "shape",
    SHARES = "shares",
    SHOW_SITES = "show_sites",
    SIMPLIFY = "simplify",
    SITES = "sites",
    SIZE = "size",
    START = "start",
    TIME_LIMIT = "time_limit",
    TOL = "tol",
}
