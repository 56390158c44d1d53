//! The systems and datums that EPSG and ESRI have registered.
//!
//! `xtask/registry.py` writes the tables, and the crate's `NOTICE.md` gives their origin and their terms of use.

#[cfg(feature = "geotiff")]
pub(crate) mod codes;
mod datums;
mod systems;
mod table;

use self::systems::{NOT_HORIZONTAL, OPAQUE, System};
pub(super) use self::{
    datums::{Shift, WGS_84_DATUM, recognise, shifts},
    systems::horizontal,
};
use super::{
    datum::Agreement,
    definition::{Definition, Kind},
    node::plain,
};

/// ESRI's text for a code.
pub(super) fn text(code: u32) -> Option<String> {
    System::find(code)?.text()
}

pub(super) fn definition(code: u32) -> Option<Definition> {
    define(System::find(code)?)
}

fn define(system: System) -> Option<Definition> {
    let mut definition = match system.rank() {
        NOT_HORIZONTAL => return Some(Definition::default()),
        OPAQUE => return Some(Definition::opaque(system.name(), system.name())),
        _ => Definition::parse(&system.text()?)?,
    };
    match system.datum() {
        Some(code) => datums::register(&mut definition.datum, code),
        None => recognise(&mut definition.datum),
    }
    if let Kind::Projected(conversion) = &mut definition.kind {
        conversion.is_westing = system.is_westing();
    }
    Some(definition)
}

/// Looks up a text's datum, and then the code of the system that the text defines, if there is one. A code or a name
/// counts only if the definition bears it out, since people edit one and keep the other.
pub(super) fn identify(given: &mut Definition) -> Option<u32> {
    recognise(&mut given.datum);
    given.claimed_code.filter(|&code| may_be(given, code)).or_else(|| by_name(given)).or_else(|| by_datum(given))
}

fn may_be(given: &Definition, code: u32) -> bool {
    let Some(known) = definition(code) else { return true };
    // The parameters of a method that is not understood cannot be compared.
    let is_obscure = |system: &Definition| system.conversion().is_some_and(|method| !method.is_understood());
    if is_obscure(&known) && is_obscure(given) && (known.datum.radius == 0.0 || known.has_measures_of(given)) {
        return true;
    }
    known.has_grid_of(given) && known.datum.agreement(&given.datum) != Agreement::Different
}

fn by_name(given: &Definition) -> Option<u32> {
    let name = plain(&given.name);
    let has_name = |system: &System| system.name().len() == given.name.len() && plain(system.name()) == name;
    let fits = |known: Definition| known.has_grid_of(given) && known.datum.agreement(&given.datum) == Agreement::Same;
    System::best(|system| has_name(system) && define(*system).is_some_and(fits))?.code()
}

fn by_datum(given: &Definition) -> Option<u32> {
    let datum = given.datum.code?;
    let fits = |known: Definition| known.agreement(given) == Agreement::Same;
    System::best(|system| system.datum() == Some(datum) && define(*system).is_some_and(fits))?.code()
}

/// The code of the best system whose ESRI name passes a test.
pub(super) fn find_by_name(is_wanted: impl Fn(&str) -> bool) -> Option<u32> {
    System::best(|system| is_wanted(system.name()))?.code()
}
