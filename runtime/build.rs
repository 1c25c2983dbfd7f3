//! Lists this crate's source files for the `sources` feature.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut list = String::from("[");
    list_folder("", &mut list)?;
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("sources.rs"), list + "]")
}

fn list_folder(prefix: &str, list: &mut String) -> io::Result<()> {
    let mut entries =
        fs::read_dir(Path::new("src").join(prefix))?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            list_folder(&format!("{path}/"), list)?;
        } else if path.ends_with(".rs") {
            let text =
                format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/", {path:?}))"#);
            writeln!(list, "({path:?}, {text}),").map_err(io::Error::other)?;
        }
    }
    Ok(())
}
