//! Other crates' types as lists and numbers, for `#[serde(with = "plain")]`.

use std::sync::Arc;

use cvtopt_formats::geo_types::{Coord, LineString, MultiPolygon, Polygon};
use cvtopt_formats::{Attribute, Attributes, Crs, Value, ValueKind};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Notice;

pub(super) trait Plain {
    type Form: Serialize + DeserializeOwned;

    fn flatten(&self) -> Self::Form;
    fn restore(form: Self::Form) -> Self;
}

pub(super) fn serialize<S: Serializer>(value: &impl Plain, serializer: S) -> Result<S::Ok, S::Error> {
    value.flatten().serialize(serializer)
}

pub(super) fn deserialize<'de, T: Plain, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    T::Form::deserialize(deserializer).map(T::restore)
}

macro_rules! plain {
    ($($kind:ty => $form:ty, |$value:ident| $flatten:expr, |$stored:pat_param| $restore:expr;)*) => {$(
        impl Plain for $kind {
            type Form = $form;

            fn flatten(&self) -> $form {
                let $value = self;
                $flatten
            }

            fn restore($stored: $form) -> Self {
                $restore
            }
        }
    )*};
}

type Ring = Vec<[f64; 2]>;

plain! {
    Coord => [f64; 2], |point| (*point).into(), |form| form.into();
    LineString => Ring, |line| line.0.flatten(), |form| form.into();
    Polygon => (Ring, Vec<Ring>),
        |polygon| (polygon.exterior().flatten(), polygon.interiors().iter().map(Plain::flatten).collect()),
        |(shell, holes)| Polygon::new(shell.into(), Plain::restore(holes));
    MultiPolygon => Vec<(Ring, Vec<Ring>)>, |shape| shape.0.flatten(), |form| MultiPolygon(Plain::restore(form));
    Notice => StoredNotice, |notice| StoredNotice::new(notice), |form| form.restore();
    Crs => (Option<u32>, Option<String>),
        |crs| (crs.epsg(), crs.to_wkt()),
        |(code, text)| code.map(Crs::from_epsg).or_else(|| Crs::parse(&text?).ok()).unwrap_or_default();
    Attributes => Vec<StoredColumn>,
        |table| table.columns().iter().map(StoredColumn::new).collect(),
        |form| form.iter().map(StoredColumn::restore).collect();
}

impl<T: Plain> Plain for Vec<T> {
    type Form = Vec<T::Form>;

    fn flatten(&self) -> Self::Form {
        self.iter().map(T::flatten).collect()
    }

    fn restore(form: Self::Form) -> Self {
        form.into_iter().map(T::restore).collect()
    }
}

impl<T: Plain> Plain for Arc<T> {
    type Form = T::Form;

    fn flatten(&self) -> Self::Form {
        T::flatten(self)
    }

    fn restore(form: Self::Form) -> Self {
        Self::new(T::restore(form))
    }
}

#[derive(Deserialize, Serialize)]
pub(super) enum StoredNotice {
    Note(String),
    Warning(String),
}

impl StoredNotice {
    fn new(notice: &Notice) -> Self {
        let text = notice.message().to_string();
        if notice.is_warning() { Self::Warning(text) } else { Self::Note(text) }
    }

    fn restore(self) -> Notice {
        match self {
            Self::Note(text) => Notice::Note(text.into()),
            Self::Warning(text) => Notice::Warning(text.into()),
        }
    }
}

#[derive(Deserialize, Serialize)]
pub(super) struct StoredColumn {
    name: String,
    has_dates: bool,
    values: Vec<serde_json::Value>,
}

impl StoredColumn {
    fn new(column: &Attribute) -> Self {
        let has_dates = matches!(column.kind(), ValueKind::Date | ValueKind::DateTime);
        Self { name: column.name().to_owned(), has_dates, values: column.values().map(to_json).collect() }
    }

    fn restore(&self) -> Attribute {
        let values = self.values.iter().map(|value| {
            let number = value.as_i64().map(Value::Integer).or(value.as_f64().map(Value::Real));
            number.or(value.as_str().map(Value::Text)).or(value.as_bool().map(Value::Boolean)).unwrap_or(Value::Null)
        });
        let column = Attribute::new(&self.name, values);
        if self.has_dates { column.with_dates() } else { column }
    }
}

fn to_json(value: Value<'_>) -> serde_json::Value {
    match value {
        Value::Integer(number) => number.into(),
        Value::Real(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Boolean(truth) => truth.into(),
        _ => serde_json::Value::Null,
    }
}
