//! Between the protocol's URIs and paths.
//!
//! | URI | path, with `/` for the separator |
//! |---|---|
//! | `file:///a/b`, `file:/a/b`, `file://localhost/a/b` | `/a/b` |
//! | `file:///c%3A/a`, `file:///C:/a` | on Windows, `c:/a` |
//! | `file://server/share/a`, `file:////server/share/a` | the UNC path `//server/share/a` |

use std::path::{MAIN_SEPARATOR_STR, Path, PathBuf};

use fluent_uri::pct_enc::{EString, Encoder, encoder};
use gen_lsp_types::Uri;

/// The path of a `file:` URI. Any other URI stands for itself, as a path that names no file.
pub fn path_of(uri: &Uri) -> PathBuf {
    match parse(uri.as_ref(), cfg!(windows)) {
        Some(path) => path.replace('/', MAIN_SEPARATOR_STR).into(),
        None => uri.to_string().into(),
    }
}

pub fn uri_of(path: &Path) -> Uri {
    Uri::from(build(&path.to_string_lossy().replace(MAIN_SEPARATOR_STR, "/")))
}

fn parse(uri: &str, has_drives: bool) -> Option<String> {
    // Some editors leave spaces, brackets and letters such as `é` as they are.
    let escape = |c: char| match "%?#".contains(c) {
        true => c.to_string(),
        false => encode::<encoder::Path>(c.encode_utf8(&mut [0; 4])),
    };
    let uri = fluent_uri::Uri::parse(uri.chars().map(escape).collect::<String>()).ok()?;
    if !uri.scheme().as_str().eq_ignore_ascii_case("file") {
        return None;
    }
    let path = uri.path().decode().to_string_lossy();
    let host = uri.authority().map_or("", |authority| authority.host());
    Some(match path.as_bytes() {
        _ if !host.is_empty() && !host.eq_ignore_ascii_case("localhost") => {
            let host = fluent_uri::pct_enc::EStr::<encoder::RegName>::new(host)?;
            format!("//{}{path}", host.decode().to_string_lossy())
        }
        [b'/', _, b':', ..] if has_drives => path[1..].to_owned(),
        _ => path.into_owned(),
    })
}

fn build(path: &str) -> String {
    // Windows has a second, verbatim spelling of each path.
    let plain = path.replacen("//?/UNC/", "//", 1);
    let plain = plain.strip_prefix("//?/").unwrap_or(&plain);
    let (host, path) = match plain.strip_prefix("//") {
        Some(shared) => shared.split_once('/').unwrap_or((shared, "")),
        None => ("", plain.trim_start_matches('/')),
    };
    format!("file://{}/{}", encode::<encoder::RegName>(host), encode::<encoder::Path>(path))
}

fn encode<E: Encoder>(text: &str) -> String {
    let mut encoded = EString::<E>::new();
    encoded.encode_str::<E>(text);
    encoded.into_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_survive_as_uris() {
        for (path, uri) in [
            ("/my files/café #1 100%.elab", "file:///my%20files/caf%C3%A9%20%231%20100%25.elab"),
            ("c:/a b/m.elab", "file:///c:/a%20b/m.elab"),
            ("//server/share/m.elab", "file://server/share/m.elab"),
            ("//wsl$/Debian/m.elab", "file://wsl$/Debian/m.elab"),
        ] {
            assert_eq!((&*build(path), &*parse(uri, true).unwrap()), (uri, path));
        }
        assert_eq!(build("//?/C:/m.elab"), "file:///C:/m.elab");
        assert_eq!(build("//?/UNC/server/share/m.elab"), "file://server/share/m.elab");
    }

    #[test]
    fn other_spellings_are_understood() {
        for (uri, path) in [
            ("file:/a/m.elab", "/a/m.elab"),
            ("FILE://localhost/a/m.elab", "/a/m.elab"),
            ("file:///a [é]/m.elab", "/a [é]/m.elab"),
            ("file:/c%3A/m.elab", "c:/m.elab"),
            ("file:////server/share/m.elab", "//server/share/m.elab"),
            ("file://localhost2/share/m.elab", "//localhost2/share/m.elab"),
            ("file://wsl%24/Debian/m.elab", "//wsl$/Debian/m.elab"),
        ] {
            assert_eq!(parse(uri, true).as_deref(), Some(path));
        }
        assert_eq!(parse("file:///c:/m.elab", false).as_deref(), Some("/c:/m.elab"));
        assert_eq!(parse("untitled:Untitled-1", false), None);
    }
}
