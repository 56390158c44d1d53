//! The cells of a workbook's sheet. They have types, and no rule about text applies to them.

#![cfg_attr(not(feature = "xlsx"), expect(dead_code))]

use std::rc::Rc;

use super::row::{CellKind, Origin, Row};
use crate::{
    error::Fault,
    limits::{self, check_count},
    memory,
};

#[derive(Default)]
pub(in crate::read) struct Sheet {
    /// Those that are not empty, row by row.
    cells: Vec<Cell>,
    width: usize,
    height: usize,
    text_bytes: usize,
}

pub(in crate::read) struct Cell {
    /// From 1.
    pub(in crate::read) row: usize,
    /// From 0.
    pub(in crate::read) column: usize,
    pub(in crate::read) kind: CellKind,
    /// Many cells may share one.
    pub(in crate::read) text: Rc<str>,
}

impl Sheet {
    pub(in crate::read) fn push(&mut self, cell: Cell) -> Result<(), Fault> {
        if cell.text.trim().is_empty() {
            return Ok(());
        }
        if self.cells.last().is_none_or(|last| last.row != cell.row) {
            self.height += 1;
        }
        self.width = self.width.max(cell.column + 1);
        self.text_bytes += cell.text.len();
        self.cells.push(cell);
        check_count(self.width * self.height, limits::VALUES, "values")?;
        check_count(self.text_bytes, limits::FILE_BYTES as usize, "bytes")
    }

    pub(in crate::read) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// Checks that there is room to read the sheet, whose empty cells and shared text take none yet.
    pub(in crate::read) fn require_memory(&self) -> Result<(), Fault> {
        // The text is copied into fields, and from those into attributes.
        memory::require(&[(self.height, memory::ROW), (self.width * self.height, memory::VALUE), (self.text_bytes, 2)])
    }

    /// Each is as wide as the widest.
    pub(super) fn rows(&self) -> impl Iterator<Item = Row> {
        self.cells.chunk_by(|cell, next| cell.row == next.row).map(|cells| {
            let mut texts = vec![""; self.width];
            let mut kinds = vec![CellKind::Text; self.width];
            for cell in cells {
                texts[cell.column] = &cell.text;
                kinds[cell.column] = cell.kind;
            }
            Row::new(cells[0].row, texts.into(), Origin::Cells(kinds))
        })
    }
}
