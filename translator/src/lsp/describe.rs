//! The text that describes a definition, for hover and completion: its type and its doc comment.

use crate::frontend::Analysis;
use crate::infer::MethodFacts;
use crate::resolve::Definition;
use crate::source::Span;
use crate::typed::{
    Constructor, DataId, EffectId, Name, ParamId, TypeId, TypePrinter, VariableKind,
};

/// A declaration shows no more of its constructors or operations.
const MAX_MEMBERS: usize = 20;

impl Analysis {
    pub(super) fn name(&self, definition: Definition) -> &Name {
        definition.name(&self.program, &self.facts.scopes)
    }

    /// The member of an `impl` whose name is declared at `name`.
    pub(super) fn method(&self, name: Span) -> Option<&MethodFacts> {
        self.facts.members.methods.iter().find(|it| it.name == name)
    }

    /// Whether the alias with this name stands for effects.
    pub(super) fn is_row_alias(&self, name: Span) -> bool {
        self.sources.before(name).trim_end().ends_with("effect")
    }

    /// All that a program declares, without the variables that the compiler has made.
    pub(super) fn definitions(&self) -> impl Iterator<Item = Definition> {
        let program = &self.program;
        let data = program.data.iter().flat_map(|(id, data)| {
            let constructors =
                (0..data.constructors.len()).map(move |it| Definition::Constructor(id, it));
            let fields = data.constructors.iter().enumerate().flat_map(move |(index, it)| {
                (0..it.field_names.len()).map(move |field| Definition::Field(id, index, field))
            });
            [Definition::Data(id)].into_iter().chain(constructors).chain(fields)
        });
        let variables = (program.variables.iter())
            .filter(|(_, it)| matches!(it.kind, VariableKind::Written | VariableKind::Mutable));
        let effects = program.effects.iter().flat_map(|(id, effect)| {
            let operations =
                (0..effect.operations.len()).map(move |it| Definition::Operation(id, it));
            operations.chain([Definition::Effect(id)])
        });
        data.chain(effects)
            .chain(variables.map(|(id, _)| Definition::Variable(id)))
            .chain(program.aliases.ids().map(Definition::Alias))
            .chain(program.extern_fns.ids().map(Definition::ExternFn))
            .chain(program.extern_types.ids().map(Definition::ExternType))
            .chain(self.facts.scopes.modules.ids().map(Definition::Module))
    }

    /// One line, with the type and the effects.
    pub(super) fn headline(&self, definition: Definition) -> String {
        let (program, name) = (&self.program, &self.name(definition).text);
        let mut printer = TypePrinter::new(program);
        match definition {
            Definition::Module(_) => format!("mod {name}"),
            Definition::Variable(id) => {
                let it = &program.variables[id];
                let word = if it.kind == VariableKind::Mutable { "mut " } else { "" };
                match self.method(it.name.span) {
                    Some(method) => method.signature.clone(),
                    None => format!("{word}{name}: {}", printer.ty(it.ty)),
                }
            }
            Definition::Data(id) => {
                let word = if program.data[id].rust.is_mirror { "extern " } else { "" };
                format!("{word}type {}", self.data_head(id))
            }
            Definition::Effect(id) => format!("effect {}", self.effect_head(id)),
            Definition::ExternType(id) => {
                let it = &program.extern_types[id];
                let word = if it.builtin.is_some() { "" } else { "extern " };
                format!("{word}type {}", self.head(&it.name, &it.params))
            }
            Definition::Alias(id) => {
                let span = program.aliases[id].name.span;
                let word = if self.is_row_alias(span) { "effect" } else { "type" };
                let rest = self.sources.after(span).split(';').next().unwrap_or_default();
                let whole = format!("{word} {name}{rest}");
                whole.split_whitespace().collect::<Vec<_>>().join(" ")
            }
            Definition::Field(id, index, field) => {
                format!(
                    "{name}: {}",
                    printer.ty(program.data[id].constructors[index].fields[field])
                )
            }
            Definition::ExternFn(id) => {
                let it = &program.extern_fns[id];
                format!("{name}: fn({}) {}", printer.list(&it.params), printer.list(&[it.result]))
            }
            Definition::Constructor(id, index) => match &program.data[id].constructors[index] {
                it if it.field_names.is_empty() => {
                    format!("{name}: fn({}) {}", printer.list(&it.fields), self.data_head(id))
                }
                it => self.constructor(it),
            },
            Definition::Operation(id, index) => {
                let it = &program.effects[id].operations[index];
                let (params, result) = (printer.list(&it.params), printer.list(&[it.result]));
                format!("{name}: fn({params}) <{}> {result}", self.effect_head(id))
            }
        }
    }

