//! The result of a job, and writing it.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use cvtopt_formats::geo_types::MultiPolygon;
use cvtopt_formats::{self as formats, Content, Crs, Format, Outputs, Warning};

use crate::context::Context;
use crate::key::OUTPUT;
use crate::origin::Origin;
use crate::product::Product;
use crate::record::{Record, SideTables, Wants};
use crate::rules::Given;
use crate::stored::Stored;
use crate::subject::Subject;
use crate::{Host, Message, Notice, Result, Style};

/// The cells or the parts that a job made, in the input's coordinates. Lists have an entry for each site, in order.
///
/// Polygons, pictures and meshes are built when they are asked for, on the current thread pool.
pub struct Outcome {
    product: Box<dyn Product>,
    origin: Origin,
    pub(crate) notices: Vec<Notice>,
}

impl Outcome {
    pub(crate) fn new(product: Box<dyn Product>, origin: Origin) -> Self {
        Self { product, origin, notices: Vec::new() }
    }

    /// What is missing from the result, if a limit was reached or a guarantee is unmet.
    pub fn shortfall(&self) -> Option<Message> {
        self.product.shortfall()
    }

    /// The notes and the warnings of the run, in order.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }

    /// The figures of the result, by the keys that the manual lists.
    pub fn summary(&self) -> serde_json::Value {
        self.product.summary()
    }

    /// A few lines on the quality of the cells.
    pub fn report(&self) -> String {
        self.product.report()
    }

    /// The sites. One that was given and has not moved has exactly the coordinates that it came with.
    pub fn sites(&self) -> Vec<[f64; 2]> {
        self.record(Wants::default()).sites.iter().map(|&site| site.into()).collect()
    }

    /// The areas; in m² for longitude and latitude.
    pub fn areas(&self) -> Vec<f64> {
        self.record(Wants::default()).areas.clone()
    }

    /// The polygons, which are valid and tile the domain.
    pub fn polygons(&self) -> Vec<MultiPolygon> {
        let shapes = Arc::clone(&self.record(Wants { shapes: true, ..Wants::default() }).shapes);
        Arc::unwrap_or_clone(shapes)
    }

    /// The coordinate system of the sites and the polygons.
    pub fn crs(&self) -> Crs {
        self.record(Wants::default()).crs.clone()
    }

    /// The objective's gradient with respect to the sites. It is empty for parts and for the sphere.
    pub fn gradient(&self) -> Vec<[f64; 2]> {
        self.product.gradient()
    }

    /// Writes the bytes of one format, and gives what there is to say of them. A shapefile comes zipped with its parts.
    ///
    /// # Errors
    /// If the format cannot hold this kind of result, the style is out of bounds, or the writer fails.
    pub fn write(&self, format: Format, style: &Style, mut out: impl Write) -> Result<Vec<Notice>> {
        let context = Context::new(&());
        style.check_bounds()?;
        self.origin.check_format(format)?;
        Given(style.given_keys()).warn_of_style(style, format.is_picture(), &context);
        self.lend(&[format], style, SideTables::default(), &context, &mut |content| content.write(format, &mut out))?;
        Ok(context.into_notices())
    }

    /// Writes more outputs among the host's files, each in the format of its extension, all whole or none at all.
    ///
    /// # Errors
    /// If a path cannot be written or is an input of the job, the style is out of bounds, or the machine fails.
    pub fn save(&self, paths: &[impl AsRef<Path>], style: &Style, host: &dyn Host) -> Result<Vec<Notice>> {
        let context = Context::new(host);
        style.check_bounds()?;
        let outputs = self.origin.check_outputs(paths, context.files())?;
        Given(style.given_keys()).warn_of_style(style, outputs.needs_picture(), &context);
        self.write_outputs(&outputs, style, SideTables::default(), &context)?;
        Ok(context.into_notices())
    }

    /// All that the result can tell or write, for [`Self::unpack`] in this or any later release.
    ///
    /// # Errors
    /// If the machine fails.
    pub fn pack(&self) -> Result<Vec<u8>> {
        Stored::new(&*self.product, &self.origin).pack()
    }

    /// The result that was [packed](Self::pack), but for its notices. It needs none of the job's inputs.
    ///
    /// # Errors
    /// If the bytes are damaged.
    pub fn unpack(bytes: &[u8]) -> Result<Self> {
        let stored = Stored::unpack(bytes)?;
        let origin = stored.origin.clone();
        Ok(Self::new(Box::new(stored), origin))
    }

    /// The cells as plain data, with at least the parts that are wanted. It is no part of the stable API.
    #[doc(hidden)]
    pub fn record(&self, wants: Wants) -> Cow<'_, Record> {
        self.product.record(wants)
    }

    /// How many threads the host noted that it ran the job on. It is packed with the rest.
    #[doc(hidden)]
    pub fn threads(&self) -> Option<usize> {
        self.origin.threads
    }

    #[doc(hidden)]
    pub fn note_threads(&mut self, threads: Option<usize>) {
        self.origin.threads = threads;
    }

    pub(crate) fn write_outputs(
        &self,
        outputs: &Outputs,
        style: &Style,
        side_tables: SideTables<'_>,
        context: &Context<'_>,
    ) -> Result<()> {
        let formats = Vec::from_iter(outputs.formats());
        if formats.is_empty() {
            return Ok(());
        }
        self.lend(&formats, style, side_tables, context, &mut |content| outputs.write_in(context.files(), content))
    }

    /// Builds what the formats need, lends it to `write`, and tells what the formats' rules did to it.
    fn lend(
        &self,
        formats: &[Format],
        style: &Style,
        side_tables: SideTables<'_>,
        context: &Context<'_>,
        write: &mut dyn FnMut(&Content<'_>) -> formats::Result<Vec<Warning>>,
    ) -> Result<()> {
        let output = Subject::of(OUTPUT);
        let wants = Wants::of(formats, style.dots);
        let record = self.record(wants);
        let warnings =
            record.with_content(wants, style, side_tables, write).map_err(|error| output.blame_file(error))?;
        warnings.iter().for_each(|warning| context.warn(output.is_in(warning.to_string())));
        if let Some(grid) = record.grid.as_ref().filter(|_| wants.grid) {
            grid.notices(formats.contains(&Format::Disv)).for_each(|notice| context.tell(notice));
        }
        Ok(())
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outcome").field("summary", &self.summary()).finish_non_exhaustive()
    }
}
