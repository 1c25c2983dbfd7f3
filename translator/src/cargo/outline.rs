//! Reads the modules of a Rust crate: their children, their `use`s, and the Elab that stands in them.

use super::Read;
use super::lexer::{Token, lex};
use super::metadata::Package;
use crate::index::{Table, ids};
use crate::source::Tokens;
use crate::syntax::KEYWORDS;
use std::path::{Path, PathBuf};

ids!(ModuleId);

/// Modules and brackets nest no deeper than this, even where a file includes itself.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Default)]
pub struct Module {
    pub name: String,
    pub package: usize,
    pub parent: Option<ModuleId>,
    /// The path of each `use`, with the name that it gives: `*` for a glob.
    pub uses: Vec<(String, Vec<String>)>,
    pub invocations: Vec<Invocation>,
}

#[derive(Clone)]
pub enum Invocation {
    /// An `elab!`, and the folder of its `mod m;`. Only a library has its text.
    Inline { entry: Tokens, folder: PathBuf, is_library: bool },
    /// An `include_elab!`, or the `include!` of what a build script has made of this file.
    File(PathBuf),
}

pub struct Reader<'a> {
    pub modules: &'a mut Table<ModuleId, Module>,
    pub package: &'a Package,
    pub read: Read<'a>,
    /// The files that are being read.
    pub open: Vec<PathBuf>,
}

/// Some tokens of a file.
#[derive(Clone, Copy)]
struct Part<'a> {
    file: &'a Path,
    text: &'a str,
    tokens: &'a [Token<'a>],
    range: (usize, usize),
    depth: usize,
}

impl<'a> Part<'a> {
    /// The places of the tokens that no bracket in the part encloses.
    fn outermost(self) -> Vec<usize> {
        let next = |&at: &usize| self.tokens.get(at).map(|token| token.next);
        std::iter::successors(Some(self.range.0), next)
            .take_while(|&at| at < self.range.1)
            .collect()
    }

    /// What the bracket at `at` encloses.
    fn inside(self, at: usize) -> Self {
        Self {
            range: (at + 1, (self.tokens[at].next - 1).max(at + 1)),
            depth: self.depth + 1,
            ..self
        }
    }

    fn all(self) -> &'a [Token<'a>] {
        &self.tokens[self.range.0..self.range.1]
    }
}

