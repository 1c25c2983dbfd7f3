//! The outline of a file.

use gen_lsp_types::{DocumentSymbol, SymbolKind as Kind};
use serde_json::{Value, json};

use super::project::View;
use crate::source::Span;
use crate::syntax::{
    self, Constructor, Decl, DeclKind, ExprKind, Impl, Name, Pattern, PatternKind,
};

fn bound_names(pattern: &Pattern) -> Vec<&Name> {
    match &pattern.kind {
        PatternKind::Name(name) => vec![name],
        PatternKind::Tuple(items) | PatternKind::Constructor(_, items) => {
            items.iter().flat_map(bound_names).collect()
        }
        PatternKind::Record { fields, .. } => {
            fields.iter().flat_map(|field| bound_names(&field.1)).collect()
        }
        _ => Vec::new(),
    }
}

/// Editors, and the JSON that is sent to them, take only so much nesting.
const MAX_NESTING: usize = 32;

impl View<'_> {
    pub fn symbols(self) -> Value {
        let outline = self.outline(&syntax::parse(self.file, self.text()).decls, 0);
        match self.workspace.client.nests_symbols() {
            true => json!(outline),
            false => json!(self.flatten(&outline, None)),
        }
    }

    /// The older form of an outline: a list, in which each symbol names its container.
    fn flatten(self, symbols: &[DocumentSymbol], container: Option<&str>) -> Vec<Value> {
        let uri = self.workspace.uri(self.project.path(self.file));
        let mut list = Vec::new();
        for DocumentSymbol { name, kind, range, children, .. } in symbols {
            let location = json!({ "uri": uri, "range": range });
            let mut symbol = json!({ "name": name, "kind": kind, "location": location });
            if let Some(container) = container {
                symbol["containerName"] = json!(container);
            }
            list.push(symbol);
            list.extend(self.flatten(children.as_deref().unwrap_or_default(), Some(name)));
        }
        list
    }

    fn outline(self, decls: &[Decl], depth: usize) -> Vec<DocumentSymbol> {
        decls
            .iter()
            .filter(|_| depth < MAX_NESTING)
            .flat_map(|decl| self.symbols_of(decl, depth))
            .collect()
    }

    fn symbols_of(self, decl: &Decl, depth: usize) -> Vec<DocumentSymbol> {
        let leaf = |name, kind, span| self.symbol(name, kind, span, Vec::new());
        let (name, kind, children) = match &decl.kind {
            DeclKind::Module(name, body) => {
                (name, Kind::Module, self.outline(body.as_deref().unwrap_or_default(), depth + 1))
            }
            DeclKind::Type(ty) if ty.is_record() => {
                (&ty.name, Kind::Struct, self.field_symbols(&ty.constructors[0]))
            }
            DeclKind::Type(ty) => {
                let constructors = (ty.constructors.iter()).map(|it| {
                    self.symbol(&it.name, Kind::EnumMember, it.span, self.field_symbols(it))
                });
                (&ty.name, Kind::Enum, constructors.collect())
            }
            DeclKind::Effect(effect) => {
                let operations =
                    effect.operations.iter().map(|it| leaf(&it.name, Kind::Method, it.span));
                (&effect.name, Kind::Interface, operations.collect())
            }
            DeclKind::Let(binding) => {
                let is_function = matches!(binding.value.kind, ExprKind::Function(_));
                let kind = if is_function { Kind::Function } else { Kind::Constant };
                return bound_names(&binding.pattern)
                    .into_iter()
                    .map(|it| leaf(it, kind, decl.span))
                    .collect();
            }
            DeclKind::Elaboration(it) => {
                let Name { text, span } = &it.effect.effect.name;
                let name = Name { text: format!("elaboration {text}"), span: *span };
                return vec![self.symbol(&name, Kind::Object, decl.span, Vec::new())];
            }
            DeclKind::Function(name, _) | DeclKind::Error(Some(name)) => {
                (name, Kind::Function, Vec::new())
            }
            DeclKind::ExternFunction(it) => (&it.name, Kind::Function, Vec::new()),
            DeclKind::ExternType(name, ..) => (name, Kind::Struct, Vec::new()),
            DeclKind::Alias(alias) => (&alias.name, Kind::TypeParameter, Vec::new()),
            DeclKind::Impl(Impl { ty, members }) => {
                let text = format!("impl {}", self.analysis().sources.text(ty.span));
                let members = members.iter().flat_map(|member| match &member.kind {
                    DeclKind::Function(name, function) if function.receiver.is_some() => {
                        vec![leaf(name, Kind::Method, member.span)]
                    }
                    DeclKind::ExternFunction(it) if it.receiver.is_some() => {
                        vec![leaf(&it.name, Kind::Method, member.span)]
                    }
                    _ => self.symbols_of(member, depth + 1),
                });
                let name = Name { text, span: ty.span };
                return vec![self.symbol(&name, Kind::Object, decl.span, members.collect())];
            }
            DeclKind::Use(_) | DeclKind::Error(None) => return Vec::new(),
        };
        vec![self.symbol(name, kind, decl.span, children)]
    }

    fn field_symbols(self, constructor: &Constructor) -> Vec<DocumentSymbol> {
        let fields = constructor.field_names.iter().zip(&constructor.fields);
        fields
            .map(|((name, _), ty)| {
                self.symbol(name, Kind::Field, name.span.to(ty.span), Vec::new())
            })
            .collect()
    }

    #[expect(deprecated, reason = "the protocol's struct still has that field")]
    fn symbol(
        self,
        name: &Name,
        kind: Kind,
        whole: Span,
        children: Vec<DocumentSymbol>,
    ) -> DocumentSymbol {
        let kind = match kind {
            _ if self.workspace.client.knows_symbol_kind(kind) => kind,
            Kind::EnumMember => Kind::Constructor,
            _ => Kind::Class,
        };
        DocumentSymbol {
            name: name.text.clone(),
            detail: None,
            kind,
            tags: None,
            deprecated: None,
            range: self.range(whole.to(name.span)),
            selection_range: self.range(name.span),
            children: Some(children),
        }
    }
}
