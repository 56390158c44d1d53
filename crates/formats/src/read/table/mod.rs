//! Tables as people and spreadsheets save them. What could be read in two ways is refused.

mod body;
mod fields;
mod header;
mod list;
mod row;
mod rows;
mod shapes;
mod sheet;

#[cfg(feature = "zip")]
pub(super) use self::list::list;
pub(super) use self::{
    list::{List, parse_list},
    rows::Table,
    shapes::layer,
};
#[cfg(feature = "xlsx")]
pub(super) use self::{
    row::CellKind,
    sheet::{Cell, Sheet},
};
