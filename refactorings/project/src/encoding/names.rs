//! The names that Java has for encodings, where they differ from the web's.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_874, WINDOWS_1254, X_MAC_CYRILLIC};

use super::Encoding;

impl Encoding {
    /// The encoding that Java or the web knows by this name.
    pub fn named(name: &str) -> Result<Encoding, String> {
        let lower = name.trim().to_ascii_lowercase();
        let plain = lower.strip_prefix("x-").unwrap_or(&lower).replace(['-', '_'], "");
        let page = ["mswin", "ms", "cp", "windows"].iter().find_map(|prefix| plain.strip_prefix(prefix));
        let part = plain.trim_start_matches("iso").strip_prefix("8859").map(|part| part.trim_end_matches("fdis"));
        Ok(match (plain.as_str(), page, part) {
            ("utf8", ..) => Encoding::Utf8,
            ("ascii" | "usascii", ..) => Encoding::Ascii,
            ("latin1" | "l1", ..) | (.., Some("1")) => Encoding::Latin1,
            ("utf16" | "utf16be", ..) => Encoding::Utf16 { is_big_endian: true },
            ("utf16le", ..) => Encoding::Utf16 { is_big_endian: false },
            ("gb2312" | "euccn", ..) => Encoding::PartOf(GBK),
            ("big5", ..) => Encoding::PartOf(BIG5),
            ("shiftjis" | "sjis", ..) => Encoding::PartOf(SHIFT_JIS),
            ("eucjp", ..) => Encoding::PartOf(EUC_JP),
            ("euckr" | "ksc5601" | "ksc56011987", ..) => Encoding::PartOf(EUC_KR),
            ("latin5" | "l5", ..) | (.., Some("9")) => Encoding::PartOf(WINDOWS_1254),
            ("tis620", ..) | (.., Some("11")) => Encoding::PartOf(WINDOWS_874),
            ("macroman", ..) => Encoding::Other(MACINTOSH),
            ("maccyrillic", ..) => Encoding::Other(X_MAC_CYRILLIC),
            ("latin9" | "latin0", ..) => Encoding::Other(encoding_rs::ISO_8859_15),
            (_, Some("932"), _) => Encoding::Other(SHIFT_JIS),
            (_, Some("936"), _) => Encoding::Other(GBK),
            (_, Some("949"), _) => Encoding::Other(EUC_KR),
            (_, Some("950"), _) => Encoding::Other(BIG5),
            _ => {
                let numbered = page.map(|page| format!("windows-{page}")).or(part.map(|it| format!("iso-8859-{it}")));
                [&lower, &lower.replace('_', "-"), &plain, &numbered.unwrap_or_default()]
                    .into_iter()
                    .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
                    .filter(|encoding| encoding.output_encoding() == *encoding)
                    .map(Encoding::Other)
                    .ok_or_else(|| format!("no encoding is called `{name}`"))?
            }
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 | Encoding::Unknown => "UTF-8",
            Encoding::Ascii => "US-ASCII",
            Encoding::Latin1 => "ISO-8859-1",
            Encoding::Utf16 { .. } => "UTF-16",
            Encoding::PartOf(table) if table == GBK => "GB2312",
            Encoding::PartOf(table) if table == WINDOWS_1254 => "ISO-8859-9",
            Encoding::PartOf(table) if table == WINDOWS_874 => "TIS-620",
            Encoding::PartOf(table) | Encoding::Other(table) => table.name(),
        }
    }
}

/// Whether the bytes of a character lie in the national standard that a vendor's table extends.
pub(super) fn is_standard(table: &'static encoding_rs::Encoding, bytes: &[u8]) -> bool {
    match *bytes {
        [lead, trail] if table == GBK => {
            let is_added = matches!(
                (lead, trail),
                (0xa2, ..=0xb0 | 0xe3) | (0xa6, 0xd9..) | (0xa8, 0xbb..=0xc0) | (0xaa..=0xaf | 0xf8.., _)
            );
            lead > 0xa0 && trail > 0xa0 && !is_added
        }
        [lead, trail] if table == BIG5 => {
            matches!(u16::from_be_bytes([lead, trail]), 0xa140..=0xa3bf | 0xa440..=0xc67e | 0xc940..=0xf9d5)
        }
        [lead, _] if table == SHIFT_JIS => matches!(lead, 0x81..=0x84 | 0x88..=0x9f | 0xe0..=0xea),
        [lead, _] if table == EUC_JP => matches!(lead, 0x8e | 0xa1..=0xa8 | 0xb0..=0xf4),
        _ => bytes.iter().all(|&byte| byte > 0xa0),
    }
}
