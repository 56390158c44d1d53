//! The four far guard points that surround the sites.

use crate::{Point, Rect, Vector};

/// The number of guards. They are stored after the sites.
pub(crate) const GUARDS: usize = 4;

/// How far the room and the guards reach from the middle, in the content's longer sides. A point of the domain is
/// then within 2.2 of those from every site, and over 4.9 from every guard.
const ROOM_REACH: f64 = 1.0;
const GUARD_REACH: f64 = 4.0;

pub(crate) struct Frame {
    /// Where sites may move without a new frame.
    pub(crate) room: Rect,
    /// Anticlockwise.
    pub(crate) guards: [Point; GUARDS],
}

impl Frame {
    /// `content` holds the domain and the sites.
    pub(crate) fn around(content: Rect) -> Self {
        let side = content.size().x.max(content.size().y);
        let corner = |x: f64, y: f64, reach: f64| content.centre() + Vector::new(x * reach, y * reach) * side;
        let room = Rect { min: corner(-1.0, -1.0, ROOM_REACH), max: corner(1.0, 1.0, ROOM_REACH) };
        let guard = |[x, y]: [f64; 2]| corner(x, y, GUARD_REACH).flushed();
        Self { room, guards: [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(guard) }
    }
}
