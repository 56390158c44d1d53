//! Rules on which options go together.

use std::fmt::Display;

use crate::context::Context;
use crate::error::refuse;
use crate::key::{
    BOX, CELL_SIZE, CENTRES_ON, COLOUR, DENSITY, DOMAIN, DOTS, EDGES_ON, GROWTH, N, PICTURE_SIZE, REFINE,
    REFINE_WITHIN, SHAPE, SHOW_SITES, SITES,
};
use crate::message::Key;
use crate::subject::Subject;
use crate::{Grading, Notice, Result, Style, Width};

/// The options whose layers grade the cells.
pub(crate) const GUIDES: [Key; 4] = [REFINE, REFINE_WITHIN, EDGES_ON, CENTRES_ON];

pub(crate) const BOTH_COUNT_CELLS: &str = "both set the number of cells";
pub(crate) const BOTH_SIZE_CELLS: &str = "both set the sizes of the cells";

/// The options that a job was given.
pub(crate) struct Given(pub(crate) Vec<Key>);

impl Given {
    pub(crate) fn has(&self, key: Key) -> bool {
        self.0.contains(&key)
    }

    /// The first of these that is given.
    pub(crate) fn first_of(&self, keys: &[Key]) -> Option<Key> {
        keys.iter().copied().find(|&key| self.has(key))
    }

    pub(crate) fn has_any(&self, keys: &[Key]) -> bool {
        self.first_of(keys).is_some()
    }

    /// Refuses one of the first options together with one of the others.
    pub(crate) fn apart(&self, keys: &[Key], others: &[Key], reason: &str) -> Result<()> {
        match self.first_of(keys).zip(self.first_of(others)) {
            Some((key, other)) => refuse!("{key} cannot be used with {other}: {reason}"),
            None => Ok(()),
        }
    }

    /// Refuses an option without its partner, whose `role` may follow its name.
    pub(crate) fn needs(&self, key: Key, partner: Key, role: &str) -> Result<()> {
        if self.has(key) && !self.has(partner) {
            refuse!("{key} needs {partner}{role}");
        }
        Ok(())
    }

    /// Refuses an option without a domain, which `has_raster` to stand in for it or not.
    pub(crate) fn needs_domain(&self, key: Key, has_raster: bool) -> Result<()> {
        if self.has(key) && !has_raster && !self.has_any(&[DOMAIN, BOX]) {
            refuse!("{key} needs {DOMAIN} or {BOX}");
        }
        Ok(())
    }

    /// Warns that an option has no effect, if it is given. The `reason` follows those words.
    pub(crate) fn unused(&self, key: Key, reason: impl Display, context: &Context<'_>) {
        if self.has(key) {
            context.tell(Notice::Unused(format!("{key} has no effect {reason}").into()));
        }
    }

    pub(crate) fn check_region(&self) -> Result<()> {
        self.apart(&[BOX], &[DOMAIN], "both give the domain")?;
        self.needs(SHAPE, BOX, ", the rectangle to trace it in")
    }

    pub(crate) fn check_grading(&self) -> Result<()> {
        self.apart(&[N], &[CELL_SIZE], BOTH_COUNT_CELLS)?;
        self.apart(&[DENSITY], &[CELL_SIZE], BOTH_SIZE_CELLS)?;
        let mut graded = GUIDES.into_iter().chain([GROWTH]);
        graded.try_for_each(|key| self.needs(key, CELL_SIZE, ", the width far from the features"))
    }

    pub(crate) fn warn_of_grading(&self, grading: &Grading, context: &Context<'_>) {
        if !self.has_any(&GUIDES) {
            self.unused(GROWTH, format_args!("without a layer to grade towards, such as one of {REFINE}"), context);
            if self.has(SITES) {
                self.unused(
                    CELL_SIZE,
                    format_args!("here: {SITES} sets the number of cells, and nothing grades them"),
                    context,
                );
            }
        }
        for guide in &grading.refine {
            if let Width::Of(width) = guide.width
                && grading.cell_size.is_some_and(|far_width| width >= far_width)
            {
                let cause = format!("{REFINE} has no effect, since its width is not under {CELL_SIZE}");
                let message = match guide.layer.path() {
                    Some(path) => Subject::new(REFINE, Some(path)).says(cause),
                    None => cause.into(),
                };
                context.tell(Notice::Unused(message));
            }
        }
    }

    pub(crate) fn warn_of_style(&self, style: &Style, has_picture: bool, context: &Context<'_>) {
        let no_picture = "without a picture: add an output that ends in .svg or .png";
        if !has_picture {
            for key in [COLOUR, DOTS, PICTURE_SIZE] {
                self.unused(key, no_picture, context);
            }
        }
        let reason = match has_picture {
            false => no_picture.to_owned(),
            true if self.has(DOTS) => format!("with {DOTS}, which draws nothing but the sites"),
            true => return,
        };
        if style.show_sites == Some(false) {
            // The command line has another flag for this value.
            let text = format!("hiding the sites has no effect {reason}");
            context.tell(Notice::Unused(Subject::of(SHOW_SITES).is_in(text)));
        } else {
            self.unused(SHOW_SITES, reason, context);
        }
    }
}
