//! Inference of types and effect rows: from the syntax tree to the typed tree, in one walk.
//!
//! ```text
//! fn twice(f) { f(); f() }          fn twice(f: fn() <|e> a) <|e> a
//! fn asked() { twice(ask) }    =>   fn asked() <Ask> Int            with a = Int at this use
//! ```
//!
//! The types are Hindley-Milner's, generalised by levels (`types::store`). A function's type also has a
//! *row*, the effects that it may perform, and rows are Leijen's scoped labels (`types::unify`). A
//! *label* is an effect with its type arguments, such as `State[Int]`.
//!
//! Two things are passed down to each expression: the type that is *wanted* of it, and the *ambient*
//! row of its surroundings. An error is therefore found at the innermost expression that does not fit.
//! Such a *fault* is reported, and leaves the type `ERROR`, which agrees with everything, so checking
//! goes on and one mistake gives one message.
//!
//! While the walk lasts, the tree is a *draft* whose types are nodes of a store. At the end they are
//! *settled*: replaced by the types that they have turned out to be.
//!
//! | folder | holds |
//! |---|---|
//! | `types` | the store, unification, generalisation, annotations and settling |
//! | `declarations` | modules, libraries, types, effects and `main` |
//! | `expressions` | bindings, names, calls and the other expressions |
//! | `patterns` | patterns, `match`, and whether the arms cover every case |
//! | `effects` | performing operations, handlers and elaborations |
//! | `errors` | the wording of every error and warning, with its fixes |

mod declarations;
mod draft;
mod effects;
mod errors;
mod expressions;
mod imperative;
mod members;
mod patterns;
mod types;

use crate::lean::PushAll;
use std::rc::Rc;

pub use members::facts::{Members, MethodFacts, Offer, PLACEHOLDER};
pub use types::store::MAX_TYPE_SIZE;

use self::declarations::data::Declarations;
use self::draft::{NodeId, Program};
use self::effects::elaboration::Elaborating;
use self::effects::operation::Undeclared;
use self::effects::perform::{OwnRow, Performed};
use self::expressions::name::Local;
use self::imperative::flow::{Flow, Mutables};
use self::members::impls::{Cycles, Methods};
use self::types::annotation::Written;
use self::types::finish::finish_program;
use self::types::store::Store;
use crate::diagnostic::Diagnostic;
use crate::index::{Map, Table};
use crate::resolve::{Imports, Mark, ModuleId, Scopes};
use crate::source::{FileId, Sources, Span};
use crate::syntax::{Decl, Name};
use crate::typed::{self, DataId, KnownTypes, ParamId, VarId};

pub struct Input<'a> {
    pub sources: &'a Sources,
    pub std: (&'a Name, &'a [Decl]),
    /// The entry file, and its declarations.
    pub entry: FileId,
    pub decls: &'a [Decl],
    pub imports: &'a Imports,
    /// Some of the program could not be read, so an unknown name may well be declared there.
    pub is_incomplete: bool,
    /// Whether to gather the signatures and the choices of [`Facts`].
    pub for_tools: bool,
}

/// What tools want to know, and the typed tree does not say.
#[derive(Default)]
pub struct Facts {
    pub scopes: Scopes,
    /// The scope at the end of the entry file.
    pub final_scope: Mark,
    /// Of the top-level bindings outside `std`, in order.
    pub signatures: Vec<Signature>,
    pub choices: Vec<Choice>,
    pub members: Members,
}

pub struct Signature {
    pub variable: VarId,
    pub module: ModuleId,
    /// It can replace the head of its declaration.
    pub text: String,
}

/// What an implicit `elab` chose.
pub struct Choice {
    pub keyword: Span,
    pub body: Span,
    /// Outermost first, each with the way to name it there, if there is one.
    pub elaborations: Vec<(VarId, Option<String>)>,
}

