//! A rectangle of one band, read from the top down.

use std::{iter::repeat_n, ops::Range};

use super::image::{Image, Piece};
use crate::error::Fault;

pub(super) struct Rows<'a> {
    image: &'a Image,
    band: usize,
    columns: Range<usize>,
    /// Those that are still to be given.
    rows: Range<usize>,
    /// The value of a pixel whose block was never written.
    fill: f64,
    /// What was last read, from left to right.
    held: Vec<Held>,
    values: Vec<f64>,
}

struct Held {
    piece: Piece,
    samples: Option<Vec<u8>>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(
        image: &'a Image,
        band: usize,
        columns: Range<usize>,
        rows: Range<usize>,
        fill: f64,
    ) -> Result<Self, Fault> {
        image.check_memory(columns.len(), rows.len())?;
        Ok(Self { image, band, columns, rows, fill, held: Vec::new(), values: Vec::new() })
    }

    /// The values of the next row, as they are stored.
    pub(super) fn advance(&mut self) -> Result<&mut [f64], Fault> {
        let row = self.rows.start;
        if !self.held.first().is_some_and(|held| held.piece.rows.contains(&row)) {
            self.read_from(row)?;
        }
        let sample = self.image.sample;
        self.values.clear();
        for Held { piece, samples } in &self.held {
            let Some(samples) = samples else {
                self.values.extend(repeat_n(self.fill, piece.columns.len()));
                continue;
            };
            let length = piece.columns.len() * sample.bytes();
            let bytes = &samples[(row - piece.rows.start) * length..][..length];
            self.values.extend(bytes.chunks_exact(sample.bytes()).map(sample.decode));
        }
        self.rows.start += 1;
        Ok(&mut self.values)
    }

    fn read_from(&mut self, row: usize) -> Result<(), Fault> {
        let rows = row..self.image.end_of_piece(row).min(self.rows.end);
        let width = self.image.block_width;
        self.held.clear();
        let mut start = self.columns.start;
        while start < self.columns.end {
            let end = start.saturating_add(width - start % width).min(self.columns.end);
            let piece = Piece { band: self.band, columns: start..end, rows: rows.clone() };
            self.held.push(Held { samples: self.image.read(&piece)?, piece });
            start = end;
        }
        Ok(())
    }
}
