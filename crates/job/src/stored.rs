//! A result that outlives its job and its inputs.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::origin::Origin;
use crate::product::Product;
use crate::record::{Record, Wants};
use crate::{Error, Message, Result};

/// Python's pickles hold this by the names of its fields, so a field may be added but not renamed.
#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Stored {
    summary: Value,
    report: String,
    shortfall: Option<String>,
    gradient: Vec<[f64; 2]>,
    pub(crate) origin: Origin,
    record: Record,
}

impl Stored {
    pub(crate) fn new(product: &dyn Product, origin: &Origin) -> Self {
        let everything = Wants { shapes: true, map: true, dots: false, grid: true, is_copy: true };
        Self {
            summary: product.summary(),
            report: product.report(),
            shortfall: product.shortfall().map(|message| message.to_string()),
            gradient: product.gradient(),
            origin: origin.clone(),
            record: product.record(everything).into_owned(),
        }
    }

    pub(crate) fn pack(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        ciborium::into_writer(self, &mut bytes).map_err(|error| Error::Machine(error.to_string().into()))?;
        Ok(bytes)
    }

    pub(crate) fn unpack(bytes: &[u8]) -> Result<Self> {
        ciborium::from_reader(bytes).map_err(|error| Error::input(format!("the stored result is damaged: {error}")))
    }
}

impl Product for Stored {
    fn summary(&self) -> Value {
        self.summary.clone()
    }

    fn report(&self) -> String {
        self.report.clone()
    }

    fn shortfall(&self) -> Option<Message> {
        self.shortfall.clone().map(Message::from)
    }

    fn gradient(&self) -> Vec<[f64; 2]> {
        self.gradient.clone()
    }

    fn record(&self, _: Wants) -> Cow<'_, Record> {
        Cow::Borrowed(&self.record)
    }
}
