//! The kinds of number that a pixel may hold.

use crate::error::Fault;

// TIFF's formats of a sample. One that is undefined is read as unsigned.
pub(super) const UNSIGNED: u16 = 1;
const SIGNED: u16 = 2;
const FLOAT: u16 = 3;
const UNDEFINED: u16 = 4;

#[derive(Clone, Copy)]
pub(super) struct Sample {
    format: u16,
    /// In the file.
    pub(super) bits: u16,
    /// From [`Sample::bytes`] bytes, in this machine's order.
    pub(super) decode: fn(&[u8]) -> f64,
}

impl Sample {
    #[expect(clippy::cast_lossless, reason = "one cast serves every type, and `From` refuses 64-bit integers")]
    pub(super) fn new(format: u16, bits: u16) -> Result<Self, Fault> {
        macro_rules! decoder {
            ($kind:ty) => {
                |bytes| bytes.try_into().map_or(f64::NAN, |bytes| <$kind>::from_ne_bytes(bytes) as f64)
            };
        }
        let format = if format == UNDEFINED { UNSIGNED } else { format };
        let decode: fn(&[u8]) -> f64 = match (format, bits) {
            (UNSIGNED, 1..=8) => decoder!(u8),
            (UNSIGNED, 9..=16) => decoder!(u16),
            (UNSIGNED, 17..=32) => decoder!(u32),
            (UNSIGNED, 64) => decoder!(u64),
            (SIGNED, 8) => decoder!(i8),
            (SIGNED, 16) => decoder!(i16),
            (SIGNED, 32) => decoder!(i32),
            (SIGNED, 64) => decoder!(i64),
            (FLOAT, 16) => |bytes| bytes.try_into().map_or(f64::NAN, |bytes| half(u16::from_ne_bytes(bytes))),
            (FLOAT, 32) => decoder!(f32),
            (FLOAT, 64) => decoder!(f64),
            _ => return Err(Fault::new("its pixels are of a type that is not read: convert them to Float32")),
        };
        Ok(Self { format, bits, decode })
    }

    /// Once it is unpacked.
    pub(super) fn bytes(self) -> usize {
        usize::from(self.bits.div_ceil(8).next_power_of_two())
    }

    /// Whether samples follow each other bit by bit in the file.
    pub(super) fn is_packed(self) -> bool {
        usize::from(self.bits) != 8 * self.bytes()
    }

    pub(super) fn is_float(self) -> bool {
        self.format == FLOAT
    }

    /// Whether it is an unsigned integer of no more than so many bits.
    pub(super) fn fits_unsigned(self, bits: u16) -> bool {
        self.format == UNSIGNED && self.bits <= bits
    }

    /// The nearest value that an unpacked sample can have.
    pub(super) fn nearest(self, value: f64) -> f64 {
        let count = libm::exp2(8.0 * self.bytes() as f64);
        match self.format {
            FLOAT if self.bits == 64 => value,
            FLOAT => f64::from(value as f32),
            _ if value.is_nan() => 0.0,
            SIGNED => value.round().clamp(-count / 2.0, count / 2.0 - 1.0),
            _ => value.round().clamp(0.0, count - 1.0),
        }
    }

    /// Whether a value is within the range of the type.
    pub(super) fn can_hold(self, value: f64) -> bool {
        self.is_float() || self.nearest(value) == value.round()
    }

    /// Whether a value is the one that means no data. The text of that is often rounded, so floats need only be near
    /// it, by GDAL's rule. In single precision the sum overflows at the ends of the range, which takes in all of them.
    pub(super) fn is_no_data(self, value: f64, no_data: f64) -> bool {
        const SLACK: f32 = 2.0 * f32::EPSILON;
        match self.format {
            FLOAT if self.bits == 64 => {
                value == no_data || (value - no_data).abs() < f64::from(SLACK) * (value + no_data).abs()
            }
            FLOAT => {
                let [value, no_data] = [value as f32, no_data as f32];
                value == no_data || (value - no_data).abs() < SLACK * (value + no_data).abs()
            }
            _ => value == no_data.trunc(),
        }
    }

    /// Unpacks the sample that has this index in a row, whose bits run from the most significant.
    pub(super) fn unpack(self, row: &[u8], index: usize, unpacked: &mut Vec<u8>) {
        let first = index as u64 * u64::from(self.bits);
        let end = first + u64::from(self.bits);
        let bytes = &row[(first / 8) as usize..end.div_ceil(8) as usize];
        let word = bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        let value = word >> (end.next_multiple_of(8) - end) & ((1 << self.bits) - 1);
        match self.bytes() {
            1 => unpacked.push(value as u8),
            2 => unpacked.extend((value as u16).to_ne_bytes()),
            _ => unpacked.extend((value as u32).to_ne_bytes()),
        }
    }
}

/// IEEE's float of 16 bits: a sign, five bits of exponent and ten of fraction.
fn half(bits: u16) -> f64 {
    let exponent = i32::from(bits >> 10 & 0x1f);
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let magnitude = match exponent {
        0 => libm::ldexp(fraction, -14),
        0x1f if fraction == 0.0 => f64::INFINITY,
        0x1f => f64::NAN,
        _ => libm::ldexp(1.0 + fraction, exponent - 15),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}
