//! Bytes to text and back. All text comes from [`Encoding::decode`], with the encoding that is declared for it.

mod names;
mod xml;

use std::fmt::Write;
use std::io;
use std::path::Path;

use rustc_hash::FxHashSet;

use crate::limits;

/// A byte that the encoding has no character for is read as this private-use code point plus its value.
const RAW_BYTES: u32 = 0x10ff00;

/// How a file is stored.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Encoding {
    #[default]
    Utf8,
    Ascii,
    /// Apart from the others, since the web's tables take this name to mean Windows-1252.
    Latin1,
    /// Without a byte order mark, the bytes are in the order given here.
    Utf16 {
        is_big_endian: bool,
    },
    Other(&'static encoding_rs::Encoding),
    /// A standard that Java knows by itself, and the web only within a vendor's wider table.
    PartOf(&'static encoding_rs::Encoding),
    /// One is declared that we do not have. The file counts as UTF-8, of which only the ASCII can be trusted.
    Unknown,
}

/// How a character is written that the encoding lacks.
#[derive(Clone, Copy)]
pub(crate) enum Escape {
    Java,
    Xml,
}

/// The text of a build file or a list, without its byte order mark.
pub fn read_text(path: &Path) -> io::Result<String> {
    let bytes = limits::TEXT_FILE.read_file(path)?;
    Ok(without_mark(Encoding::of_other_file(path, &bytes).decode(bytes)))
}

/// The text of a recipe or a script, without its byte order mark. All of it must be UTF-8.
pub fn strict_text(bytes: Vec<u8>) -> Result<String, String> {
    let text = without_mark(Encoding::Utf8.decode(bytes));
    match text.find(|letter| raw_byte(letter).is_some()) {
        Some(at) => Err(format!("it is not UTF-8 in line {}", text[..at].matches('\n').count() + 1)),
        None => Ok(text),
    }
}

fn without_mark(text: String) -> String {
    text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text)
}

impl Encoding {
    /// The encoding of a file that starts with these bytes.
    pub fn for_bytes(self, bytes: &[u8]) -> Encoding {
        match (self, bytes) {
            (Encoding::Utf16 { .. }, [0xfe, 0xff, ..]) => Encoding::Utf16 { is_big_endian: true },
            (Encoding::Utf16 { .. }, [0xff, 0xfe, ..]) => Encoding::Utf16 { is_big_endian: false },
            _ => self,
        }
    }

    /// Whether [`Encoding::encode`] undoes [`Encoding::decode`] for all bytes.
    pub fn is_lossless(self) -> bool {
        matches!(self, Encoding::Utf8 | Encoding::Unknown | Encoding::Ascii | Encoding::Latin1)
    }

    /// The text, with a byte order mark kept as U+FEFF.
    pub fn decode(self, bytes: Vec<u8>) -> String {
        let table = match self {
            Encoding::Utf8 | Encoding::Unknown => return decode_utf8(bytes),
            Encoding::Ascii => return bytes.into_iter().map(ascii_or_raw).collect(),
            Encoding::Latin1 => return encoding_rs::mem::decode_latin1(&bytes).into_owned(),
            Encoding::Utf16 { is_big_endian: true } => encoding_rs::UTF_16BE,
            Encoding::Utf16 { is_big_endian: false } => encoding_rs::UTF_16LE,
            Encoding::Other(table) | Encoding::PartOf(table) => table,
        };
        table.decode_without_bom_handling(&bytes).0.into_owned()
    }

    /// Where a text shows that its file is not in this encoding, and how.
    pub fn misfit(self, text: &str) -> Option<(usize, String)> {
        let name = self.name();
        let start: String = text.chars().take(3).collect();
        if !matches!(self, Encoding::Utf8 | Encoding::Unknown) && self.encode(&start).starts_with(b"\xef\xbb\xbf") {
            return Some((0, format!("the byte order mark is that of UTF-8, not of {name}")));
        }
        text.char_indices().find_map(|(at, letter)| match (letter, raw_byte(letter)) {
            (_, Some(byte)) => Some((at, format!("the byte \\x{byte:02x} is not {name}"))),
            ('\u{fffd}', _) if !self.is_lossless() => Some((at, format!("some bytes are not {name}"))),
            ('\0', _) => Some((at, format!("a zero byte is unlikely in {name}"))),
            _ => None,
        })
    }

    /// The bytes of Java source. A character that the encoding lacks is written as a `\u` escape.
    pub fn encode(self, text: &str) -> Vec<u8> {
        self.encode_in_place_of(text, text, Escape::Java)
    }

