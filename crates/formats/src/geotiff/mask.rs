//! Which of a band's pixels count. As in GDAL, the first of these decides alone: a mask in the file, a mask beside it,
//! a no-data value, and an alpha band.

use std::{path::Path, sync::Arc};

use tiff_reader::{ExtraSample, Ifd, TiffFile, constants::TAG_NEW_SUBFILE_TYPE};

use super::{image::Image, metadata::Metadata, source};
use crate::{Files, error::Fault};

// The flags of an image in a file.
const IS_OVERVIEW: u32 = 1;
const IS_MASK: u32 = 4;
/// The flag of a mask that serves every band.
const PER_DATASET: u32 = 2;

/// A band that is 0 where pixels do not count.
pub(super) struct Mask {
    pub(super) image: Arc<Image>,
    pub(super) band: usize,
}

impl Mask {
    pub(super) fn inside(file: &Arc<TiffFile>, image: &Image, band: usize) -> Result<Option<Self>, Fault> {
        let is_mask = |tags: &Ifd| {
            let flags = tags.tag(TAG_NEW_SUBFILE_TYPE).and_then(|tag| tag.value.as_u32()).unwrap_or(0);
            let bands = usize::from(tags.samples_per_pixel());
            flags & (IS_OVERVIEW | IS_MASK) == IS_MASK
                && [tags.width() as usize, tags.height() as usize] == [image.width, image.height]
                && (bands == 1 || bands == image.bands)
        };
        let offsets = image.tags.sub_ifd_offsets().unwrap_or_default();
        let children = offsets.into_iter().take(source::MOST_IMAGES).flat_map(|at| file.read_ifd_at_offset(at));
        let Some(tags) = file.ifds().iter().skip(1).cloned().chain(children).find(is_mask) else { return Ok(None) };
        let mask = Image::new(Arc::clone(file), tags).map_err(|fault| fault.within("its mask"))?;
        let band = if mask.bands == 1 { 0 } else { band };
        Ok(Some(Self { image: Arc::new(mask), band }))
    }

    /// From a `.msk`, which has a mask only for the bands that it has flags for.
    pub(super) fn beside(files: Files<'_>, path: &Path, image: &Image, band: usize) -> Result<Option<Self>, Fault> {
        let file = source::open(files, path)?;
        let mask = Image::new(Arc::clone(&file), file.ifd(0)?.clone())?;
        let Some(flags) = Metadata::from_tags(&mask.tags)?.band(band).mask_flags else { return Ok(None) };
        let band = if flags & PER_DATASET == 0 { band } else { 0 };
        if [mask.width, mask.height] != [image.width, image.height] || band >= mask.bands {
            return Err(Fault::new("this mask does not have the raster's size"));
        }
        Ok(Some(Self { image: Arc::new(mask), band }))
    }
}

/// Whether the last of several bands says how opaque the others are.
pub(super) fn has_alpha(image: &Image, metadata: &Metadata) -> bool {
    let extra = image.tags.extra_samples().unwrap_or_default();
    let is_tagged = matches!(extra.last(), Some(ExtraSample::AssociatedAlpha | ExtraSample::UnassociatedAlpha));
    image.bands > 1 && metadata.band(image.bands - 1).is_alpha.unwrap_or(is_tagged)
}
