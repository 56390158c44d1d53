//! Structs whose fields are options, and what can be done with any of them.

use std::path::Path;

use super::declaration::{Bounds, Declaration, Heading};
use super::value::{Item, Value};
use crate::message::Key;
use crate::{Error, Result};

/// Declares a struct of options. Each field's one line of documentation is also its help.
///
/// A field is followed by its [`Declaration`], and by `as "key"` if its key is not its name. The fields of the structs
/// after `with` are options of this one too.
macro_rules! options {
    (
        $(#[$about:meta])*
        pub struct $name:ident {
            $(#[doc = $help:literal] $field:ident $(as $key:literal)?: $type:ty = $declaration:expr,)*
        }
        $(with { $($(#[$group_about:meta])* $group:ident: $group_type:ty,)* })?
    ) => {
        #[derive(Clone, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize)]
        $(#[$about])*
        #[serde(default)]
        #[non_exhaustive]
        pub struct $name {
            $(
                #[doc = $help]
                #[serde(skip_serializing_if = "crate::spec::fields::is_unset" $(, rename = $key)?)]
                pub $field: $type,
            )*
            $($($(#[$group_about])* #[serde(flatten)] pub $group: $group_type,)*)?
        }

        impl $crate::spec::fields::Fields for $name {
            fn visit<'a>(&'a self, visitor: &mut dyn FnMut(Declaration, &'a dyn $crate::spec::fields::Field)) {
                $(visitor($declaration.of::<$type>([$($key,)? stringify!($field)][0], $help), &self.$field);)*
                $($(self.$group.visit(visitor);)*)?
            }

            fn field_mut(&mut self, key: &str) -> Option<(&'static str, &mut dyn $crate::spec::fields::Field)> {
                $(
                    let own_key = [$($key,)? stringify!($field)][0];
                    if key == own_key {
                        return Some((own_key, &mut self.$field));
                    }
                )*
                None $($(.or_else(|| self.$group.field_mut(key)))*)?
            }
        }
    };
}
pub(super) use options;

/// A struct of options.
pub(super) trait Fields {
    /// Shows each option to `visitor`, with its field.
    fn visit<'a>(&'a self, visitor: &mut dyn FnMut(Declaration, &'a dyn Field));

    /// The field of a key, and that key for keeps.
    fn field_mut(&mut self, key: &str) -> Option<(&'static str, &mut dyn Field)>;
}

/// The field of one option.
pub(super) trait Field {
    fn is_given(&self) -> bool;

    /// Replaces the value, or adds one if there may be several.
    fn set(&mut self, key: Key, value: Value) -> Result<()>;

    fn check(&self, key: Key, bounds: &Bounds) -> Result<()>;

    fn input_paths(&self) -> Vec<&Path>;
}

/// How a field holds its items.
pub(super) trait Holder {
    type Item: Item;
    const IS_REPEATABLE: bool = false;

    /// The items that are given.
    fn items(&self) -> &[Self::Item];

    fn hold(&mut self, item: Self::Item);
}

impl Holder for bool {
    type Item = Self;

    fn items(&self) -> &[Self] {
        if *self { &[true] } else { &[] }
    }

    fn hold(&mut self, item: Self) {
        *self = item;
    }
}

impl<T: Item> Holder for Option<T> {
    type Item = T;

    fn items(&self) -> &[T] {
        self.as_slice()
    }

    fn hold(&mut self, item: T) {
        *self = Some(item);
    }
}

impl<T: Item> Holder for Vec<T> {
    type Item = T;
    const IS_REPEATABLE: bool = true;

    fn items(&self) -> &[T] {
        self
    }

    fn hold(&mut self, item: T) {
        self.push(item);
    }
}

impl<H: Holder> Field for H {
    fn is_given(&self) -> bool {
        !self.items().is_empty()
    }

    fn set(&mut self, key: Key, value: Value) -> Result<()> {
        self.hold(Item::from_value(key, value)?);
        Ok(())
    }

    fn check(&self, key: Key, bounds: &Bounds) -> Result<()> {
        self.items().iter().try_for_each(|item| item.check(key, bounds))
    }

    fn input_paths(&self) -> Vec<&Path> {
        self.items().iter().filter_map(Item::input_path).collect()
    }
}

pub(super) fn is_unset(field: &impl Field) -> bool {
    !field.is_given()
}

impl Declaration {
    /// Completes the declaration of a field from its type, its key and its documentation.
    pub(super) fn of<H: Holder>(self, key: &'static str, documentation: &str) -> Self {
        let help = documentation.trim().trim_end_matches('.').to_owned();
        Self { key, kind: H::Item::KIND, is_repeatable: H::IS_REPEATABLE, help, ..self }
    }
}

impl dyn Fields + '_ {
    /// Each option with its field, by heading.
    fn entries(&self) -> Vec<(Declaration, &dyn Field)> {
        let mut entries = Vec::new();
        self.visit(&mut |declaration, field| entries.push((declaration, field)));
        entries.sort_by_key(|(declaration, _)| Heading::NAMES.iter().position(|name| *name == declaration.heading));
        entries
    }

    pub(super) fn declarations(&self) -> Vec<Declaration> {
        self.entries().into_iter().map(|(declaration, _)| declaration).collect()
    }

    pub(super) fn set(&mut self, key: &str, value: Value) -> Result<()> {
        match self.field_mut(key) {
            Some((key, field)) => field.set(Key(key), value),
            None => Err(Error::Usage(format!("there is no option {key:?}").into())),
        }
    }

    pub(super) fn given_keys(&self) -> Vec<Key> {
        let given = self.entries().into_iter().filter(|(_, field)| field.is_given());
        given.map(|(declaration, _)| Key(declaration.key)).collect()
    }

    pub(super) fn check_bounds(&self) -> Result<()> {
        self.entries()
            .iter()
            .try_for_each(|(declaration, field)| field.check(Key(declaration.key), &declaration.bounds))
    }

    pub(super) fn input_paths(&self) -> Vec<&Path> {
        self.entries().into_iter().flat_map(|(_, field)| field.input_paths()).collect()
    }
}
