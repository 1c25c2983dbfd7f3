//! Chooses the Rust name of every item: the user's, changed only as far as Rust or a clash demands.
//!
//! ```text
//! fn loop(x') { .. }   =>   fn loop_(x_: i64) { .. }
//! ```
//!
//! Items choose in order, so that what users see changes least: data types, the host's API, the
//! user's functions, and then what the compiler has made. [`provenance`](super::provenance) tells
//! functions of one name apart, and any name that still clashes gets a number.

use super::exports::HostNames;
use super::layout::Layout;
use super::provenance::Describer;
use crate::index::{Map, Set, Table};
use crate::ir::{
    Author, DataId, ExternId, FuncId, Handler, HandlerId, LabelId, Op, OpId, Program, Purpose, Role,
};
use crate::lean::{Consume, Sort};
use crate::source::Sources;
use proc_macro2::{Ident, Span};

pub(super) const KEYWORDS: &[&str] = &[
    "_", "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// The names that generated code itself uses.
const TAKEN: &[&str] = &[
    "Clause",
    "Clone",
    "Copy",
    "Cx",
    "Eff",
    "Effect",
    "Elaborate",
    "Elaboration",
    "Err",
    "Externs",
    "Fn",
    "Func",
    "Handle",
    "Handler",
    "HigherClause",
    "Into",
    "IntoIterator",
    "List",
    "None",
    "Ok",
    "Op",
    "Option",
    "PartialOrd",
    "Result",
    "Shared",
    "Sized",
    "Some",
    "Str",
    "VALUE",
    "_frame",
    "bool",
    "builtin",
    "cell",
    "cx",
    "drop",
    "f64",
    "function",
    "i64",
    "main",
    "rt",
    "str",
    "suspension",
];

/// Hands out names that differ from each other.
#[derive(Default)]
pub(super) struct Scope {
    taken: Set<String>,
    /// The last suffix tried for each name, so that many clashes stay linear.
    suffixes: Map<String, usize>,
}

impl Scope {
    pub(super) fn fresh(&mut self, wish: &str) -> Ident {
        self.fresh_inside(wish, &Scope::default())
    }

    /// A name that also differs from all in `outer`.
    pub(super) fn fresh_inside(&mut self, wish: &str, outer: &Scope) -> Ident {
        let mut base: String = wish
            .replace('\'', "_")
            .chars()
            .filter(|c| c.is_ascii_alphanumeric() || *c == '_')
            .collect();
        if base.is_empty() || base.starts_with(|c: char| c.is_ascii_digit()) {
            base.insert(0, 'n');
        }
        if KEYWORDS.contains(&&*base) {
            base.push('_');
        }
        let mut name = base.clone();
        while outer.taken.contains(&name) || !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(base.clone()).or_insert(1);
            *suffix += 1;
            let is_snake = base.starts_with(char::is_lowercase) && base.len() > 1
                || base.ends_with(|c: char| c.is_ascii_digit());
            name = format!("{base}{}{suffix}", if is_snake { "_" } else { "" });
        }
        Ident::new(&name, Span::call_site())
    }
}