    fn named_fields(&self, constructor: &Constructor) -> Vec<String> {
        let mut printer = TypePrinter::new(&self.program);
        let fields = constructor.field_names.iter().zip(&constructor.fields);
        fields.map(|(name, &ty)| format!("{}: {}", name.text, printer.list(&[ty]))).collect()
    }

    /// As its declaration has it.
    fn constructor(&self, it: &Constructor) -> String {
        match it.field_names.is_empty() {
            true => {
                format!("{}({})", it.name.text, TypePrinter::new(&self.program).list(&it.fields))
            }
            false => format!("{} {{ {} }}", it.name.text, self.named_fields(it).join(", ")),
        }
    }

    /// The headline, with the fields or constructors of a type, the operations of an effect, or the
    /// `impl` of a method.
    pub(super) fn declaration(&self, definition: Definition) -> String {
        let list = |types: &[TypeId]| TypePrinter::new(&self.program).list(types);
        let mut members: Vec<_> = match definition {
            Definition::Constructor(id, _) if self.is_record(id) => {
                return self.declaration(Definition::Data(id));
            }
            Definition::Data(id) if self.is_record(id) => {
                let fields = self.named_fields(&self.program.data[id].constructors[0]);
                fields.iter().map(|field| format!("    {field},\n")).collect()
            }
            Definition::Data(id) => (self.program.data[id].constructors.iter())
                .map(|it| format!("    {},\n", self.constructor(it)))
                .collect(),
            Definition::Effect(id) => (self.program.effects[id].operations.iter())
                .map(|it| {
                    format!("    {}({}) {}\n", it.name.text, list(&it.params), list(&[it.result]))
                })
                .collect(),
            _ => {
                let method = self.method(self.name(definition).span);
                let owner = method.map(|it| format!("impl {}\n", self.sources.text(it.owner)));
                return owner.unwrap_or_default() + &self.headline(definition);
            }
        };
        if members.len() > MAX_MEMBERS {
            members.splice(MAX_MEMBERS.., ["    ..\n".to_owned()]);
        }
        format!("{} {{\n{}}}", self.headline(definition), members.concat())
    }

    /// Its `///` comment, as Markdown.
    pub(super) fn docs(&self, definition: Definition) -> String {
        let docs = match (definition, &self.name(definition).docs[..]) {
            // Operations are often described together, on their effect.
            (Definition::Operation(effect, _), []) => &self.program.effects[effect].name.docs,
            (_, docs) => docs,
        };
        docs.iter()
            .map(|line| line.strip_prefix(' ').unwrap_or(line))
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub(super) fn is_record(&self, id: DataId) -> bool {
        let data = &self.program.data[id];
        matches!(&data.constructors[..], [only] if only.name.span == data.name.span)
    }

    fn data_head(&self, id: DataId) -> String {
        self.head(&self.program.data[id].name, &self.program.data[id].params)
    }

    fn effect_head(&self, id: EffectId) -> String {
        self.head(&self.program.effects[id].name, &self.program.effects[id].params)
    }

    fn head(&self, name: &Name, params: &[ParamId]) -> String {
        let params: Vec<_> =
            params.iter().map(|&it| self.program.params[it].name.as_str()).collect();
        if params.is_empty() {
            name.text.clone()
        } else {
            format!("{}[{}]", name.text, params.join(", "))
        }
    }
}
