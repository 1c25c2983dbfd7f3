//! Rename. The edits are first made on a copy of the program, which is then checked: they are
//! given to the editor only if every name still means what it did.

use std::collections::BTreeMap;
use std::path::Path;

use gen_lsp_types::{Position, TextEdit};
use serde_json::{Map, Value, json};

use super::project::{Occurrence, View, analyse};
use crate::frontend::Analysis;
use crate::resolve::Definition;
use crate::source::{FileId, Span};
use crate::syntax::{TokenKind, lex};
use crate::typed::{Expr, ExprKind};

/// For each file, in the order of its text.
type Edits<'a> = BTreeMap<&'a Path, Vec<(Span, String)>>;

impl<'a> View<'a> {
    pub fn prepare_rename(self, position: Position) -> Result<Value, String> {
        let Some(occurrence) = self.occurrence(position) else { return Ok(Value::Null) };
        self.check_renamable(occurrence)?;
        Ok(json!(self.range(occurrence.span)))
    }

    pub fn rename(self, position: Position, new: &str) -> Result<Value, String> {
        let occurrence = self.occurrence(position).ok_or("there is no name to rename here")?;
        self.check_renamable(occurrence)?;
        check_name(new)?;
        let old = &self.analysis().name(occurrence.definition).text;
        let mut edits = Edits::new();
        for it in self.project.occurrences_of(occurrence.definition) {
            // A list literal refers to `Cons` without spelling it.
            if self.analysis().sources.text(it.span) == old && old != new {
                edits.entry(self.project.path(it.span.file)).or_default().push(self.edit(it, new));
            }
        }
        // A file that two modules name has been read twice.
        for edits in edits.values_mut() {
            edits.sort_by_key(|(span, _)| span.start);
            edits.dedup_by_key(|(span, _)| span.start);
        }
        self.check_edits(&edits)
            .map_err(|why| format!("renaming `{old}` to `{new}` would {why}"))?;
        let changes = edits.into_iter().map(|(path, edits)| {
            let edit = |(span, new_text)| TextEdit { range: self.range(span), new_text };
            let edits: Vec<_> = edits.into_iter().map(edit).collect();
            (self.workspace.uri(path).to_string(), json!(edits))
        });
        Ok(json!({ "changes": Map::from_iter(changes) }))
    }

    fn check_renamable(
        self,
        Occurrence { span, definition, .. }: Occurrence,
    ) -> Result<(), String> {
        let Analysis { program, sources, .. } = self.analysis();
        let name = self.analysis().name(definition);
        let is_rusts = match definition {
            Definition::ExternFn(id) => program.extern_fns[id].rust.is_none(),
            Definition::ExternType(id) => program.extern_types[id].rust.is_none(),
            Definition::Data(id) => {
                program.data[id].rust.is_mirror && program.data[id].rust.path.is_none()
            }
            // An `extern fn` in an `impl`, whose path is made of its name.
            Definition::Variable(_) => (program.extern_fns.values())
                .any(|it| it.rust.as_ref().is_some_and(|path| path.1 == name.span)),
            _ => false,
        };
        let is_mirrored = match definition {
            Definition::Constructor(id, _) | Definition::Field(id, ..) => {
                program.data[id].rust.is_mirror && name.span != program.data[id].name.span
            }
            _ => false,
        };
        let is_file = matches!(definition, Definition::Module(_))
            && sources.after(name.span).trim_start().starts_with(';');
        let is_written = [span, name.span].iter().all(|&it| sources.text(it) == name.text);
        let reason = if sources.is_std(name.span) {
            "it belongs to `std`"
        } else if !sources.is_own(name.span) {
            "it belongs to a library"
        } else if !is_written || name.text == "self" || name.text.starts_with('@') {
            "the program does not declare that name"
        } else if is_rusts {
            "it is also the name of the Rust item; write that after `=` first"
        } else if is_mirrored {
            "it mirrors a name in the Rust type"
        } else if is_file {
            "it is also the name of the module's file"
        } else if self.analysis().has_errors() {
            "the program has errors, which may hide some of its uses"
        } else {
            return Ok(());
        };
        Err(format!("`{}` cannot be renamed: {reason}", name.text))
    }

    /// A field that stands alone is written out, so that its other meaning keeps the old name.
    fn edit(self, occurrence: Occurrence, new: &str) -> (Span, String) {
        let (span, sources, all) =
            (occurrence.span, &self.analysis().sources, self.project.occurrences());
        let first = all.partition_point(|it| it.span < span);
        if all.get(first + 1).is_none_or(|next| next.span != span) {
            return (span, new.to_owned());
        }
        let (old, before) = (sources.text(span), sources.before(span));
        let start =
            before.trim_end().strip_suffix("mut").filter(|it| it.trim_end().ends_with(['{', ',']));
        let start = start.unwrap_or(before).len();
        let (field, variable) = if occurrence.is_field() { (new, old) } else { (old, new) };
        (Span { start: start as u32, ..span }, format!("{field}: {}{variable}", &before[start..]))
    }

    fn check_edits(self, edits: &Edits<'a>) -> Result<(), String> {
        let read = |path: &Path| {
            let Some(file) = self.project.file(path) else { return self.workspace.text(path) };
            let mut text = self.analysis().sources.files[file].text.clone();
            for (span, new) in edits.get(path).into_iter().flatten().rev() {
                text.replace_range(span.start as usize..span.end as usize, new);
            }
            Ok(text)
        };
        let (after, _) = analyse(self.project.entry(), &read);
        if let Some(error) = after.diagnostics.iter().find(|it| it.is_error()) {
            return Err(format!("cause an error: {}", error.message));
        }
        match meanings(&after) == meanings(self.analysis()) {
            true => Ok(()),
            false => Err("change what a name means".to_owned()),
        }
    }
}

fn check_name(text: &str) -> Result<(), String> {
    let lexed = lex(FileId(0), text);
    let is_name =
        matches!(lexed.tokens.first(), Some(it) if it.kind == TokenKind::Name(text.to_owned()));
    match is_name && lexed.diagnostics.is_empty() && !["_", "self", "Self"].contains(&text) {
        true => Ok(()),
        false => Err(format!("`{text}` is not a valid name")),
    }
}

/// What each name means, in order. Definitions are numbered as they are met, whatever they are
/// called. The typed tree adds the uses that no name spells, such as `main` and the `each` of a `for`.
fn meanings(analysis: &Analysis) -> Vec<Option<Definition>> {
    let mut all: Vec<_> = analysis.facts.scopes.references.iter().map(|it| it.definition).collect();
    let mut note = |root: &Expr| {
        root.each_descendant(&mut |expr| {
            if let ExprKind::Variable(variable, _) = expr.kind {
                all.push(Some(Definition::Variable(variable)));
            }
        });
    };
    analysis.program.bindings.iter().for_each(|binding| binding.each_child(&mut note));
    analysis.program.main.iter().for_each(note);
    all
}
