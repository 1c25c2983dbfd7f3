//! The crate in `tests/consumer`, on each edition.

use crate::package::{Package, REPOSITORY, files};
use std::path::Path;

const OUTPUT: &str = "built, WORLD Word(\"included\") inline Sealed(<Secret>)\n";

fn consumer(edition: &str, more_manifest: &str) -> Package {
    let manifest = format!("[lib]\nname = \"consumer\"\n{more_manifest}");
    let package = Package::new(&format!("consumer{edition}"), edition, &manifest);
    package.write("build.rs", include_str!("../consumer/build.rs"));
    for (path, text) in files(&Path::new(REPOSITORY).join("tests/consumer/src")) {
        package.write(Path::new("src").join(path), &text);
    }
    assert_eq!(package.succeed(&["run"]), OUTPUT);
    package
}

#[test]
fn edition_2021_passes_the_embedding_tests_and_has_no_doctests_of_elab() {
    let package = consumer("2021", "");
    // The tests include Elab files by their paths from the root of the package.
    for folder in ["tests/embedding", "examples/rules"].map(Path::new) {
        for (path, text) in files(&Path::new(REPOSITORY).join(folder)) {
            // These two need serde and the translator, which take long to build.
            let text = text.replace("mod generators;", "").replace("mod records;", "");
            package.write(folder.join(path), &text);
        }
    }
    package.succeed(&["test"]);
}

#[test]
fn edition_2024_is_built_again_when_any_file_changes() {
    let (package, mut expected) = (consumer("2024", ""), OUTPUT.to_owned());
    for (file, word) in
        [("parts/built", "built"), ("parts/included", "included"), ("inline", "inline")]
    {
        package.write(format!("src/{file}.elab"), "pub let word = \"changed\";");
        expected = expected.replace(word, "changed");
        assert_eq!(package.succeed(&["run"]), expected);
    }
    for file in ["src/parts/included.elab", "src/parts/built.elab"] {
        package.write(file, "\npub let word = missing;");
        let errors = package.fail(&["build"]);
        assert!(
            errors.contains("`missing`") && errors.contains(&format!("{file}:2:16")),
            "{errors}"
        );
    }
}

#[test]
fn a_build_script_can_ask_for_values_that_change_threads() {
    let package = Package::new("sending", "2024", "");
    package.write("build.rs", r#"fn main() { elab::build_send("src/built.elab") }"#);
    package
        .write("src/built.elab", "pub type Name { Name(String) } pub fn name() { Name(\"Ada\") }");
    package.write(
        "src/main.rs",
        r#"include!(concat!(env!("OUT_DIR"), "/built.rs"));
        fn main() { println!("{:?}", std::thread::spawn(name).join().unwrap()) }"#,
    );
    assert_eq!(package.succeed(&["run"]), "Name(\"Ada\")\n");
}
