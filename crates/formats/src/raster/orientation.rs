//! How a camera says that its image is to be turned.

const ORIENTATION_TAG: u16 = 0x112;
const SHORT: u16 = 3;
const ENTRY_BYTES: usize = 12;
// An entry starts with its tag. Then it has its type, its count and its value.
const TYPE_AT: usize = 2;
const COUNT_AT: usize = 4;
const VALUE_AT: usize = 8;

/// The way from a pixel as it is shown to the pixel as it is stored.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Orientation {
    /// Whether rows are shown as columns. This comes first.
    is_transposed: bool,
    is_from_right: bool,
    is_from_bottom: bool,
}

impl Orientation {
    /// From EXIF data. An image whose data says nothing, or is damaged, is shown as it is stored.
    pub(super) fn of(exif: Option<&[u8]>) -> Self {
        let code = exif.and_then(code_in).unwrap_or(1);
        Self {
            is_transposed: matches!(code, 5..=8),
            is_from_right: matches!(code, 2 | 3 | 7 | 8),
            is_from_bottom: matches!(code, 3 | 4 | 6 | 7),
        }
    }

    /// A size or a position with its two numbers exchanged, if rows are shown as columns.
    #[inline]
    pub(super) fn transpose(self, [across, down]: [usize; 2]) -> [usize; 2] {
        if self.is_transposed { [down, across] } else { [across, down] }
    }

    /// The index of the pixel that is shown in a column and a row, for an image that is stored at this size.
    #[inline]
    pub(super) fn stored_index(self, shown: [usize; 2], [width, height]: [usize; 2]) -> usize {
        let [column, row] = self.transpose(shown);
        let column = if self.is_from_right { width - 1 - column } else { column };
        let row = if self.is_from_bottom { height - 1 - row } else { row };
        row * width + column
    }
}

/// EXIF data is laid out as a TIFF file, and its first directory has the orientation.
fn code_in(exif: &[u8]) -> Option<u16> {
    let is_big_endian = match exif.get(..4)? {
        b"II*\0" => false,
        b"MM\0*" => true,
        _ => return None,
    };
    let short = |bytes: &[u8]| {
        let bytes = *bytes.first_chunk()?;
        Some(if is_big_endian { u16::from_be_bytes(bytes) } else { u16::from_le_bytes(bytes) })
    };
    let long = |bytes: &[u8]| {
        let bytes = *bytes.first_chunk()?;
        Some(if is_big_endian { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) })
    };
    let directory = exif.get(long(&exif[4..])? as usize..)?;
    let count = usize::from(short(directory)?);
    let is_orientation = |entry: &&[u8]| {
        short(entry) == Some(ORIENTATION_TAG)
            && short(&entry[TYPE_AT..]) == Some(SHORT)
            && long(&entry[COUNT_AT..]) == Some(1)
    };
    let entry = directory[2..].chunks_exact(ENTRY_BYTES).take(count).find(is_orientation)?;
    short(&entry[VALUE_AT..])
}
