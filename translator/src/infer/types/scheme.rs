//! Generalisation and instantiation: how one binding gets to be used at several types.
//!
//! A *scheme* is a type with its *generics*, the variables that each use may choose anew.
//!
//! ```text
//! fn apply(f, x) { f(x) }     inferred      fn(fn(?1) <|?2> ?3, ?1) <|?2> ?3
//!                             generalised   fn(fn(a) <|e> b, a) <|e> b
//! apply(neg, 1)               instantiated  fn(fn(?4) <|?5> ?6, ?4) <|?5> ?6
//! ```
//!
//! Generics that are types are recorded at each use, since lowering copies a binding for each.
//! Those that are rows leave no trace.

use crate::lean::{Consume, PushAll};
use std::rc::Rc;

use super::store::{DEFAULT_INT, ERROR, Node, TooLarge, Unknown};
use crate::index::{Map, Set};
use crate::infer::Checker;
use crate::infer::draft::NodeId;
use crate::source::Span;
use crate::typed::{Param, ParamId};

#[derive(Clone, Debug)]
pub struct Scheme {
    /// The generics that are types. All the names of one binding share them.
    pub types: Rc<[NodeId]>,
    pub rows: Rc<[NodeId]>,
    pub ty: NodeId,
}

/// What stands for each generic at one use.
pub type Replacements = Map<NodeId, NodeId>;

/// `a` to `d` for types and `e` for rows, then those with numbers.
fn nth_name(is_row: bool, index: usize) -> String {
    let letters: &[char] = if is_row { &['e'] } else { &['a', 'b', 'c', 'd'] };
    match (letters[index % letters.len()], index / letters.len()) {
        (letter, 0) => letter.to_string(),
        (letter, round) => format!("{letter}{}", round + 1),
    }
}

impl Checker<'_> {
    pub fn monomorphic(&self, ty: NodeId) -> Scheme {
        Scheme { types: self.no_generics.clone(), rows: self.no_generics.clone(), ty }
    }

    /// The scheme of a declaration, whose variables are rigid nodes already.
    pub fn declared_scheme(&self, generics: &[NodeId], ty: NodeId) -> Scheme {
        let (rows, types): (Vec<_>, Vec<_>) = generics.iter().partition(|&&it| self.is_row(it));
        Scheme { types: types.into(), rows: rows.into(), ty }
    }

    pub fn is_row(&self, generic: NodeId) -> bool {
        self.store.param(generic).is_some_and(|param| self.program.params[param].is_row)
    }

    pub fn params_of(&self, generics: &[NodeId]) -> Vec<ParamId> {
        generics.iter().filter_map(|&generic| self.store.param(generic)).collect_vec()
    }

    /// Turns the unknowns that only the binding just left can see into its generics, and gives a
    /// scheme for each of its types.
    pub fn generalise(&mut self, types: &[(NodeId, Span)]) -> (Vec<ParamId>, Vec<Scheme>) {
        let (mut generics, mut made, mut next_names) = (Vec::new(), Set::default(), [0, 0]);
        let mut schemes = Vec::new();
        for &(ty, span) in types {
            let variables = self.store.variables(ty);
            let ty = self.within_limit(variables.as_ref().map(|_| ty).map_err(|_| TooLarge), span);
            let (mut rows, mut seen) = (Vec::new(), Set::default());
            for variable in variables.unwrap_or_default() {
                if self.store.is_local(variable) && self.make_generic(variable, &mut next_names) {
                    made.insert(variable);
                    generics.push_all(Some(variable).filter(|&it| !self.is_row(it)));
                }
                if made.contains(&variable) && self.is_row(variable) && seen.insert(variable) {
                    rows.push(variable);
                }
            }
            schemes.push((rows.into(), ty));
        }
        let params = self.params_of(&generics);
        let types: Rc<[NodeId]> = generics.into();
        let scheme = |(rows, ty)| Scheme { types: types.clone(), rows, ty };
        (params, schemes.into_iter().map(scheme).collect_vec())
    }

    /// Makes an unknown a generic, unless it is a number without a name, which becomes `Int`.
    fn make_generic(&mut self, variable: NodeId, next_names: &mut [usize; 2]) -> bool {
        let Node::Unknown(unknown) = self.store.nodes[variable] else { return false };
        if unknown.numeric && unknown.written.is_none() {
            self.store.nodes[variable] = Node::Link(DEFAULT_INT);
            return false;
        }
        let Unknown { is_row, comparable, .. } = unknown;
        let param = unknown.written.unwrap_or_else(|| {
            // A written name is avoided, so that a printed signature captures no inner annotation.
            let name = loop {
                let next = &mut next_names[usize::from(is_row)];
                let name = nth_name(is_row, std::mem::replace(next, *next + 1));
                if !self.written.has_seen(&name) {
                    break name;
                }
            };
            self.program.params.push(Param::inferred(name, is_row))
        });
        self.program.params[param].comparable = comparable;
        self.store.nodes[variable] = Node::Rigid(param, 0);
        true
    }

    /// Keeps the unknowns of a type from being generalised by anything at the present level.
    pub fn keep_monomorphic(&mut self, ty: NodeId) {
        let level = self.store.level;
        for variable in self.store.variables(ty).unwrap_or_default() {
            if let Node::Unknown(unknown) = &mut self.store.nodes[variable] {
                unknown.level = unknown.level.min(level);
            }
        }
    }

    /// A fresh unknown for each generic, added to `replacements`.
    pub fn freshen(&mut self, generics: &[NodeId], replacements: &mut Replacements) -> Vec<NodeId> {
        let fresh = |&generic: &NodeId| {
            let Some(param) = self.store.param(generic) else { return ERROR };
            let Param { is_row, comparable, numeric, .. } = self.program.params[param];
            let unknown =
                self.store.unknown(Unknown { is_row, comparable, numeric, ..Unknown::default() });
            replacements.insert(generic, unknown);
            unknown
        };
        generics.iter().map(fresh).collect_vec()
    }

    /// A scheme's type at one use, and what stands there for its generics that are types.
    pub fn instantiate(&mut self, scheme: &Scheme, span: Span) -> (NodeId, Vec<NodeId>) {
        let mut replacements = Replacements::default();
        let types = self.freshen(&scheme.types, &mut replacements);
        self.freshen(&scheme.rows, &mut replacements);
        (self.substitute(scheme.ty, &replacements, span), types)
    }

    pub fn substitute(&mut self, ty: NodeId, replacements: &Replacements, span: Span) -> NodeId {
        let outcome = self.store.substitute(ty, replacements);
        self.within_limit(outcome, span)
    }

    pub fn within_limit(&mut self, outcome: Result<NodeId, TooLarge>, span: Span) -> NodeId {
        outcome.unwrap_or_else(|TooLarge| {
            self.report_too_large(span);
            ERROR
        })
    }
}
