//! Reading a quadrature that was serialised.

use super::{DEFAULT_ACCURACY, Quadrature};

#[derive(serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct StoredQuadrature {
    accuracy: f64,
    resolution: Option<f64>,
}

impl Default for StoredQuadrature {
    fn default() -> Self {
        Self { accuracy: DEFAULT_ACCURACY, resolution: None }
    }
}

/// The settings are brought into range as those given in code are.
impl From<StoredQuadrature> for Quadrature {
    fn from(stored: StoredQuadrature) -> Self {
        let quadrature = Self::default().with_accuracy(stored.accuracy);
        stored.resolution.map_or(quadrature, |length| quadrature.with_resolution(length))
    }
}
