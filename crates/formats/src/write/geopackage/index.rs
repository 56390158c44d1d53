//! A layer's spatial index: the standard's R-tree, and the triggers by which an editor keeps it true.
//!
//! The tree's nodes are written directly, in the form that SQLite's module keeps them. To insert the cells one by one
//! would take several times as long as the rest of the layer, all of it with the file locked.

use std::ops::RangeInclusive;

use geo_types::MultiPolygon;
use rusqlite::{Connection, Result, params};

use super::{GEOMETRY, KEY, index_name};
use crate::{
    polygons::{bounds, vertices},
    sqlite::identifier,
};

/// SQLite keeps a tree in three tables of its own, whose names end so.
const NODES: &str = "_node";
const PARENTS: &str = "_parent";
const LEAVES: &str = "_rowid";

const ROOT: i64 = 1;
/// A node starts with the tree's depth, which only the root states, and the count of its entries.
const NODE_HEADER_BYTES: usize = 4;
/// An id of 64 bits, and four bounds of 32.
const ENTRY_BYTES: usize = 24;

/// Version 1.4 of the standard, as a file's `user_version`. It replaced two of the triggers.
const VERSION_1_4: i32 = 10_400;
const ALWAYS: RangeInclusive<i32> = i32::MIN..=i32::MAX;
const BEFORE_1_4: RangeInclusive<i32> = i32::MIN..=VERSION_1_4 - 1;
const SINCE_1_4: RangeInclusive<i32> = VERSION_1_4..=i32::MAX;

/// The endings of the index's name in those of all its tables and triggers.
pub(super) fn suffixes() -> impl Iterator<Item = &'static str> {
    ["", NODES, PARENTS, LEAVES].into_iter().chain(triggers("", "").map(|trigger| trigger.suffix))
}

/// Indexes a layer whose keys count these shapes from 1.
pub(super) fn add(database: &Connection, layer: &str, shapes: &[MultiPolygon]) -> Result<()> {
    let name = index_name(layer, GEOMETRY);
    let index = identifier(&name);
    database.execute_batch(&format!("CREATE VIRTUAL TABLE {index} USING rtree(id, minx, maxx, miny, maxy)"))?;
    let entries = shapes.iter().zip(1..).filter(|(shape, _)| !shape.0.is_empty());
    fill(database, &name, entries.map(|(shape, key)| Entry::of_shape(key, shape)).collect())?;

    let version: i32 = database.pragma_query_value(None, "user_version", |row| row.get(0))?;
    for Trigger { suffix, versions, definition } in triggers(&identifier(layer), &index) {
        if versions.contains(&version) {
            database
                .execute_batch(&format!("CREATE TRIGGER {} {definition}", identifier(&format!("{name}{suffix}"))))?;
        }
    }
    database.execute(
        "INSERT INTO gpkg_extensions (table_name, column_name, extension_name, definition, scope)
        VALUES (?, ?, 'gpkg_rtree_index', 'http://www.geopackage.org/spec120/#extension_rtree', 'write-only')",
        [layer, GEOMETRY],
    )?;
    Ok(())
}

struct Trigger {
    suffix: &'static str,
    versions: RangeInclusive<i32>,
    definition: String,
}

/// The triggers of every version, for a table and its index whose names are quoted.
fn triggers(table: &str, index: &str) -> [Trigger; 9] {
    let has_shape = |row| format!("({row}.{GEOMETRY} NOTNULL AND NOT ST_IsEmpty({row}.{GEOMETRY}))");
    let has_none = |row| format!("({row}.{GEOMETRY} ISNULL OR ST_IsEmpty({row}.{GEOMETRY}))");
    let [is_filled, was_filled] = ["NEW", "OLD"].map(has_shape);
    let [is_empty, was_empty] = ["NEW", "OLD"].map(has_none);
    let reshaped = format!("UPDATE OF {GEOMETRY} ON {table} WHEN OLD.{KEY} = NEW.{KEY}");
    let renumbered = format!("UPDATE ON {table} WHEN OLD.{KEY} != NEW.{KEY}");

    let [west, east, south, north] = ["MinX", "MaxX", "MinY", "MaxY"].map(|side| format!("ST_{side}(NEW.{GEOMETRY})"));
    let row = format!("INTO {index} VALUES (NEW.{KEY}, {west}, {east}, {south}, {north});");
    let put = format!("INSERT OR REPLACE {row}");
    let update = format!(
        "UPDATE {index} SET minx = {west}, maxx = {east}, miny = {south}, maxy = {north} WHERE id = NEW.{KEY};"
    );
    let delete = format!("DELETE FROM {index} WHERE id = OLD.{KEY};");
    let delete_both = format!("DELETE FROM {index} WHERE id IN (OLD.{KEY}, NEW.{KEY});");

    let trigger = |suffix, versions, event: String, action: &str| Trigger {
        suffix,
        versions,
        definition: format!("AFTER {event} BEGIN {action} END"),
    };
    [
        trigger("_insert", ALWAYS, format!("INSERT ON {table} WHEN {is_filled}"), &put),
        trigger("_update1", BEFORE_1_4, format!("{reshaped} AND {is_filled}"), &put),
        trigger("_update2", ALWAYS, format!("{reshaped} AND {is_empty}"), &delete),
        trigger("_update3", BEFORE_1_4, format!("{renumbered} AND {is_filled}"), &format!("{delete} {put}")),
        trigger("_update4", ALWAYS, format!("{renumbered} AND {is_empty}"), &delete_both),
        trigger("_update5", SINCE_1_4, format!("{renumbered} AND {is_filled}"), &format!("{delete} {put}")),
        trigger("_update6", SINCE_1_4, format!("{reshaped} AND {is_filled} AND {was_filled}"), &update),
        trigger("_update7", SINCE_1_4, format!("{reshaped} AND {is_filled} AND {was_empty}"), &format!("INSERT {row}")),
        trigger("_delete", ALWAYS, format!("DELETE ON {table} WHEN OLD.{GEOMETRY} NOTNULL"), &delete),
    ]
}

