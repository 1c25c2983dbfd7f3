//! The text that describes a definition, for hover and completion: its type and its doc comment.

use crate::frontend::Analysis;
use crate::resolve::Definition;
use crate::typed::{DataId, EffectId, Name, ParamId, TypeId, TypePrinter};

/// A declaration shows no more of its constructors or operations.
const MAX_MEMBERS: usize = 20;

impl Analysis {
    pub(super) fn name(&self, definition: Definition) -> &Name {
        definition.name(&self.program, &self.facts.scopes)
    }

    pub(super) fn definitions(&self) -> impl Iterator<Item = Definition> {
        let program = &self.program;
        let data = program.data.iter().flat_map(|(id, data)| {
            let constructors =
                (0..data.constructors.len()).map(move |it| Definition::Constructor(id, it));
            constructors.chain([Definition::Data(id)])
        });
        let effects = program.effects.iter().flat_map(|(id, effect)| {
            let operations =
                (0..effect.operations.len()).map(move |it| Definition::Operation(id, it));
            operations.chain([Definition::Effect(id)])
        });
        data.chain(effects)
            .chain(program.variables.ids().map(Definition::Variable))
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
            Definition::Variable(id) => format!("{name}: {}", printer.ty(program.variables[id].ty)),
            Definition::Data(id) => format!("type {}", self.data_head(id)),
            Definition::Effect(id) => format!("effect {}", self.effect_head(id)),
            Definition::ExternType(_) => format!("extern type {name}"),
            Definition::Alias(_) => format!("alias {name}"),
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
            Definition::Constructor(id, index) => {
                let fields = printer.list(&program.data[id].constructors[index].fields);
                format!("{name}: fn({fields}) {}", self.data_head(id))
            }
            Definition::Operation(id, index) => {
                let it = &program.effects[id].operations[index];
                let (params, result) = (printer.list(&it.params), printer.list(&[it.result]));
                format!("{name}: fn({params}) <{}> {result}", self.effect_head(id))
            }
        }
    }

    /// The headline, with the constructors of a type or the operations of an effect.
    pub(super) fn declaration(&self, definition: Definition) -> String {
        let list = |types: &[TypeId]| TypePrinter::new(&self.program).list(types);
        let mut members: Vec<_> = match definition {
            Definition::Data(id) => (self.program.data[id].constructors.iter())
                .map(|it| format!("    {}({}),\n", it.name.text, list(&it.fields)))
                .collect(),
            Definition::Effect(id) => (self.program.effects[id].operations.iter())
                .map(|it| {
                    format!("    {}({}) {}\n", it.name.text, list(&it.params), list(&[it.result]))
                })
                .collect(),
            _ => return self.headline(definition),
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
