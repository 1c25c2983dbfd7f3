//! Writes a switch of Core as a Rust `if` or `match`.
//!
//! ```text
//! match list { Cons(x, rest) => f(x, rest), Nil => g() }
//!
//! =>  match list {
//!         List::Cons(cell) => { let (x, rest) = cell.take(); f(x, rest) }
//!         List::Nil => g(),
//!     }
//! ```
//!
//! Like all code, the arms are written before what precedes them (see [`body`](super::body)). What
//! any arm needs is live at the test, and an arm starts by dropping what only the others needed.

use super::body::{Body, Future, Place};
use super::{bundle, tuple};
use crate::index::Set;
use crate::ir::{Arm, Atom, Block, ERR, End, Test, Ty, Var};
use crate::lean::Consume;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};

/// Deeper than this, an `else` follows its `if` instead of nesting, so that rustc need not recurse.
const NESTED_BRANCHES: usize = 12;

/// The code of one arm, and what it needs.
struct Branch {
    code: TokenStream,
    future: Future,
    /// Whether it is just another `if`.
    is_if: bool,
}

impl<'a> Body<'a> {
    /// Whether a block with this end and no statements is a Rust expression.
    pub(super) fn is_one_expression(&self, end: &End) -> bool {
        matches!(end, End::Switch(..)) && self.branching < NESTED_BRANCHES
    }

