//! Inputs that declare or assign mutable variables, which a file cannot have at its top level.
//!
//! Such an input runs as a block that also gives the new values. The session then gains a `let` of
//! those names. Its right side is there for its type alone, and never runs, since the values are kept.
//!
//! ```text
//!                  run:      let main = { let mut n = n; let _value = n += 1; (_value, n) };
//! n += 1    =>
//!                  declare:  let (_, n) = result_of(fn() { the same block });
//! ```

use super::input::between;
use crate::source::{FileId, Span};
use crate::syntax::*;

const VALUE: &str = "_value_at_the_prompt";

pub struct Statements {
    /// Its body ends in a tuple of the input's value and the `names`.
    function: Function,
    /// The variables that outlive the input, each once.
    pub names: Vec<Variable>,
}

pub struct Variable {
    pub name: String,
    pub is_mutable: bool,
    /// The input has a `let` of it.
    pub is_new: bool,
}

fn add_variables(pattern: &Pattern, all: &mut Vec<Variable>) {
    let parts: Vec<_> = match &pattern.kind {
        PatternKind::Name(name) | PatternKind::Mutable(name) => {
            let is_mutable = matches!(pattern.kind, PatternKind::Mutable(_));
            all.retain(|it| it.name != name.text);
            return all.push(Variable { name: name.text.clone(), is_mutable, is_new: true });
        }
        PatternKind::Tuple(parts) | PatternKind::Constructor(_, parts) | PatternKind::Or(parts) => {
            parts.iter().collect()
        }
        PatternKind::List(items, rest) => items.iter().chain(rest.as_deref()).collect(),
        PatternKind::Record { fields, .. } => fields.iter().map(|field| &field.1).collect(),
        _ => Vec::new(),
    };
    parts.into_iter().for_each(|part| add_variables(part, all));
}

/// The function whose body is the tokens of `before`, `text` and `after`.
fn function(before: &str, file: FileId, text: &str, after: &str) -> Option<Function> {
    let decls = between(&format!("fn f() {{ {before}"), file, text, &format!("{after} }}")).ok()?;
    match <[Decl; 1]>::try_from(decls).ok()? {
        [Decl { kind: DeclKind::Function(_, function), .. }] => Some(function),
        _ => None,
    }
}

impl Statements {
    /// Gives nothing unless the text is statements that have to do with a mutable variable.
    /// `mutables` are those of the session.
    pub fn parse(file: FileId, text: &str, mutables: &[String]) -> Option<Self> {
        let tokens = lex(file, text).tokens;
        let used =
            mutables.iter().filter(|name| tokens.iter().any(|it| it.kind.spelling() == *name));
        let mut names: Vec<_> = used
            .map(|name| Variable { name: name.clone(), is_mutable: true, is_new: false })
            .collect();
        let (taken, opening) = (names.len(), each(&names, |it| format!("let mut {it} = {it};")));
        let mut whole =
            ["", "()", "; ()"].iter().find_map(|end| function(&opening, file, text, end))?;
        for statement in whole.body.statements.iter().skip(taken) {
            if let StatementKind::Let(binding) = &statement.kind {
                add_variables(&binding.pattern, &mut names);
            }
        }
        if taken == 0 && !names.iter().any(|it| it.is_mutable) {
            return None;
        }

        // An assignment stands for those of later inputs, so that no `mut` is reported as needless.
        let mutable = names.iter().filter(|it| it.is_mutable);
        let assignments = each(mutable, |it| format!("{it} = {it};"));
        let results = each(&names, |it| format!(", {it}"));
        let closing = format!("let {VALUE} = (); {assignments} ({VALUE} {results})");
        let mut closing = function(&closing, file, "", "")?.body;
        if let StatementKind::Let(binding) = &mut closing.statements[0].kind {
            binding.value = *whole.body.value?;
        }
        whole.body.statements.extend(closing.statements);
        whole.body.value = closing.value;
        Some(Self { function: whole, names })
    }

    pub fn declares_mutable(&self) -> bool {
        self.names.iter().any(|it| it.is_new && it.is_mutable)
    }

    /// The declaration of a `main` that runs them.
    pub fn as_main(&self, file: FileId) -> Vec<Decl> {
        let mut decls = between("let main = ();", file, "", "").unwrap_or_default();
        if let [Decl { kind: DeclKind::Let(main), .. }] = &mut decls[..] {
            let body = &self.function.body;
            main.value = Expr { kind: ExprKind::Block(body.clone()), span: body.span };
        }
        decls
    }

    /// The text of the `let` of their variables, for [`complete`](Self::complete).
    pub fn declaration(&self) -> String {
        let result_of = "{ fn result_of(f: fn() <|row> result) result { result_of(f) } result_of }";
        format!("pub let (_{}) = ({result_of})();", each(&self.names, |it| format!(", {it}")))
    }

    /// Puts the statements into the parsed [`declaration`](Self::declaration), and gives the place
    /// of each of its names.
    pub fn complete(&self, decls: &mut [Decl]) -> Vec<Span> {
        let [Decl { kind: DeclKind::Let(Let { pattern, value, .. }), .. }] = decls else {
            unreachable!("the declaration is one `let`")
        };
        let (PatternKind::Tuple(names), ExprKind::Call(_, arguments)) =
            (&pattern.kind, &mut value.kind)
        else {
            unreachable!("the declaration takes apart the result of a call")
        };
        let kind = ExprKind::Function(self.function.clone().into());
        arguments.push(Expr { kind, span: self.function.span });
        names[1..].iter().map(|name| name.span).collect()
    }
}

fn each<'a>(all: impl IntoIterator<Item = &'a Variable>, text: impl Fn(&str) -> String) -> String {
    all.into_iter().map(|it| text(&it.name)).collect()
}
