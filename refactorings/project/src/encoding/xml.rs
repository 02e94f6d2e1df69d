//! XML declares its own encoding (XML 1.0, section 4.3.3 and appendix F).

use std::path::Path;

use super::Encoding;

const EXTENSIONS: [&str; 11] = ["xml", "pom", "xhtml", "fxml", "tld", "jspx", "tagx", "xsd", "xsl", "xslt", "wsdl"];

impl Encoding {
    /// The encoding of a file that is not Java: what XML declares, and otherwise UTF-8, in which any bytes survive.
    pub fn of_other_file(path: &Path, bytes: &[u8]) -> Encoding {
        let is_xml = path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)));
        match bytes {
            _ if !is_xml => Encoding::Utf8,
            [0xfe, 0xff, ..] | [0, b'<', 0, b'?', ..] => Encoding::Utf16 { is_big_endian: true },
            [0xff, 0xfe, ..] | [b'<', 0, b'?', 0, ..] => Encoding::Utf16 { is_big_endian: false },
            _ => match declared_name(bytes).map(Encoding::named) {
                // A declaration that could be read byte by byte is not in UTF-16.
                None | Some(Ok(Encoding::Utf16 { .. })) => Encoding::Utf8,
                Some(named) => named.unwrap_or(Encoding::Unknown),
            },
        }
    }
}

fn declared_name(bytes: &[u8]) -> Option<&str> {
    let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(&rest[..memchr::memchr(b'>', rest)?]).ok()?;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}