    /// The Rust place expression for a variable: `*x` if it is a reference.
    pub(super) fn place_of(&self, var: Var) -> TokenStream {
        let name = self.name(var);
        if self.locals.references.contains_key(&var) { quote!(*#name) } else { name }
    }

    /// Notes that `parts` are bound, and says whether they are moved out of `value`.
    pub(super) fn take_apart(&mut self, value: Var, parts: &[Var]) -> bool {
        let moves = parts
            .iter()
            .any(|&part| self.is_moved_out(part) && self.locals.names.contains_key(&part));
        if moves {
            self.future.live.insert(value);
        } else {
            self.keep_alive(value);
        }
        moves
    }

    /// The statements that make values of the parts that were bound only to be cloned.
    fn clones(&self, parts: &[Var]) -> TokenStream {
        let cloned = parts.iter().filter(|part| self.locals.cloned.contains(part));
        let names = cloned.map(|&part| self.name(part)).collect_vec();
        quote!(#(let #names = #names.clone();)*)
    }

    /// Takes a tuple or a record apart.
    pub(super) fn unpack(&mut self, whole: Var, parts: &[Var]) -> TokenStream {
        let (emitter, types) = (self.emitter, &self.emitter.program.types);
        let ty = emitter.program.vars[whole].ty;
        let record = types.is_record(ty).then(|| types.data_of(ty));
        let is_boxed = record.is_some_and(|data| emitter.layout.is_boxed(data, 0));
        let binders = parts.iter().map(|&part| self.binder(part)).collect_vec();
        let (place, moves) = match self.call_for(whole.into()).filter(|_| !is_boxed) {
            Some(call) => (self.inline_temporary(whole.into(), call), true),
            None => (self.place_of(whole), self.take_apart(whole, parts)),
        };
        let clones = self.clones(parts);
        let content = |data| emitter.cell_content(data, 0, binders.clone());
        let fields = record.filter(|_| is_boxed).map(content);
        let pattern = match record.map(|data| (data, emitter.constructor_path(data, 0))) {
            None => tuple(binders),
            Some((data, _)) if !is_boxed => emitter.with_fields(data, 0, binders),
            Some((_, path)) if moves => {
                return quote!(let #path(cell) = #place; let #fields = cell.take(););
            }
            Some((_, path)) => {
                return quote!(let #path(ref cell) = #place; let #fields = **cell; #clones);
            }
        };
        quote!(let #pattern = #place; #clones)
    }

    pub(super) fn switch(
        &mut self,
        value: Atom,
        arms: &'a [Arm],
        default: Option<&'a Block>,
        place: Place,
    ) -> TokenStream {
        let ty = self.emitter.program.type_of(value);
        if ty == Ty::BOOL {
            let side = |wanted| {
                arms.iter()
                    .find(|arm| arm.test == Test::Literal(Atom::Bool(wanted)))
                    .map(|arm| &arm.body)
                    .or(default)
            };
            return self.conditional(value, side(true), side(false), place);
        }
        self.branching += 1;
        let (mut patterns, mut branches): (Vec<_>, Vec<_>) =
            arms.iter().map(|arm| self.arm(value, arm, place)).unzip();
        let is_complete = match arms.first().map(|arm| arm.test) {
            Some(Test::Constructor(_)) => {
                arms.len() == self.emitter.program.types.constructor_count(ty)
            }
            _ => false,
        };
        if !is_complete {
            patterns.push(quote!(_));
            branches.push(self.branch(default, place));
        }
        self.branching -= 1;
        let mut held = self.merge(&branches);
        // A temporary in the head of a `match` lives to its end. So the call is written there only
        // if the arms move out all that it owns.
        let is_bound = |arm: &Arm| {
            arm.fields
                .iter()
                .all(|&field| !self.owns(field) || self.locals.names.contains_key(&field))
        };
        let is_spent = self.emitter.layout.is_copy(ty)
            || self.emitter.layout.is_prelude(ty) && is_complete && arms.iter().all(is_bound);
        let subject = match (value, arms.first().map(|arm| arm.test), self.call_for(value)) {
            (Atom::Var(var), Some(Test::Constructor(_)), Some(call)) if is_spent => {
                held.remove(&var);
                self.future.live.remove(&var);
                self.inline_temporary(value, call)
            }
            (Atom::Var(var), Some(Test::Constructor(_)), _) => {
                self.keep_alive(var);
                self.place_of(var)
            }
            (_, Some(Test::Packed(_)), _) => {
                let function = self.receiver(value);
                quote!(#function.tag())
            }
            _ if ty == Ty::STRING => {
                let text = self.receiver(value);
                quote!(#text.as_str())
            }
            (Atom::Int(value), ..) => quote!(#value),
            _ if ty == Ty::INT => self.subject(value),
            _ => self.receiver(value),
        };
        held.extend(&self.dying);
        let bodies = branches.into_iter().map(|branch| self.entered(&held, branch).code);
        quote!(match #subject { #(#patterns => { #bodies })* })
    }

    fn conditional(
        &mut self,
        condition: Atom,
        yes: Option<&'a Block>,
        no: Option<&'a Block>,
        place: Place,
    ) -> TokenStream {
        let is_flat = self.branching >= NESTED_BRANCHES;
        self.branching += 1;
        let branches = [
            self.branch(yes, if is_flat { Place::Nowhere } else { place }),
            self.branch(no, place),
        ];
        self.branching -= 1;
        let mut held = self.merge(&branches);
        let condition = self.subject(condition);
        held.extend(&self.dying);
        let [Branch { code: yes, .. }, Branch { code: no, is_if, .. }] =
            branches.map(|branch| self.entered(&held, branch));
        if is_flat || no.is_empty() {
            quote!(if #condition { #yes } #no)
        } else if yes.is_empty() {
            let opposite = super::expr::prefixed(quote!(!), &condition);
            quote!(if #opposite { #no })
        } else if is_if {
            quote!(if #condition { #yes } else #no)
        } else {
            quote!(if #condition { #yes } else { #no })
        }
    }

    fn branch(&mut self, block: Option<&'a Block>, place: Place) -> Branch {
        let Some(block) = block else {
            return Branch {
                code: quote!(rt::unreachable()),
                future: Future::default(),
                is_if: false,
            };
        };
        let parts = self.parts(block, place);
        let tests_a_bool = matches!(&block.end, End::Switch(value, ..) if self.emitter.program.type_of(*value) == Ty::BOOL);
        let is_if = parts.len() == 1 && tests_a_bool && self.is_one_expression(&block.end);
        Branch {
            code: parts.into_iter().rev().collect(),
            future: std::mem::take(&mut self.future),
            is_if,
        }
    }

    fn arm(&mut self, value: Atom, arm: &'a Arm, place: Place) -> (TokenStream, Branch) {
        let Branch { code, future, .. } = self.branch(Some(&arm.body), place);
        self.future = future;
        let unused = self.drops_of_unused(&arm.fields);
        // Marked as unlikely, an exit stays a branch, which leaves all the levels of an unrolled
        // function in one jump.
        let types = &self.emitter.program.types;
        let is_exit = arm.test == Test::Constructor(ERR)
            && types.data_of(self.emitter.program.type_of(value)) == types.result;
        let hint = (is_exit && self.function.unrolled > 1).then(|| quote!(rt::unlikely();));
        let (pattern, opening) = match (arm.test, value) {
            (Test::Constructor(index), Atom::Var(value)) => {
                self.constructor_pattern(value, index, &arm.fields)
            }
            (Test::Packed(tag), _) => (
                Literal::u32_unsuffixed(tag).into_token_stream(),
                self.captures(value, &arm.fields),
            ),
            (Test::Literal(Atom::Text(text)), _) => {
                (Literal::string(&self.emitter.program.texts[text]).into_token_stream(), quote!())
            }
            (Test::Literal(literal), _) => (self.constant(literal), quote!()),
            _ => unreachable!("only a variable has a constructor"),
        };
        (
            pattern,
            Branch {
                code: quote!(#hint #opening #unused #code),
                future: std::mem::take(&mut self.future),
                is_if: false,
            },
        )
    }

    /// The pattern, and the statement that finishes taking the value apart.
    fn constructor_pattern(
        &mut self,
        value: Var,
        index: usize,
        fields: &[Var],
    ) -> (TokenStream, TokenStream) {
        let data = self.emitter.program.types.data_of(self.emitter.program.vars[value].ty);
        let path = self.emitter.constructor_path(data, index);
        let binders = fields.iter().map(|&field| self.binder(field)).collect_vec();
        if fields.is_empty() {
            // There is nothing in it to drop.
            self.future.live.extend(Some(value).filter(|&value| self.owns(value)));
            return (path, quote!());
        }
        self.dying.clear();
        let moves = self.take_apart(value, fields);
        let mut dying = std::mem::take(&mut self.dying);
        let holds_more = self.emitter.layout.is_boxed(data, index)
            || fields.iter().any(|&field| !self.emitter.is_copy(field));
        dying.retain(|&var| var != value || holds_more);
        let (clones, drops) = (self.clones(fields), self.drops(dying));
        let parts = self.emitter.cell_content(data, index, binders.clone());
        let has_names = !self.emitter.field_names(data, index).is_empty();
        let dying = quote!(#clones #drops);
        match (self.emitter.layout.is_boxed(data, index), moves) {
            _ if fields.iter().all(|field| !self.locals.names.contains_key(field)) => {
                (if has_names { quote!(#path { .. }) } else { quote!(#path(..)) }, dying)
            }
            (false, _) => (self.emitter.with_fields(data, index, binders), dying),
            (true, true) => (quote!(#path(cell)), quote!(let #parts = cell.take();)),
            (true, false) => (quote!(#path(ref cell)), quote!(let #parts = **cell; #dying)),
        }
    }

    fn captures(&mut self, function: Atom, fields: &[Var]) -> TokenStream {
        if fields.iter().all(|field| !self.locals.names.contains_key(field)) {
            return quote!();
        }
        let (function, binders) =
            (self.give(function), bundle(fields.iter().map(|&field| self.binder(field))));
        let types = bundle(
            fields.iter().map(|&field| self.emitter.ty(self.emitter.program.vars[field].ty)),
        );
        quote!(let #binders: #types = #function.captures();)
    }

    /// Makes the future of the switch the union of those of its branches, and returns what is live.
    fn merge(&mut self, branches: &[Branch]) -> Set<Var> {
        let live = branches.iter().flat_map(|branch| &branch.future.live).copied().collect();
        self.future = Future {
            live,
            wants_prompt_drops: branches.iter().any(|branch| branch.future.wants_prompt_drops),
        };
        self.dying.clear();
        self.future.live.clone()
    }

    /// Starts the branch by dropping what only the others, or the test, needed.
    fn entered(&self, held: &Set<Var>, branch: Branch) -> Branch {
        let dead = held
            .iter()
            .copied()
            .filter(|var| branch.future.wants_prompt_drops && !branch.future.live.contains(var))
            .collect_vec();
        let (is_if, drops, code) = (branch.is_if && dead.is_empty(), self.drops(dead), branch.code);
        Branch { code: quote!(#drops #code), is_if, future: branch.future }
    }
}