impl Reader<'_> {
    /// Reads a file into `module`. The files of its `mod m;` are in `folder`.
    pub fn file(&mut self, module: ModuleId, file: &Path, folder: &Path) -> Option<()> {
        if self.open.len() > MAX_DEPTH || self.open.iter().any(|it| it == file) {
            return None;
        }
        let text = &(self.read)(file).ok()?;
        let tokens = &lex(text);
        self.open.push(file.to_owned());
        let whole = Part { file, text, tokens, range: (0, tokens.len()), depth: 0 };
        self.items(module, whole, folder);
        self.open.pop().map(drop)
    }

    fn items(&mut self, module: ModuleId, part: Part<'_>, folder: &Path) {
        let places = if part.depth < MAX_DEPTH { part.outermost() } else { Vec::new() };
        let words = Vec::from_iter(places.iter().map(|&at| part.tokens[at].text));
        let (mut index, mut given_path) = (0, None);
        while index < words.len() {
            let inside = |distance: usize| part.inside(places[index + distance]);
            index += match words[index..] {
                ["#", "[", ..] => {
                    if let [name, _, value] = inside(1).all() {
                        let value = value.string().filter(|_| name.text == "path");
                        given_path = value.map(PathBuf::from).or(given_path);
                    }
                    2
                }
                ["mod", name, "{", ..] => {
                    let (child, name) = self.child(module, name);
                    self.items(child, inside(2), &folder.join(given_path.take().unwrap_or(name)));
                    3
                }
                ["mod", name, ";", ..] => {
                    let base = if part.depth == 0 { part.file.parent() } else { Some(folder) };
                    let given = base.zip(given_path.take()).map(|(base, path)| base.join(path));
                    self.child_file(module, name, folder, given);
                    3
                }
                ["use", ..] | ["extern", "crate", ..] => {
                    let length = words[index..].iter().take_while(|&&word| word != ";").count();
                    let skipped = if words[index] == "use" { 1 } else { 2 };
                    let root = Vec::from_iter((skipped == 2).then(String::new));
                    self.uses(module, part, &places[index + skipped..index + length], root);
                    length
                }
                ["macro_rules", "!", _, _, ..] => 4,
                [name, "!", "(" | "[" | "{", ..] if name.contains("elab") || name == "include" => {
                    let invocation = self.invocation(name, inside(2));
                    self.modules[module].invocations.extend(invocation);
                    3
                }
                // An `include_elab!` may stand in a function, and a module in a macro such as `cfg_if!`.
                ["{", ..] => {
                    self.items(module, inside(0), folder);
                    1
                }
                _ => 1,
            };
        }
    }

    fn child(&mut self, parent: ModuleId, name: &str) -> (ModuleId, PathBuf) {
        let (name, package) = (plain(name), self.modules[parent].package);
        let module =
            Module { name: name.clone(), package, parent: Some(parent), ..Module::default() };
        (self.modules.push(module), name.into())
    }

    fn child_file(&mut self, parent: ModuleId, name: &str, folder: &Path, given: Option<PathBuf>) {
        let (child, name) = self.child(parent, name);
        let own = folder.join(name);
        match given {
            Some(file) => self.file(child, &file, file.parent().unwrap_or(folder)),
            None => (self.file(child, &own.with_extension("rs"), &own))
                .or_else(|| self.file(child, &own.join("mod.rs"), &own)),
        };
    }

    /// Notes the trees with commas between them at `places`, each after `prefix`.
    fn uses(&mut self, module: ModuleId, part: Part<'_>, places: &[usize], prefix: Vec<String>) {
        for tree in places.split(|&at| part.tokens[at].text == ",").filter(|it| !it.is_empty()) {
            let words = tree.iter().map(|&at| plain(part.tokens[at].text));
            let mut path = prefix.clone();
            path.extend((part.tokens[tree[0]].text == ":").then(String::new));
            path.extend(words.filter(|word| word != ":"));
            let renaming = (path.len() > 2 && path[path.len() - 2] == "as")
                .then(|| path.split_off(path.len() - 2).remove(1));
            let last = path.pop_if(|last| ["{", "*"].contains(&&**last));
            path.pop_if(|last| last == "self" && !prefix.is_empty());
            match last {
                Some(bracket) if bracket == "{" && part.depth < MAX_DEPTH => {
                    let inner = part.inside(tree[tree.len() - 1]);
                    self.uses(module, inner, &inner.outermost(), path);
                }
                glob => {
                    let name = glob.or(renaming).or(path.last().cloned());
                    self.modules[module].uses.push((name.unwrap_or_default(), path));
                }
            }
        }
    }

    fn invocation(&self, name: &str, input: Part<'_>) -> Option<Invocation> {
        let strings = || input.all().iter().filter_map(Token::string);
        let folder = &self.package.folder;
        match name {
            "elab" => Some(inline(input, folder.join("src"))),
            "include_elab" => Some(Invocation::File(folder.join(String::from_iter(strings())))),
            "include" => {
                let output = Path::new(strings().next_back()?).with_extension("elab");
                let script = self.package.targets.iter().find(|it| it.is_build_script)?;
                let script = (self.read)(&script.root).ok()?;
                let tokens = lex(&script);
                let mut paths = tokens.iter().filter_map(Token::string).map(Path::new);
                let input = paths.find(|path| path.file_name() == output.file_name())?;
                Some(Invocation::File(folder.join(input)))
            }
            _ => None,
        }
    }
}

fn plain(name: &str) -> String {
    name.trim_start_matches("r#").to_owned()
}

/// The text is the Rust file with spaces for all that is not Elab, so that positions are the file's.
fn inline(input: Part<'_>, folder: PathBuf) -> Invocation {
    let (tokens, words) = (input.all(), Vec::from_iter(input.all().iter().map(|it| it.text)));
    let is_library = words.windows(5).any(|it| it == ["#", "!", "[", "library", "]"]);
    let mut entry = Tokens { name: input.file.display().to_string(), ..Tokens::default() };
    if !is_library {
        return Invocation::Inline { entry, folder, is_library };
    }
    let blank =
        |text: &str| String::from_iter(text.chars().map(|it| if it == '\n' { it } else { ' ' }));
    let mut done = input.tokens[input.range.0 - 1].start + 1;
    entry.text = blank(&input.text[..done]);
    for (index, &Token { text, start, .. }) in tokens.iter().enumerate() {
        let end = match words[index..] {
            _ if start < done => continue,
            ["#", "[", ..] => input.tokens[tokens[index + 1].next - 1].start + 1,
            ["#", "!", "[", ..] => input.tokens[tokens[index + 2].next - 1].start + 1,
            _ if text.starts_with("r#") && !text.contains('"') => start + 2,
            _ => continue,
        };
        entry.text += &(input.text[done..start].to_owned() + &blank(&input.text[start..end]));
        entry
            .raw_names
            .extend(KEYWORDS.contains(&&*plain(text)).then_some(entry.text.len() as u32));
        done = end;
    }
    let end = input.tokens.get(input.range.1).map_or(input.text.len(), |closing| closing.start);
    entry.text += &input.text[done..end.max(done)];
    Invocation::Inline { entry, folder, is_library }
}