pub(super) fn camel_case(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

pub(super) struct DataNames {
    pub(super) name: Ident,
    pub(super) params: Vec<Ident>,
    pub(super) constructors: Vec<Ident>,
}

pub(super) struct Names {
    /// The names of all items, which a local variable must not hide.
    pub(super) items: Scope,
    pub(super) host: HostNames,
    pub(super) functions: Table<FuncId, Ident>,
    pub(super) globals: Map<FuncId, Ident>,
    /// One level of a function that is unrolled.
    pub(super) levels: Map<FuncId, Ident>,
    pub(super) externs: Map<ExternId, Ident>,
    pub(super) handlers: Table<HandlerId, Ident>,
    pub(super) data: Map<DataId, DataNames>,
    /// Only the effects that the code mentions have a name.
    pub(super) labels: Map<LabelId, Ident>,
    pub(super) operations: Map<OpId, Ident>,
}

impl Names {
    pub(super) fn of(program: &Program, sources: &Sources, layout: &Layout<'_>) -> Names {
        let mut items = Scope {
            taken: TAKEN.iter().map(|&name| name.to_owned()).collect(),
            ..Scope::default()
        };
        let data = name_data(program, layout, &mut items);
        let mut names = Names {
            host: HostNames::of(program, &data, &mut items),
            functions: Table::default(),
            globals: Map::default(),
            levels: Map::default(),
            externs: Map::default(),
            handlers: Table::default(),
            data,
            labels: Map::default(),
            operations: Map::default(),
            items,
        };
        let describer = Describer { program, sources };
        names.name_functions(program, &describer.function_names());
        for (id, function) in program.functions.iter() {
            names.levels.extend(
                (function.unrolled > 1)
                    .then(|| (id, names.items.fresh(&format!("{}_level", names.functions[id])))),
            );
            function.body.each_expr(|expr, _| names.mention(program, expr.op));
        }
        for (id, declared) in program.externs.iter() {
            names.externs.insert(id, names.items.fresh(&format!("extern_{}", declared.name)));
        }
        for (id, operation) in program.operations.iter() {
            if program.host.labels.contains(&operation.label) {
                names.operation(program, id);
            }
        }
        let alone = |handler: &Handler| {
            let role = match handler.role {
                Role::Handler => "Handler",
                Role::Port { .. } => "PortHandler",
                Role::Elaboration => "Elaboration",
            };
            camel_case(&handler.name) + role
        };
        let wishes = describer.handler_names(program.handlers.values().map(alone).collect_vec());
        for (id, handler) in program.handlers.iter() {
            names.handlers.push(names.items.fresh(&camel_case(&wishes[id])));
            handler.labels.iter().each(|&label| names.label(program, label));
            handler.clauses.iter().each(|clause| names.operation(program, clause.operation));
        }
        names
    }

    /// The first choice goes to the user's functions that need no suffix, so that no name made for a
    /// copy can take theirs. Then come the user's other functions, and then the rest.
    fn name_functions(&mut self, program: &Program, wishes: &Table<FuncId, String>) {
        let mut order = program.functions.iter().collect_vec();
        order.order_by_key(|&(id, function)| {
            (function.author != Author::User, *function.name != wishes[id])
        });
        // An export, or an item such as `main`, may have the name already.
        let wish = |wish: &String| {
            if self.items.taken.contains(wish) { format!("{wish}_impl") } else { wish.clone() }
        };
        let wishes: Table<FuncId, _> = wishes.values().map(wish).collect();
        let names: Map<_, _> =
            order.into_iter().map(|(id, _)| (id, self.items.fresh(&wishes[id]))).collect();
        self.functions = program.functions.ids().map(|id| names[&id].clone()).collect();
    }

    fn mention(&mut self, program: &Program, op: Op) {
        match op {
            Op::Global(id) => {
                self.globals.entry(id).or_insert_with(|| {
                    let function = self.functions[id].to_string();
                    self.items.fresh(&format!("{}_value", function.trim_end_matches("_impl")))
                });
            }
            Op::Perform(operation, _) => self.operation(program, operation),
            Op::Under(crate::ir::Scope::Lift(label), ..) => self.label(program, label),
            Op::Tuple | Op::Construct(_) | Op::Prepend(_) | Op::Closure(_) | Op::Pack(_) => {}
            Op::Handler(_) | Op::Prim(_) | Op::Call(_) | Op::Apply | Op::Under(..) => {}
        }
    }

    fn label(&mut self, program: &Program, label: LabelId) {
        self.labels.entry(label).or_insert_with(|| {
            self.items.fresh(&(program.labels[label].name.to_uppercase() + "_EFFECT"))
        });
    }

    fn operation(&mut self, program: &Program, id: OpId) {
        self.label(program, program.operations[id].label);
        self.operations
            .entry(id)
            .or_insert_with(|| self.items.fresh(&program.operations[id].name.to_uppercase()));
    }
}

fn name_data(program: &Program, layout: &Layout<'_>, items: &mut Scope) -> Map<DataId, DataNames> {
    let styled = |id: DataId, name: &str| {
        if program.types.data[id].purpose == Purpose::Declared {
            name.to_owned()
        } else {
            camel_case(name)
        }
    };
    // The user's types come after those of `std`, and get the first choice.
    let mut ids = layout.enums().to_vec();
    ids.order_by_key(|&id| {
        (program.types.data[id].purpose != Purpose::Declared, std::cmp::Reverse(id))
    });
    let named: Vec<_> = ids
        .into_iter()
        .map(|id| {
            let suffix = if program.has_inner(id) { "Inner" } else { "" };
            (id, items.fresh(&(styled(id, &program.types.data[id].name) + suffix)))
        })
        .collect_vec();
    let with_parts = |(id, name): (DataId, Ident)| {
        let (data, mut params, mut constructors) =
            (&program.types.data[id], Scope::default(), Scope::default());
        let params = data
            .params
            .iter()
            .map(|param| params.fresh_inside(&camel_case(param), items))
            .collect_vec();
        let constructors = data
            .constructors
            .iter()
            .map(|constructor| constructors.fresh(&styled(id, &constructor.name)))
            .collect_vec();
        (id, DataNames { name, params, constructors })
    };
    named.into_iter().map(with_parts).collect()
}