/// A feature or a node, with the box around it.
#[derive(Clone, Copy)]
struct Entry {
    id: i64,
    west: f32,
    east: f32,
    south: f32,
    north: f32,
}

impl Entry {
    fn of_shape(id: i64, shape: &MultiPolygon) -> Self {
        let below =
            |value: f64| if f64::from(value as f32) > value { (value as f32).next_down() } else { value as f32 };
        let above = |value: f64| -below(-value);
        let [low, high] = bounds(vertices(&shape.0));
        Self { id, west: below(low.x), east: above(high.x), south: below(low.y), north: above(high.y) }
    }

    fn of_node(id: i64, members: &[Self]) -> Self {
        members.iter().fold(Self { id, ..members[0] }, |node, member| Self {
            id,
            west: node.west.min(member.west),
            east: node.east.max(member.east),
            south: node.south.min(member.south),
            north: node.north.max(member.north),
        })
    }
}

/// Fills an empty tree level by level, from its leaves up.
fn fill(database: &Connection, index: &str, mut entries: Vec<Entry>) -> Result<()> {
    let table = |suffix| identifier(&format!("{index}{suffix}"));
    let measure_root = format!("SELECT length(data) FROM {}", table(NODES));
    let node_bytes = database.query_row(&measure_root, [], |row| row.get::<_, u32>(0))? as usize;
    let capacity = (node_bytes - NODE_HEADER_BYTES) / ENTRY_BYTES;
    let insert_into = |suffix| database.prepare(&format!("INSERT OR REPLACE INTO {} VALUES (?, ?)", table(suffix)));
    let mut insert_node = insert_into(NODES)?;
    let mut last_node = ROOT;
    let mut depth = 0;
    loop {
        let mut nodes = Vec::new();
        let mut homes = Vec::with_capacity(entries.len());
        let is_top = entries.len() <= capacity;
        sort_into_tiles(&mut entries, capacity);
        for members in entries.chunks(capacity) {
            last_node += 1;
            let (id, stated_depth) = if is_top { (ROOT, depth) } else { (last_node, 0) };
            insert_node.execute(params![id, encode_node(stated_depth, members, node_bytes)])?;
            homes.extend(members.iter().map(|member| [member.id, id]));
            nodes.push(Entry::of_node(id, members));
        }
        homes.sort_unstable();
        let mut insert_home = insert_into(if depth == 0 { LEAVES } else { PARENTS })?;
        for member_and_node in homes {
            insert_home.execute(member_and_node)?;
        }
        if is_top {
            return Ok(());
        }
        entries = nodes;
        depth += 1;
    }
}

/// Sort-tile-recursive packing: strips from west to east, each from south to north, so that every run of `capacity`
/// entries is about square.
fn sort_into_tiles(entries: &mut [Entry], capacity: usize) {
    let nodes_in_strip = entries.len().div_ceil(capacity).isqrt().max(1);
    entries.sort_by(|a, b| a.west.total_cmp(&b.west));
    for strip in entries.chunks_mut(nodes_in_strip * capacity) {
        strip.sort_by(|a, b| a.south.total_cmp(&b.south));
    }
}

fn encode_node(depth: u16, members: &[Entry], node_bytes: usize) -> Vec<u8> {
    let mut bytes = [depth.to_be_bytes(), (members.len() as u16).to_be_bytes()].concat();
    for &Entry { id, west, east, south, north } in members {
        bytes.extend(id.to_be_bytes());
        bytes.extend([west, east, south, north].into_iter().flat_map(f32::to_be_bytes));
    }
    bytes.resize(node_bytes, 0);
    bytes
}