pub fn infer(input: &Input) -> (typed::Program, Facts, Vec<Diagnostic>) {
    let mut checker = Checker::new(input, Map::default(), Cycles::default());
    checker.program();
    while checker.undeclared.guessed_wrongly
        || std::mem::take(&mut checker.methods.cycles.has_grown)
    {
        checker = Checker::new(input, checker.undeclared.arities, checker.methods.cycles);
        checker.program();
    }
    let draft = std::mem::replace(&mut checker.program, empty_program());
    let (program, too_large) = finish_program(&checker.store, draft);
    if let Some(span) = too_large {
        checker.report_too_large(span);
    }
    let Checker { scopes, facts, faults, mut errors, warnings, .. } = checker;
    let is_rejected = input.is_incomplete || errors.iter().any(Diagnostic::is_error);
    assert!(is_rejected || faults == 0, "a fault was met, and not reported");
    if !is_rejected {
        errors.push_all(warnings);
    }
    (program, Facts { scopes, ..facts }, errors)
}

fn empty_program() -> Program {
    let first = DataId(0);
    Program {
        types: Default::default(),
        params: Table::default(),
        data: Table::default(),
        effects: Table::default(),
        aliases: Table::default(),
        extern_types: Table::default(),
        extern_fns: Table::default(),
        variables: Table::default(),
        bindings: Vec::new(),
        main: None,
        unwinding: None,
        exports: Vec::new(),
        known: KnownTypes {
            maybe: first,
            result: first,
            list: first,
            range: None,
            inclusive_range: None,
        },
    }
}

struct Checker<'a> {
    input: &'a Input<'a>,
    program: Program,
    store: Store,
    scopes: Scopes,
    facts: Facts,
    /// With the warnings that may explain one.
    errors: Vec<Diagnostic>,
    /// Shown only if there is no error, which would make them unreliable.
    warnings: Vec<Diagnostic>,
    /// How many faults have been met, reported or not.
    faults: usize,
    /// An unknown name may be declared in something that is faulty.
    is_incomplete: bool,
    /// The unknown names that have been reported, each with its error until a declaration explains that.
    unknown: Map<String, Option<usize>>,
    has_too_large: bool,
    std: Option<ModuleId>,
    /// The module of each library, by its place in the sources.
    libraries: Map<usize, ModuleId>,
    locals: Table<VarId, Local>,
    declarations: Declarations,
    written: Written,
    /// The clause or request pattern that each of an operation's rigid variables belongs to.
    rigid_owners: Map<ParamId, Name>,
    undeclared: Undeclared,
    performed: Performed,
    /// The rows of their own that the expression at hand is being inferred in, outermost first.
    own_rows: Vec<OwnRow>,
    elaborating: Elaborating,
    flow: Flow,
    mutables: Mutables,
    methods: Methods<'a>,
    no_generics: Rc<[NodeId]>,
}

impl<'a> Checker<'a> {
    fn new(input: &'a Input<'a>, arities: Map<String, (usize, Span)>, cycles: Cycles) -> Self {
        Self {
            input,
            program: empty_program(),
            store: Store::new(),
            scopes: Scopes::default(),
            facts: Facts::default(),
            errors: Vec::new(),
            warnings: Vec::new(),
            faults: 0,
            is_incomplete: input.is_incomplete,
            unknown: Map::default(),
            has_too_large: false,
            std: None,
            libraries: Map::default(),
            locals: Table::default(),
            declarations: Declarations::default(),
            written: Written::default(),
            rigid_owners: Map::default(),
            undeclared: Undeclared::new(arities),
            performed: Performed::default(),
            own_rows: Vec::new(),
            elaborating: Elaborating::default(),
            flow: Flow::default(),
            mutables: Mutables::default(),
            methods: Methods::new(cycles),
            no_generics: Rc::new([]),
        }
    }

    /// Runs `check` in a scope and at a level of its own.
    fn nested<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scopes.mark();
        self.store.level += 1;
        let result = check(self);
        self.store.level -= 1;
        self.scopes.restore(mark);
        self.written.forget_local(&self.store);
        result
    }
}