    /// The bytes of a text that replaces `old`. What the file had already is not escaped, even if Java's table lacks it.
    pub(crate) fn encode_in_place_of(self, text: &str, old: &str, escape: Escape) -> Vec<u8> {
        match self {
            Encoding::Utf8 | Encoding::Unknown if !may_have_raw_bytes(text) => text.into(),
            Encoding::Utf8 | Encoding::Unknown => narrow(text),
            Encoding::Ascii => narrow(&escape.unless(text, |letter| raw_byte(letter).is_some())),
            Encoding::Latin1 => {
                escape.unless(text, |letter| letter <= 'ÿ').chars().map(|letter| letter as u8).collect()
            }
            Encoding::Utf16 { is_big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16 { is_big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Other(table) | Encoding::PartOf(table) => {
                let old = beyond_ascii(old);
                let has = |letter: char| {
                    let buffer = &mut [0; 4];
                    let (bytes, _, is_lacking) = table.encode(letter.encode_utf8(buffer));
                    !is_lacking
                        && (self == Encoding::Other(table)
                            || old.contains(&letter)
                            || names::is_standard(table, &bytes))
                };
                table.encode(&escape.unless(text, has)).0.into_owned()
            }
        }
    }
}

/// The characters of a text whose bytes depend on the encoding.
pub(crate) fn beyond_ascii(text: &str) -> FxHashSet<char> {
    text.chars().filter(|letter| !letter.is_ascii()).collect()
}

fn ascii_or_raw(byte: u8) -> char {
    char::from_u32(RAW_BYTES + u32::from(byte)).filter(|_| !byte.is_ascii()).unwrap_or(byte.into())
}

/// The byte that a character stands for, if it stands for one.
pub fn raw_byte(letter: char) -> Option<u8> {
    u8::try_from(u32::from(letter).checked_sub(RAW_BYTES)?).ok().filter(|byte| !byte.is_ascii())
}

fn may_have_raw_bytes(text: &str) -> bool {
    memchr::memchr(0xf4, text.as_bytes()).is_some()
}

fn decode_utf8(bytes: Vec<u8>) -> String {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if !may_have_raw_bytes(&text) => return text,
        Ok(text) => text.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            // A file that really has one of our stand-ins gets its four bytes back as four raw ones.
            match raw_byte(letter) {
                Some(_) => text.extend(letter.encode_utf8(&mut [0; 4]).bytes().map(ascii_or_raw)),
                None => text.push(letter),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(ascii_or_raw));
    }
    text
}

/// UTF-8, with each stand-in narrowed to its byte.
fn narrow(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for letter in text.chars() {
        match raw_byte(letter) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

impl Escape {
    fn unless(self, text: &str, is_kept: impl Fn(char) -> bool) -> String {
        let mut escaped = String::with_capacity(text.len());
        for letter in text.chars() {
            let _ = match self {
                _ if letter.is_ascii() || is_kept(letter) => escaped.write_char(letter),
                Escape::Java => {
                    letter.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(escaped, "\\u{unit:04x}"))
                }
                Escape::Xml => write!(escaped, "&#x{:x};", u32::from(letter)),
            };
        }
        escaped
    }
}

#[cfg(test)]
mod tests {
    use super::{Encoding, Escape};

    #[test]
    fn any_bytes_survive_a_lossless_encoding() {
        let every_byte: Vec<u8> = (0..=255).collect();
        let samples = [&every_byte[..], b"caf\xe9 \xf0\x9f", "\u{feff}é\u{10ff80}\u{10ff41}".as_bytes()];
        for encoding in [Encoding::Utf8, Encoding::Ascii, Encoding::Latin1] {
            for bytes in samples {
                assert_eq!(encoding.encode(&encoding.decode(bytes.to_vec())), bytes, "{encoding:?}");
            }
        }
    }

    #[test]
    fn a_character_that_the_encoding_lacks_is_escaped() {
        assert_eq!(Encoding::named("ISO8859_1").unwrap().encode("é€😀"), b"\xe9\\u20ac\\ud83d\\ude00");
        assert_eq!(Encoding::named("Cp1252").unwrap().encode("é€λ"), b"\xe9\x80\\u03bb");
    }

    #[test]
    fn a_character_that_only_a_vendor_added_is_escaped_unless_the_file_had_it() {
        for (name, own, added) in
            [("GB2312", "中", "國"), ("SJIS", "高", "髙"), ("EUC-KR", "가", "똠"), ("8859_9", "ğ", "œ")]
        {
            let (encoding, text) = (Encoding::named(name).unwrap(), format!("{own}{added}"));
            let written = |old| encoding.decode(encoding.encode_in_place_of(&text, old, Escape::Java));
            assert!(written("").starts_with(&format!("{own}\\u")), "{name}");
            assert_eq!(written(added), text);
        }
    }

    #[test]
    fn java_names_and_byte_order_marks_are_understood() {
        assert_eq!(Encoding::named("MS932").unwrap().name(), "Shift_JIS");
        assert_eq!(Encoding::named("EUC_KR").unwrap().name(), "EUC-KR");
        let names = ["x-mswin-936", "x-windows-950", "ISO8859_15_FDIS", "x-MacRoman", "Cp866"];
        assert_eq!(
            names.map(|name| Encoding::named(name).unwrap().name()),
            ["GBK", "Big5", "ISO-8859-15", "macintosh", "IBM866"]
        );
        assert!(Encoding::named("klingon").is_err());
        let bytes = b"\xff\xfea\0";
        let encoding = Encoding::named("UTF-16").unwrap().for_bytes(bytes);
        assert_eq!(encoding.decode(bytes.to_vec()), "\u{feff}a");
        assert_eq!(encoding.encode("\u{feff}a"), bytes);
    }
}
