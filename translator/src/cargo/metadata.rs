//! What `cargo metadata` says of the package around a file, and of all that it depends on.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

#[derive(Default)]
pub struct Metadata {
    pub packages: Vec<Package>,
    /// Why the dependencies are missing, if they are.
    pub failure: Option<String>,
}

pub struct Package {
    pub folder: PathBuf,
    pub targets: Vec<Target>,
    /// The name by which its code knows each dependency, and the place of that package.
    pub dependencies: Vec<(String, usize)>,
}

pub struct Target {
    pub name: String,
    pub root: PathBuf,
    pub is_library: bool,
    pub is_build_script: bool,
}

/// When the manifests and lock files from a package upwards were changed.
type Stamps = Vec<(PathBuf, Option<SystemTime>)>;

/// The language server asks after every edit, and Cargo takes a while.
static KNOWN: Mutex<Vec<(Stamps, Arc<Metadata>)>> = Mutex::new(Vec::new());

impl Metadata {
    /// For the package in `folder`. It never uses the network.
    pub fn of(folder: &Path) -> Arc<Self> {
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let before = stamps(folder);
        if let Some((_, metadata)) = known.iter().find(|it| it.0 == before) {
            return metadata.clone();
        }
        let metadata = ask(folder, "--filter-platform=host-tuple").unwrap_or_else(|failure| Self {
            failure: Some(failure),
            ..ask(folder, "--no-deps").unwrap_or_default()
        });
        let metadata = Arc::new(metadata);
        known.retain(|it| it.0[0].0 != before[0].0);
        // A failure may end without a change to these files, once the dependencies are fetched.
        known.extend(metadata.failure.is_none().then(|| (stamps(folder), metadata.clone())));
        metadata
    }
}

fn stamps(folder: &Path) -> Stamps {
    let files = folder.ancestors().flat_map(|it| ["Cargo.toml", "Cargo.lock"].map(|f| it.join(f)));
    files.map(|file| (file.clone(), file.metadata().and_then(|it| it.modified()).ok())).collect()
}

fn ask(folder: &Path, extent: &str) -> Result<Metadata, String> {
    let output = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args(["metadata", "--format-version=1", "--offline", "--all-features", "--quiet", extent])
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .map_err(|cause| format!("cannot run Cargo: {}", crate::source::plain(cause)))?;
    let answer = serde_json::from_slice(&output.stdout).ok().filter(|_| output.status.success());
    answer.as_ref().and_then(read).ok_or_else(|| {
        let errors = String::from_utf8_lossy(&output.stderr);
        let first = errors.lines().find_map(|line| line.strip_prefix("error: "));
        format!("`cargo metadata` failed: {}", first.unwrap_or("it gave no reason"))
    })
}

fn read(answer: &Value) -> Option<Metadata> {
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let (all, nodes) = (answer["packages"].as_array()?, list(&answer["resolve"]["nodes"]));
    let target = |target: &Value| {
        let kind = target["kind"][0].as_str()?;
        Some(Target {
            name: target["name"].as_str()?.replace('-', "_"),
            root: target["src_path"].as_str()?.into(),
            is_library: kind.ends_with("lib"),
            is_build_script: kind == "custom-build",
        })
    };
    let dependency = |it: &Value| {
        Some((
            it["name"].as_str()?.to_owned(),
            all.iter().position(|other| other["id"] == it["pkg"])?,
        ))
    };
    let package = |package: &Value| {
        let node = nodes.iter().find(|node| node["id"] == package["id"]);
        let dependencies = node.map(|node| list(&node["deps"])).unwrap_or_default();
        Some(Package {
            folder: Path::new(package["manifest_path"].as_str()?).parent()?.to_owned(),
            targets: list(&package["targets"]).iter().filter_map(target).collect(),
            dependencies: dependencies.iter().filter_map(dependency).collect(),
        })
    };
    Some(Metadata { packages: all.iter().map(package).collect::<Option<_>>()?, failure: None })
}
