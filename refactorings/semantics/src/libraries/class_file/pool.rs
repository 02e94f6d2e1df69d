//! The constant pool, and the cursor that reads it and everything after it.

use std::cell::OnceCell;

use super::{ConstantValue, Malformed, Text};

const TRUNCATED: Malformed = Malformed("it ends too early");
const WRONG_CONSTANT: Malformed = Malformed("a reference to a missing constant, or to one of the wrong kind");

/// The bytes that are still to be read.
pub(super) struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Malformed> {
        self.0.split_off(..count).ok_or(TRUNCATED)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let (first, rest) = self.0.split_first_chunk().ok_or(TRUNCATED)?;
        self.0 = rest;
        Ok(*first)
    }

    pub fn u16(&mut self) -> Result<u16, Malformed> {
        self.array().map(u16::from_be_bytes)
    }

    pub fn u32(&mut self) -> Result<u32, Malformed> {
        self.array().map(u32::from_be_bytes)
    }

    /// A count, and that many items.
    pub fn table<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, Malformed>) -> Result<Vec<T>, Malformed> {
        let count = usize::from(self.u16()?);
        let mut items = Vec::with_capacity(count.min(self.0.len() / 2));
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

enum Entry<'a> {
    Utf8(&'a [u8], OnceCell<Text>),
    Number(ConstantValue),
    String(u16),
    /// A class, module or package.
    Named(u16),
    /// A constant that only code uses, or the unusable slot after a `long` or `double`.
    Other,
}

pub(super) struct Pool<'a>(Vec<Entry<'a>>);

impl<'a> Pool<'a> {
    pub fn read(cursor: &mut Cursor<'a>) -> Result<Self, Malformed> {
        let count = usize::from(cursor.u16()?);
        let mut entries = Vec::with_capacity(count.min(cursor.0.len()));
        entries.push(Entry::Other);
        while entries.len() < count {
            let entry = read_entry(cursor)?;
            let is_wide = matches!(entry, Entry::Number(ConstantValue::Long(_) | ConstantValue::Double(_)));
            entries.push(entry);
            if is_wide {
                entries.push(Entry::Other);
            }
        }
        Ok(Pool(entries))
    }

    /// A text as it is stored, for comparing with a known name.
    pub fn bytes(&self, index: u16) -> Result<&'a [u8], Malformed> {
        match self.0.get(usize::from(index)) {
            Some(Entry::Utf8(bytes, _)) => Ok(bytes),
            _ => Err(WRONG_CONSTANT),
        }
    }

    pub fn text(&self, index: u16) -> Result<Text, Malformed> {
        match self.0.get(usize::from(index)) {
            Some(Entry::Utf8(bytes, decoded)) => Ok(decoded.get_or_init(|| decode(bytes)).clone()),
            _ => Err(WRONG_CONSTANT),
        }
    }

    /// The name of a class, module or package.
    pub fn name(&self, index: u16) -> Result<Text, Malformed> {
        match self.0.get(usize::from(index)) {
            Some(Entry::Named(text)) => self.text(*text),
            _ => Err(WRONG_CONSTANT),
        }
    }

    pub fn value(&self, index: u16) -> Result<ConstantValue, Malformed> {
        match self.0.get(usize::from(index)) {
            Some(Entry::Number(value)) => Ok(value.clone()),
            Some(Entry::String(text)) => self.text(*text).map(ConstantValue::String),
            _ => Err(WRONG_CONSTANT),
        }
    }
}

fn read_entry<'a>(cursor: &mut Cursor<'a>) -> Result<Entry<'a>, Malformed> {
    let [tag] = cursor.array()?;
    Ok(match tag {
        1 => {
            let length = cursor.u16()?;
            Entry::Utf8(cursor.take(length.into())?, OnceCell::new())
        }
        3 => Entry::Number(ConstantValue::Int(i32::from_be_bytes(cursor.array()?))),
        4 => Entry::Number(ConstantValue::Float(f32::from_be_bytes(cursor.array()?))),
        5 => Entry::Number(ConstantValue::Long(i64::from_be_bytes(cursor.array()?))),
        6 => Entry::Number(ConstantValue::Double(f64::from_be_bytes(cursor.array()?))),
        8 => Entry::String(cursor.u16()?),
        7 | 19 | 20 => Entry::Named(cursor.u16()?),
        9..=12 | 17 | 18 => cursor.take(4).map(|_| Entry::Other)?,
        15 => cursor.take(3).map(|_| Entry::Other)?,
        16 => cursor.take(2).map(|_| Entry::Other)?,
        _ => return Err(Malformed("an unknown kind of constant")),
    })
}

/// Decodes modified UTF-8, which spells NUL in two bytes and each half of a surrogate pair in three.
fn decode(bytes: &[u8]) -> Text {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut units = Vec::with_capacity(bytes.len());
    let mut rest = bytes;
    let low = |byte: u8| u16::from(byte & 0x3f);
    loop {
        let (unit, length) = match *rest {
            [] => return String::from_utf16_lossy(&units).into(),
            [first @ ..0x80, ..] => (first.into(), 1),
            [first @ 0xc0..0xe0, second, ..] => (u16::from(first & 0x1f) << 6 | low(second), 2),
            [first @ 0xe0..0xf0, second, third, ..] => (u16::from(first) << 12 | low(second) << 6 | low(third), 3),
            _ => (0xfffd, 1),
        };
        units.push(unit);
        rest = &rest[length..];
    }
}
