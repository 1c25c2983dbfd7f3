//! Libraries from a registry: renamed, used through one another, and used from a build script.

use crate::package::{Package, REPOSITORY};

/// A registry whose crates are folders of the package.
const CONFIG: &str = r#"
[registries.shelf]
index = "sparse+https://shelf.invalid/"

[source.shelf]
registry = "sparse+https://shelf.invalid/"
replace-with = "folders"

[source.folders]
directory = "shelf"
"#;

const BASE: &str = r#"
#![deny(warnings, missing_docs)]
//! The user does not depend on this crate.

mod hidden {
    /// Opaque to Elab.
    #[derive(Clone, Debug)]
    pub struct Key(i64);

    /// Mirrored, though its fields are private.
    #[derive(Debug)]
    pub struct Line { cents: u32, key: Key }

    impl Key { fn is_zero(&self) -> bool { self.0 == 0 } }
    fn key(number: i64) -> Key { Key(number) }
    fn number(key: &Key) -> i64 { key.0 }
    fn last<T: Clone>(items: &[T]) -> Option<T> { items.last().cloned() }

    elab::elab! {
        #![library]
        use std::prelude;

        pub extern type Key;
        extern fn key(Int) Key;
        extern fn number(Key) Int;
        extern fn last(List[a]) Maybe[a];

        impl Key { pub extern fn is_zero(self) Bool; }

        pub extern type Line { cents: Int, key: Key }
        pub fn line(cents: Int) Line { Line { cents, key: key(0) } }

        #[derive(Eq, Hash)]
        pub type Row { Row(Int) }
        impl Row { pub fn number(self) Int { self.0 } }
        pub effect Db { get(Key) Row }
        pub fn row(n: Int) <Db> Row { get(key(n)) }
        pub fn unlock(key: Key) Int { number(key) }
        pub fn newest(items) { last(items) }
    }
}

pub use hidden::*;
"#;

const MIDDLE: &str = "
#![deny(warnings)]
pub use base::Key;

pub mod queries {
    elab::elab! {
        #![library]
        pub use base;
        pub fn NAME() <Db> Row { row(NUMBER) }
        impl Row { pub fn NAME_part(self) Int { self.number() + NUMBER } }
    }
}
";

const MAIN: &str = r#"
#![deny(warnings)]
mod local { elab::include_elab!("src/local.elab"); }
include!(concat!(env!("OUT_DIR"), "/built.rs"));

struct Store;

impl renamed::queries::Db for Store {
    fn get(&mut self, key: right::Key) -> right::queries::Row {
        renamed::queries::Row::Row(renamed::queries::unlock(key) * 10)
    }
}

fn main() {
    println!("{:?}", both().run(Store));
    let rows = std::collections::HashSet::from([right::queries::Row::Row(5)]);
    assert_eq!(rows.into_iter().map(|row| row.number() + parts(row)).sum::<i64>(), 5 + 6 + 7 + 1);
    let dearer = format!("{:?}", dearer(&renamed::queries::line(1)));
    assert_eq!(dearer, "Line { cents: 2, key: Key(0) }");
}
"#;

const BUILT: &str = "
use std::prelude;
use renamed::queries;
use right::queries;
use crate::local;

pub fn both() { (first(), newest([second()]), bonus) }
pub fn parts(row: Row) Int { row.first_part() + row.second_part() + HashSet::from([row, row]).len() }
pub fn dearer(line: Line) Line { if line.key.is_zero() { Line { cents: line.cents + 1, ..line } } else { line } }
";

fn publish(package: &Package, name: &str, dependencies: &str, code: &str) {
    // Cargo takes a published version for unchanging, and would not build it again.
    let patch = elab2rs::source::library::number(code) as u32;
    let manifest = format!(
        "[package]\nname = {name:?}\nversion = \"1.0.{patch}\"\nedition = \"2021\"\n\
         [dependencies]\nelab = \"0.1\"\n{dependencies}"
    );
    package.write(format!("shelf/{name}/Cargo.toml"), &manifest);
    package.write(format!("shelf/{name}/.cargo-checksum.json"), r#"{"files":{}}"#);
    package.write(format!("shelf/{name}/src/lib.rs"), code);
}

#[test]
fn a_diamond_of_libraries_from_a_registry_has_one_of_each_item() {
    let published = "version = \"1\"\nregistry = \"shelf\"\n";
    let manifest = format!(
        "[dependencies.renamed]\npackage = \"left\"\n{published}[dependencies.right]\n{published}\
         [patch.crates-io]\nelab = {{ path = {REPOSITORY:?} }}\n"
    );
    let package = Package::new("user", "2024", &manifest);
    package.write(".cargo/config.toml", CONFIG);
    publish(&package, "base", "", BASE);
    for (name, function, number) in [("left", "first", "1"), ("right", "second", "2")] {
        let code = MIDDLE.replace("NAME", function).replace("NUMBER", number);
        publish(&package, name, &format!("[dependencies.base]\n{published}"), &code);
    }
    package.write("build.rs", r#"fn main() { elab::build("src/built.elab") }"#);
    package.write("src/main.rs", MAIN);
    package.write("src/built.elab", BUILT);
    for bonus in [3, 4] {
        package.write("src/local.elab", &format!("#![library]\npub let bonus = {bonus};"));
        assert_eq!(package.succeed(&["run"]), format!("(Row(10), Some(Row(20)), {bonus})\n"));
    }
}
