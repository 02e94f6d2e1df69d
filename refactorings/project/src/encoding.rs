//! Bytes to text and back.

use std::fmt::Write;

/// A byte that the encoding has no character for is read as this private-use code point plus its value.
const RAW_BYTES: u32 = 0x10ff00;

/// How source files are stored.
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
}

impl Encoding {
    /// The encoding that Java or the web knows by this name.
    pub fn named(name: &str) -> Result<Encoding, String> {
        let plain = name.to_ascii_lowercase().replace(['-', '_'], "");
        Ok(match plain.as_str() {
            "utf8" => Encoding::Utf8,
            "ascii" | "usascii" => Encoding::Ascii,
            "iso88591" | "88591" | "latin1" | "l1" => Encoding::Latin1,
            "utf16" | "utf16be" => Encoding::Utf16 { is_big_endian: true },
            "utf16le" => Encoding::Utf16 { is_big_endian: false },
            _ => [name, &name.replace('_', "-"), &plain, &plain.replace("ms", "windows-").replace("cp", "windows-")]
                .into_iter()
                .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
                .filter(|encoding| encoding.output_encoding() == *encoding)
                .map(Encoding::Other)
                .ok_or_else(|| format!("no encoding is called `{name}`"))?,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Ascii => "US-ASCII",
            Encoding::Latin1 => "ISO-8859-1",
            Encoding::Utf16 { .. } => "UTF-16",
            Encoding::Other(encoding) => encoding.name(),
        }
    }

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
        matches!(self, Encoding::Utf8 | Encoding::Ascii | Encoding::Latin1)
    }

    /// The text, with a byte order mark kept as U+FEFF.
    pub fn decode(self, bytes: Vec<u8>) -> String {
        let table = match self {
            Encoding::Utf8 => return decode_utf8(bytes),
            Encoding::Ascii => return bytes.into_iter().map(ascii_or_raw).collect(),
            Encoding::Latin1 => return encoding_rs::mem::decode_latin1(&bytes).into_owned(),
            Encoding::Utf16 { is_big_endian: true } => encoding_rs::UTF_16BE,
            Encoding::Utf16 { is_big_endian: false } => encoding_rs::UTF_16LE,
            Encoding::Other(table) => table,
        };
        table.decode_without_bom_handling(&bytes).0.into_owned()
    }

    /// The bytes of Java source. A character that the encoding lacks is written as a `\u` escape.
    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 if !may_have_raw_bytes(text) => text.into(),
            Encoding::Utf8 => narrow(text),
            Encoding::Ascii => narrow(&escape_unless(text, |letter| letter.is_ascii() || raw_byte(letter).is_some())),
            Encoding::Latin1 => {
                escape_unless(text, |letter| letter <= 'ÿ').chars().map(|letter| letter as u8).collect()
            }
            Encoding::Utf16 { is_big_endian: true } => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf16 { is_big_endian: false } => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Other(table) => {
                let has = |letter: char| letter.is_ascii() || !table.encode(letter.encode_utf8(&mut [0; 4])).2;
                table.encode(&escape_unless(text, has)).0.into_owned()
            }
        }
    }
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

fn escape_unless(text: &str, is_kept: impl Fn(char) -> bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_kept(letter) {
            escaped.push(letter);
            continue;
        }
        for unit in letter.encode_utf16(&mut [0; 2]) {
            let _ = write!(escaped, "\\u{unit:04x}");
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::Encoding;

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
    fn java_names_and_byte_order_marks_are_understood() {
        assert_eq!(Encoding::named("MS932").unwrap().name(), "Shift_JIS");
        assert_eq!(Encoding::named("EUC_KR").unwrap().name(), "EUC-KR");
        assert!(Encoding::named("klingon").is_err());
        let bytes = b"\xff\xfea\0";
        let encoding = Encoding::named("UTF-16").unwrap().for_bytes(bytes);
        assert_eq!(encoding.decode(bytes.to_vec()), "\u{feff}a");
        assert_eq!(encoding.encode("\u{feff}a"), bytes);
    }
}
